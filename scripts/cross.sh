# shellcheck shell=bash
# Sourced by the scripts that build for another system. `use_target TARGET` sets `cargo`, the command
# to build with, and `build_flags`, which go after its subcommand.
#
# It takes the target from rustup if it can. Otherwise it builds the standard library from Debian's
# source: apt-get install rustc-web cargo-web rust-web-src rust-web-clippy

# `require PROGRAM WHAT_TO_INSTALL`
require() {
  command -v "$1" >/dev/null && return
  echo "$1 is missing; install $2" >&2
  return 1
}

# Flags for rustc that keep the builder's folders out of what is shipped.
anonymous_paths() {
  echo "--remap-path-prefix=${CARGO_HOME:-$HOME/.cargo}=cargo --remap-path-prefix=${RUSTUP_HOME:-$HOME/.rustup}=rustup"
}

use_target() {
  cargo=(cargo)
  build_flags=(--locked --target "$1" --target-dir "$PWD/target/cross")
  builds_std=false
  if [ -d "$(rustc --print target-libdir --target "$1")" ] || rustup target add "$1" >/dev/null 2>&1; then
    return
  fi
  if [ ! -d /usr/lib/rustlib/src/rust/library ]; then
    echo "no Rust for $1: rustup cannot add it, and Debian's rust-web-src is not installed" >&2
    return 1
  fi
  # shellcheck disable=SC2034 # They are for the caller.
  cargo=(env PATH="/usr/bin:$PATH" RUSTC_BOOTSTRAP=1 /usr/bin/cargo) builds_std=true
  build_flags+=(-Zbuild-std)
}

use_windows() {
  use_target x86_64-pc-windows-gnu
  $builds_std || return 0
  # Building the standard library leaves out two objects that every program links.
  local startup=$PWD/target/cross/startup name
  mkdir -p "$startup"
  for name in rsbegin rsend; do
    [ -f "$startup/$name.o" ] || RUSTC_BOOTSTRAP=1 /usr/bin/rustc --target x86_64-pc-windows-gnu \
      --emit=obj -o "$startup/$name.o" "/usr/lib/rustlib/src/rust/library/rtstartup/$name.rs"
  done
  export CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUSTFLAGS="-L $startup -Clink-arg=-B$startup"
}

# Gives Wine a Windows of its own under target/, and keeps it running until the script ends.
start_wine() {
  export WINEPREFIX=$PWD/target/cross/wine WINEDEBUG=-all LC_ALL=C.UTF-8
  mkdir -p "$WINEPREFIX"
  wineserver --kill || true
  wineserver --persistent
  trap 'wineserver --kill' EXIT
  wineboot >/dev/null 2>&1
  # Rust takes its random numbers from a library that Wine 8 lacks.
  local library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
  [ -f "$library" ] || x86_64-w64-mingw32-gcc -shared -o "$library" -x c - -ladvapi32 <<'C'
#include <windows.h>
#include <ntsecapi.h>
__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T len) { return RtlGenRandom(data, len); }
C
}
