name: hostler

x-hostler: &hostler
  image: hostler:0.1.0
  pull_policy: never
  init: true
  read_only: true
  tmpfs: ["/tmp"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  depends_on:
    valkey: { condition: service_healthy }

x-store: &store
  HOSTLER_REDIS_URL: redis://:${VALKEY_PASSWORD:?set it in deploy/.env}@valkey:6379/0

services:
  api:
    <<: *hostler
    command: [serve, --workers, "0"]
    environment:
      <<: *store
      HOSTLER_ARCHIVE: /var/lib/hostler/archive
      HOSTLER_OPERATOR_KEY: ${HOSTLER_OPERATOR_KEY:?set it in deploy/.env}
    # For a proxy on this machine, which adds TLS.
    ports: ["127.0.0.1:8000:8000"]
    volumes: ["archive:/var/lib/hostler", "backups:/var/backups/hostler"]
    healthcheck:
      # Not /readyz: with no worker, events are still stored.
      test: [CMD, python, -c, "import http.client as h; c = h.HTTPConnection('127.0.0.1:8000'); c.request('GET', '/healthz'); assert c.getresponse().status == 200"]
      interval: 10s
      timeout: 5s
      start_period: 60s

  repair:
    <<: *hostler
    command: [worker, --workers, "2", --improvers, "0"]
    environment: *store

  improve:
    <<: *hostler
    command: [worker, --workers, "0", --improvers, "1"]
    environment: *store
    # A process's own priority counts only within its container.
    cpu_shares: 128

  valkey:
    image: valkey/valkey:9
    command:
      - valkey-server
      - --requirepass
      - ${VALKEY_PASSWORD:?set it in deploy/.env}
      - --dir
      - /data
      - --appendonly
      - "yes"
      - --appendfsync
      - always
      - --save
      - ""
      - --maxmemory
      - 1gb
      - --maxmemory-policy
      - noeviction
    environment:
      REDISCLI_AUTH: ${VALKEY_PASSWORD:?set it in deploy/.env}
    volumes: ["store:/data"]
    read_only: true
    security_opt: ["no-new-privileges:true"]
    restart: unless-stopped
    healthcheck:
      test: [CMD-SHELL, "valkey-cli ping | grep -q PONG"]
      interval: 2s
      start_period: 5m

volumes:
  store:
  archive:
  backups:
