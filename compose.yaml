# The dashboard, Redis and two workers: docker compose up --build
x-homog: &homog
  build: .
  init: true # Reaps the processes of cancelled jobs.
  restart: unless-stopped
  depends_on:
    redis:
      condition: service_healthy
  environment:
    HOMOG_REDIS_URL: redis://redis:6379/0
    HOMOG_PREFIX: ${HOMOG_PREFIX:-}
    HOMOG_JOBS: ${HOMOG_JOBS:-4}
  volumes:
    - cache:/cache

services:
  web:
    <<: *homog
    ports:
      # The dashboard has no log-in. To open it to a class on a trusted network, write "8050:8050".
      - "127.0.0.1:8050:8050"

  worker:
    <<: *homog
    command: ["homog", "worker"]
    healthcheck:
      disable: true # The image's check is for the dashboard.
    deploy:
      replicas: 2

  # It has no password, so its port is not published.
  redis:
    image: redis:7.4-alpine
    command: ["redis-server", "--save", "", "--maxmemory", "1gb", "--maxmemory-policy", "volatile-lru"]
    restart: unless-stopped
    healthcheck:
      test: ["CMD", "redis-cli", "ping"]
      interval: 5s

volumes:
  cache:
