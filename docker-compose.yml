# docs/operations.md says what goes in .env, and what to put in front of the web service.
name: mer-portal

x-portal: &portal
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment:
    SECRET_KEY: ${SECRET_KEY:?set it in .env}
    SECRET_KEY_FALLBACKS: ${SECRET_KEY_FALLBACKS:-}
    SITE_URL: ${SITE_URL:?set it in .env}
    DATABASE_URL: postgres://portal:${POSTGRES_PASSWORD:?set it in .env}@postgres/portal
    REDIS_URL: redis://redis/0
    EMAIL_URL: ${EMAIL_URL:?set it in .env}
    DEFAULT_FROM_EMAIL: ${DEFAULT_FROM_EMAIL:?set it in .env}
    TRUSTED_PROXIES: ${TRUSTED_PROXIES:-1}
    WEB_CONCURRENCY: ${WEB_CONCURRENCY:-2}
    WORKER_CONCURRENCY: ${WORKER_CONCURRENCY:-2}
    # The port is published on loopback alone, so only the host's proxy can say that a request was HTTPS.
    FORWARDED_ALLOW_IPS: "*"
    ALIVE_FILE: /tmp/alive
  volumes:
    - data:/data
    - backups:/backups
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_started}

x-celery-health: &celery-health
  test: [CMD-SHELL, 'find "$$ALIVE_FILE" -mmin -2 | grep -q .']
  interval: 30s
  start_period: 60s

services:
  migrate:
    <<: *portal
    command: [mer-portal, migrate, --no-input]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  web:
    <<: *portal
    command: [gunicorn, --config, "python:mer_portal.web_server"]
    ports: ["127.0.0.1:${PORT:-8000}:8000"]
    stop_grace_period: 35s
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import os, urllib.request as web; web.urlopen(f"http://127.0.0.1:{os.getenv('PORT', 8000)}/ready/")
      interval: 15s
      timeout: 10s
      start_period: 30s

  worker:
    <<: *portal
    command: [celery, --quiet, --app, mer_portal, worker, --without-gossip, --without-mingle]
    stop_grace_period: 2m
    healthcheck: *celery-health

  beat:
    <<: *portal
    command: [celery, --quiet, --app, mer_portal, beat]
    healthcheck: *celery-health

  postgres:
    image: postgres:15-bookworm
    restart: unless-stopped
    environment:
      POSTGRES_USER: portal
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, which stays closed while the image is still creating the database.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, portal]
      interval: 5s
      retries: 12

  redis:
    image: redis:7-bookworm
    restart: unless-stopped
    # It only wakes the workers. The work itself is in PostgreSQL, so nothing here needs keeping.
    command: [redis-server, --save, "", --appendonly, "no"]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  data:
  backups:
  postgres:
