#!/usr/bin/env bash
# Round-trips files through an encoder and a decoder, ours by default, and grades the result.
# See --help, and docs/graders.md.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cargo=(--profile quick --locked --manifest-path "$root/Cargo.toml")
cargo build "${cargo[@]}" --bins
exec cargo run --quiet "${cargo[@]}" --bin huff-grade -- --samples "$root/testdata" "$@"
