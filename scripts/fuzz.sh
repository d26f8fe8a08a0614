#!/usr/bin/env bash
# Fuzzes the decoders, the parsers, the kernels and the diagnosis under AddressSanitizer.
# Needs `cargo install cargo-fuzz`. Usage: scripts/fuzz.sh [SECONDS_EACH [TARGET...]]
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
seconds=${1:-300}
targets=("${@:2}")
corpus=$PWD/huff-core/fuzz/corpus

cargo build --quiet --locked --package huff-encoder
encode() { "${CARGO_TARGET_DIR:-target}/debug/huff-encoder" -qf "$@"; }
mkdir -p "$corpus"/{huff,description,side_file,{course,kernels,compare}{,_slow}}
# In the order of `Format::ALL`, by which a target picks one.
courses=$(encode --format none 2>&1 | sed -n 's/.*choose from: huff, \(.*\), or give.*/\1/p' | tr -d ,) || true
byte() { printf '%b' "\\$(printf %04o "$1")"; }
for sample in testdata/{utf8.txt,one-byte.txt,source.c,all-bytes.bin}; do
  name=${sample##*/} number=0
  encode "$sample" -o "$corpus/huff/$name"
  cp "$sample" "$corpus/kernels/$name"
  cp "$sample" "$corpus/kernels_slow/$name"
  cp "$corpus/huff/$name" "$corpus/kernels/$name.huff"
  for format in $courses; do
    side=$corpus/side_file/$name.$format seed=$corpus/course/$name.$format
    byte $number >"$seed"
    if encode --format "$format" --describe | grep -q side_extension; then
      encode --format "$format" "$sample" --codes "$side" -o /dev/null
      { cat "$side"; printf '|||'; encode --format "$format" "$sample" --codes /dev/null -c; } >>"$seed"
    else
      encode --format "$format" "$sample" -c >>"$seed"
    fi
    { byte $number; byte 0; cat "$sample"; } >"$corpus/course_slow/$name.$format.long"
    { byte $number; byte 1; tail -c +2 "$seed"; } >"$corpus/course_slow/$name.$format.repeated"
    { encode --format "$format" --describe; printf '\0abracadabra'; } >"$corpus/description/$format"
    number=$((number + 1))
    { byte $number; byte 11; printf 'abracadabra\11\1'; } | tee "$corpus/compare/$format" >"$corpus/compare_slow/$format"
  done
done
cp testdata/golden/{v1-joined,v1-empty,v2-plain,v3-joined}.huff "$corpus/huff"
cp testdata/golden/v3-sparse-*.huff "$corpus/huff"
cp testdata/golden/v3-sparse-*.huff "$corpus/kernels"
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
  # An input that takes longer than this is a finding, as a crash is.
  patience=2
  [[ $target != *_slow ]] || patience=20
  cargo fuzz run -O --debug-assertions "$target" -- \
    -max_total_time="$seconds" -timeout=$patience -max_len=4000 -print_final_stats=1
done
