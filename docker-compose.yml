# Copy .env.example to .env, and fill it in. See docs/how-to/administrator/deploy.md.
x-kept-up: &kept-up
  restart: unless-stopped
  logging: {driver: local}  # which rotates, so that years of logs do not fill the disk

x-app: &app
  <<: *kept-up
  build: .
  init: true
  env_file: .env
  environment:
    DATABASE_URL: postgresql://goosemgmt@postgres/goosemgmt
    GOOSEMGMT_DATABASE_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    CELERY_BROKER_URL: redis://redis:6379/0
    GOOSEMGMT_BROKER_PASSWORD: ${REDIS_PASSWORD:?Set REDIS_PASSWORD in .env}
    GOOSEMGMT_HOST: 0.0.0.0  # within the container; `ports` says who can reach it
    GOOSEMGMT_PORT: ${GOOSEMGMT_PORT:-8000}
  volumes:
    - home:/data

services:
  web:
    <<: *app
    command: goosemgmt serve
    ports:
      - 127.0.0.1:${GOOSEMGMT_PORT:-8000}:${GOOSEMGMT_PORT:-8000}
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_healthy}
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.build_opener(r.ProxyHandler({})).open('http://127.0.0.1:${GOOSEMGMT_PORT:-8000}/health/database/')"]
      interval: 10s
      start_period: 10m  # for a long migration

  # Both wait for the web service, which migrates the database as it starts.
  worker:
    <<: *app
    command: celery --quiet -A goosemgmt.config.celery worker --concurrency 3
    depends_on:
      web: {condition: service_healthy}
    healthcheck:
      test: [CMD, goosemgmt, health, --only, worker]
      interval: 1m
      start_period: 2m

  beat:
    <<: *app
    command: celery --quiet -A goosemgmt.config.celery beat
    depends_on:
      web: {condition: service_healthy}
    healthcheck:
      test: [CMD, goosemgmt, health, --only, scheduler]
      interval: 1m
      start_period: 2m

  postgres:
    <<: *kept-up
    image: postgres:15
    command: postgres -c tcp_keepalives_idle=60 -c tcp_keepalives_interval=10
    environment:
      POSTGRES_USER: goosemgmt
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, goosemgmt]
      interval: 5s
      retries: 12

  # It has no volume, since every job is a row in PostgreSQL.
  redis:
    <<: *kept-up
    image: redis:7
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?Set REDIS_PASSWORD in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Set REDIS_PASSWORD in .env}
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s

volumes:
  home:
  postgres:
