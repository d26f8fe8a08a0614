#!/usr/bin/env bash
# Checks the committed tree as a user gets it: packages the crates, installs the binaries from those
# packages and from Git, and builds a new crate on the library. It installs the Python package from
# its wheel, from its source package and from Git.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR=$work/target CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false
cd "$work"

# Git on Windows converts line endings unless it is told not to.
git clone --quiet --config core.autocrlf=true "$root" clone
if git -C clone ls-files --eol | awk '{ sub("i/", "", $1); sub("w/", "", $2) } $1 != $2' | grep .; then
  echo "a clone with core.autocrlf=true changes those files" >&2
  exit 1
fi
# Each package is built below.
cargo package --quiet --no-verify --workspace --exclude=huff-{bench,web,bind,python} --locked --manifest-path clone/Cargo.toml
for crate in target/package/*.crate; do tar -xzf "$crate"; done
core=$(echo "$work"/huff-core-*)
cli=$(echo "$work"/huff-cli-*)

for binary in huff-encoder-* huff-decoder-* huff-grade-*; do
  cargo install --quiet --debug --root from-packages --path "$binary" \
    --config "patch.crates-io.huff-core.path='$core'" --config "patch.crates-io.huff-cli.path='$cli'"
done
cargo install --quiet --debug --locked --root from-git --git "file://$work/clone" \
  huff-encoder huff-decoder huff-grade
cp clone/README.md text

HUFF_PYTHON_TOOLS=$root/target/python-tools clone/scripts/build-python.sh python-packages
# shellcheck disable=SC2016 # The backquotes are Markdown's.
sed -n '/^```python$/,/^```$/{/^```/!p}' text >example.py
grep -q huff_core example.py
for package in python-packages/*manylinux*.whl python-packages/*.tar.gz \
  "git+file://$work/clone#subdirectory=huff-core/python"; do
  python3 -m venv --clear environment
  MATURIN_PEP517_ARGS="--profile dev" environment/bin/pip install --quiet --no-cache-dir "$package"
  environment/bin/python example.py
done
rm -rf clone
for installed in from-packages from-git; do
  $installed/bin/huff-encoder -c text | $installed/bin/huff-decoder | cmp - text
  $installed/bin/huff-grade --format duke text | grep 'total: 13 / 13'
done

cargo new --quiet --vcs none user
cd user
cargo add --quiet huff-core --path "$core"
echo 'fn main() { assert_eq!(huff_core::decompress(&huff_core::compress(b"hi")).unwrap(), b"hi"); }' >src/main.rs
cargo run --quiet
if grep -q 'name = "clap' Cargo.lock; then
  echo "the library pulls in clap" >&2
  exit 1
fi
echo "packages: ok"
