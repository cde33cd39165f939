apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: redis
spec:
  template:
    spec:
      containers:
        - name: redis
          env:
            - { name: MAXMEMORY, value: 8gb }
          resources:
            requests: { cpu: "1", memory: 16Gi }
            limits: { cpu: "2", memory: 16Gi }
