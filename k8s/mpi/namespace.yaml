apiVersion: v1
kind: Namespace
metadata:
  name: abem-mpi
  labels:
    pod-security.kubernetes.io/enforce: restricted
    pod-security.kubernetes.io/warn: restricted
---
# MPI neither authenticates nor encrypts, and chooses its own ports. So its pods reach each other and nothing else.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: abem-mpi
spec:
  podSelector: {}
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector: { matchLabels: { app.kubernetes.io/name: abem-mpi } }
  egress:
    - to:
        - podSelector: { matchLabels: { app.kubernetes.io/name: abem-mpi } }
    - ports: [{ port: 53, protocol: UDP }, { port: 53, protocol: TCP }]
---
# It holds inputs and results, and the pods find each other through it. It outlasts the Job.
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: abem-mpi
spec:
  accessModes: [ReadWriteMany]
  resources:
    requests: { storage: 20Gi }
