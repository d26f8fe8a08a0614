//! The lane kernels in safe Rust.
//!
//! A step is a few loops over the lanes, none with a branch that depends on a symbol. Only the
//! table look-ups and the moving of words go one lane at a time. The rest is 16-bit arithmetic that
//! compilers turn into whatever vectors the target has. It shifts by multiplying, because few
//! targets can shift each lane by a count of its own.

use super::{DecodeTable, EncodeTable, Lanes, MAX_LANES, Progress, STEP_BYTES};
use crate::bits::fast::mask_of;
use crate::code::canonical::{MAX_LEN, SLOT_BITS};

/// The high and the low word of a product.
#[inline(always)]
fn multiply(a: u16, b: u16) -> (u16, u16) {
    (((u32::from(a) * u32::from(b)) >> 16) as u16, a.wrapping_mul(b))
}

/// A table entry: a byte, under a form of a code's length from which [`power`] needs no shift.
fn entry(len: u8, byte: u8) -> u16 {
    const _: () = assert!(MAX_LEN / 2 < 7);
    u16::from_be_bytes([(len % 2) << 7 | 1 << (len / 2), byte])
}

/// Two to the power of an entry's length.
#[inline(always)]
fn power(entry: u16) -> u16 {
    let (root, if_odd) = (entry >> 8 & 0x7f, (entry as i16 >> 15) as u16);
    root.wrapping_mul(root + (root & if_odd))
}

/// Chooses without a branch, which would keep a loop from being vectorised.
#[inline(always)]
fn select(condition: bool, if_true: u16, if_false: u16) -> u16 {
    std::hint::select_unpredictable(condition, if_true, if_false)
}

/// Calls `visit` for each lane, in groups, because the compiler does not unroll this by itself.
#[inline(always)]
fn for_each_lane<const LANES: usize>(mut visit: impl FnMut(usize)) {
    for eighth in 0..LANES / 8 {
        for lane in 0..8 {
            visit(8 * eighth + lane);
        }
    }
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
pub(crate) fn encode(
    lanes: &mut Lanes,
    table: &EncodeTable,
    symbols: &[u8],
    room: &mut [u8],
) -> usize {
    for_lane_count!(encode_steps(lanes, table, symbols, room))
}

#[inline(never)]
fn encode_steps<const LANES: usize>(
    lanes: &mut Lanes,
    table: &EncodeTable,
    symbols: &[u8],
    room: &mut [u8],
) -> usize {
    // A code goes `16 - used` bits up. That factor can overflow, so halve it and double the code.
    let mut factor: [u16; LANES] = std::array::from_fn(|lane| 0x8000 >> lanes.used[lane]);
    let entries: [u16; 256] =
        std::array::from_fn(|byte| entry(table.lengths[byte], table.values[byte]));
    let mut codes = [0; LANES];
    let (mut is_full, mut finished) = ([0; LANES], [0; MAX_LANES]);
    let mut start = room.len();
    for step in symbols.as_chunks::<LANES>().0.iter().rev() {
        for_each_lane::<LANES>(|lane| codes[lane] = entries[usize::from(step[lane])]);
        for lane in 0..LANES {
            let (carry, placed) = multiply(2 * (codes[lane] & 0xff), factor[lane]);
            let (wrapped, raised) = multiply(factor[lane], power(codes[lane]));
            let (full, high, low) = (raised == 0, lanes.high[lane] | placed, lanes.low[lane]);
            finished[lane] = low;
            lanes.low[lane] = select(full, high, low);
            lanes.high[lane] = select(full, carry, high);
            factor[lane] = wrapped | raised;
            is_full[lane] = u8::from(full);
        }
        for (finished, is_full) in finished.chunks_exact(64).zip(is_full.chunks(64)).rev() {
            let mut full = mask_of(is_full);
            let out = room[..start].last_chunk_mut::<128>().expect("room for one step");
            start -= 2 * full.count_ones() as usize;
            let mut at = 64 - full.count_ones() as usize;
            while full != 0 {
                let word = finished[full.trailing_zeros() as usize];
                out.as_chunks_mut::<2>().0[at % 64] = word.to_le_bytes();
                full &= full - 1;
                at += 1;
            }
        }
    }
    for (used, factor) in lanes.used.iter_mut().zip(factor) {
        *used = factor.leading_zeros() as u16;
    }
    start
}

pub(crate) fn sum_lengths(table: &EncodeTable, rows: &[[u8; MAX_LANES]]) -> [u8; MAX_LANES] {
    let mut sums = [0; MAX_LANES];
    rows.iter().for_each(|row| add_lengths(table, row, &mut sums));
    sums
}

#[inline(always)]
pub(crate) fn add_lengths(table: &EncodeTable, row: &[u8], sums: &mut [u8; MAX_LANES]) {
    for (sum, &symbol) in sums.iter_mut().zip(row) {
        *sum = sum.wrapping_add(table.lengths[usize::from(symbol)]);
    }
}

/// Fewer symbols than this do not repay [`flatten`].
const FLATTEN_FROM: usize = 1536;

/// Fills in, for every window of [`MAX_LEN`] bits, the entry of its first code and that symbol.
fn flatten(table: &DecodeTable, entries: &mut [u16; 1 << MAX_LEN]) {
    let mut at = 0;
    for &symbol in &table.ranked_bytes[..table.rank_limit] {
        let len = table.slot_lengths[at >> (MAX_LEN - SLOT_BITS)];
        let end = at + (1 << MAX_LEN >> len);
        entries[at..end].fill(entry(len, symbol));
        at = end;
    }
}

/// Decodes steps while [`STEP_BYTES`] of `words` are left.
pub(crate) fn decode(
    lanes: &mut Lanes,
    table: &DecodeTable,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    if out.len() < FLATTEN_FROM {
        let entry_for = |window: u16| {
            let (len, symbol) = table.first_code(u64::from(window) << 48);
            entry(len, symbol)
        };
        return for_lane_count!(decode_steps(lanes, entry_for, words, out));
    }
    let mut entries = [0; 1 << MAX_LEN];
    flatten(table, &mut entries);
    let entry_for = |window: u16| entries[usize::from(window) >> (16 - MAX_LEN)];
    for_lane_count!(decode_steps(lanes, entry_for, words, out))
}

#[inline(never)]
fn decode_steps<const LANES: usize>(
    lanes: &mut Lanes,
    entry_for: impl Fn(u16) -> u16,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    let mut factor: [u16; LANES] = std::array::from_fn(|lane| 1 << lanes.used[lane]);
    let (mut windows, mut codes, mut is_empty) = ([0; LANES], [0; LANES], [0; LANES]);
    let mut done = Progress::default();
    for step in out.as_chunks_mut::<LANES>().0 {
        if words.len() - done.bytes < STEP_BYTES {
            break;
        }
        for lane in 0..LANES {
            let from_low = multiply(lanes.low[lane], factor[lane]).0;
            windows[lane] = lanes.high[lane].wrapping_mul(factor[lane]) | from_low;
        }
        for_each_lane::<LANES>(|lane| codes[lane] = entry_for(windows[lane]));
        for lane in 0..LANES {
            let (wrapped, raised) = multiply(factor[lane], power(codes[lane]));
            let (empty, high, low) = (raised == 0, lanes.high[lane], lanes.low[lane]);
            step[lane] = codes[lane] as u8;
            lanes.high[lane] = select(empty, low, high);
            factor[lane] = wrapped | raised;
            is_empty[lane] = u8::from(empty);
        }
        for (low, is_empty) in lanes.low.chunks_exact_mut(64).zip(is_empty.chunks(64)) {
            let mut empty = mask_of(is_empty);
            let ahead = words[done.bytes..][..128].as_chunks::<2>().0;
            let mut taken = 0;
            while empty != 0 {
                low[empty.trailing_zeros() as usize] = u16::from_le_bytes(ahead[taken % 64]);
                empty &= empty - 1;
                taken += 1;
            }
            done.bytes += 2 * taken;
        }
        done.symbols += LANES;
    }
    for (used, factor) in lanes.used.iter_mut().zip(factor) {
        *used = factor.trailing_zeros() as u16;
    }
    done
}

/// Sets `seen[byte]` to 1 for every byte of `data`.
#[inline(always)]
pub(crate) fn mark_seen(data: &[u8], seen: &mut [u8; 256]) {
    for &byte in data {
        seen[usize::from(byte)] = 1;
    }
}
