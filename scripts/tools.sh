# shellcheck shell=bash
# Sourced by the checks, from the repository's root. Each `use_` function puts tools on the PATH, and
# installs them first if need be. Building and testing Deckhand need none of them.

tools="$PWD/target/tools"

# use_debian COMMAND:PACKAGE[,PACKAGE]...
use_debian() {
  local tool missing=() packages as_root=()
  for tool; do
    command -v "${tool%:*}" >/dev/null && continue
    IFS=, read -ra packages <<<"${tool#*:}"
    missing+=("${packages[@]}")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# use_conda NAME PACKAGE...: in target/tools/NAME. Without micromamba, the machine's own must do.
use_conda() {
  local prefix="$tools/$1" packages=("${@:2}")
  if [ "$(cat "$prefix/.packages" 2>/dev/null)" != "${packages[*]}" ]; then
    if ! command -v micromamba >/dev/null; then
      echo "There is no micromamba to install ${packages[*]}; looking on the PATH instead." >&2
      return 0
    fi
    rm -rf "$prefix"
    micromamba create --quiet --yes --prefix "$prefix" --override-channels -c conda-forge "${packages[@]}"
    echo "${packages[*]}" >"$prefix/.packages"
  fi
  PATH="$prefix/bin:$PATH"
}

# For `docker compose`. Docker finds plugins through its settings, so it is given some of its own.
# Without conda-forge's buildx, which states no version, so that Compose refuses to build with it.
use_compose() {
  use_conda compose docker-compose=5
  [ -d "$tools/compose" ] || return 0
  export DOCKER_CONFIG="$tools/compose/docker"
  mkdir -p "$DOCKER_CONFIG/cli-plugins"
  ln -sf "$tools/compose/bin/docker-compose" "$DOCKER_CONFIG/cli-plugins"
}

# use_dotnet MAJOR_VERSION
use_dotnet() {
  export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_CLI_WORKLOAD_UPDATE_NOTIFY_DISABLE=1 DOTNET_NOLOGO=1
  use_conda "dotnet-$1" "dotnet-sdk=$1"
  [ -d "$tools/dotnet-$1" ] || return 0
  export DOTNET_ROOT="$tools/dotnet-$1/lib/dotnet"
  PATH="$DOTNET_ROOT:$PATH"
}

# use_rust_targets TARGET...: conda-forge's Rust builds their standard libraries from source. Without
# micromamba, rustup adds them.
use_rust_targets() {
  if ! command -v micromamba >/dev/null; then
    rustup target add "$@"
    return
  fi
  local version
  version=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
  use_conda rust "rust=$version" "rust-src=$version"
  export RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_abort
}
