# A training cluster on one machine; see docs/cluster.md.

x-service: &service
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "3"}

x-probe: &probe
  interval: 5s
  timeout: 5s
  retries: 3
  start_period: 60s

x-deckhand: &deckhand
  <<: *service
  build:
    context: .
    dockerfile: deploy/Dockerfile
    # The Dockerfile's defaults again, because Compose 1.29 passes an unset argument as empty.
    args:
      RUST_IMAGE: ${RUST_IMAGE:-rust:1.95-bookworm}
      RUNTIME_IMAGE: ${RUNTIME_IMAGE:-debian:bookworm-slim}
  read_only: true
  healthcheck:
    <<: *probe
    test: [CMD, healthcheck]
  # Time for the learner's last checkpoint, and for an actor's last uploads (up to 8 s).
  stop_grace_period: 30s

services:
  learner:
    <<: *deckhand
    command: [learner]
    environment:
      DECKHAND_LISTEN: 0.0.0.0:9998
      DECKHAND_HTTP: 0.0.0.0:9090
      # The port is published on loopback only. A token, if set, is still demanded.
      DECKHAND_ALLOW_UNAUTHENTICATED: "true"
      DECKHAND_TOKEN: ${DECKHAND_TOKEN:-}
      DECKHAND_RUN: ${DECKHAND_RUN:-}
      DECKHAND_GAME: ${DECKHAND_GAME:-}
      DECKHAND_STAGE: ${DECKHAND_STAGE:-}
      DECKHAND_FROM: ${DECKHAND_FROM:-}
      DECKHAND_MINUTES: ${DECKHAND_MINUTES:-}
      DECKHAND_STEPS: ${DECKHAND_STEPS:-}
      DECKHAND_REAL_SHARE: ${DECKHAND_REAL_SHARE:-}
      # A learner that exited with its budget spent would be restarted with a new one.
      DECKHAND_SUPERVISED: "true"
    ports:
      - 127.0.0.1:${LEARNER_HTTP_PORT:-9090}:9090
      - 127.0.0.1:${LEARNER_GRPC_PORT:-9998}:9998
    volumes:
      - runs:/data

  actor:
    <<: *deckhand
    command: [actor]
    environment:
      DECKHAND_LEARNER: http://learner:9998
      DECKHAND_HTTP: 0.0.0.0:9090
      DECKHAND_TOKEN: ${DECKHAND_TOKEN:-}
      # One core a replica, so that --scale says how many cores play.
      DECKHAND_GAMES: ${DECKHAND_GAMES:-1}
    # For the order of stopping: actors hand in their episodes first.
    depends_on: [learner]

  # The actor that real games connect to.
  games:
    <<: *deckhand
    command: [actor, --name=games, "--source=listen:0.0.0.0:9999"]
    environment:
      DECKHAND_LEARNER: http://learner:9998
      DECKHAND_HTTP: 0.0.0.0:9090
      DECKHAND_TOKEN: ${DECKHAND_TOKEN:-}
      # The game socket has no authentication, so its port is published on loopback only.
      DECKHAND_ALLOW_UNAUTHENTICATED: "true"
      # A learner of another game refuses this actor, which then waits.
      DECKHAND_SUPERVISED: "true"
    ports:
      - 127.0.0.1:${GAME_PORT:-9999}:9999
    depends_on: [learner]

  prometheus:
    <<: *service
    image: ${PROMETHEUS_IMAGE:-prom/prometheus:v3.5.0}
    command:
      - --config.file=/etc/prometheus/prometheus.yml
      - --storage.tsdb.path=/prometheus
      - --storage.tsdb.retention.size=2GB
    read_only: true
    healthcheck:
      <<: *probe
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:9090/-/ready"]
    ports:
      - 127.0.0.1:${PROMETHEUS_PORT:-9091}:9090
    volumes:
      - ./deploy/prometheus:/etc/prometheus:ro
      - metrics:/prometheus

  grafana:
    <<: *service
    image: ${GRAFANA_IMAGE:-grafana/grafana:12.1.1}
    env_file: [deploy/grafana/grafana.env]
    healthcheck:
      <<: *probe
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:3000/api/health"]
    ports:
      - 127.0.0.1:${GRAFANA_PORT:-3000}:3000
    volumes:
      - ./deploy/grafana/datasources:/etc/grafana/provisioning/datasources:ro
      - ./deploy/grafana/dashboards:/etc/grafana/provisioning/dashboards:ro
    depends_on: [prometheus]

volumes:
  runs:
  metrics:
