#!/usr/bin/env bash
# Builds what is shipped, and tries it: the archives, and the page in Chromium and Firefox.
# On Debian, beside what dist.sh needs: apt-get install chromium firefox-esr unzip wine wine64
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/cross.sh
scripts/dist.sh
use_target wasm32-unknown-unknown
"${cargo[@]}" clippy "${build_flags[@]}" --package huff-web -- -D warnings
root=$PWD
dist=$root/target/dist
start_wine
work=$(mktemp -d)
trap 'wineserver --kill; rm -rf "$work"' EXIT

(cd "$dist" && sha256sum --check --quiet SHA256SUMS)
cd "$work"
mkdir linux
tar -xzf "$dist"/*linux*.tar.gz --strip-components=1 -C linux
unzip -qj "$dist"/*windows*.zip '*.exe' '*/LICENSE-*' -d windows
for name in huff-encoder huff-decoder huff-grade; do
  if readelf --dynamic "linux/bin/$name" | grep NEEDED; then
    echo "$name is not static" >&2
    exit 1
  fi
  grep -q "^.TH $name" "linux/share/man/man1/$name.1"
done
grep -q 'Permission is hereby granted' windows/LICENSE-THIRD-PARTY
linux/bin/huff-grade --format duke | tail -n 1
wine windows/huff-encoder.exe -o readme.huff linux/README.md
linux/bin/huff-encoder -c linux/README.md | cmp - readme.huff
wine windows/huff-decoder.exe -c readme.huff | cmp - linux/README.md

cd "$root/huff-core/web"
npm run --silent lint
for browser in chromium firefox; do
  HUFF_BROWSER=$browser HUFF_PAGE=$dist/huff.html HUFF_BINARIES=$work/linux/bin npm test --silent
done
