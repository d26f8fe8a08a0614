#!/usr/bin/env bash
# Times the library beside huff0, and the binaries beside pigz, lz4 and zstd. See docs/benchmark.md.
# Usage: scripts/bench.sh [--native] [--small] [--course] [--process] FILE...
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cargo=(--quiet --locked --manifest-path "$root/Cargo.toml")

# Cargo runs a benchmark in its crate's folder, so paths must be absolute.
arguments=()
for argument in "$@"; do
  case $argument in
    --* | /*) arguments+=("$argument") ;;
    *) arguments+=("$PWD/$argument") ;;
  esac
done
cargo build "${cargo[@]}" --release
exec cargo bench "${cargo[@]}" --package huff-core --bench speed -- ${arguments[@]+"${arguments[@]}"}
