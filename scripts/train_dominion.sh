#!/usr/bin/env bash
# Trains models/dominion.safetensors from random weights: train_dominion.sh [FOLDER]
# It never meets lab-chapel, which is kept as a fair test.
set -euo pipefail
cd "$(dirname "$0")/.."

runs="${1:-runs/dominion-agent}"
[ ! -e "$runs" ] || { echo "$runs exists; name another folder" >&2; exit 1; }
deckhand="${DECKHAND_BINARY:-target/release/deckhand}"
[ -n "${DECKHAND_BINARY:-}" ] || cargo build --release --locked
common=(--games 1 --eval-share 0)

# Exploring hardly ever assembles an engine, so it copies some. A name that is repeated teaches more games.
"$deckhand" train --game dominion --run "$runs/imitate" "${common[@]}" --threads 1 \
  --imitate generalist,generalist,generalist,generalist,generalist,village-smithy,village-smithy,sentry,gardens \
  --opponents self=3,bmu=1 --minibatch-steps 256 --batch-steps 4096 \
  --steps 2500000 --learning-rate 3e-3 --entropy-coef 0.1

# An engine's turn has many moves to get wrong, so with the usual entropy bonus PPO forgets the engines.
# The anchor explores instead, with the teachers' moves.
ppo=(train --run "$runs/ppo" "${common[@]}" --threads 2)
"$deckhand" "${ppo[@]}" --from "$runs/imitate" --minibatch-steps 1024 --batch-steps 8192 \
  --opponents self=7,pool=1,generalist=1,village-smithy=2,sentry=2,gardens=1,witch=2,bmu=1 \
  --steps 32000000 --learning-rate 6e-4 --entropy-coef 0.005 --anchor-coef 0.03

# A stronger pull at the end brings back cards that are nearly as good as its favourites.
"$deckhand" "${ppo[@]}" --steps 2000000 --anchor-coef 0.05
"$deckhand" "${ppo[@]}" --steps 2000000 --anchor-coef 0.1 --anneal-to 0.2

mkdir -p models
cp "$runs/ppo/model.safetensors" models/dominion.safetensors
