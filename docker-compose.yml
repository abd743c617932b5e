# Clowk on http://localhost:3000, with the mail it sends on http://localhost:8025.
#
#   echo "CLOWK_MASTER_KEY=$(openssl rand -hex 32)" >> .env
#   docker compose up
#
# Keep that key: the secrets in the database cannot be read without it.
#
# In production, Caddy serves it over https. Point the host and `*.<host>` at this machine, add CLOWK_URL, SMTP_URL,
# MAIL_FROM and POSTGRES_PASSWORD to .env before the first start, and run:
#
#   docker compose --profile production up --detach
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
      CLOWK_TRUSTED_PROXIES: &caddy-address 172.29.87.2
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

  caddy:
    profiles: [production]
    image: caddy:2
    restart: unless-stopped
    # The development defaults must not face the internet: mail, for one, would end in Mailpit. Compose's own
    # `:?` cannot require these, since it applies whichever profile is chosen.
    command:
      - sh
      - -c
      - >-
        : $${CLOWK_URL:?} $${SMTP_URL:?} $${MAIL_FROM:?} $${POSTGRES_PASSWORD:?} &&
        exec caddy run --config /etc/caddy/Caddyfile
    environment:
      PORT: ${PORT:-3000}
      # Only whether each is set, so that no secret reaches this container.
      CLOWK_URL: ${CLOWK_URL:+set}
      SMTP_URL: ${SMTP_URL:+set}
      MAIL_FROM: ${MAIL_FROM:+set}
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:+set}
    ports:
      - '80:80'
      - '443:443'
      - '443:443/udp'
    volumes:
      - ./deploy/Caddyfile:/etc/caddy/Caddyfile:ro
      # Certificates and their keys.
      - caddy:/data
    networks:
      default:
        ipv4_address: *caddy-address
    depends_on:
      server:
        condition: service_healthy

networks:
  default:
    ipam:
      config:
        # Caddy's address is outside the range that Docker hands out, so no other container can come to be trusted.
        - subnet: 172.29.87.0/24
          ip_range: 172.29.87.128/25

volumes:
  caddy:
  postgres:
