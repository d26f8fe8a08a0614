#!/usr/bin/env bash
# `licences.sh TARGET PACKAGE...` prints the licences of the other people's crates that go into those.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
target=$1
shift
shopt -s nullglob

cargo tree --quiet --locked --target "$target" "${@/#/--package=}" --edges normal,no-proc-macro \
  --prefix none --format '{p}|{l}' | sed 's/ (\*)$//' | grep -v -e '^huff-' -e '^$' | sort -u |
  while IFS='|' read -r package licence; do
    printf '\n======== %s (%s)\n\n' "$package" "$licence"
    folders=("${CARGO_HOME:-$HOME/.cargo}"/registry/src/*/"${package/ v/-}")
    files=("${folders[0]}"/{LICEN[CS]E,COPYING,COPYRIGHT}*)
    # Where there is a choice, we take the MIT licence.
    chosen=("${folders[0]}"/LICEN[CS]E?MIT*)
    [[ ${#chosen[@]} = 0 || $licence = *AND* ]] || files=("${chosen[@]}")
    cat "${files[@]}" /dev/null
  done
printf '\n======== The Rust standard library (MIT OR Apache-2.0), by the Rust Project Contributors\n'
