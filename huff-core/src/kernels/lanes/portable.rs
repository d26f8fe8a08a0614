//! The lane kernels in safe Rust.
//!
//! A step is two loops: code a symbol in every lane, then visit only the lanes that move a word.
//! Neither has a branch that depends on a symbol.

use super::{DecodeTable, EncodeTable, Lanes, MAX_LANES, Progress, STEP_BYTES};
use crate::code::canonical::MAX_LEN;

/// Bit `i` is set where `positions[i]`, which is below 32, has reached 16.
#[inline(always)]
fn crossed(positions: &[u8]) -> u64 {
    const ONES: u64 = 0x0101_0101_0101_0101;
    const GATHER_INTO_TOP_BYTE: u64 = 0x0102_0408_1020_4080;
    positions.as_chunks::<8>().0.iter().rev().fold(0, |mask, &eight| {
        mask << 8 | (u64::from_le_bytes(eight) >> 4 & ONES).wrapping_mul(GATHER_INTO_TOP_BYTE) >> 56
    })
}

/// Calls the instance of a kernel that is compiled for this many lanes.
macro_rules! for_lane_count {
    ($kernel:ident($lanes:ident, $($argument:ident),*)) => {
        match $lanes.count {
            32 => $kernel::<32>($lanes, $($argument),*),
            64 => $kernel::<64>($lanes, $($argument),*),
            _ => $kernel::<MAX_LANES>($lanes, $($argument),*),
        }
    };
}

/// Writes words at the end of `room`, and returns where they start.
pub fn encode(lanes: &mut Lanes, table: &EncodeTable, symbols: &[u8], room: &mut [u8]) -> usize {
    for_lane_count!(encode_steps(lanes, table, symbols, room))
}

fn encode_steps<const LANES: usize>(
    lanes: &mut Lanes,
    table: &EncodeTable,
    symbols: &[u8],
    room: &mut [u8],
) -> usize {
    // A lane holds `17 + filled` bits, the newest on top.
    let mut held: [u64; LANES] =
        std::array::from_fn(|lane| u64::from(lanes.high[lane]) << 16 | u64::from(lanes.low[lane]));
    let mut filled: [u8; LANES] = std::array::from_fn(|lane| 15 - lanes.used[lane] as u8);
    let raised: [u64; 256] = table.values.map(|value| u64::from(value) << 17);
    let mut start = room.len();
    for step in symbols.as_chunks::<LANES>().0.iter().rev() {
        for ((held, filled), &symbol) in held.iter_mut().zip(&mut filled).zip(step) {
            *held |= raised[usize::from(symbol)] << *filled;
            *filled += table.lengths[usize::from(symbol)];
        }
        for (held, filled) in held.chunks_mut(64).zip(filled.chunks(64)).rev() {
            let mut full = crossed(filled);
            let end = start;
            start -= 2 * full.count_ones() as usize;
            for word in room[start..end].as_chunks_mut::<2>().0 {
                let held = &mut held[full.trailing_zeros() as usize % LANES.min(64)];
                *word = (*held as u16).to_le_bytes();
                *held >>= 16;
                full &= full.wrapping_sub(1);
            }
        }
        filled.iter_mut().for_each(|filled| *filled %= 16);
    }
    for lane in 0..LANES {
        (lanes.high[lane], lanes.low[lane]) = ((held[lane] >> 16) as u16, held[lane] as u16);
        lanes.used[lane] = 15 - u16::from(filled[lane]);
    }
    start
}

pub fn sum_lengths(table: &EncodeTable, rows: &[[u8; MAX_LANES]]) -> [u8; MAX_LANES] {
    let mut sums = [0; MAX_LANES];
    rows.iter().for_each(|row| add_lengths(table, row, &mut sums));
    sums
}

#[inline(always)]
pub fn add_lengths(table: &EncodeTable, row: &[u8], sums: &mut [u8; MAX_LANES]) {
    for (sum, &symbol) in sums.iter_mut().zip(row) {
        *sum = sum.wrapping_add(table.lengths[usize::from(symbol)]);
    }
}

/// For every window of [`MAX_LEN`] bits, its first code's length (high byte) and symbol.
fn flatten(table: &DecodeTable) -> [u16; 1 << MAX_LEN] {
    let mut entries = [0; 1 << MAX_LEN];
    let mut at = 0;
    for &byte in &table.ranked_bytes[..table.rank_limit] {
        let len = table.slot_lengths[at * table.slot_lengths.len() >> MAX_LEN];
        let end = at + (1 << MAX_LEN >> len);
        entries[at..end].fill(u16::from_be_bytes([len, byte]));
        at = end;
    }
    entries
}

/// Decodes steps while [`STEP_BYTES`] of `words` are left.
pub fn decode(lanes: &mut Lanes, table: &DecodeTable, words: &[u8], out: &mut [u8]) -> Progress {
    for_lane_count!(decode_steps(lanes, table, words, out))
}

fn decode_steps<const LANES: usize>(
    lanes: &mut Lanes,
    table: &DecodeTable,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    let entries = flatten(table);
    let mut held: [u32; LANES] =
        std::array::from_fn(|lane| u32::from(lanes.high[lane]) << 16 | u32::from(lanes.low[lane]));
    let mut used: [u8; LANES] = std::array::from_fn(|lane| lanes.used[lane] as u8);
    let mut done = Progress::default();
    for step in out.as_chunks_mut::<LANES>().0 {
        if words.len() - done.bytes < STEP_BYTES {
            break;
        }
        for ((held, used), symbol) in held.iter().zip(&mut used).zip(step) {
            let [len, byte] = entries[(held << *used >> (32 - MAX_LEN)) as usize].to_be_bytes();
            *symbol = byte;
            *used += len;
        }
        for (held, used) in held.chunks_mut(64).zip(used.chunks(64)) {
            let mut empty = crossed(used);
            let start = done.bytes;
            done.bytes += 2 * empty.count_ones() as usize;
            for &word in words[start..done.bytes].as_chunks::<2>().0 {
                let held = &mut held[empty.trailing_zeros() as usize % LANES.min(64)];
                *held = *held << 16 | u32::from(u16::from_le_bytes(word));
                empty &= empty.wrapping_sub(1);
            }
        }
        used.iter_mut().for_each(|used| *used %= 16);
        done.symbols += LANES;
    }
    for lane in 0..LANES {
        (lanes.high[lane], lanes.low[lane]) = ((held[lane] >> 16) as u16, held[lane] as u16);
        lanes.used[lane] = used[lane].into();
    }
    done
}

/// Sets `seen[byte]` to 1 for every byte of `data`.
#[inline(always)]
pub fn mark_seen(data: &[u8], seen: &mut [u8; 256]) {
    for &byte in data {
        seen[usize::from(byte)] = 1;
    }
}
