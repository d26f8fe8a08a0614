#!/usr/bin/env bash
# `build-python.sh FOLDER` leaves the Python package's manylinux wheel and its source package there.
set -euo pipefail
out=$(realpath -m "${1:?name the folder for the packages}")
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/cross.sh
source scripts/python-tools.sh

# Maturin takes the licences from beside pyproject.toml.
package=$PWD/huff-core/python
trap 'rm -f "$package"/LICENSE-*' EXIT
cp LICENSE-MIT LICENSE-APACHE "$package"
scripts/licences.sh "$(rustc -vV | sed -n 's/^host: //p')" huff-python >"$package/LICENSE-THIRD-PARTY"

cd "$package"
maturin sdist --out "$out"
# Zig links against an old glibc, so that the wheel also runs on a university's old machines.
RUSTFLAGS=$(anonymous_paths) maturin build --quiet --release --locked --zig --compatibility manylinux2014 --out "$out"
