//! Decoding: find each code's rank, refill the lanes, and then turn the ranks into bytes.

use super::look_up::ByteMap;
use super::{GROUP, GROUP_BYTES, Group, SLAB, powers, small_table, unpack};
use crate::code::canonical::MAX_LEN;
use crate::kernels::lanes::{DecodeTable, Lanes, Progress, STEP_BYTES};
use crate::kernels::memory::avx2::{load_half, store};
use crate::kernels::shuffles::{EXPAND, WORDS};
use std::arch::x86_64::*;

/// What gives a code's length and rank. A slot is the first seven bits of a code.
///
/// The length drops by one at each of eleven borders between slots. A table by nibble covers the
/// borders that it can, another those among the first 16 slots, and the rest take a compare each.
struct Ranker {
    /// Too high by one for each compare, since each that a slot passes takes one off.
    nibble_lengths: __m256i,
    /// What the first 16 slots are longer by.
    first_slots: __m256i,
    /// The last slot before each border that is left.
    borders: [__m256i; MAX_COMPARES],
    compares: usize,
    rank_offsets: __m256i,
}

/// The borders after the codes of up to four bits fall between nibbles.
const MAX_COMPARES: usize = MAX_LEN - 5;
/// Enough for text, whose codes of over seven bits seldom fill 16 slots.
const FEW_COMPARES: usize = 2;

impl Ranker {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new(table: &DecodeTable) -> Self {
        let all = &table.slots_longer[1..MAX_LEN];
        let is_hard = |border: &&u8| **border > 16 && !border.is_multiple_of(8);
        let is_few = all.iter().filter(is_hard).count() <= FEW_COMPARES;
        let compares = if is_few { FEW_COMPARES } else { MAX_COMPARES };
        // Every slot passes a compare with -1.
        let (mut last_slots, mut used) = ([-1; MAX_COMPARES], 0);
        let (mut nibble_lengths, mut first_slots) = ([1 + compares as u8; 16], [0u8; 16]);
        for &border in all {
            let places = 0..16;
            if border.is_multiple_of(8) {
                places.for_each(|nibble| {
                    nibble_lengths[nibble] += u8::from(8 * (nibble as u8) < border)
                });
            } else if is_few && border < 16 {
                places.for_each(|slot| first_slots[slot] += u8::from((slot as u8) < border));
            } else {
                last_slots[used] = border as i8 - 1;
                used += 1;
            }
        }
        Self {
            nibble_lengths: small_table(&nibble_lengths),
            first_slots: small_table(&first_slots),
            borders: last_slots.map(|slot| _mm256_set1_epi8(slot)),
            compares,
            rank_offsets: small_table(&table.rank_offsets),
        }
    }
}

/// Decodes steps while [`STEP_BYTES`] of `words` are left.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(crate) fn decode(
    lanes: &mut Lanes,
    table: &DecodeTable,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    let ranker = &Ranker::new(table);
    match (lanes.count, ranker.compares) {
        (32, FEW_COMPARES) => decode_steps::<32, 1, FEW_COMPARES>(lanes, table, ranker, words, out),
        (32, _) => decode_steps::<32, 1, MAX_COMPARES>(lanes, table, ranker, words, out),
        (64, FEW_COMPARES) => decode_steps::<64, 2, FEW_COMPARES>(lanes, table, ranker, words, out),
        (64, _) => decode_steps::<64, 2, MAX_COMPARES>(lanes, table, ranker, words, out),
        (_, FEW_COMPARES) => decode_steps::<128, 4, FEW_COMPARES>(lanes, table, ranker, words, out),
        (_, _) => decode_steps::<128, 4, MAX_COMPARES>(lanes, table, ranker, words, out),
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
#[inline(never)]
fn decode_steps<const LANES: usize, const GROUPS: usize, const COMPARES: usize>(
    lanes: &mut Lanes,
    table: &DecodeTable,
    ranker: &Ranker,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    let ranked_bytes = ByteMap::new(&table.ranked_bytes, |start| start < table.rank_limit);
    let mut groups = Group::load_all(lanes);
    let mut done = Progress::default();
    for slab in out.chunks_mut(SLAB) {
        let steps = slab.as_chunks_mut::<LANES>().0;
        let mut ranked = 0;
        for step in steps.iter_mut() {
            let Some(ahead) = words[done.bytes..].first_chunk::<STEP_BYTES>() else { break };
            // Two short loops overlap better than one long chain of dependent instructions.
            for (index, group) in groups[..GROUPS].iter_mut().enumerate() {
                store(&mut step[index * GROUP..], rank_group::<COMPARES>(group, ranker));
            }
            let mut taken = 0;
            for group in &mut groups[..GROUPS] {
                taken += refill_group(group, &ahead[taken..][..GROUP_BYTES]);
            }
            done.bytes += taken;
            ranked += 1;
        }
        ranked_bytes.apply(steps[..ranked].as_flattened_mut());
        done.symbols += ranked * LANES;
        if ranked < steps.len() {
            break;
        }
    }
    Group::store_all(&groups, lanes);
    done
}

/// Returns the ranks of 32 codes. Leaves `used` above 15 in the lanes that need a word.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn rank_group<const COMPARES: usize>(group: &mut Group, ranker: &Ranker) -> __m256i {
    let fifteen = _mm256_set1_epi8(15);
    let mut window = powers(group.used);
    for (half, window) in window.iter_mut().enumerate() {
        let from_high = _mm256_mullo_epi16(group.high[half], *window);
        *window = _mm256_or_si256(from_high, _mm256_mulhi_epu16(group.low[half], *window));
    }
    let slot =
        _mm256_packus_epi16(_mm256_srli_epi16::<9>(window[0]), _mm256_srli_epi16::<9>(window[1]));
    let nibble = _mm256_and_si256(_mm256_srli_epi16::<3>(slot), fifteen);
    let mut len = _mm256_shuffle_epi8(ranker.nibble_lengths, nibble);
    if COMPARES == FEW_COMPARES {
        // From slot 16 on, the index has its top bit set, and gives zero.
        let index = _mm256_add_epi8(slot, _mm256_set1_epi8(0x70));
        len = _mm256_add_epi8(len, _mm256_shuffle_epi8(ranker.first_slots, index));
    }
    for &last_slot in &ranker.borders[..COMPARES] {
        len = _mm256_add_epi8(len, _mm256_cmpgt_epi8(slot, last_slot));
    }
    let factors = powers(len);
    let value = _mm256_packus_epi16(
        _mm256_mulhi_epu16(window[0], factors[0]),
        _mm256_mulhi_epu16(window[1], factors[1]),
    );
    group.used = _mm256_add_epi8(group.used, len);
    _mm256_add_epi8(value, _mm256_shuffle_epi8(ranker.rank_offsets, len))
}

/// Returns how many bytes of `ahead` the lanes took.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn refill_group(group: &mut Group, ahead: &[u8]) -> usize {
    let fifteen = _mm256_set1_epi8(15);
    let empty = _mm256_cmpgt_epi8(group.used, fifteen);
    group.used = _mm256_and_si256(group.used, fifteen);
    let mask = _mm256_movemask_epi8(empty) as u32;
    let empty = unpack(empty, empty);
    for (half, &empty) in empty.iter().enumerate() {
        let words = |eighth: usize| {
            load_half(&ahead[2 * (mask & ((1 << (8 * eighth)) - 1)).count_ones() as usize..])
        };
        let shuffle =
            |eighth: usize| load_half(&EXPAND[WORDS].0[(mask >> (8 * eighth)) as usize & 0xff]);
        let fresh = _mm256_shuffle_epi8(
            _mm256_set_m128i(words(half + 2), words(half)),
            _mm256_set_m128i(shuffle(half + 2), shuffle(half)),
        );
        group.high[half] = _mm256_blendv_epi8(group.high[half], group.low[half], empty);
        group.low[half] = _mm256_blendv_epi8(group.low[half], fresh, empty);
    }
    2 * mask.count_ones() as usize
}
