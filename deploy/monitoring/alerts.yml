groups:
  - name: abem
    rules:
      - alert: AbemNoSilo
        expr: absent(up{job="abem"} == 1)
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: No silo answers. Jobs wait in Redis until one starts.
      - alert: AbemSiloDown
        expr: up{job="abem"} == 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: Silo {{ $labels.instance }} does not answer.
      - alert: AbemJobFailed
        expr: sum(increase(abem_job_ended_total{abem_job_outcome="failed"}[15m])) > 0
        labels: { severity: warning }
        annotations:
          summary: A job has failed. 'abem jobs list' shows which.
      - alert: AbemRepeatedRecoveries
        expr: sum(increase(abem_job_recoveries_total[30m])) > 3
        labels: { severity: warning }
        annotations:
          summary: Jobs keep losing silos. Look for evictions and for kills from lack of memory.
      - alert: AbemMemoryNearlyFull
        expr: abem_silo_memory_reserved_bytes / abem_silo_memory_limit_bytes > 0.9
        for: 10m
        labels: { severity: info }
        annotations:
          summary: Jobs hold over 90% of the memory of {{ $labels.instance }}. A larger level will wait, or end its job.
      - alert: AbemCommunicationDominates
        # Only while GMRES takes a real part of the time: small levels are all latency, and cost nothing.
        expr: |
          sum by (instance) (rate(abem_gmres_step_duration_seconds_sum{abem_gmres_step="communication"}[10m]))
            / sum by (instance) (rate(abem_gmres_iteration_duration_seconds_sum[10m]) > 0.1) > 0.5
        for: 10m
        labels: { severity: info }
        annotations:
          summary: GMRES on {{ $labels.instance }} mostly waits for the network. Fewer, larger silos would be faster.
