# Lets actors on other machines join, with a token. The dashboards stay on loopback.
# List it under COMPOSE_FILE in .env; see docs/cluster.md.
services:
  learner:
    environment:
      DECKHAND_ALLOW_UNAUTHENTICATED: "false"
      DECKHAND_TOKEN: ${DECKHAND_TOKEN:?set it to a secret that the actors share}
    ports:
      - ${LAN_ADDRESS:?set it to the address of this machine on the LAN}:${LEARNER_GRPC_PORT:-9998}:9998
