# Untried: no Docker engine has run this file. docs/reference/installing.md has the commands.
services:
  gatebook:
    build: .
    init: true
    restart: unless-stopped
    # Loopback only, because it speaks plain HTTP. Put a proxy with TLS in front, and set GATEBOOK_URL.
    ports:
      - "127.0.0.1:3000:3000"
    environment:
      DATABASE_URL: postgresql://gatebook:${POSTGRES_PASSWORD:?Make one with openssl rand -hex 24}@postgres:5432/gatebook
      GATEBOOK_MASTER_KEY: ${GATEBOOK_MASTER_KEY:?Make one with openssl rand -base64 32}
      GATEBOOK_URL: ${GATEBOOK_URL:-}
      GATEBOOK_TRUSTED_PROXIES: ${GATEBOOK_TRUSTED_PROXIES:-}
      GATEBOOK_ADMIN_EMAIL: ${GATEBOOK_ADMIN_EMAIL:-}
      GATEBOOK_ADMIN_PASSWORD: ${GATEBOOK_ADMIN_PASSWORD:-}
    depends_on:
      postgres:
        condition: service_healthy

  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: gatebook
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Make one with openssl rand -hex 24}
    volumes:
      - database:/var/lib/postgresql
    healthcheck:
      # Over TCP, because the temporary server that creates the database answers on the socket.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=gatebook"]
      interval: 5s
      retries: 12

volumes:
  database:
