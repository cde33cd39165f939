apiVersion: apps/v1
kind: Deployment
metadata:
  name: abem-silo
spec:
  replicas: 2
  # All silos must be of one release. Jobs go on from their checkpoints.
  strategy: { type: Recreate }
  selector:
    matchLabels: { app.kubernetes.io/name: abem-silo }
  template:
    metadata:
      labels: { app.kubernetes.io/name: abem-silo }
    spec:
      serviceAccountName: abem
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile: { type: RuntimeDefault }
      # Abem__HandOverSeconds, and at least 10 more.
      terminationGracePeriodSeconds: 75
      containers:
        - name: silo
          image: abem-silo:0.1.0
          # kubectl port-forward connects to the pod's loopback, so HTTP listens there too.
          # 0.0.0.0 stands for every address, of IPv6 as well.
          args:
            - --address=$(POD_IP)
            - --silo-port=11111
            - --gateway-port=30000
            - --http-address=0.0.0.0
            - --http-port=8080
          envFrom:
            - configMapRef: { name: abem-access }
            - configMapRef: { name: abem-silo }
          env:
            - name: POD_IP
              valueFrom:
                fieldRef: { fieldPath: status.podIP }
            - name: Abem__RedisPassword
              valueFrom:
                secretKeyRef: { name: abem-passwords, key: redis }
            - name: Abem__DashboardToken
              valueFrom:
                secretKeyRef: { name: abem-passwords, key: dashboard }
          ports:
            - { name: silo, containerPort: 11111 }
            - { name: gateway, containerPort: 30000 }
            - { name: http, containerPort: 8080 }
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 10
            failureThreshold: 6
          readinessProbe:
            httpGet: { path: /readyz, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
          # The limits decide how many threads a silo has, and how much memory it offers to jobs.
          resources:
            requests: { cpu: "2", memory: 4Gi }
            limits: { cpu: "2", memory: 4Gi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tls, mountPath: /tls, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - name: tls
          secret: { secretName: abem-tls, defaultMode: 0440 }
        - name: tmp
          emptyDir: { sizeLimit: 20Gi }
---
# For the dashboard. Silos and clients reach each other under the pods' own addresses.
apiVersion: v1
kind: Service
metadata:
  name: abem-silo
spec:
  selector: { app.kubernetes.io/name: abem-silo }
  ports:
    - { name: http, port: 8080, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: abem-silo
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: { app.kubernetes.io/name: abem-silo }
