#!/usr/bin/env bash
# Checks that a program written against the last release of the library still compiles.
# Needs the Git history, and: cargo install --locked cargo-semver-checks
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
release=ea8356f

# The release's `cli` feature was declared unstable, and the check has no way to be told that.
baseline=$PWD/target/baseline
rm -rf "$baseline"
mkdir -p "$baseline"
git archive $release | tar -x -C "$baseline"
sed -i -e '/^cli = \[/,/\]$/d' -e '/^\[\[bin\]\]/,/^$/d' "$baseline/huff-core/Cargo.toml"
sed -i 's/, *features = \["cli"\]//' "$baseline"/Cargo.toml "$baseline"/*/Cargo.toml

cargo semver-checks --package huff-core --default-features --release-type minor \
  --baseline-root "$baseline/huff-core"
