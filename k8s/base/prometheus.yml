global:
  scrape_interval: 5s
  evaluation_interval: 15s
rule_files: [alerts.yml]
scrape_configs:
  - job_name: abem
    kubernetes_sd_configs:
      - role: pod
        namespaces: { own_namespace: true }
        selectors:
          - { role: pod, label: app.kubernetes.io/name=abem-silo }
    relabel_configs:
      - { source_labels: [__meta_kubernetes_pod_container_port_name], regex: http, action: keep }
      - { source_labels: [__meta_kubernetes_pod_name], target_label: instance }
