//! The plane kernels for AVX-512 VBMI. Memory bounds them, so every load and store fetches ahead.

use super::{MAX_WIDTH, Planes, for_shape};
use crate::kernels::memory::avx512::{self as memory, permutation, prefetch};
use std::arch::x86_64::*;

type Vector = __m512i;
const BYTES: usize = size_of::<Vector>();

vector_kernels!("avx512f,avx512bw,avx512vbmi");

#[inline]
#[target_feature(enable = "avx512f")]
fn load(from: &[u8]) -> Vector {
    prefetch(from);
    memory::load(from)
}

#[inline]
#[target_feature(enable = "avx512f")]
fn store(to: &mut [u8], bytes: Vector) {
    prefetch(to);
    memory::store(to, bytes);
}

/// The even bytes of two vectors, and the odd ones.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn unzip(first: Vector, second: Vector) -> [Vector; 2] {
    [
        _mm512_permutex2var_epi8(first, permutation!(|i| 2 * i), second),
        _mm512_permutex2var_epi8(first, permutation!(|i| 2 * i + 1), second),
    ]
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn zip(even: Vector, odd: Vector) -> [Vector; 2] {
    [
        _mm512_permutex2var_epi8(even, permutation!(|i| i / 2 + i % 2 * BYTES), odd),
        _mm512_permutex2var_epi8(even, permutation!(|i| (BYTES + i) / 2 + i % 2 * BYTES), odd),
    ]
}

/// Each byte a bit higher, filled from the top of `below`.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn shift_up(bytes: Vector, below: Vector) -> Vector {
    let top_bit = _mm512_and_si512(_mm512_srli_epi16::<7>(below), _mm512_set1_epi8(1));
    _mm512_or_si512(_mm512_add_epi8(bytes, bytes), top_bit)
}

/// Each byte a bit lower, filled from the bottom of `above`.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn shift_down(bytes: Vector, above: Vector) -> Vector {
    let top = _mm512_set1_epi8(i8::MIN);
    _mm512_or_si512(
        _mm512_andnot_si512(top, _mm512_srli_epi16::<1>(bytes)),
        _mm512_and_si512(top, _mm512_slli_epi16::<7>(above)),
    )
}
