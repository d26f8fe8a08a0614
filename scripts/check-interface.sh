#!/usr/bin/env bash
# Checks that a program written against the last release of the library still compiles.
# Needs the Git history, and: cargo install --locked cargo-semver-checks
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
release=0af6d76

baseline=$PWD/target/baseline
rm -rf "$baseline"
mkdir -p "$baseline"
git archive $release | tar -x -C "$baseline"

cargo semver-checks --package huff-core --default-features --release-type minor \
  --baseline-root "$baseline/huff-core"
