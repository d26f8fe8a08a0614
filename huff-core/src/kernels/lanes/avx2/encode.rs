//! Encoding: look the codes up, add them to the lanes, and write the words that they finish.

use super::look_up::{Coder, Work};
use super::{GROUP, GROUP_BYTES, Group, SLAB, powers, unpack};
use crate::kernels::lanes::{EncodeTable, Lanes, MAX_LANES, STEP_BYTES};
use crate::kernels::memory::avx2::{load, load_half, store, store_half};
use crate::kernels::shuffles::COMPRESS_WORDS_TO_END;
use std::arch::x86_64::*;

#[repr(align(64))]
struct Slab([Work; SLAB / GROUP]);

/// Writes words at the end of `room`, and returns where they start.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(crate) fn encode(
    lanes: &mut Lanes,
    table: &EncodeTable,
    symbols: &[u8],
    room: &mut [u8],
) -> usize {
    match lanes.count {
        32 => encode_steps::<1>(lanes, table, symbols, room),
        64 => encode_steps::<2>(lanes, table, symbols, room),
        _ => encode_steps::<4>(lanes, table, symbols, room),
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn encode_steps<const GROUPS: usize>(
    lanes: &mut Lanes,
    table: &EncodeTable,
    symbols: &[u8],
    room: &mut [u8],
) -> usize {
    let coder = Coder::new(table);
    let mut groups = Group::load_all(lanes);
    let (mut work, mut masks) = (Slab([[0; GROUP_BYTES]; SLAB / GROUP]), [[0; 4]; SLAB / GROUP]);
    let mut start = room.len();
    // Three short loops keep their state in registers, which one long loop could not.
    for slab in symbols.rchunks(SLAB) {
        let work = &mut work.0[..slab.len() / GROUP];
        let by_fours = work.len() / 4 * 4;
        coder.look_up::<4>(slab, &mut work[..by_fours]);
        coder.look_up::<1>(&slab[by_fours * GROUP..], &mut work[by_fours..]);
        let work = work.as_chunks_mut::<GROUPS>().0;
        let masks = &mut masks.as_chunks_mut::<GROUPS>().0[..work.len()];
        for (index, kept) in groups[..GROUPS].iter_mut().enumerate() {
            let mut group = *kept;
            for (work, masks) in work.iter_mut().zip(masks.iter_mut()).rev() {
                masks[index] = add_codes(&mut group, &mut work[index]).to_le_bytes();
            }
            *kept = group;
        }
        start = write_words(work, masks, &mut room[..start]);
    }
    Group::store_all(&groups, lanes);
    start
}

/// Puts a code in front of each lane. Returns which lanes have finished the word left in `work`.
#[inline]
#[target_feature(enable = "avx2")]
fn add_codes(group: &mut Group, work: &mut Work) -> u32 {
    let fifteen = _mm256_set1_epi8(15);
    // A code goes `16 - used` bits up. That factor can overflow, so halve it and double the code.
    let half_factors = powers(_mm256_xor_si256(group.used, fifteen));
    let values = unpack(load(&work[GROUP..]), _mm256_setzero_si256());
    // It is negative in the lanes that are full.
    let left = _mm256_sub_epi8(group.used, load(work));
    group.used = _mm256_and_si256(left, fifteen);

    let full = unpack(left, left);
    for half in 0..2 {
        store(&mut work[half * GROUP..], group.low[half]);
        let doubled = _mm256_add_epi16(values[half], values[half]);
        let high =
            _mm256_or_si256(group.high[half], _mm256_mullo_epi16(doubled, half_factors[half]));
        let carry = _mm256_mulhi_epu16(doubled, half_factors[half]);
        group.low[half] = _mm256_blendv_epi8(group.low[half], high, full[half]);
        group.high[half] = _mm256_blendv_epi8(high, carry, full[half]);
    }
    _mm256_movemask_epi8(left) as u32
}

/// Writes the finished words of some steps at the end of `room`, and returns where they start.
#[inline(never)]
#[target_feature(enable = "avx2,popcnt")]
fn write_words<const GROUPS: usize>(
    work: &[[Work; GROUPS]],
    masks: &[[[u8; 4]; GROUPS]],
    room: &mut [u8],
) -> usize {
    /// Where the words of each eight lanes lie in `Words`.
    const PLACES: [usize; 4] = [0, 32, 16, 48];
    let mut start = room.len();
    for (work, masks) in work.iter().zip(masks).rev() {
        let out = room[..start].last_chunk_mut::<STEP_BYTES>().expect("room for one step");
        let mut free = MAX_LANES;
        for group in (0..GROUPS).rev() {
            for eighth in (0..4).rev() {
                let mask = usize::from(masks[group][eighth]);
                let words = load_half(&work[group][PLACES[eighth]..]);
                store_half(
                    &mut out[2 * free - 16..],
                    _mm_shuffle_epi8(words, load_half(&COMPRESS_WORDS_TO_END.0[mask])),
                );
                free -= mask.count_ones() as usize;
            }
        }
        start -= 2 * (MAX_LANES - free);
    }
    start
}
