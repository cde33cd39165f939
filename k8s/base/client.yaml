# Submits case.toml and prints its id. It tries again until the silos are up.
apiVersion: batch/v1
kind: Job
metadata:
  name: abem-case
spec:
  backoffLimit: 10
  ttlSecondsAfterFinished: 600
  template:
    metadata:
      labels: { app.kubernetes.io/name: abem-case }
    spec:
      serviceAccountName: abem
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile: { type: RuntimeDefault }
      restartPolicy: Never
      containers:
        - name: submit
          image: abem:0.1.0
          args: [solve, /case/case.toml, --cluster, $(Abem__Cluster), --detach]
          envFrom:
            - configMapRef: { name: abem-access }
          env:
            - name: Abem__RedisPassword
              valueFrom:
                secretKeyRef: { name: abem-passwords, key: redis }
          resources:
            requests: { cpu: 100m, memory: 256Mi }
            limits: { cpu: "1", memory: 1Gi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tls, mountPath: /tls, readOnly: true }
            - { name: case, mountPath: /case, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - name: tls
          secret: { secretName: abem-tls, defaultMode: 0440 }
        - name: case
          configMap: { name: abem-case }
        - name: tmp
          emptyDir: { sizeLimit: 20Gi }
---
# A place for kubectl exec and kubectl cp, since gateways cannot be reached from outside. Its files end with it.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: abem-client
spec:
  replicas: 1
  selector:
    matchLabels: { app.kubernetes.io/name: abem-client }
  template:
    metadata:
      labels: { app.kubernetes.io/name: abem-client }
    spec:
      serviceAccountName: abem
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile: { type: RuntimeDefault }
      terminationGracePeriodSeconds: 1
      containers:
        - name: client
          image: abem:0.1.0
          command: [sleep, infinity]
          envFrom:
            - configMapRef: { name: abem-access }
          env:
            - name: Abem__RedisPassword
              valueFrom:
                secretKeyRef: { name: abem-passwords, key: redis }
          resources:
            requests: { cpu: 10m, memory: 64Mi }
            limits: { cpu: "2", memory: 4Gi }
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: tls, mountPath: /tls, readOnly: true }
            - { name: work, mountPath: /work }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - name: tls
          secret: { secretName: abem-tls, defaultMode: 0440 }
        - name: work
          emptyDir: { sizeLimit: 10Gi }
        - name: tmp
          emptyDir: { sizeLimit: 20Gi }
