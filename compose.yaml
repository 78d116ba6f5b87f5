# One server, at http://127.0.0.1:8000:
#   docker-compose up
# Replicas that share PostgreSQL behind nginx, at http://127.0.0.1:8080:
#   docker-compose --profile cluster up --scale replica=3 nginx replica
#
# Variables come from the shell or from .env. Make each secret with `openssl rand -hex 24`.
#   PAIRS                Debian's packages of the language pairs to serve; after a change, use up --build
#   XFER_TOKEN           needed to load and delete rule sets; both are refused while it is unset
#   XFER_TRANSFER_TOKEN  if set, needed to transfer
#   XFER_ALLOW_HOST      other names that the server is reached by, such as xfer from another container
#   POSTGRES_PASSWORD    needed by the cluster; it goes into a URL, so keep to letters and digits

x-environment: &environment
  XFER_TOKEN: ${XFER_TOKEN:-}
  XFER_TRANSFER_TOKEN: ${XFER_TRANSFER_TOKEN:-}
  XFER_ALLOW_HOST: ${XFER_ALLOW_HOST:-localhost}
  XFER_LOG_FORMAT: ${XFER_LOG_FORMAT:-json}
  XFER_WORKERS: ${XFER_WORKERS:-}

x-service: &service
  restart: unless-stopped
  logging:
    driver: json-file
    options: {max-size: 10m, max-file: "5"}

x-server: &server
  <<: *service
  build:
    context: .
    args:
      PAIRS: ${PAIRS-apertium-eng-spa}
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # Longer than --drain, so that open requests finish.
  stop_grace_period: 70s

services:
  xfer:
    <<: *server
    environment: *environment
    ports: ["127.0.0.1:${XFER_PORT:-8000}:8000"]
    volumes: ["data:/data"]

  replica:
    <<: *server
    profiles: [cluster]
    environment:
      <<: *environment
      XFER_DATABASE: postgresql://xfer:${POSTGRES_PASSWORD:-}@postgres/xfer
    depends_on:
      postgres: {condition: service_healthy}

  postgres:
    <<: *service
    profiles: [cluster]
    image: postgres:15-bookworm
    environment:
      POSTGRES_USER: xfer
      # The image refuses to make a database with an empty password. Requiring the variable here
      # would require it of the single server too.
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP: while the database is first made, a temporary server answers on the Unix socket.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=xfer]
      interval: 5s
      start_period: 30s

  nginx:
    <<: *service
    profiles: [cluster]
    image: nginx:stable-alpine
    ports: ["127.0.0.1:${XFER_CLUSTER_PORT:-8080}:8080"]
    volumes: ["./deploy/nginx.conf:/etc/nginx/nginx.conf:ro"]
    stop_grace_period: 70s
    depends_on:
      replica: {condition: service_healthy}

volumes:
  data:
  postgres:
