#!/usr/bin/env bash
# Times the library beside huff0, and the binaries beside pigz, lz4 and zstd. See docs/benchmark.md.
# Usage: scripts/bench.sh [--native] [--threads] [--small] [--sparse] [--messages] [--course] [--arrays] [--process] FILE...
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cargo=(--quiet --locked --manifest-path "$root/Cargo.toml")

cargo build "${cargo[@]}" --release --package huff-encoder --package huff-decoder
exec cargo run "${cargo[@]}" --release --package huff-bench -- "$@"
