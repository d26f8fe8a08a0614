//! The lane kernels for NEON, 16 lanes at a time.

use super::{DecodeTable, EncodeTable, Lanes, MAX_LANES, Progress, STEP_BYTES};
use crate::kernels::memory::neon::{load, load_words, store, store_words};
use crate::kernels::shuffles::{COMPRESS_WORDS_TO_END, EXPAND, WORDS};
use std::arch::aarch64::*;

/// A table of `64 * QUARTERS` bytes. An index past its end gives zero.
struct ByteTable<const QUARTERS: usize>([uint8x16x4_t; QUARTERS]);

impl<const QUARTERS: usize> ByteTable<QUARTERS> {
    #[inline]
    #[target_feature(enable = "neon")]
    fn new(table: &[u8]) -> Self {
        Self(std::array::from_fn(|quarter| {
            let row = |row: usize| load(&table[64 * quarter + 16 * row..]);
            uint8x16x4_t(row(0), row(1), row(2), row(3))
        }))
    }

    #[inline]
    #[target_feature(enable = "neon")]
    fn get(&self, mut index: uint8x16_t) -> uint8x16_t {
        let mut found = vdupq_n_u8(0);
        for quarter in self.0 {
            found = vorrq_u8(found, vqtbl4q_u8(quarter, index));
            index = vsubq_u8(index, vdupq_n_u8(64));
        }
        found
    }
}

/// The first and the last eight bytes, as words.
#[inline]
#[target_feature(enable = "neon")]
fn widen(bytes: uint8x16_t) -> [uint16x8_t; 2] {
    [vmovl_u8(vget_low_u8(bytes)), vmovl_high_u8(bytes)]
}

/// Shifts each word left by its count, or right if the count has wrapped below zero.
#[inline]
#[target_feature(enable = "neon")]
fn shift(words: uint16x8_t, counts: uint16x8_t) -> uint16x8_t {
    vshlq_u16(words, vreinterpretq_s16_u16(counts))
}

/// A bit for each lane whose word is all ones, and how many bytes those lanes' words take. One sum
/// gives both, since counting bits would take another trip between the two kinds of registers.
#[inline]
#[target_feature(enable = "neon")]
fn mask_and_bytes(lanes: uint16x8_t) -> (usize, usize) {
    let weights = load_words(&[0x201, 0x202, 0x204, 0x208, 0x210, 0x220, 0x240, 0x280]);
    let sum = usize::from(vaddvq_u16(vandq_u16(lanes, weights)));
    (sum & 0xff, sum >> 8)
}

/// Calls the instance of a kernel whose tables just hold the indices below `limit`. A look-up in
/// each 64 bytes is the dearest step on most cores.
macro_rules! for_table_size {
    ($limit:expr, $kernel:ident($($argument:expr),*)) => {
        match $limit {
            0..=64 => $kernel::<1>($($argument),*),
            65..=128 => $kernel::<2>($($argument),*),
            _ => $kernel::<4>($($argument),*),
        }
    };
}

#[target_feature(enable = "neon")]
pub(crate) fn sum_lengths(table: &EncodeTable, rows: &[[u8; MAX_LANES]]) -> [u8; MAX_LANES] {
    for_table_size!(table.byte_limit, sum_rows(table, rows))
}

#[target_feature(enable = "neon")]
fn sum_rows<const QUARTERS: usize>(
    table: &EncodeTable,
    rows: &[[u8; MAX_LANES]],
) -> [u8; MAX_LANES] {
    let lengths = ByteTable::<QUARTERS>::new(&table.lengths);
    let mut sums = [0; MAX_LANES];
    for row in rows {
        for (sums, symbols) in sums.chunks_exact_mut(16).zip(row.chunks_exact(16)) {
            store(sums, vaddq_u8(load(sums), lengths.get(load(symbols))));
        }
    }
    sums
}

/// Writes words at the end of `room`, and returns where they start.
#[target_feature(enable = "neon")]
pub(crate) fn encode(
    lanes: &mut Lanes,
    table: &EncodeTable,
    symbols: &[u8],
    room: &mut [u8],
) -> usize {
    for_table_size!(table.byte_limit, encode_steps(lanes, table, symbols, room))
}

#[inline(never)]
#[target_feature(enable = "neon")]
fn encode_steps<const QUARTERS: usize>(
    lanes: &mut Lanes,
    table: &EncodeTable,
    symbols: &[u8],
    room: &mut [u8],
) -> usize {
    let lengths = ByteTable::<QUARTERS>::new(&table.lengths);
    let values = ByteTable::<QUARTERS>::new(&table.values);
    let (fifteen, sixteen) = (vdupq_n_u16(15), vdupq_n_u16(16));
    let mut start = room.len();
    for step in symbols.chunks_exact(lanes.count).rev() {
        for (group, symbols) in step.as_chunks::<16>().0.iter().enumerate().rev() {
            let (len, value) =
                (widen(lengths.get(load(symbols))), widen(values.get(load(symbols))));
            for half in [1, 0] {
                // The remainder changes nothing, but lets the compiler drop the checks of the index.
                let at = 16 * (group % (MAX_LANES / 16)) + 8 * half;
                let (used, low) = (load_words(&lanes.used[at..]), load_words(&lanes.low[at..]));
                let placed = shift(value[half], vsubq_u16(sixteen, used));
                let carry = shift(value[half], vsubq_u16(vdupq_n_u16(0), used));
                let high = vorrq_u16(load_words(&lanes.high[at..]), placed);
                let full = vcgtq_u16(len[half], used);
                store_words(&mut lanes.low[at..], vbslq_u16(full, high, low));
                store_words(&mut lanes.high[at..], vbslq_u16(full, carry, high));
                store_words(&mut lanes.used[at..], vandq_u16(vsubq_u16(used, len[half]), fifteen));

                let (mask, bytes) = mask_and_bytes(full);
                let shuffle = load(&COMPRESS_WORDS_TO_END.0[mask]);
                let out = room[..start].last_chunk_mut::<16>().expect("room for one step");
                store(out, vqtbl1q_u8(vreinterpretq_u8_u16(low), shuffle));
                start -= bytes;
            }
        }
    }
    start
}

/// Decodes steps while [`STEP_BYTES`] of `words` are left.
#[target_feature(enable = "neon")]
pub(crate) fn decode(
    lanes: &mut Lanes,
    table: &DecodeTable,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    for_table_size!(table.rank_limit, decode_steps(lanes, table, words, out))
}

#[inline(never)]
#[target_feature(enable = "neon")]
fn decode_steps<const QUARTERS: usize>(
    lanes: &mut Lanes,
    table: &DecodeTable,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    let slot_lengths = ByteTable::<2>::new(&table.slot_lengths);
    let ranked_bytes = ByteTable::<QUARTERS>::new(&table.ranked_bytes);
    let rank_offsets = load(&table.rank_offsets);
    let (fifteen, sixteen) = (vdupq_n_u16(15), vdupq_n_u16(16));
    let mut done = Progress::default();
    for step in out.chunks_exact_mut(lanes.count.min(MAX_LANES)) {
        if words.len() - done.bytes < STEP_BYTES {
            break;
        }
        for (group, symbols) in step.as_chunks_mut::<16>().0.iter_mut().enumerate() {
            let mut window = [fifteen; 2];
            for (half, window) in window.iter_mut().enumerate() {
                let at = 16 * group + 8 * half;
                let used = load_words(&lanes.used[at..]);
                let from_low = shift(load_words(&lanes.low[at..]), vsubq_u16(used, sixteen));
                *window = vorrq_u16(shift(load_words(&lanes.high[at..]), used), from_low);
            }
            let top = vuzp2q_u8(vreinterpretq_u8_u16(window[0]), vreinterpretq_u8_u16(window[1]));
            let lengths = slot_lengths.get(vshrq_n_u8::<1>(top));

            let mut value = [vdupq_n_u8(0); 2];
            for (half, len) in widen(lengths).into_iter().enumerate() {
                value[half] = vreinterpretq_u8_u16(shift(window[half], vsubq_u16(len, sixteen)));
                let at = 16 * group + 8 * half;
                let used = vaddq_u16(load_words(&lanes.used[at..]), len);
                let (high, low) = (load_words(&lanes.high[at..]), load_words(&lanes.low[at..]));
                let empty = vcgtq_u16(used, fifteen);
                let (mask, bytes) = mask_and_bytes(empty);
                let ahead = load(&words[done.bytes..done.bytes + 16]);
                let fresh = vqtbl1q_u8(ahead, load(&EXPAND[WORDS].0[mask]));
                done.bytes += bytes;
                store_words(&mut lanes.high[at..], vbslq_u16(empty, low, high));
                store_words(
                    &mut lanes.low[at..],
                    vbslq_u16(empty, vreinterpretq_u16_u8(fresh), low),
                );
                store_words(&mut lanes.used[at..], vandq_u16(used, fifteen));
            }
            let ranks = vaddq_u8(vuzp1q_u8(value[0], value[1]), vqtbl1q_u8(rank_offsets, lengths));
            store(symbols, ranked_bytes.get(ranks));
        }
        done.symbols += lanes.count;
    }
    done
}

/// Sets `seen[byte]` to 1 for every byte of `data`. Fast where few are new.
#[target_feature(enable = "neon")]
pub(crate) fn mark_seen(data: &[u8], seen: &mut [u8; 256]) {
    let mut known = ByteTable::<4>::new(seen);
    let (lines, rest) = data.as_chunks::<64>();
    for line in lines {
        let all_known = |so_far: uint8x16_t, bytes: &[u8]| vandq_u8(so_far, known.get(load(bytes)));
        if vminvq_u8(line.chunks_exact(16).fold(vdupq_n_u8(1), all_known)) == 0 {
            super::portable::mark_seen(line, seen);
            known = ByteTable::new(seen);
        }
    }
    super::portable::mark_seen(rest, seen);
}
