apiVersion: 1
providers:
  - name: abem
    type: file
    options: { path: /etc/grafana/provisioning/dashboards }
