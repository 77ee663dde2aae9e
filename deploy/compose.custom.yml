# Trains a custom game, such as one in Python, which connects to the `games` actor.
# List it under COMPOSE_FILE in .env; see docs/cluster.md.
services:
  learner:
    environment:
      DECKHAND_GAME: custom
  actor:
    deploy:
      replicas: 0
