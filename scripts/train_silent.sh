#!/usr/bin/env bash
# Trains models/sts2-silent.safetensors, in under two hours on 2 cores: train_silent.sh [FOLDER]
set -euo pipefail
cd "$(dirname "$0")/.."

runs="${1:-runs/silent}"
[ ! -e "$runs" ] || { echo "$runs exists; name another folder" >&2; exit 1; }
deckhand="${DECKHAND_BINARY:-target/release/deckhand}"
[ -n "${DECKHAND_BINARY:-}" ] || cargo build --release --locked

# HP is all that counts: a discount or a dear turn would trade it for speed.
fights=(--stage 12 --elite-fights 0.5 --act-fights 0.1 --gamma 0.999
  --reward-hp-lost -3 --reward-hp-left 0 --reward-turn -0.004)

"$deckhand" train --run "$runs/imitate" --minutes 7 "${fights[@]}" --imitate greedy \
  --threads 1 --games 2 --epochs 4 --gae-lambda 0.9

"$deckhand" train --run "$runs/ppo" --from "$runs/imitate" --minutes 25 "${fights[@]}" \
  --threads 2 --games 1 --batch-steps 4096 --minibatch-steps 1024 --gae-lambda 0.7 \
  --learning-rate 8e-4 --entropy-coef 0.05 --anneal-to 0.02

"$deckhand" train --run "$runs/long" --from "$runs/ppo" --steps 95e6 "${fights[@]}" \
  --threads 2 --games 1 --batch-steps 8192 --minibatch-steps 2048 --gae-lambda 0.7 \
  --learning-rate 6e-4 --entropy-coef 0.02 --anneal-to 0.02

"$deckhand" train --run "$runs/draft" --from "$runs/long/best.safetensors" --minutes 1 --draft \
  --threads 1 --games 2 --batch-steps 512 --epochs 2

mkdir -p models
cp "$runs/draft/model.safetensors" models/sts2-silent.safetensors
