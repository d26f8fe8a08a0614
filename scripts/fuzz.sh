#!/usr/bin/env bash
# Fuzzes the decoders, the side-file reader and the kernels under AddressSanitizer.
# Needs `cargo install cargo-fuzz`. Usage: scripts/fuzz.sh [SECONDS_EACH [TARGET...]]
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
seconds=${1:-300}
targets=("${@:2}")
corpus=$PWD/huff-core/fuzz/corpus

cargo build --quiet --release --locked
encode() { cargo run --quiet --release --bin huff-encoder -- -qf "$@"; }
mkdir -p "$corpus"/{huff,cs245,duke,bc,cs133,rutgers,side_file,kernels,compare}
# Short inputs fuzz faster, and 4000 bytes reach every path of the stream decoder.
for sample in testdata/*.{txt,c} testdata/all-bytes.bin; do
  name=${sample##*/}
  for format in huff cs245 duke bc; do
    encode --format $format "$sample" -o "$corpus/$format/$name"
  done
  for format in cs133 rutgers; do
    side=$corpus/side_file/$name.$format
    encode --format $format "$sample" --codes "$side" -o "$corpus/$format/$name.data"
    { cat "$side"; printf '\0'; cat "$corpus/$format/$name.data"; } >"$corpus/$format/$name"
  done
  cp "$sample" "$corpus/kernels/$name"
  cp "$corpus/huff/$name" "$corpus/kernels/$name.huff"
done
cp testdata/golden/v1-{joined,empty}.huff "$corpus/huff"
# Planes begin at 32 KiB. These make short files all the same.
for row in 'ab' 'abc\1' '\1abcdef\377'; do
  for count in $(seq 17000); do printf '%b' "$row"; [ $((count % 4000)) != 0 ] || printf '%b' "${row/b/x}"; done |
    head -c 33001 | encode | tee "$corpus/kernels/planes-${#row}" >"$corpus/huff/planes-${#row}" || true
done

cd huff-core
# Sanitizers are unstable in rustc; this lets a stable toolchain use them.
export RUSTC_BOOTSTRAP=1
if [ ${#targets[@]} -eq 0 ]; then
  while read -r target; do targets+=("$target"); done < <(cargo fuzz list)
fi
for target in "${targets[@]}"; do
  cargo fuzz run -O --debug-assertions "$target" -- -max_total_time="$seconds" -timeout=20 -max_len=4000
done
