#!/usr/bin/env bash
# Trains models/sts2-silent-fights.safetensors, in 31 minutes: train_silent_fights.sh [FOLDER]
set -euo pipefail
cd "$(dirname "$0")/.."

runs="${1:-runs/silent-fights}"
[ ! -e "$runs" ] || { echo "$runs exists; name another folder" >&2; exit 1; }
deckhand="${DECKHAND_BINARY:-target/release/deckhand}"
[ -n "${DECKHAND_BINARY:-}" ] || cargo build --release --locked

# HP is all that counts: a discount or a dear turn would trade it for speed.
fights=(--net spire --stage 16 --elite-fights 0.25 --gamma 0.999
  --reward-hp-lost -3 --reward-hp-left 0 --reward-turn -0.004)

"$deckhand" train --run "$runs/imitate" --minutes 7 "${fights[@]}" --imitate greedy \
  --threads 1 --games 2 --epochs 4 --gae-lambda 0.9

"$deckhand" train --run "$runs/ppo" --from "$runs/imitate" --minutes 23 "${fights[@]}" \
  --threads 2 --games 1 --batch-steps 4096 --minibatch-steps 1024 --gae-lambda 0.7 \
  --learning-rate 8e-4 --entropy-coef 0.04 --anneal-to 0.02

"$deckhand" train --run "$runs/draft" --from "$runs/ppo" --minutes 1 --draft \
  --threads 1 --games 2 --batch-steps 512 --epochs 2

mkdir -p models
cp "$runs/draft/model.safetensors" models/sts2-silent-fights.safetensors
