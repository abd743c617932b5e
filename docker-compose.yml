# Clowk on http://localhost:3000, with the mail it sends on http://localhost:8025.
#
#   echo "CLOWK_MASTER_KEY=$(openssl rand -hex 32)" >> .env
#   docker compose up
#
# Keep that key: the secrets in the database cannot be read without it.
name: clowk

services:
  server:
    build: .
    init: true
    restart: unless-stopped
    env_file: .env
    environment:
      HOST: 0.0.0.0
      PORT: ${PORT:-3000}
      DATABASE_URL: postgresql://clowk:${POSTGRES_PASSWORD:-clowk}@postgres:5432/clowk
      CLOWK_MASTER_KEY: ${CLOWK_MASTER_KEY:?put the output of `openssl rand -hex 32` in .env}
      SMTP_URL: ${SMTP_URL:-smtp://mailpit:1025}
      MAIL_FROM: ${MAIL_FROM:-no-reply@clowk.localhost}
    ports:
      - '127.0.0.1:${PORT:-3000}:${PORT:-3000}'
    depends_on:
      postgres:
        condition: service_healthy
      mailpit:
        condition: service_started

  # Publishes no port, so only the other services can reach it.
  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: clowk
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-clowk}
      POSTGRES_DB: clowk
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      # Over TCP, because the temporary server of the first start answers on the socket only.
      test: ['CMD', 'pg_isready', '--host=127.0.0.1', '--username=clowk']
      interval: 2s
      retries: 30

  mailpit:
    image: axllent/mailpit:v1.27
    restart: unless-stopped
    ports:
      - '127.0.0.1:8025:8025'

volumes:
  postgres:
