# Temporal on PostgreSQL, with its Web UI. See docs/deployment.md.
#
#   TEMPORAL_DB_PASSWORD=… docker compose -f docker-compose.temporal.yml up -d
services:
  postgres:
    image: postgres:16
    restart: unless-stopped
    environment:
      POSTGRES_USER: temporal
      POSTGRES_PASSWORD: &password ${TEMPORAL_DB_PASSWORD:-temporal}
    volumes:
      - temporal-data:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, temporal]
      interval: 3s
      retries: 40

  # Creates or upgrades the two databases, and then exits.
  schema:
    image: temporalio/admin-tools:1.32.0
    depends_on:
      postgres: { condition: service_healthy }
    environment:
      SQL_PASSWORD: *password
    entrypoint: [/bin/sh, -ec]
    command:
      - |
        sql() { temporal-sql-tool --plugin postgres12 --ep postgres -p 5432 -u temporal "$$@"; }
        for pair in temporal:temporal temporal_visibility:visibility; do
          sql --db "$${pair%:*}" create
          sql --db "$${pair%:*}" setup-schema -v 0.0
          sql --db "$${pair%:*}" update-schema -d "/etc/temporal/schema/postgresql/v12/$${pair#*:}/versioned"
        done

  temporal:
    image: temporalio/server:1.32.0
    restart: unless-stopped
    depends_on:
      schema: { condition: service_completed_successfully }
    environment:
      DB: postgres12
      DB_PORT: '5432'
      POSTGRES_SEEDS: postgres
      POSTGRES_USER: temporal
      POSTGRES_PWD: *password
      BIND_ON_IP: 0.0.0.0
      DYNAMIC_CONFIG_FILE_PATH: /etc/temporal/swarm.yaml
    volumes:
      - ./examples/temporal/dynamic-config.yaml:/etc/temporal/swarm.yaml:ro
    ports:
      - 127.0.0.1:7233:7233

  # Creates the namespace once the server responds, and then exits.
  namespace:
    image: temporalio/admin-tools:1.32.0
    depends_on: [temporal]
    restart: on-failure
    environment:
      TEMPORAL_ADDRESS: temporal:7233
    entrypoint: [/bin/sh, -ec]
    command:
      - temporal operator namespace describe -n default || temporal operator namespace create -n default --retention 720h

  ui:
    image: temporalio/ui:2.54.1
    restart: unless-stopped
    depends_on: [temporal]
    environment:
      TEMPORAL_ADDRESS: temporal:7233
    ports:
      - 127.0.0.1:8233:8080

volumes:
  temporal-data:
