#!/usr/bin/env bash
# Type-checks and lints the `cuda` feature, tests included, on a Linux machine with no GPU.
# Run it whenever device code changes. The first run takes 10 to 25 minutes.
set -euo pipefail
cd "$(dirname "$0")/.."

export CARGO_TARGET_DIR="$PWD/target/cuda"
venv="$CARGO_TARGET_DIR/venv"
python3 -m venv "$venv"
"$venv/bin/pip" install --quiet 'cuda-toolkit[nvcc,cudart,cublas,curand,nvrtc,cccl,crt,nvvm]==13.2.2'

CUDA_HOME=$(echo "$venv"/lib/python3*/site-packages/nvidia/cu13)
export CUDA_HOME PATH="$CUDA_HOME/bin:$PATH" CUDA_COMPUTE_CAP=86
cargo clippy --locked --workspace --all-targets --features deckhand/cuda -- -D warnings
