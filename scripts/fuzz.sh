#!/usr/bin/env bash
# Fuzzes the decoders, the parsers, the kernels and the diagnosis under AddressSanitizer.
# Needs `cargo install cargo-fuzz`. Usage: scripts/fuzz.sh [SECONDS_EACH [TARGET...]]
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
seconds=${1:-300}
targets=("${@:2}")
corpus=$PWD/huff-core/fuzz/corpus

cargo build --quiet --release --locked
encode() { "${CARGO_TARGET_DIR:-target}/release/huff-encoder" -qf "$@"; }
mkdir -p "$corpus"/{huff,course,description,side_file,kernels,compare}
# In the order of `Format::ALL`, by which the target picks one.
courses=$(encode --format none 2>&1 | sed -n 's/.*choose from: huff, \(.*\), or give.*/\1/p' | tr -d ,) || true
for sample in testdata/{utf8.txt,one-byte.txt,source.c,all-bytes.bin}; do
  name=${sample##*/} number=0
  encode "$sample" -o "$corpus/huff/$name"
  cp "$sample" "$corpus/kernels/$name"
  cp "$corpus/huff/$name" "$corpus/kernels/$name.huff"
  for format in $courses; do
    side=$corpus/side_file/$name.$format seed=$corpus/course/$name.$format
    printf '%b-' "\\$(printf %04o $number)" >"$seed"
    if encode --format "$format" --describe | grep -q side_extension; then
      encode --format "$format" "$sample" --codes "$side" -o /dev/null
      { cat "$side"; printf '\0'; encode --format "$format" "$sample" --codes /dev/null -c; } >>"$seed"
    else
      encode --format "$format" "$sample" -c >>"$seed"
    fi
    { head -c 1 "$seed"; printf L; cat "$sample"; } >"$seed.long"
    { head -c 1 "$seed"; printf R; tail -c +3 "$seed"; } >"$seed.repeated"
    { encode --format "$format" --describe; printf '\0abracadabra'; } >"$corpus/description/$format"
    number=$((number + 1))
  done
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
