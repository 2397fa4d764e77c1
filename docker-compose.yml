# Needs POSTGRES_PASSWORD and GRADER_ADMIN_KEY, in the environment or in .env; see docs/operations.md.

x-grader: &grader
  build: .
  init: true
  restart: unless-stopped
  # Longer than a job's time limit, so that running jobs finish.
  stop_grace_period: 40s
  depends_on:
    postgres: { condition: service_healthy }
    redis: { condition: service_healthy }

x-connections: &connections
  GRADER_DATABASE_URL: postgresql://grader@postgres:5432/grader
  GRADER_BROKER_URL: redis://redis:6379/0
  # Apart from the URL, where some characters would need escaping.
  PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}

services:
  api:
    <<: *grader
    command: [grader, serve, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *connections
      GRADER_ADMIN_KEY: ${GRADER_ADMIN_KEY:?set GRADER_ADMIN_KEY}
      GRADER_PUBLIC_URL: ${GRADER_PUBLIC_URL:-}
      GRADER_ALLOW_PRIVATE_HOSTS: ${GRADER_ALLOW_PRIVATE_HOSTS:-false}
    ports:
      - 127.0.0.1:8000:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/readyz')"]
      interval: 10s
      timeout: 8s
      start_period: 30s

  worker:
    <<: *grader
    command: [grader, worker]
    environment: *connections
    healthcheck:
      test: [CMD, python, -m, worker.health]
      interval: 30s
      timeout: 15s
      start_period: 30s

  postgres:
    image: postgres:16
    restart: unless-stopped
    environment:
      POSTGRES_USER: grader
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the server that sets up a new volume listens on the Unix socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --port, "5432", --username, grader]
      interval: 5s
      retries: 12

  redis:
    image: redis:7
    restart: unless-stopped
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD, redis-cli, -p, "6379", ping]
      interval: 5s
      retries: 12

volumes:
  postgres:
  redis:
