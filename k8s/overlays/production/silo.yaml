apiVersion: apps/v1
kind: Deployment
metadata:
  name: abem-silo
spec:
  replicas: 4
  template:
    spec:
      terminationGracePeriodSeconds: 570
      # A product is bound by the memory's bandwidth, which silos on one node would share.
      affinity:
        podAntiAffinity:
          requiredDuringSchedulingIgnoredDuringExecution:
            - topologyKey: kubernetes.io/hostname
              labelSelector:
                matchLabels: { app.kubernetes.io/name: abem-silo }
      containers:
        - name: silo
          resources:
            requests: { cpu: "14", memory: 56Gi }
            limits: { cpu: "14", memory: 56Gi }
