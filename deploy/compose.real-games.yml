# Trains on real games alone, in a run of its own that starts from the shipped agent.
# List it under COMPOSE_FILE in .env; see docs/cluster.md.
services:
  learner:
    environment:
      DECKHAND_RUN: ${DECKHAND_RUN:-runs/real-games}
      DECKHAND_FROM: ${DECKHAND_FROM-/models/sts2-silent.safetensors}
  actor:
    deploy:
      replicas: 0
