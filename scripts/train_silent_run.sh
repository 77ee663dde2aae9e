#!/usr/bin/env bash
# Trains models/sts2-silent-run.safetensors from silent-fights: train_silent_run.sh [FOLDER]
set -euo pipefail
cd "$(dirname "$0")/.."

runs="${1:-runs/silent-run}"
[ ! -e "$runs" ] || { echo "$runs exists; name another folder" >&2; exit 1; }
deckhand="${DECKHAND_BINARY:-target/release/deckhand}"
[ -n "${DECKHAND_BINARY:-}" ] || cargo build --release --locked

# The script makes the choices between fights, and only the run tower learns.
"$deckhand" train --run "$runs/imitate" --whole-runs --from silent-fights --imitate greedy \
  --steps 750000 --threads 1 --games 2 --batch-steps 2048 --minibatch-steps 256 --epochs 3 \
  --learning-rate 1.5e-3 --entropy-coef 0.05 --anneal-to 0.3 --eval-share 0

"$deckhand" train --run "$runs/ppo" --whole-runs --from "$runs/imitate" \
  --steps 20000000 --threads 1 --games 2 --entropy-coef 0.03 --run-entropy-scale 3 \
  --anneal-to 0.02 --eval-share 0 --history-minutes 3

# For the gauntlet of `eval --draft`, whose card rewards are no screens of a run.
"$deckhand" train --run "$runs/draft" --from "$runs/ppo" --minutes 1 --draft \
  --threads 1 --games 2 --batch-steps 512 --epochs 2

mkdir -p models
cp "$runs/draft/model.safetensors" models/sts2-silent-run.safetensors
