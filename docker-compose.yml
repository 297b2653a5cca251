# Put POSTGRES_PASSWORD, REDIS_PASSWORD and LEANSTEEL_API_KEYS in .env first. See docs/deploy.md.
name: leansteel

x-urls: &urls
  LEANSTEEL_DATABASE_URL: postgresql://leansteel:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/leansteel
  LEANSTEEL_BROKER_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0

x-leansteel: &leansteel
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 20s
  cap_drop: [ALL]
  env_file: [{path: .env, required: false}]
  environment: *urls
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

services:
  api:
    <<: *leansteel
    command: [api, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *urls
      LEANSTEEL_API_KEYS: ${LEANSTEEL_API_KEYS:?set it in .env}
    # Keys travel in a header, so reach it from other machines through a proxy that has TLS.
    ports: ["127.0.0.1:8000:8000"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/ready', timeout=9)"]
      interval: 15s
      timeout: 10s
      start_period: 30s

  worker:
    <<: *leansteel
    command: [worker, --workers, "2"]

  migrate:
    <<: *leansteel
    command: [migrate]
    restart: "no"
    depends_on:
      postgres: {condition: service_healthy}

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: leansteel
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, because the temporary server of the first start listens only on its socket.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, leansteel]
      interval: 5s
      retries: 12

  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --requirepass, "${REDIS_PASSWORD:?set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    volumes: ["redis:/data"]
    healthcheck:
      test: [CMD-SHELL, "redis-cli ping | grep -q PONG"]
      interval: 5s
      retries: 12

volumes:
  postgres:
  redis:
