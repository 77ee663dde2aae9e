#!/usr/bin/env bash
# Takes the `cuda` feature as far as a Linux machine with no GPU can: lints it, links it with the
# newest CUDA, starts it on drivers that cannot run it, and counts the operations of a minibatch.
# Run it whenever device code changes. The first run takes 15 to 30 minutes.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/tools.sh

MAX_PAIR_OPERATIONS=500

export CARGO_TARGET_DIR="$PWD/target/cuda"
work="$CARGO_TARGET_DIR"
python3 -m venv "$work/venv"
"$work/venv/bin/pip" install --quiet 'cuda-toolkit[nvcc,cudart,cublas,curand,nvrtc,cccl,crt,nvvm]==13.5.0'
use_conda cuda-driver cuda-driver-dev_linux-64=13

CUDA_HOME=$(echo "$work"/venv/lib/python3*/site-packages/nvidia/cu13)
# The wheels hold only versioned names. NVIDIA's stub of the driver fails every call.
mkdir -p "$work/lib"
for library in "$CUDA_HOME"/lib/lib*.so.*; do
  ln -sf "$library" "$work/lib/$(basename "${library%.so.*}").so"
done
stub=$(find "$tools/cuda-driver" -name libcuda.so -print -quit)
ln -sf "$stub" "$work/lib/libcuda.so"
ln -sf "$stub" "$work/lib/libcuda.so.1"

export CUDA_HOME PATH="$CUDA_HOME/bin:$PATH" CUDA_COMPUTE_CAP=75 CUDARC_CUDA_VERSION=13040
export LIBRARY_PATH="$work/lib" LD_LIBRARY_PATH="$work/lib:$CUDA_HOME/lib"
flags=(--locked --features deckhand/cuda --config 'profile.dev.package."*".opt-level=0')
cargo build "${flags[@]}" --bin deckhand --example device_updates
cargo clippy "${flags[@]}" --workspace --all-targets -- -D warnings
deckhand="$work/debug/deckhand" updates="$work/debug/examples/device_updates"

nm -D -u -j "$deckhand" "$updates" | sed -n 's/^\(cu[A-Za-z0-9_]*\).*/\1/p' | sort -u |
  sed 's/.*/__attribute__((weak)) int &(void) { return 0; }/' >"$work/succeed.c"
cc -shared -fPIC -o "$work/mock.so" scripts/cuda_mock.c "$work/succeed.c"

# falls_back REASON [VARIABLE=VALUE]...
falls_back() {
  rm -rf "$work/run"
  local train=("$deckhand" train --run "$work/run" --steps 256 --batch-steps 256 --http 127.0.0.1:0)
  env "${@:2}" "${train[@]}" >"$work/log" 2>&1
  grep "training on device cpu.*$1" "$work/log"
  if env "${@:2}" "${train[@]}" --device cuda >"$work/log" 2>&1; then
    echo "--device cuda started on a driver that cannot run it" >&2
    exit 1
  fi
  grep -q "cannot use --device cuda.*$1" "$work/log"
}
falls_back "no GPU is usable"
falls_back "driver is older.*UNSUPPORTED_PTX_VERSION" LD_PRELOAD="$work/mock.so" MOCK_OLD_DRIVER=1
falls_back "a test computation gave 0" LD_PRELOAD="$work/mock.so"

# counts GAME NET MINIBATCHES
counts() {
  LD_PRELOAD="$work/mock.so" "$updates" "$@" 2>&1 | sed -n 's/^mock: \(.*\) operations, \(.*\) index_add/\1 \2/p'
}
echo "Kernels, fills, copies and products in one minibatch:"
for network in "sts2 pair" "sts2 mlp" "sts2 spire" "beasty-bar scorer" "beasty-bar transformer" "dominion attention"; do
  # shellcheck disable=SC2086
  few=$(counts $network 1) many=$(counts $network 5)
  each=$(((${many% *} - ${few% *}) / 4))
  echo "  $network: $each, with ${many#* } index_add in five"
  [ "$each" -gt 0 ] && [ "${many#* }" = 0 ] || exit 1
  [ "$network" != "sts2 pair" ] || [ "$each" -lt $MAX_PAIR_OPERATIONS ]
done
