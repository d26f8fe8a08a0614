//! Many bit streams at once, sharing one stream of 16-bit words.
//!
//! Symbol `i` belongs to lane `i % count`. A *step* codes one symbol in every lane; then the lanes
//! that have used up a word take the next ones, in lane order. The encoder runs the same steps
//! backwards, so it finds each word exactly where the decoder will ask for it.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
mod portable;
mod tables;
mod tail;
#[cfg(all(test, unix))]
mod tests;

use super::{Isa, Kernel};
use crate::bits::{BitWriter, fast};
pub(crate) use tables::{DecodeTable, EncodeTable};

pub(crate) const MAX_LANES: usize = 128;
/// The bytes that a lane holds at any time: two words.
pub(crate) const BYTES_PER_LANE: usize = 4;
/// The most bytes of the word stream that one step can touch.
pub(crate) const STEP_BYTES: usize = 2 * MAX_LANES;

/// The word stream ended while a lane needed more.
#[derive(Debug, PartialEq)]
pub(crate) struct OutOfWords;

/// The state of all lanes between two steps, the same for encoder and decoder.
#[derive(Clone)]
#[repr(C, align(64))]
pub(crate) struct Lanes {
    /// The word being read.
    high: [u16; MAX_LANES],
    /// The word after it.
    low: [u16; MAX_LANES],
    /// How many bits of `high` are behind the reader, 0 to 15. The encoder keeps them zero.
    used: [u16; MAX_LANES],
    /// 32, 64 or [`MAX_LANES`].
    count: usize,
}

impl Lanes {
    /// Lanes that stand `offsets[lane]` bits into a word, and hold only zeros.
    fn at(offsets: &[u8]) -> Self {
        let count = offsets.len();
        assert!(matches!(count, 32 | 64 | MAX_LANES));
        let mut used = [0; MAX_LANES];
        for (used, &offset) in used.iter_mut().zip(offsets) {
            *used = u16::from(offset % 16);
        }
        Self { high: [0; MAX_LANES], low: [0; MAX_LANES], used, count }
    }

    /// Where the encoder begins. The decoder will be left with unread bits in every lane; they
    /// carry the end of `cargo`. Also returns how many of its first bytes found no room.
    #[inline(always)]
    pub(crate) fn ending_with(offsets: &[u8], cargo: &[u8], cargo_bits: usize) -> (Self, usize) {
        let mut lanes = Self::at(offsets);
        let room: usize =
            lanes.used[..lanes.count].iter().map(|&used| 32 - usize::from(used)).sum();
        let left_over = cargo_bits.saturating_sub(room).div_ceil(8);
        let mut position = 8 * left_over;
        for lane in 0..lanes.count {
            let held = fast::window(cargo, position) >> 32 >> lanes.used[lane];
            lanes.high[lane] = (held >> 16) as u16;
            lanes.low[lane] = held as u16;
            position += 32 - usize::from(lanes.used[lane]);
        }
        (lanes, left_over)
    }

    /// Where the encoder ends: writes each lane's first two words just below `words[*start]`, and
    /// notes how far into them its first code lies.
    #[inline(always)]
    pub(crate) fn write_opening(&self, words: &mut [u8], start: &mut usize, offsets: &mut [u8]) {
        *start -= BYTES_PER_LANE * self.count;
        let (high, low) = words[*start..].as_chunks_mut::<2>().0.split_at_mut(self.count);
        for (bytes, half) in [(high, &self.high), (low, &self.low)] {
            for (bytes, word) in bytes.iter_mut().zip(&half[..self.count]) {
                *bytes = word.to_le_bytes();
            }
        }
        for (offset, &used) in offsets.iter_mut().zip(&self.used) {
            *offset = used as u8;
        }
    }

    /// Where the decoder begins: takes each lane's first two words from the front of `words`.
    #[inline(always)]
    pub(crate) fn read_opening(offsets: &[u8], words: &mut &[u8]) -> Option<Self> {
        let mut lanes = Self::at(offsets);
        for half in [&mut lanes.high, &mut lanes.low] {
            let bytes = words.split_off(..2 * lanes.count)?;
            for (word, &bytes) in half.iter_mut().zip(bytes.as_chunks::<2>().0) {
                *word = u16::from_le_bytes(bytes);
            }
        }
        Some(lanes)
    }

    /// Where the decoder ends: appends the bits that the lanes still hold.
    #[inline(always)]
    pub(crate) fn unload_cargo(&self, cargo: &mut BitWriter) {
        cargo.burst(
            32 * self.count,
            #[inline(always)]
            |cargo| {
                for lane in 0..self.count {
                    let held = u64::from(self.high[lane]) << 16 | u64::from(self.low[lane]);
                    let width = 32 - u32::from(self.used[lane]);
                    cargo.push(held & ((1 << width) - 1), width);
                }
            },
        );
    }
}

impl Kernel {
    /// Encodes `symbols`, whole steps only, in front of what the lanes hold. Words are written
    /// downwards from `words[*start]`; the [`STEP_BYTES`] below the new `start` are scratch.
    ///
    /// Panics if `words` has no room for that.
    pub(crate) fn encode_lanes(
        self,
        lanes: &mut Lanes,
        table: &EncodeTable,
        symbols: &[u8],
        words: &mut [u8],
        start: &mut usize,
    ) {
        assert!(symbols.len().is_multiple_of(lanes.count));
        *start = dispatch!(self, encode(lanes, table, symbols, &mut words[..*start]));
    }

    /// Adds the length of each symbol's code to its lane's sum, modulo 256. Whole steps only.
    pub(crate) fn sum_lengths(self, table: &EncodeTable, symbols: &[u8], sums: &mut [u8]) {
        // Every number of lanes divides this one, so the sums can be folded afterwards.
        let (rows, rest) = symbols.as_chunks::<MAX_LANES>();
        let mut wide = dispatch!(self, sum_lengths(table, rows));
        portable::add_lengths(table, rest, &mut wide);
        for part in wide.chunks(sums.len()) {
            sums.iter_mut().zip(part).for_each(|(sum, &more)| *sum = sum.wrapping_add(more));
        }
    }

    /// Fills `symbols`, whole steps only, and moves `words` past those that the lanes took.
    pub(crate) fn decode_lanes(
        self,
        lanes: &mut Lanes,
        table: &DecodeTable,
        words: &mut &[u8],
        symbols: &mut [u8],
    ) -> Result<(), OutOfWords> {
        assert!(symbols.len().is_multiple_of(lanes.count));
        let fast = dispatch!(self, decode(lanes, table, words, symbols));
        *words = &words[fast.bytes..];
        let rest = &mut symbols[fast.symbols..];
        if !rest.is_empty() {
            // A kernel stops once less than a step's margin is left. Give it one of zeros.
            let mut padded = [0; 2 * STEP_BYTES];
            padded[..words.len()].copy_from_slice(words);
            let careful = dispatch!(self, decode(lanes, table, &padded, rest));
            *words = words.get(careful.bytes..).ok_or(OutOfWords)?;
        }
        Ok(())
    }

    /// Gives a count of 1 to each byte that occurs in `data` but has a count of 0.
    pub(crate) fn count_missing(self, data: &[u8], counts: &mut [u32; 256]) {
        let mut seen: [u8; 256] = std::array::from_fn(|byte| u8::from(counts[byte] > 0));
        if seen == [1; 256] {
            return;
        }
        dispatch!(self, mark_seen(data, &mut seen));
        for (count, seen) in counts.iter_mut().zip(seen) {
            *count = u32::from(seen).max(*count);
        }
    }
}

/// How far a decoding kernel got before it ran out of symbols, or of margin in the word stream.
#[derive(Default)]
struct Progress {
    bytes: usize,
    symbols: usize,
}
