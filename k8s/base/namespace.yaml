apiVersion: v1
kind: Namespace
metadata:
  name: abem
  labels:
    pod-security.kubernetes.io/enforce: restricted
    pod-security.kubernetes.io/warn: restricted
---
# Silos find each other through Redis, so only Prometheus has any right in the Kubernetes API.
apiVersion: v1
kind: ServiceAccount
metadata:
  name: abem
automountServiceAccountToken: false
