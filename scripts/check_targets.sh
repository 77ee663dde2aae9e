#!/usr/bin/env bash
# On x86-64 Linux: lints everything for Windows and for Arm Linux, and runs the NEON kernels' tests
# under QEMU. Installs what it needs.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/tools.sh

windows=x86_64-pc-windows-gnu arm=aarch64-unknown-linux-gnu
use_rust_targets $windows $arm
# The C compilers are for ring and mimalloc.
use_debian x86_64-w64-mingw32-gcc:gcc-mingw-w64-x86-64-win32 \
  aarch64-linux-gnu-gcc:gcc-aarch64-linux-gnu,libc6-dev-arm64-cross qemu-aarch64:qemu-user

for target in $windows $arm; do
  cargo clippy --locked --profile quick --target "$target" --workspace --all-targets -- -D warnings
done

export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"
cargo test --locked --profile quick --target $arm --package deckhand-kernels
