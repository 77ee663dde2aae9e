#!/usr/bin/env bash
# Trains models/dominion.safetensors from random weights: train_dominion.sh [FOLDER]
# It never meets lab-chapel, which is kept as a fair test.
set -euo pipefail
cd "$(dirname "$0")/.."

runs="${1:-runs/dominion-agent}"
[ ! -e "$runs" ] || { echo "$runs exists; name another folder" >&2; exit 1; }
deckhand="${DECKHAND_BINARY:-target/release/deckhand}"
[ -n "${DECKHAND_BINARY:-}" ] || cargo build --release --locked
common=(--threads 1 --games 1 --eval-share 0)
imitating=(--opponents "self=3,bmu=1" --minibatch-steps 256 --batch-steps 4096)

# Exploring hardly ever assembles an engine, so it copies some. A name that is repeated teaches more games.
"$deckhand" train --game dominion --run "$runs/imitate" "${common[@]}" "${imitating[@]}" \
  --imitate village-smithy,village-smithy,sentry,sentry,gardens,witch,smithy-opt \
  --steps 1500000 --learning-rate 3e-3 --entropy-coef 0.1

# A few random games and a large bonus leave the policy less sure, for PPO to explore from.
"$deckhand" train --run "$runs/soften" --from "$runs/imitate" "${common[@]}" "${imitating[@]}" \
  --imitate village-smithy,village-smithy,village-smithy,sentry,sentry,sentry,gardens,witch,witch,smithy-opt,smithy-opt,militia,random \
  --steps 500000 --learning-rate 2e-3 --entropy-coef 0.5 --anneal-to 0.5

# An engine's turn has many moves to get wrong. With the usual entropy bonus, PPO forgets the engines.
"$deckhand" train --run "$runs/ppo" --from "$runs/soften" "${common[@]}" \
  --opponents self=4,pool=1,village-smithy=3,sentry=3,gardens=1,witch=3,bmu=1 \
  --steps 20000000 --learning-rate 5e-4 --entropy-coef 0.01

mkdir -p models
cp "$runs/ppo/model.safetensors" models/dominion.safetensors
