# For promtool test rules. Silo a is healthy throughout; b and c are in trouble.
rule_files: [alerts.yml]
evaluation_interval: 1m
tests:
  - interval: 1m
    input_series:
      - { series: 'up{job="abem", instance="a"}', values: 1+0x30 }
      - { series: 'up{job="abem", instance="b"}', values: 1+0x4 0+0x25 }
      - { series: 'abem_job_ended_total{abem_job_outcome="finished", instance="a"}', values: 0+1x30 }
      - { series: 'abem_job_ended_total{abem_job_outcome="failed", instance="b"}', values: 0+0x19 1+0x10 }
      - { series: 'abem_job_recoveries_total{instance="b"}', values: 0+0x19 1+1x10 }
      - { series: 'abem_silo_memory_limit_bytes{instance="a"}', values: 100+0x30 }
      - { series: 'abem_silo_memory_reserved_bytes{instance="a"}', values: 80+0x30 }
      - { series: 'abem_silo_memory_limit_bytes{instance="b"}', values: 100+0x30 }
      - { series: 'abem_silo_memory_reserved_bytes{instance="b"}', values: 95+0x30 }
      - { series: 'abem_gmres_iteration_duration_seconds_sum{instance="a"}', values: 0+1x30 }
      - { series: 'abem_gmres_step_duration_seconds_sum{abem_gmres_step="communication", instance="a"}', values: 0+1x30 }
      - { series: 'abem_gmres_iteration_duration_seconds_sum{instance="c"}', values: 0+30x30 }
      - { series: 'abem_gmres_step_duration_seconds_sum{abem_gmres_step="communication", instance="c"}', values: 0+20x30 }
    promql_expr_test:
      - { expr: 'ALERTS{alertstate="firing"}', eval_time: 9m, exp_samples: [] }
      - expr: count by (alertname, instance) (ALERTS{alertstate="firing"})
        eval_time: 30m
        exp_samples:
          - { labels: '{alertname="AbemSiloDown", instance="b"}', value: 1 }
          - { labels: '{alertname="AbemJobFailed"}', value: 1 }
          - { labels: '{alertname="AbemRepeatedRecoveries"}', value: 1 }
          - { labels: '{alertname="AbemMemoryNearlyFull", instance="b"}', value: 1 }
          - { labels: '{alertname="AbemCommunicationDominates", instance="c"}', value: 1 }
      - expr: count by (alertname) (ALERTS{alertstate="firing", severity="critical"})
        eval_time: 45m
        exp_samples:
          - { labels: '{alertname="AbemNoSilo"}', value: 1 }
