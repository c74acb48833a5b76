# A coordinator and three nodes, with mutual TLS between them and HTTPS on https://localhost:7400.
#   export PLUMB_TOKEN=$(openssl rand -hex 24)
#   docker compose -f deploy/compose.yaml up --build --detach
#   docker compose -f deploy/compose.yaml cp coordinator:/tls/certs/ca.crt .    # for PLUMB_CA
name: plumb

services:
  # Makes the certificates once. The volume takes its owner from the image's /var/lib/plumb.
  certs:
    image: plumb
    build:
      context: ..
      dockerfile: deploy/Dockerfile
    entrypoint: [sh, -c, "test -f /var/lib/plumb/certs/tls.crt || plumb certs /var/lib/plumb/certs --host coordinator"]
    volumes:
      - tls:/var/lib/plumb

  coordinator:
    image: plumb
    pull_policy: never
    command: [coordinator, --http, "0.0.0.0:7400", --listen, "0.0.0.0:7401", --bulk-port, "7403", --advertise, coordinator, --tls, /tls/certs, --state-dir, /var/lib/plumb]
    environment:
      PLUMB_TOKEN: ${PLUMB_TOKEN:?set PLUMB_TOKEN to a long random text}
    ports:
      - 127.0.0.1:7400:7400
    volumes:
      - state:/var/lib/plumb
      - tls:/tls:ro
    healthcheck:
      test: [CMD, env, PLUMB_CA=/tls/certs/ca.crt, plumb, status, --cluster, "https://localhost:7400"]
      interval: 30s
      start_period: 30s
    depends_on:
      certs:
        condition: service_completed_successfully
    restart: unless-stopped
    stop_grace_period: 30s

  node:
    image: plumb
    pull_policy: never
    command: [node, --join, "coordinator:7401", --bulk-port, "7404", --tls, /tls/certs, --state-dir, /var/lib/plumb, --memory, 2GiB]
    volumes:
      - tls:/tls:ro
    deploy:
      replicas: 3
    depends_on:
      - coordinator
    restart: unless-stopped
    # Time to hand its blocks over.
    stop_grace_period: 40s

volumes:
  state:
  tls:
