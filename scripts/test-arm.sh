#!/usr/bin/env bash
# Runs the library's tests, and so the NEON kernels, under qemu-user. For Debian 12 on x86-64:
#   dpkg --add-architecture arm64 && apt-get update
#   apt-get install rustc-web libstd-rust-web-dev:arm64 gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
export RUSTC=/usr/bin/rustc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=qemu-aarch64
export RUSTFLAGS="-D warnings"
exec cargo test --locked --package huff-core --all-features --lib --test library \
  --target aarch64-unknown-linux-gnu --target-dir target/arm "$@"
