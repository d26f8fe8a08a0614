#!/usr/bin/env bash
# Builds target/web/huff.html. It needs Node.js 20 with npm, and what cross.sh says; without rustup, lld too.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/cross.sh
require npm "Node.js 20 or later"
use_target wasm32-unknown-unknown
if $builds_std; then
  build_flags[-1]=-Zbuild-std=std,panic_abort
  export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=wasm-ld
fi

RUSTFLAGS=$(anonymous_paths) "${cargo[@]}" build "${build_flags[@]}" --profile web --package huff-web
# This tool takes far longer to optimise than to run.
cargo run --locked --package huff-bind --config profile.dev.opt-level=0 --target-dir target/bind -- \
  target/cross/wasm32-unknown-unknown/web/huff_web.wasm target/web
cat LICENSE-MIT >target/web/licences.txt
scripts/licences.sh wasm32-unknown-unknown huff-web >>target/web/licences.txt

cd huff-core/web
[ node_modules -nt package-lock.json ] || npm ci --silent
node bundle.js ../../target/web
