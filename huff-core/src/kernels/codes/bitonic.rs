//! Batcher's bitonic sort in AVX2, eight keys to a vector.
//!
//! It compares more than other sorts do, but has no branch that depends on a key. A list is
//! *bitonic* if it first falls and then rises. Comparing its halves, key by key, leaves two bitonic
//! lists, of which the first has all the greater keys.

use crate::code::histogram::Counts;
use crate::code::sorting::{Keys, List};
use crate::kernels::memory::avx2::{load_ints, store_ints};
use std::arch::x86_64::*;

const PER_VECTOR: usize = 8;

#[target_feature(enable = "avx2")]
pub(super) fn sort(counts: &Counts, keys: &mut Keys) {
    let zero = _mm256_setzero_si256();
    let (mut vectors, mut used) = ([zero; 256 / PER_VECTOR], 0);
    let mut bytes = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
    for counts in counts.as_chunks().0 {
        let counts = load_ints(counts);
        let occurring = _mm256_and_si256(bytes, _mm256_cmpgt_epi32(counts, zero));
        // A vector without any key is overwritten by the next.
        vectors[used] = _mm256_or_si256(_mm256_slli_epi32::<8>(counts), occurring);
        used += usize::from(_mm256_testz_si256(counts, counts) == 0);
        bytes = _mm256_add_epi32(bytes, _mm256_set1_epi32(PER_VECTOR as i32));
    }
    vectors[..used].iter_mut().for_each(|vector| *vector = sort_vector(*vector));
    join_runs::<2>(&mut vectors, used);
    join_runs::<4>(&mut vectors, used);
    join_runs::<8>(&mut vectors, used);
    join_runs::<16>(&mut vectors, used);
    join_runs::<32>(&mut vectors, used);
    for (keys, &vector) in keys.as_chunks_mut().0.iter_mut().zip(&vectors) {
        store_ints(keys, vector);
    }
}

/// Merges the sorted halves of each `N` vectors, where the second half has any of the `used` ones.
#[inline]
#[target_feature(enable = "avx2")]
fn join_runs<const N: usize>(vectors: &mut [__m256i], used: usize) {
    let count = (used + N / 2 - 1) / N;
    for both in &mut vectors.as_chunks_mut::<N>().0[..count] {
        let second = &mut both[N / 2..];
        second.reverse();
        second.iter_mut().for_each(|vector| *vector = reversed(*vector));
        halve_down_to_vectors(both);
    }
    for vector in &mut vectors[..used.min(count * N)] {
        *vector = sort_bitonic_vector(*vector);
    }
}

#[target_feature(enable = "avx2")]
pub(super) fn merge(first: &List, second: &List, len: usize, best: &mut List) -> u128 {
    let best = &mut best.as_chunks_mut().0[..len.div_ceil(PER_VECTOR)];
    match best.len() {
        0..=1 => merge_greatest::<1>(first, second, best),
        2 => merge_greatest::<2>(first, second, best),
        3..=4 => merge_greatest::<4>(first, second, best),
        5..=8 => merge_greatest::<8>(first, second, best),
        _ => merge_greatest::<16>(first, second, best),
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn merge_greatest<const N: usize>(
    first: &List,
    second: &List,
    best: &mut [[i32; PER_VECTOR]],
) -> u128 {
    let (first, second) = (first.as_chunks().0, second.as_chunks().0);
    let mut vectors = [_mm256_setzero_si256(); N];
    for (at, vector) in vectors.iter_mut().enumerate() {
        *vector = _mm256_max_epi32(load_ints(&first[at]), reversed(load_ints(&second[N - 1 - at])));
    }
    halve_down_to_vectors(&mut vectors);
    let mut odd = 0;
    for (best, &vector) in best.iter_mut().zip(&vectors).rev() {
        let sorted = sort_bitonic_vector(vector);
        store_ints(best, sorted);
        let own = _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_slli_epi32::<31>(sorted)));
        odd = odd << PER_VECTOR | u128::from(own as u8);
    }
    odd
}

/// Leaves a bitonic list in order, but for the keys within each vector.
#[inline]
#[target_feature(enable = "avx2")]
fn halve_down_to_vectors<const N: usize>(vectors: &mut [__m256i; N]) {
    halve::<N, 16>(vectors);
    halve::<N, 8>(vectors);
    halve::<N, 4>(vectors);
    halve::<N, 2>(vectors);
    halve::<N, 1>(vectors);
}

/// Compares the halves of each list of twice `HALF` vectors. Does nothing if `N` is less than that.
#[inline]
#[target_feature(enable = "avx2")]
fn halve<const N: usize, const HALF: usize>(vectors: &mut [__m256i; N]) {
    for list in 0..N / (2 * HALF) {
        for at in 2 * list * HALF..(2 * list + 1) * HALF {
            let (first, second) = (vectors[at], vectors[at + HALF]);
            vectors[at] = _mm256_max_epi32(first, second);
            vectors[at + HALF] = _mm256_min_epi32(first, second);
        }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn reversed(keys: __m256i) -> __m256i {
    _mm256_permutevar8x32_epi32(keys, _mm256_setr_epi32(7, 6, 5, 4, 3, 2, 1, 0))
}

/// Compares each key with its partner. The places in `LOWER` get the lesser.
#[inline]
#[target_feature(enable = "avx2")]
fn exchange<const LOWER: i32>(keys: __m256i, partners: __m256i) -> __m256i {
    _mm256_blend_epi32::<LOWER>(_mm256_max_epi32(keys, partners), _mm256_min_epi32(keys, partners))
}

#[inline]
#[target_feature(enable = "avx2")]
fn sort_pairs(keys: __m256i) -> __m256i {
    exchange::<0b1010_1010>(keys, _mm256_shuffle_epi32::<0b10_11_00_01>(keys))
}

#[inline]
#[target_feature(enable = "avx2")]
fn sort_bitonic_fours(keys: __m256i) -> __m256i {
    sort_pairs(exchange::<0b1100_1100>(keys, _mm256_shuffle_epi32::<0b01_00_11_10>(keys)))
}

#[inline]
#[target_feature(enable = "avx2")]
fn sort_bitonic_vector(keys: __m256i) -> __m256i {
    sort_bitonic_fours(exchange::<0b1111_0000>(keys, _mm256_permute2x128_si256::<1>(keys, keys)))
}

#[inline]
#[target_feature(enable = "avx2")]
fn sort_vector(keys: __m256i) -> __m256i {
    let pairs = sort_pairs(keys);
    let mirrored = _mm256_shuffle_epi32::<0b00_01_10_11>(pairs);
    let fours = sort_pairs(exchange::<0b1100_1100>(pairs, mirrored));
    sort_bitonic_fours(exchange::<0b1111_0000>(fours, reversed(fours)))
}
