//! The sparse kernels for AVX2.

use crate::kernels::memory::avx2::{load, load_half, store_half};
use std::arch::x86_64::*;

shuffled_kernels!("avx2,bmi1,bmi2,popcnt");

/// The mask of the first [`LINE`] bytes.
#[inline]
#[target_feature(enable = "avx2")]
fn value_bits<const WIDTH: usize>(line: &[u8], background: u8) -> u64 {
    let background = _mm256_set1_epi8(background as i8);
    let (first, second) = (load(line), load(&line[32..]));
    if WIDTH == 2 {
        let same = _mm256_packs_epi16(
            _mm256_cmpeq_epi16(first, background),
            _mm256_cmpeq_epi16(second, background),
        );
        // Packing works on each half of a vector, which leaves the middle quarters swapped.
        let in_order = _mm256_permute4x64_epi64::<0b11_01_10_00>(same);
        return u64::from(!_mm256_movemask_epi8(in_order) as u32);
    }
    let same = |half: __m256i| match WIDTH {
        1 => _mm256_movemask_epi8(_mm256_cmpeq_epi8(half, background)),
        4 => _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(half, background))),
        _ => _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpeq_epi64(half, background))),
    };
    !(u64::from(same(first) as u32) | u64::from(same(second) as u32) << (32 / WIDTH))
}

#[inline]
#[target_feature(enable = "avx2")]
fn compress(numbers: &[u8], shuffle: &[u8], values: &mut [u8]) {
    store_half(values, _mm_shuffle_epi8(load_half(numbers), load_half(shuffle)));
}

/// A shuffle leaves zeros between the values. An XOR before and after makes those the background.
#[inline]
#[target_feature(enable = "avx2")]
fn expand(values: &[u8], shuffle: &[u8], background: u8, numbers: &mut [u8]) {
    let background = _mm_set1_epi8(background as i8);
    let spread = _mm_shuffle_epi8(_mm_xor_si128(load_half(values), background), load_half(shuffle));
    store_half(numbers, _mm_xor_si128(spread, background));
}
