//! Giving the bytes of each length consecutive numbers, in x86 vectors.

use crate::code::canonical::{CanonicalCode, MAX_LEN};
use crate::kernels::memory::avx2::{load, load_half, store};
use crate::kernels::memory::avx512;
use std::arch::x86_64::*;

#[target_feature(enable = "avx2")]
pub(super) fn values(code: &CanonicalCode) -> [u8; 256] {
    let mut values = [0; 256];
    number_from(code, code.first_values(), |start, numbers| store(&mut values[start..], numbers));
    values
}

#[target_feature(enable = "avx2")]
pub(super) fn ranked_bytes(code: &CanonicalCode) -> [u8; 256] {
    let (mut ranks, mut end) = ([u8::MAX; 256], 0);
    number_from(code, code.first_ranks(), |start, numbers| {
        store(&mut ranks[start..], numbers);
        end = start + 32;
    });
    let mut bytes = [0; 256];
    for (row, ranks) in ranks[..end].as_chunks::<8>().0.iter().enumerate() {
        for (column, &rank) in ranks.iter().enumerate() {
            bytes[usize::from(rank)] = (8 * row + column) as u8;
        }
    }
    bytes
}

/// Calls `assign` with the numbers of each 32 bytes of which any has a code, and the first of
/// those bytes. One without a code gets 255, which no other has then.
#[inline]
#[target_feature(enable = "avx2")]
fn number_from(code: &CanonicalCode, first: [u8; 16], mut assign: impl FnMut(usize, __m256i)) {
    let zero = _mm256_setzero_si256();
    let each_length = _mm256_broadcastsi128_si256(load_half(
        b"\0\x01\x02\x03\x04\x05\x06\x07\x08\x09\x0a\x0b\x0c\x0d\x0e\x0f",
    ));
    let mut next = _mm256_broadcastsi128_si256(load_half(&first));
    for start in (0..256).step_by(32) {
        let lengths = load(&code.lengths()[start..]);
        if _mm256_testz_si256(lengths, lengths) == 1 {
            continue;
        }
        // For each row of 16 bytes: how many before each byte have its length, and how many have
        // each length. A comparison gives -1 where it holds.
        let (mut before, mut with_length) = (zero, zero);
        let (mut shifted, mut rotated) = (lengths, lengths);
        for _ in 0..16 {
            shifted = _mm256_slli_si256::<1>(shifted);
            before = _mm256_sub_epi8(before, _mm256_cmpeq_epi8(shifted, lengths));
            rotated = _mm256_alignr_epi8::<1>(rotated, rotated);
            with_length = _mm256_sub_epi8(with_length, _mm256_cmpeq_epi8(rotated, each_length));
        }
        let of_first_row = _mm256_permute2x128_si256::<0x08>(with_length, with_length);
        let at_row = _mm256_add_epi8(next, of_first_row);
        let numbers = _mm256_add_epi8(before, _mm256_shuffle_epi8(at_row, lengths));
        assign(start, _mm256_or_si256(numbers, _mm256_cmpeq_epi8(lengths, zero)));
        let after_row = _mm256_add_epi8(at_row, with_length);
        next = _mm256_permute2x128_si256::<0x11>(after_row, after_row);
    }
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,popcnt")]
pub(super) fn ranked_bytes_by_compressing(code: &CanonicalCode) -> [u8; 256] {
    let all_bytes: [u8; 256] = std::array::from_fn(|byte| byte as u8);
    let (mut ranked, mut rank) = ([0; 256 + 64], 0);
    for len in (1..=MAX_LEN).rev().filter(|&len| code.with_length(len) > 0) {
        for start in (0..256).step_by(64) {
            let lengths = avx512::load(&code.lengths()[start..]);
            let has_len = _mm512_cmpeq_epi8_mask(lengths, _mm512_set1_epi8(len as i8));
            let bytes = _mm512_maskz_compress_epi8(has_len, avx512::load(&all_bytes[start..]));
            avx512::store(&mut ranked[rank..], bytes);
            rank += has_len.count_ones() as usize;
        }
    }
    std::array::from_fn(|rank| ranked[rank])
}
