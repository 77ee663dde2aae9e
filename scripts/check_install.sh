#!/usr/bin/env bash
# Installs the last commit as users do, from a git URL and from the packaged crates. Then, away from
# any checkout, each binary trains for a few seconds and plays every built-in agent.
# Usage: check_install.sh [PROFILE]. Users get `release`; `quick` compiles sooner.
set -euo pipefail
profile=${1:-release}
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# The two installs share their dependencies' builds.
install=(cargo install --quiet --force --profile "$profile" --target-dir "$root/target/install")
[ "$profile" = release ] || install+=(--config "$root/.cargo/config.toml")
# The registry refuses a larger crate.
largest_crate=$((10 * 1024 * 1024))

try() {
  local deckhand="$work/$1/bin/deckhand"
  mkdir "$work/$1/empty"
  cd "$work/$1/empty"
  "$deckhand" train --minutes 0.05 --stage 0 --http 127.0.0.1:0
  "$deckhand" eval runs/default/best.safetensors --versus silent --episodes 5 | grep "Paired difference"
  "$deckhand" train --from silent --run runs/tuned --steps 100 --http 127.0.0.1:0
  "$deckhand" play silent --search 8 | grep "HP lost\."
  "$deckhand" play beasty-bar --search 8 --opponent random | grep "points"
  "$deckhand" play dominion --search 8 --opponent random | grep "and the model has"
  cd "$work"
  echo "ok  installed from $1"
}

cd "$work"
git init --quiet --initial-branch=main repository
git -C repository pull --quiet --depth 1 "$root" HEAD
"${install[@]}" --locked --root git --git "file://$work/repository" deckhand
cargo package --quiet --locked --workspace --exclude deckhand-replay --no-verify \
  --manifest-path repository/Cargo.toml --target-dir packed
rm -rf repository
try git

# No registry has these crates, so each one's unpacked archive stands in for it.
mkdir unpacked
patches=()
for crate in packed/package/*.crate; do
  [ "$(wc -c <"$crate")" -le $largest_crate ] || { echo "$crate is too large to publish" >&2; exit 1; }
  tar -xzf "$crate" -C unpacked
done
for folder in "$work"/unpacked/deckhand-[a-z]*; do
  name=$(basename "$folder")
  patches+=(--config "patch.crates-io.${name%-*}.path='$folder'")
done
# `cargo install` would ignore the packaged lock file, and the patches change it.
binary=$(echo "$work"/unpacked/deckhand-[0-9]*)
cargo metadata --quiet --format-version 1 --manifest-path "$binary/Cargo.toml" "${patches[@]}" >/dev/null
"${install[@]}" --locked --root crates --path "$binary" "${patches[@]}"
rm -rf packed unpacked
try crates
