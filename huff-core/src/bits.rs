//! Reading and writing bits, in either order.
//!
//! ```
//! use huff_core::bits::{BitOrder, BitReader, BitWriter};
//!
//! for (order, byte) in [(BitOrder::MsbFirst, 0b1_0110_000), (BitOrder::LsbFirst, 0b000_0110_1)] {
//!     let mut writer = BitWriter::with_order(order);
//!     writer.write_bit(true);
//!     writer.write_bits(0b0110, 4)?;
//!     let bytes = writer.finish();
//!     assert_eq!(bytes, [byte]);
//!
//!     let mut reader = BitReader::with_order(&bytes, order);
//!     assert_eq!((reader.read_bit(), reader.read_bits(4)), (Some(true), Some(0b0110)));
//!     assert_eq!(reader.read_bits(4), None); // Only three bits of padding are left.
//! }
//! # Ok::<(), huff_core::Error>(())
//! ```

use crate::error::{Error, Result};

/// The widest number that one call reads or writes.
pub const MAX_WIDTH: u32 = 32;

/// Which end of a byte is filled first. A number starts from that same end, but a code always
/// starts with the bit nearest the root.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum BitOrder {
    /// The most significant bit first, as in JPEG and HTTP/2.
    #[default]
    MsbFirst,
    /// The least significant bit first, as in DEFLATE.
    LsbFirst,
}

impl BitOrder {
    /// Turns a number into its bits with the first at the top, or the other way.
    fn arrange(self, value: u32, width: u32) -> u32 {
        match self {
            Self::MsbFirst => value,
            Self::LsbFirst => value.reverse_bits().unbounded_shr(MAX_WIDTH - width),
        }
    }
}

/// The 64 bits that start in `bytes` at bit `position`, with zeros past the end.
///
/// Only the top 57 are sure to be data: up to 7 are lost to the offset within the first byte.
#[inline(always)]
pub(crate) fn window(bytes: &[u8], position: usize) -> u64 {
    word_at(bytes, position / 8) << (position % 8)
}

/// Eight bytes as a big-endian number, with zeros past the end.
#[inline(always)]
fn word_at(bytes: &[u8], offset: usize) -> u64 {
    let rest = bytes.get(offset..).unwrap_or_default();
    match rest.first_chunk::<8>() {
        Some(&whole) => u64::from_be_bytes(whole),
        None => rest.iter().zip((0..8).rev()).map(|(&byte, at)| u64::from(byte) << (8 * at)).sum(),
    }
}

/// Packs up to 64 bytes, each 0 or 1, into the bits of a number.
#[inline(always)]
pub(crate) fn mask_of(flags: &[u8]) -> u64 {
    const GATHER_INTO_TOP_BYTE: u64 = 0x0102_0408_1020_4080;
    flags.as_chunks::<8>().0.iter().rev().fold(0, |mask, &eight| {
        mask << 8 | u64::from_le_bytes(eight).wrapping_mul(GATHER_INTO_TOP_BYTE) >> 56
    })
}

/// Reads bits from a slice.
#[derive(Clone, Debug)]
pub struct BitReader<'a> {
    bytes: &'a [u8],
    order: BitOrder,
    position: usize,
    end: usize,
}

impl<'a> BitReader<'a> {
    /// A reader that takes the most significant bit first.
    pub fn new(bytes: &'a [u8]) -> Self {
        Self::with_order(bytes, BitOrder::MsbFirst)
    }

    /// A reader in either order.
    pub fn with_order(bytes: &'a [u8], order: BitOrder) -> Self {
        Self { bytes, order, position: 0, end: bytes.len().saturating_mul(8) }
    }

    /// A reader of the bits `start..end` alone.
    pub(crate) fn between(bytes: &'a [u8], start: usize, end: usize) -> Self {
        let whole = Self::new(bytes);
        Self { position: start, end: end.min(whole.end), ..whole }
    }

    /// How many bits have been read.
    pub fn position(&self) -> usize {
        self.position
    }

    /// How many bits are left.
    pub fn remaining(&self) -> usize {
        self.end.saturating_sub(self.position)
    }

    /// The next bit, or `None` at the end.
    #[inline]
    pub fn read_bit(&mut self) -> Option<bool> {
        if self.position >= self.end {
            return None;
        }
        let place = match self.order {
            BitOrder::MsbFirst => 7 - self.position % 8,
            BitOrder::LsbFirst => self.position % 8,
        };
        let bit = self.bytes[self.position / 8] >> place & 1;
        self.position += 1;
        Some(bit == 1)
    }

    /// The next `width` bits as a number. `None`, without moving, if fewer are left or `width` is
    /// over [`MAX_WIDTH`].
    #[inline(always)]
    pub fn read_bits(&mut self, width: u32) -> Option<u32> {
        let bits = self.peek() >> MAX_WIDTH >> MAX_WIDTH.checked_sub(width)?;
        self.skip(width as usize)?;
        Some(self.order.arrange(bits as u32, width))
    }

    /// Passes over `bits` bits. `None`, without moving, if fewer are left.
    #[inline(always)]
    pub fn skip(&mut self, bits: usize) -> Option<()> {
        if bits > self.remaining() {
            return None;
        }
        self.position += bits;
        Some(())
    }

    /// At least the next 57 bits, the first at the top, without moving or minding the end.
    #[inline(always)]
    pub(crate) fn peek(&self) -> u64 {
        let word = word_at(self.bytes, self.position / 8);
        let in_order = match self.order {
            BitOrder::MsbFirst => word,
            BitOrder::LsbFirst => word.swap_bytes().reverse_bits(),
        };
        in_order << (self.position % 8)
    }

    /// All the bits that are left.
    pub fn into_bits(mut self) -> impl Iterator<Item = bool> {
        std::iter::from_fn(move || self.read_bit())
    }
}

/// Collects bits into bytes.
#[derive(Clone, Debug, Default)]
pub struct BitWriter {
    bytes: Vec<u8>,
    order: BitOrder,
    /// The low `pending_len` bits wait for a whole word, the first at the top.
    pending: u64,
    pending_len: u32,
}

impl BitWriter {
    /// A writer that puts the most significant bit first.
    pub fn new() -> Self {
        Self::default()
    }

    /// A writer in either order.
    pub fn with_order(order: BitOrder) -> Self {
        Self { order, ..Self::default() }
    }

    /// How many bits have been written.
    pub fn position(&self) -> usize {
        self.bytes.len() * 8 + self.pending_len as usize
    }

    /// Appends one bit.
    pub fn write_bit(&mut self, bit: bool) {
        self.push(u32::from(bit), 1);
    }

    /// Appends a number in `width` bits. It is an error if it does not fit, or if `width` is over
    /// [`MAX_WIDTH`].
    #[inline]
    pub fn write_bits(&mut self, value: u32, width: u32) -> Result<()> {
        if width > MAX_WIDTH || u64::from(value) >> width != 0 {
            return Err(Error::DoesNotFit { value, width });
        }
        self.push(self.order.arrange(value, width), width);
        Ok(())
    }

    /// Fills the last byte with zeros, and gives all that was written.
    pub fn finish(mut self) -> Vec<u8> {
        self.padded();
        self.bytes
    }

    /// Appends the low `width` bits of `bits`, the highest first. The others must be zero.
    #[inline(always)]
    pub(crate) fn push(&mut self, bits: u32, width: u32) {
        debug_assert!(width <= MAX_WIDTH && u64::from(bits) >> width == 0);
        self.pending = self.pending << width | u64::from(bits);
        self.pending_len += width;
        if self.pending_len >= MAX_WIDTH {
            self.pending_len -= MAX_WIDTH;
            let word = self.as_bytes((self.pending >> self.pending_len) as u32);
            self.bytes.extend_from_slice(&word);
        }
    }

    #[inline(always)]
    fn as_bytes(&self, word: u32) -> [u8; 4] {
        match self.order {
            BitOrder::MsbFirst => word.to_be_bytes(),
            BitOrder::LsbFirst => word.reverse_bits().to_le_bytes(),
        }
    }

    /// Fills the last byte with zeros, and shows all that was written.
    pub(crate) fn padded(&mut self) -> &[u8] {
        let word = self.as_bytes((self.pending << (MAX_WIDTH - self.pending_len)) as u32);
        self.bytes.extend_from_slice(&word[..self.pending_len.div_ceil(8) as usize]);
        self.pending_len = 0;
        &self.bytes
    }

    /// Lets `write` add up to `max_bits` bits, most significant first, without a branch for each.
    #[inline(always)]
    pub(crate) fn burst(&mut self, max_bits: usize, write: impl FnOnce(&mut Burst)) {
        debug_assert_eq!(self.order, BitOrder::MsbFirst);
        let start = self.bytes.len();
        self.bytes.resize(start + max_bits / 8 + 16, 0);
        let mut burst = Burst {
            room: &mut self.bytes,
            at: start,
            pending: self.pending,
            pending_len: self.pending_len,
        };
        if burst.pending_len > 0 {
            burst.push(0, 0);
        }
        write(&mut burst);
        let end;
        (end, self.pending, self.pending_len) = (burst.at, burst.pending, burst.pending_len);
        self.bytes.truncate(end);
    }

    /// What [`padded`](Self::padded) last showed.
    pub(crate) fn written(&self) -> &[u8] {
        &self.bytes
    }

    /// Starts again with `bytes`, keeping the allocation.
    pub(crate) fn restart_with(&mut self, bytes: &[u8]) {
        self.bytes.clear();
        self.bytes.extend_from_slice(bytes);
        self.pending_len = 0;
    }
}

/// A writer that stores a whole word after every call, into room that was made beforehand.
pub(crate) struct Burst<'a> {
    room: &'a mut [u8],
    at: usize,
    pending: u64,
    pending_len: u32,
}

impl Burst<'_> {
    /// Appends the low `width` bits of `bits`, which is 1 to 56.
    #[inline(always)]
    pub(crate) fn push(&mut self, bits: u64, width: u32) {
        self.pending = self.pending << width | bits;
        self.pending_len += width;
        let word = self.pending << (64 - self.pending_len);
        self.room[self.at..self.at + 8].copy_from_slice(&word.to_be_bytes());
        self.at += self.pending_len as usize / 8;
        self.pending_len %= 8;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_are_packed_from_either_end_and_padded_with_zeros() {
        for (order, expected) in [
            (BitOrder::MsbFirst, [0b1101_1111, 0b1110_0000]),
            (BitOrder::LsbFirst, [0b1111_0110, 0b0000_1111]),
        ] {
            let mut writer = BitWriter::with_order(order);
            writer.write_bits(0b110, 3).unwrap();
            writer.write_bits(0x1fe, 9).unwrap();
            assert!(writer.write_bits(2, 1).is_err() && writer.write_bits(0, 33).is_err());
            assert_eq!(writer.position(), 12);
            assert_eq!(writer.finish(), expected);
        }
    }

    #[test]
    fn fields_of_any_width_come_back() {
        let mut rng = fastrand::Rng::with_seed(1);
        let fields: Vec<_> = (0..2000)
            .map(|_| {
                let width = rng.u32(0..=32);
                (rng.u64(0..1 << width) as u32, width)
            })
            .collect();
        for order in [BitOrder::MsbFirst, BitOrder::LsbFirst] {
            let mut writer = BitWriter::with_order(order);
            for &(value, width) in &fields {
                writer.write_bits(value, width).unwrap();
                writer.write_bit(width % 3 == 0);
            }
            let mut reader = BitReader::with_order(writer.padded(), order);
            assert_eq!(reader.read_bits(33), None);
            for &(value, width) in &fields {
                assert_eq!(
                    (reader.read_bits(width), reader.read_bit()),
                    (Some(value), Some(width % 3 == 0))
                );
            }
            assert!(reader.remaining() < 8);
        }
    }

    #[test]
    fn a_reader_stops_at_its_end() {
        let mut reader = BitReader::between(&[0xff, 0xff], 6, 9);
        assert_eq!(reader.read_bits(4), None);
        assert_eq!(reader.read_bits(3), Some(7));
        assert_eq!(reader.read_bit(), None);
    }
}
