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

pub(crate) mod fast;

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
    /// The reader and the writer keep bits in the order of the stream, with the first at the top of
    /// a number. This converts a value to that order, and also back, since reversing undoes itself.
    fn arrange(self, value: u32, width: u32) -> u32 {
        match self {
            Self::MsbFirst => value,
            Self::LsbFirst => value.reverse_bits().unbounded_shr(MAX_WIDTH - width),
        }
    }
}

/// How many bits fill up the byte in which `bits` bits end.
pub(crate) fn bits_to_next_byte(bits: u64) -> u64 {
    (8 - bits % 8) % 8
}

/// Reads bits from a slice.
#[derive(Clone, Debug)]
pub struct BitReader<'a> {
    bytes: &'a [u8],
    order: BitOrder,
    /// The next bit to read, counted from the first of `bytes`.
    position: usize,
    /// The bit after the last that may be read.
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
        let byte = self.bytes[self.position / 8];
        let already_read = self.position % 8;
        let shift = match self.order {
            BitOrder::MsbFirst => 7 - already_read,
            BitOrder::LsbFirst => already_read,
        };
        self.position += 1;
        Some((byte >> shift) & 1 == 1)
    }

    /// The next `width` bits as a number. `None`, without moving, if fewer are left or `width` is
    /// over [`MAX_WIDTH`].
    #[inline(always)]
    pub fn read_bits(&mut self, width: u32) -> Option<u32> {
        if width > MAX_WIDTH {
            return None;
        }
        // This equals `width` calls of `read_bit`: take the top bits of the next 64.
        let bits = self.peek().unbounded_shr(u64::BITS - width) as u32;
        self.skip(width as usize)?;
        Some(self.order.arrange(bits, width))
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
    /// Bits wait here until there are 32, which then go to `bytes` together. The newest is the lowest.
    pending: u64,
    /// How many of the low bits of `pending` count. It is below 32 between calls.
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
        let fits = width <= MAX_WIDTH && value.unbounded_shr(width) == 0;
        if !fits {
            return Err(Error::DoesNotFit { value, width });
        }
        self.push(self.order.arrange(value, width), width);
        Ok(())
    }

    /// Fills the last byte with zeros, and gives all that was written.
    pub fn finish(mut self) -> Vec<u8> {
        self.pad();
        self.bytes
    }

    /// Appends the low `width` bits of `bits`, the highest first. The others must be zero.
    #[inline(always)]
    pub(crate) fn push(&mut self, bits: u32, width: u32) {
        debug_assert!(width <= MAX_WIDTH && u64::from(bits) >> width == 0);
        self.pending = (self.pending << width) | u64::from(bits);
        self.pending_len += width;
        if self.pending_len >= u32::BITS {
            self.pending_len -= u32::BITS;
            let oldest = (self.pending >> self.pending_len) as u32;
            self.bytes.extend_from_slice(&self.as_bytes(oldest));
        }
    }

    /// The four bytes that hold 32 bits, whose first is at the top of `word`.
    #[inline(always)]
    fn as_bytes(&self, word: u32) -> [u8; 4] {
        match self.order {
            BitOrder::MsbFirst => word.to_be_bytes(),
            BitOrder::LsbFirst => word.reverse_bits().to_le_bytes(),
        }
    }

    /// Moves the pending bits to `bytes`, with zeros after them up to a whole byte.
    fn pad(&mut self) {
        let with_zeros = (self.pending << (u32::BITS - self.pending_len)) as u32;
        let byte_count = self.pending_len.div_ceil(8) as usize;
        self.bytes.extend_from_slice(&self.as_bytes(with_zeros)[..byte_count]);
        self.pending_len = 0;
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
