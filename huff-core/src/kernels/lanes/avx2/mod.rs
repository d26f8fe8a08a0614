//! The lane kernels for AVX2, 32 lanes at a time.
//!
//! AVX2 cannot shift words by different counts, so it multiplies by powers of two. Its tables hold
//! 16 bytes, so the 256-entry look-ups run as a pass of their own over a slab that stays in cache.

mod decode;
mod encode;
mod look_up;
mod seen;

pub(crate) use decode::decode;
pub(crate) use encode::encode;
pub(crate) use look_up::sum_lengths;
pub(crate) use seen::mark_seen;

use super::{Lanes, MAX_LANES};
use crate::kernels::memory::avx2::{load, load_half, store_half};
use std::arch::x86_64::*;

const SLAB: usize = 16 * MAX_LANES;
const GROUP: usize = 32;
/// The most bytes of the word stream that a group can touch in a step.
const GROUP_BYTES: usize = 2 * GROUP;

#[inline]
#[target_feature(enable = "avx2")]
fn small_table(table: &[u8]) -> __m256i {
    _mm256_broadcastsi128_si256(load_half(table))
}

/// A word for each of 32 lanes, as unpacking bytes leaves them: lanes 0-7 and 16-23, then lanes
/// 8-15 and 24-31.
type Words = [__m256i; 2];

#[inline]
#[target_feature(enable = "avx2")]
fn unpack(low_bytes: __m256i, high_bytes: __m256i) -> Words {
    [_mm256_unpacklo_epi8(low_bytes, high_bytes), _mm256_unpackhi_epi8(low_bytes, high_bytes)]
}

/// Two to the power of each byte, 0 to 15.
#[inline]
#[target_feature(enable = "avx2")]
fn powers(exponents: __m256i) -> Words {
    const BITS: u128 = 0x8040_2010_0804_0201;
    unpack(
        _mm256_shuffle_epi8(small_table(&BITS.to_le_bytes()), exponents),
        _mm256_shuffle_epi8(small_table(&(BITS << 64).to_le_bytes()), exponents),
    )
}

/// The state of 32 lanes.
#[derive(Clone, Copy)]
struct Group {
    high: Words,
    low: Words,
    /// A byte for each lane.
    used: __m256i,
}

impl Group {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn load_all(lanes: &Lanes) -> [Self; MAX_LANES / GROUP] {
        std::array::from_fn(|group| {
            let words = |all: &[u16]| -> Words {
                let eight = |at: usize| load_half(&all[group * GROUP + at..]);
                [_mm256_set_m128i(eight(16), eight(0)), _mm256_set_m128i(eight(24), eight(8))]
            };
            let used = words(&lanes.used);
            let used = _mm256_packus_epi16(used[0], used[1]);
            Self { high: words(&lanes.high), low: words(&lanes.low), used }
        })
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn store_all(groups: &[Self], lanes: &mut Lanes) {
        for (index, group) in groups.iter().enumerate() {
            let put = |all: &mut [u16], words: Words| {
                for (half, words) in words.into_iter().enumerate() {
                    let to = &mut all[index * GROUP + 8 * half..];
                    store_half(to, _mm256_castsi256_si128(words));
                    store_half(&mut to[16..], _mm256_extracti128_si256::<1>(words));
                }
            };
            put(&mut lanes.high, group.high);
            put(&mut lanes.low, group.low);
            put(&mut lanes.used, unpack(group.used, _mm256_setzero_si256()));
        }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn load_step<const GROUPS: usize>(step: &[u8]) -> [__m256i; GROUPS] {
    let mut vectors = [_mm256_setzero_si256(); GROUPS];
    for (group, vector) in vectors.iter_mut().enumerate() {
        *vector = load(&step[group * GROUP..]);
    }
    vectors
}
