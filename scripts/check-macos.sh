#!/usr/bin/env bash
# Type-checks and lints the code and its tests for macOS. Nothing is linked or run.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/cross.sh
use_target aarch64-apple-darwin
"${cargo[@]}" clippy "${build_flags[@]}" --all-targets --all-features "$@" -- -D warnings
