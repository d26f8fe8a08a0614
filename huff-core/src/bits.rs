//! Reading and writing bits, most significant first.

/// The widest field that one call reads or writes.
const MAX_WIDTH: u32 = 32;

/// The 64 bits that start in `bytes` at bit `position`, with zeros past the end.
///
/// Only the top 57 are sure to be data: up to 7 are lost to the offset within the first byte.
#[inline(always)]
pub fn window(bytes: &[u8], position: usize) -> u64 {
    let rest = bytes.get(position / 8..).unwrap_or_default();
    let word = match rest.first_chunk::<8>() {
        Some(&whole) => u64::from_be_bytes(whole),
        None => rest.iter().zip((0..8).rev()).map(|(&byte, at)| u64::from(byte) << (8 * at)).sum(),
    };
    word << (position % 8)
}

/// Reads bits from a slice.
#[derive(Clone)]
pub struct BitReader<'a> {
    bytes: &'a [u8],
    position: usize,
    end: usize,
}

impl<'a> BitReader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self::between(bytes, 0, bytes.len() * 8)
    }

    /// A reader of the bits `start..end` alone.
    pub fn between(bytes: &'a [u8], start: usize, end: usize) -> Self {
        Self { bytes, position: start, end: end.min(bytes.len() * 8) }
    }

    /// The offset of the next bit from the start of the slice.
    pub fn position(&self) -> usize {
        self.position
    }

    pub fn remaining(&self) -> usize {
        self.end.saturating_sub(self.position)
    }

    /// At least the next 57 bits, at the top of the result, without moving or minding the end.
    #[inline(always)]
    pub fn peek(&self) -> u64 {
        window(self.bytes, self.position)
    }

    /// Moves on, or gives `None`, without moving, if fewer bits are left.
    #[inline(always)]
    pub fn skip(&mut self, bits: usize) -> Option<()> {
        (bits <= self.remaining()).then(|| self.position += bits)
    }

    /// The next bit, or `None` at the end.
    #[inline]
    pub fn read_bit(&mut self) -> Option<bool> {
        if self.position >= self.end {
            return None;
        }
        let bit = self.bytes[self.position / 8] >> (7 - self.position % 8) & 1;
        self.position += 1;
        Some(bit == 1)
    }

    /// All the bits that are left.
    pub fn into_bits(mut self) -> impl Iterator<Item = bool> {
        std::iter::from_fn(move || self.read_bit())
    }

    /// The next `width` bits as a number, or `None`, without moving, if fewer are left.
    #[inline(always)]
    pub fn read(&mut self, width: u32) -> Option<u32> {
        debug_assert!(width <= MAX_WIDTH);
        let value = self.peek() >> MAX_WIDTH >> (MAX_WIDTH - width);
        self.skip(width as usize).map(|()| value as u32)
    }
}

/// Collects bits into bytes.
#[derive(Default, Clone)]
pub struct BitWriter {
    bytes: Vec<u8>,
    /// The low `pending_len` bits wait for a whole word.
    pending: u64,
    pending_len: u32,
}

impl BitWriter {
    /// How many bits have been written.
    pub fn position(&self) -> usize {
        self.bytes.len() * 8 + self.pending_len as usize
    }

    /// Appends `value`, which must fit in `width` bits.
    #[inline(always)]
    pub fn write(&mut self, value: u32, width: u32) {
        debug_assert!(width <= MAX_WIDTH && u64::from(value) >> width == 0);
        self.pending = self.pending << width | u64::from(value);
        self.pending_len += width;
        if self.pending_len >= MAX_WIDTH {
            self.pending_len -= MAX_WIDTH;
            let word = (self.pending >> self.pending_len) as u32;
            self.bytes.extend_from_slice(&word.to_be_bytes());
        }
    }

    pub fn write_bit(&mut self, bit: bool) {
        self.write(u32::from(bit), 1);
    }

    /// Fills the last byte with zeros and returns everything written.
    pub fn padded(&mut self) -> &[u8] {
        self.write(0, self.pending_len.wrapping_neg() % 8);
        while self.pending_len > 0 {
            self.pending_len -= 8;
            self.bytes.push((self.pending >> self.pending_len) as u8);
        }
        &self.bytes
    }

    /// Starts again with `bytes`, keeping the allocation.
    pub fn restart_with(&mut self, bytes: &[u8]) {
        self.bytes.clear();
        self.bytes.extend_from_slice(bytes);
        self.pending_len = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bits_are_packed_from_the_top_and_padded_with_zeros() {
        let mut writer = BitWriter::default();
        writer.write(0b101, 3);
        writer.write(0x1ff, 9);
        assert_eq!(writer.position(), 12);
        assert_eq!(writer.padded(), [0b1011_1111, 0b1111_0000]);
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
        let mut writer = BitWriter::default();
        fields.iter().for_each(|&(value, width)| writer.write(value, width));
        let mut reader = BitReader::new(writer.padded());
        for (value, width) in fields {
            assert_eq!(reader.read(width), Some(value));
        }
        assert!(reader.remaining() < 8);
    }

    #[test]
    fn a_reader_stops_at_its_end() {
        let mut reader = BitReader::between(&[0xff, 0xff], 6, 9);
        assert_eq!(reader.read(4), None);
        assert_eq!(reader.read(3), Some(7));
        assert_eq!(reader.read_bit(), None);
    }
}
