# Gives k8s/ the files that Compose mounts.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
configMapGenerator:
  - name: abem-alerts
    files: [alerts.yml]
  - name: grafana-settings
    envs: [grafana.env]
  - name: grafana-provisioning
    files: [grafana-source.yml, grafana-provider.yml, grafana-dashboard.json]
