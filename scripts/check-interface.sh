#!/usr/bin/env bash
# Checks that a program written against the last release of the library still compiles.
# Needs the Git history, and: cargo install --locked cargo-semver-checks
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
release=ea8356f

# The release's `cli` feature was declared unstable, which the check can tell only by its name.
baseline=$PWD/target/baseline
rm -rf "$baseline"
mkdir -p "$baseline"
git archive $release | tar -x -C "$baseline"
sed -i -E 's/(^|")cli\b/\1unstable-cli/' "$baseline/Cargo.toml" "$baseline/huff-core/Cargo.toml"

cargo semver-checks --package huff-core --default-features --release-type minor \
  --baseline-root "$baseline/huff-core"
