#!/usr/bin/env bash
# Lints and builds for Windows, and runs the tests under Wine. On Debian, beside what cross.sh needs:
#   apt-get install gcc-mingw-w64-x86-64-win32 wine wine64
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/cross.sh
use_windows
binaries=$PWD/target/cross/x86_64-pc-windows-gnu/debug

"${cargo[@]}" clippy "${build_flags[@]}" --all-targets --all-features -- -D warnings
"${cargo[@]}" build "${build_flags[@]}"
start_wine
# Debian's Wine has no preloader, so with random addresses a process now and then fails to start.
export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER="setarch -R wine" HUFF_TEST_BINARIES=Z:$binaries
"${cargo[@]}" test "${build_flags[@]}" --lib --tests "$@"

# What follows needs a console, which a test cannot make from the inside. `script` lends one.
work=$(mktemp -d)
trap 'wineserver --kill; rm -rf "$work"' EXIT
cd "$work"
encoder=$(printf %q "$binaries/huff-encoder.exe")
wait_for_temporary() {
  for _ in $(seq 600); do
    compgen -G '.huff-*.tmp' >/dev/null && break
    sleep 0.1
  done
  sleep 1
}

# Ctrl-Z ends the input on Windows, so Linux must not take it for "suspend".
{ wait_for_temporary; printf 'typed\r\032\r'; sleep 2; } |
  timeout 90 script -qec "stty susp undef; wine $encoder -o typed.huff" /dev/null >/dev/null
wine "$binaries/huff-decoder.exe" -c typed.huff | cmp - <(printf 'typed\r\n')
rm typed.huff
echo "typing into a console: ok"

{ wait_for_temporary; ls -A >&3; printf '\003'; sleep 2; } 3>"$binaries/before-ctrl-c" |
  timeout 90 script -qec "wine $encoder -o never.huff" /dev/null >/dev/null || status=$?
grep -q '\.tmp$' "$binaries/before-ctrl-c"
if [ "${status:-0}" = 0 ] || [ "$status" = 124 ] || [ -n "$(ls -A)" ]; then
  echo "Ctrl-C gave status ${status:-0}, and left: $(ls -A)" >&2
  exit 1
fi
echo "Ctrl-C: ok"
