# For Compose, whose DNS lists every replica of a service.
global:
  scrape_interval: 5s
  evaluation_interval: 15s
rule_files: [alerts.yml]
scrape_configs:
  - job_name: abem
    dns_sd_configs:
      - { names: [silo], type: A, port: 8080, refresh_interval: 10s }
