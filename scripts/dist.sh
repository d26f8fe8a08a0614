#!/usr/bin/env bash
# Leaves in target/dist/: the page, a static Linux archive, a Windows ZIP file, the Python packages,
# and their checksums.
# It runs on Linux. On Debian, beside what build-page.sh needs: apt-get install gcc-mingw-w64-x86-64-win32 python3-venv zip
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/cross.sh
require x86_64-w64-mingw32-gcc gcc-mingw-w64-x86-64-win32
require zip zip

version=$(cargo pkgid --locked --package huff-core | sed 's/.*[#@]//')
host=$(rustc -vV | sed -n 's/^host: //p')
dist=$PWD/target/dist
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
rm -rf "$dist"

# `add_papers FOLDER TARGET PROGRAM...`
add_papers() {
  cp -r README.md LICENSE-MIT LICENSE-APACHE docs "$1"
  scripts/licences.sh "${@:2}" >"$1/LICENSE-THIRD-PARTY"
}

scripts/build-page.sh

linux=$work/huff-$version-linux-${host%%-*}
programs=(huff-encoder huff-decoder huff-grade)
use_target "$host"
RUSTFLAGS="-Ctarget-feature=+crt-static -Cstrip=symbols $(anonymous_paths)" \
  "${cargo[@]}" build "${build_flags[@]}" --release "${programs[@]/#/--package=}"
mkdir -p "$linux"/{bin,share/{man/man1,bash-completion/completions,zsh/site-functions,fish/vendor_completions.d}}
for name in "${programs[@]}"; do
  cp "target/cross/$host/release/$name" "$linux/bin"
  "$linux/bin/$name" --generate man >"$linux/share/man/man1/$name.1"
  "$linux/bin/$name" --generate bash >"$linux/share/bash-completion/completions/$name"
  "$linux/bin/$name" --generate zsh >"$linux/share/zsh/site-functions/_$name"
  "$linux/bin/$name" --generate fish >"$linux/share/fish/vendor_completions.d/$name.fish"
done
add_papers "$linux" "$host" "${programs[@]}"
{
  printf '\n======== The GNU C Library (LGPL-2.1-or-later), linked statically: https://www.gnu.org/software/libc/\n\n'
  cat /usr/share/common-licenses/LGPL-2.1 2>/dev/null || true
} >>"$linux/LICENSE-THIRD-PARTY"

windows=$work/huff-$version-windows-x86_64
programs=(huff-encoder huff-decoder)
use_windows
RUSTFLAGS="${CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUSTFLAGS:-} -Cstrip=symbols $(anonymous_paths)" \
  "${cargo[@]}" build "${build_flags[@]}" --release "${programs[@]/#/--package=}"
mkdir -p "$windows/completions"
for name in "${programs[@]}"; do
  cp "target/cross/x86_64-pc-windows-gnu/release/$name.exe" "$windows"
  "$linux/bin/$name" --generate powershell >"$windows/completions/$name.ps1"
done
add_papers "$windows" x86_64-pc-windows-gnu "${programs[@]}"

mkdir "$dist"
cp target/web/huff.html "$dist"
scripts/build-python.sh "$dist"
cd "$work"
tar --owner=0 --group=0 --sort=name -czf "$dist/${linux##*/}.tar.gz" "${linux##*/}"
zip -qrX "$dist/${windows##*/}.zip" "${windows##*/}"
cd "$dist"
sha256sum huff* | tee SHA256SUMS
