# A cluster in the namespace abem. It needs the Secrets that ../secrets makes; ../up does both.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: abem
labels:
  - pairs: { app.kubernetes.io/part-of: abem }
resources:
  - namespace.yaml
  - redis.yaml
  - silo.yaml
  - client.yaml
  - prometheus.yaml
  - grafana.yaml
  - network.yaml
  - ../../deploy/monitoring
configMapGenerator:
  # How silos and clients reach the cluster.
  - name: abem-access
    literals:
      - Abem__Cluster=rediss://redis:6379
      - Abem__TlsCertificate=/tls/tls.crt
      - Abem__TlsKey=/tls/tls.key
      - Abem__TlsAuthority=/tls/ca.crt
  # Any key of abem-silo, and the OTEL_* variables.
  - name: abem-silo
    literals:
      - Abem__HandOverSeconds=60
      - Logging__Console__FormatterName=json
      - Logging__Console__FormatterOptions__TimestampFormat=O
  - name: abem-case
    files: [case.toml]
  - name: prometheus
    files: [prometheus.yml]
