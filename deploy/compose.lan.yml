# Lets actors on other machines join, with a token. The dashboards stay on loopback.
#   docker compose -f docker-compose.yml -f deploy/compose.lan.yml up
services:
  learner:
    environment:
      DECKHAND_ALLOW_UNAUTHENTICATED: "false"
      DECKHAND_TOKEN: ${DECKHAND_TOKEN:?set it to a secret that the actors share}
    ports:
      - ${LAN_ADDRESS:?set it to the address of this machine on the LAN}:${LEARNER_GRPC_PORT:-9998}:9998
