# A cluster on one machine. Its own traffic has no TLS, and stays in Compose's network; pages are published on loopback.
#
#   export ABEM_PASSWORD=$(openssl rand -hex 16)
#   docker compose -f deploy/compose.yaml up --build -d
#   docker compose -f deploy/compose.yaml run --rm -v "$PWD:/work" -u "$(id -u)" client \
#     solve lshape --k 8 --cluster redis://redis:6379
name: abem

x-access: &access
  Abem__Cluster: redis://redis:6379
  Abem__RedisPassword: &password ${ABEM_PASSWORD:?set it to at least 16 characters}
  Abem__Insecure: "true"

x-confined: &confined
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  redis:
    <<: *confined
    image: redis:7.4
    user: redis
    command: [redis-server, --appendonly, "yes", --save, "", --requirepass, *password]
    environment:
      REDISCLI_AUTH: *password
    healthcheck:
      test: [CMD, redis-cli, -e, ping]
      interval: 2s
      retries: 30
    volumes: ["redis:/data"]
    restart: unless-stopped

  silo:
    <<: *confined
    image: abem-silo:0.1.0
    build: { context: .., dockerfile: deploy/docker/silo.Dockerfile }
    entrypoint: [sh, -c, 'exec abem-silo --address "$$(hostname -i | cut -d" " -f1)"']
    environment:
      <<: *access
      Abem__DashboardToken: *password
    deploy:
      replicas: 2
      resources:
        limits: { cpus: "${ABEM_SILO_CORES:-1}", memory: "${ABEM_SILO_MEMORY:-3g}" }
    ports: ["127.0.0.1:8080-8087:8080"]
    stop_grace_period: 35s
    depends_on:
      redis: { condition: service_healthy }
    restart: unless-stopped

  client:
    <<: *confined
    profiles: [client]
    image: abem:0.1.0
    build: { context: .., dockerfile: deploy/docker/client.Dockerfile }
    environment: *access

  prometheus:
    <<: *confined
    image: prom/prometheus:v3.5.0
    volumes:
      - ./monitoring/prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./monitoring/alerts.yml:/etc/prometheus/alerts.yml:ro
      - prometheus:/prometheus
    ports: ["127.0.0.1:9090:9090"]
    restart: unless-stopped

  grafana:
    <<: *confined
    image: grafana/grafana:12.1.0
    env_file: monitoring/grafana.env
    environment:
      GF_SECURITY_ADMIN_PASSWORD: *password
    volumes:
      - ./monitoring/grafana-source.yml:/etc/grafana/provisioning/datasources/abem.yml:ro
      - ./monitoring/grafana-provider.yml:/etc/grafana/provisioning/dashboards/abem.yml:ro
      - ./monitoring/grafana-dashboard.json:/etc/grafana/provisioning/dashboards/abem.json:ro
      - grafana:/var/lib/grafana
    ports: ["127.0.0.1:3000:3000"]
    restart: unless-stopped

volumes: { redis: {}, prometheus: {}, grafana: {} }
