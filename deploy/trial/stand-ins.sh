#!/usr/bin/env bash
# Makes local stand-ins for the Debian, Rust and Prometheus images, for a machine with no registry.
# Needs root. Usage: stand-ins.sh [TREE], where TREE is a finished debootstrap of bookworm to copy.
set -euo pipefail
given=${1:+$(realpath -e "$1")}
cd "$(dirname "$0")/../.."

scratch=$(mktemp -d)
trap 'rm -rf --one-file-system "$scratch"' EXIT
tree="$scratch/tree"

# Importing an image again would void every layer built on it, so each records what it was made of.
is_current() {
  [ "$(docker image inspect -f '{{index .Config.Labels "inputs"}}' "deckhand-stand-in/$1" 2>&1)" = "$2" ]
}

# import NAME INPUTS [DOCKERFILE INSTRUCTION]...
import() {
  local changes=(--change "LABEL inputs=$2") instruction
  for instruction in "${@:3}"; do changes+=(--change "$instruction"); done
  tar -C "$tree" --exclude='./var/cache/apt/*' --exclude='./var/lib/apt/lists/*' -c . |
    docker import "${changes[@]}" - "deckhand-stand-in/$1"
  rm -rf --one-file-system "$tree"
}

# new_tree [PACKAGE]...
new_tree() {
  if [ -z "$given" ]; then
    given="$scratch/bookworm"
    debootstrap --variant=minbase bookworm "$given"
  fi
  cp -a "$given" "$tree"
  [ $# -gt 0 ] || return 0
  # Keeps a package from starting its daemon on this machine.
  printf '#!/bin/sh\nexit 101\n' >"$tree/usr/sbin/policy-rc.d"
  chmod +x "$tree/usr/sbin/policy-rc.d"
  cp /etc/resolv.conf /etc/hosts "$tree/etc"
  chroot "$tree" apt-get update -qq
  DEBIAN_FRONTEND=noninteractive chroot "$tree" apt-get install -y -qq --no-install-recommends "$@"
}

if ! is_current debian bookworm; then
  new_tree
  import debian bookworm
fi

if ! is_current prometheus bookworm; then
  new_tree prometheus busybox
  # As in the official image: BusyBox's wget, and a data directory that `nobody` owns.
  ln -s busybox "$tree/usr/bin/wget"
  install -d -o 65534 -g 65534 "$tree/prometheus"
  import prometheus bookworm 'USER nobody' 'WORKDIR /prometheus' 'ENTRYPOINT ["/usr/bin/prometheus"]'
fi

inputs=$({ rustc --version; cat Cargo.lock; } | sha256sum | cut -c -16)
if ! is_current rust "$inputs"; then
  new_tree gcc libc6-dev
  sysroot=$(rustc --print sysroot)
  cp -a "$sysroot/bin" "$sysroot/lib" "$tree/usr/local"
  # With every crate in the image, the build needs no network.
  cargo fetch --locked
  mkdir -p "$tree/usr/local/cargo/registry"
  cp -a "${CARGO_HOME:-$HOME/.cargo}"/registry/{cache,index} "$tree/usr/local/cargo/registry"
  import rust "$inputs" 'ENV CARGO_HOME=/usr/local/cargo CARGO_NET_OFFLINE=true'
fi
