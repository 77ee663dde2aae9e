# Tests Deckhand and builds its binaries on each platform; see docs/platforms.md.
name: build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

defaults:
  run:
    shell: bash

jobs:
  build:
    name: ${{ matrix.platform }}
    strategy:
      fail-fast: false
      matrix:
        include:
          # In Debian 12, because a binary needs a C library as new as the one it was built with.
          - {platform: linux-x86_64, runner: ubuntu-24.04, container: "rust:1.95-bookworm"}
          - {platform: linux-aarch64, runner: ubuntu-24.04-arm, container: "rust:1.95-bookworm"}
          - {platform: macos-aarch64, runner: macos-15}
          # With the C runtime inside, so that a PC needs no Visual C++ Redistributable.
          - platform: windows-x86_64
            runner: windows-2025
            suffix: .exe
            rustflags: -C target-feature=+crt-static
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    timeout-minutes: 90
    env:
      RUSTFLAGS: ${{ matrix.rustflags }}
      RUSTUP_TOOLCHAIN: "1.95"
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --no-self-update
      - run: cargo test --locked --no-fail-fast
      - run: cargo build --locked --release --package deckhand
      - run: scripts/package.sh target/release/deckhand${{ matrix.suffix }} deckhand-${{ matrix.platform }}
      - uses: actions/upload-artifact@v6
        with:
          name: deckhand-${{ matrix.platform }}
          path: |
            target/package/*.tar.gz
            target/package/*.zip
          if-no-files-found: error

  release:
    if: github.event_name == 'push' && github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          merge-multiple: true
      - run: sha256sum deckhand-* >SHA256SUMS
      - run: gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes deckhand-* SHA256SUMS
        env:
          GH_REPO: ${{ github.repository }}
          GH_TOKEN: ${{ github.token }}
