# Settings come from a .env file beside this one: see docs/deployment.md.
x-app: &app
  build: .
  restart: unless-stopped
  environment:
    DATABASE_URL: postgresql://goosemgmt:${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}@postgres/goosemgmt
    CELERY_BROKER_URL: redis://redis:6379/0
    GOOSEMGMT_ALLOWED_HOSTS: ${GOOSEMGMT_ALLOWED_HOSTS:-}
    GOOSEMGMT_HTTPS: ${GOOSEMGMT_HTTPS:-false}
    GOOSEMGMT_EMAIL_URL: ${GOOSEMGMT_EMAIL_URL:-}
    GOOSEMGMT_EMAIL_FROM: ${GOOSEMGMT_EMAIL_FROM:-}
  volumes:
    - home:/data

services:
  web:
    <<: *app
    command: goosemgmt serve
    ports:
      - 127.0.0.1:8000:8000
    depends_on:
      postgres: {condition: service_healthy}
      redis: {condition: service_healthy}
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/sign-in/')"]
      interval: 5s
      start_period: 60s

  # Both wait for the web service, which migrates the database as it starts.
  worker:
    <<: *app
    command: celery -A goosemgmt.config.celery worker --concurrency 2 --loglevel warning
    depends_on:
      web: {condition: service_healthy}

  beat:
    <<: *app
    command: celery -A goosemgmt.config.celery beat --loglevel warning
    depends_on:
      web: {condition: service_healthy}

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: goosemgmt
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, goosemgmt]
      interval: 5s
      retries: 12

  redis:
    image: redis:7
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  home:
  postgres:
