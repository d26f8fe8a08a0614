//! The plane kernels for AVX2.

use super::{MAX_WIDTH, Planes, for_shape};
use crate::kernels::memory::avx2::{load, store};
use std::arch::x86_64::*;

type Vector = __m256i;
const BYTES: usize = size_of::<Vector>();

vector_kernels!("avx2");

/// The even bytes of two vectors, and the odd ones.
#[inline]
#[target_feature(enable = "avx2")]
fn unzip(first: Vector, second: Vector) -> [Vector; 2] {
    let low_halves = _mm256_permute2x128_si256::<0x20>(first, second);
    let high_halves = _mm256_permute2x128_si256::<0x31>(first, second);
    let even = |words: Vector| _mm256_and_si256(words, _mm256_set1_epi16(0xff));
    let odd = |words: Vector| _mm256_srli_epi16::<8>(words);
    [
        _mm256_packus_epi16(even(low_halves), even(high_halves)),
        _mm256_packus_epi16(odd(low_halves), odd(high_halves)),
    ]
}

#[inline]
#[target_feature(enable = "avx2")]
fn zip(even: Vector, odd: Vector) -> [Vector; 2] {
    let (low, high) = (_mm256_unpacklo_epi8(even, odd), _mm256_unpackhi_epi8(even, odd));
    [_mm256_permute2x128_si256::<0x20>(low, high), _mm256_permute2x128_si256::<0x31>(low, high)]
}

/// Each byte a bit higher, filled from the top of `below`.
#[inline]
#[target_feature(enable = "avx2")]
fn shift_up(bytes: Vector, below: Vector) -> Vector {
    let minus_top_bit = _mm256_cmpgt_epi8(_mm256_setzero_si256(), below);
    _mm256_sub_epi8(_mm256_add_epi8(bytes, bytes), minus_top_bit)
}

/// Each byte a bit lower, filled from the bottom of `above`.
#[inline]
#[target_feature(enable = "avx2")]
fn shift_down(bytes: Vector, above: Vector) -> Vector {
    let top = _mm256_set1_epi8(i8::MIN);
    _mm256_or_si256(
        _mm256_andnot_si256(top, _mm256_srli_epi16::<1>(bytes)),
        _mm256_and_si256(top, _mm256_slli_epi16::<7>(above)),
    )
}
