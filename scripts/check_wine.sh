#!/usr/bin/env bash
# On x86-64 Linux: builds Deckhand for Windows, and has it play under Wine for a Linux learner.
# Installs what it needs. DECKHAND_BINARY names a learner that is already built.
set -euo pipefail
cd "$(dirname "$0")/.."

if [ -z "${DECKHAND_BINARY:-}" ]; then
  cargo build --locked --package deckhand
  DECKHAND_BINARY=target/debug/deckhand
fi

source scripts/tools.sh
windows=x86_64-pc-windows-gnu
use_rust_targets $windows
use_debian x86_64-w64-mingw32-gcc:gcc-mingw-w64-x86-64-win32 wine:wine,wine64

# Without those two, Wine offers to download a .NET runtime and a browser.
export WINEPREFIX="$tools/wine" WINEDEBUG=-all WINEDLLOVERRIDES="mscoree,mshtml="
mkdir -p "$WINEPREFIX"
# Ends the processes of this prefix alone.
trap 'wineserver --kill || true' EXIT
wineserver --persistent
wine wineboot --init

# Rust's library imports ProcessPrng, which Wine 8.0 lacks. This one asks the older generator.
library="$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll"
[ -e "$library" ] || x86_64-w64-mingw32-gcc -shared -o "$library" -x c - <<'C'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T size) { return RtlGenRandom(data, size); }
C

export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER=wine
tests=(cargo test --locked --profile quick --target "$windows" --workspace)
# This builds the binary too; `cargo build` would compile the dependencies again, with other features.
"${tests[@]}" --no-run
scripts/check_binary.py --learner "$DECKHAND_BINARY" wine target/$windows/quick/deckhand.exe
# Those of sockets and files. The rest are arithmetic, and take many minutes unoptimised.
"${tests[@]}" --lib --no-fail-fast -- source:: link:: store::
