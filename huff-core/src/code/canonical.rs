//! Canonical codes: a length for each byte fixes every code.
//!
//! Codes are numbered upwards from zero, longest first, and by byte within a length. Two things
//! follow that the kernels rely on. A code's value fits in a byte, however long it is. And, because
//! long codes must come in whole groups, the first [`SLOT_BITS`] bits of a code give its length.

#[cfg(feature = "report")]
use super::{table::bits_of, tree::Tree};

/// The longest code.
pub(crate) const MAX_LEN: usize = 12;
/// How many leading bits fix the length of a code.
pub(crate) const SLOT_BITS: usize = 7;
/// How many values those bits can take.
pub(crate) const SLOTS: usize = 1 << SLOT_BITS;

/// How many codes of length `len` share one slot.
pub(crate) const fn group_size(len: usize) -> usize {
    1 << len.saturating_sub(SLOT_BITS)
}

/// A complete prefix code of at least two bytes.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct CanonicalCode {
    lengths: [u8; 256],
    /// How many codes have each length. Entry 0 counts the bytes without a code.
    with_length: [u16; 16],
}

impl CanonicalCode {
    /// The code with these lengths (0 for none), if they fill the code space in whole groups.
    #[inline(always)]
    pub(crate) fn new(lengths: [u8; 256]) -> Option<Self> {
        if lengths.iter().fold(0, |longest, &len| len.max(longest)) > MAX_LEN as u8 {
            return None;
        }
        let mut with_length = [0u16; 16];
        let (mut space, mut coded) = (0, 0);
        for (len, with_length) in (1..=MAX_LEN).zip(&mut with_length[1..]) {
            // Byte-wide sums of half the table each, so that this compiles to vector compares.
            let in_half =
                |half: &[u8]| half.iter().map(|&own| u8::from(own == len as u8)).sum::<u8>();
            let count: usize = lengths.chunks_exact(128).map(in_half).map(usize::from).sum();
            if !count.is_multiple_of(group_size(len)) {
                return None;
            }
            *with_length = count as u16;
            space += count << (MAX_LEN - len);
            coded += count as u16;
        }
        with_length[0] = 256 - coded;
        (space == 1 << MAX_LEN).then_some(Self { lengths, with_length })
    }

    pub(crate) fn lengths(&self) -> &[u8; 256] {
        &self.lengths
    }

    /// How many bytes have a code of length `len`.
    pub(crate) fn with_length(&self, len: usize) -> usize {
        self.with_length[len].into()
    }

    /// The value of the first code of each length.
    pub(crate) fn first_values(&self) -> [u8; 16] {
        let mut first = [0; 16];
        for len in (1..MAX_LEN).rev() {
            first[len] = ((u16::from(first[len + 1]) + self.with_length[len + 1]) / 2) as u8;
        }
        first
    }

    /// The place of the first code of each length among all codes. Bytes without a code go last.
    pub(crate) fn first_ranks(&self) -> [u8; 16] {
        let mut first = [0u8; 16];
        for len in (0..MAX_LEN).rev() {
            first[len] = first[len + 1].wrapping_add(self.with_length[len + 1] as u8);
        }
        first
    }

    /// Each byte's code, as a number of its length in bits.
    pub(crate) fn values(&self) -> [u8; 256] {
        let mut values = [0; 256];
        self.number_from(self.first_values(), |byte, value| values[byte] = value);
        values
    }

    /// The bytes in the order of their codes.
    pub(crate) fn ranked_bytes(&self) -> [u8; 256] {
        let mut bytes = [0; 256];
        self.number_from(self.first_ranks(), |byte, rank| bytes[usize::from(rank)] = byte as u8);
        bytes
    }

    #[cfg(feature = "report")]
    pub(crate) fn tree(&self) -> Tree {
        let mut tree = Tree::default();
        for (byte, (len, value)) in (0..).zip(self.lengths.into_iter().zip(self.values())) {
            if len > 0 {
                let code = Vec::from_iter(bits_of(value.into(), len.into()));
                tree.insert(byte, &code).expect("a canonical code is prefix-free");
            }
        }
        tree
    }

    /// Gives each byte that has a code the next number of its length.
    #[inline(always)]
    fn number_from(&self, mut next: [u8; 16], mut assign: impl FnMut(usize, u8)) {
        for (row, lengths) in self.lengths.as_chunks::<8>().0.iter().enumerate() {
            if *lengths == [0; 8] {
                continue;
            }
            for (column, &len) in lengths.iter().enumerate() {
                let next = &mut next[usize::from(len % 16)];
                assign(row * 8 + column, *next);
                *next = next.wrapping_add(1);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn code(lengths: &[u8]) -> Option<CanonicalCode> {
        CanonicalCode::new(std::array::from_fn(|byte| lengths.get(byte).copied().unwrap_or(0)))
    }

    #[test]
    fn the_longest_codes_come_first() {
        let code = code(&[2, 3, 1, 3]).unwrap();
        assert_eq!(code.values()[..4], [0b01, 0b000, 0b1, 0b001]);
        assert_eq!(code.ranked_bytes()[..4], [1, 3, 0, 2]);
    }

    #[test]
    fn lengths_that_make_no_usable_code_are_refused() {
        assert!(code(&[]).is_none());
        assert!(code(&[1]).is_none());
        assert!(code(&[1, 1, 1]).is_none());
        assert!(code(&[1, 1, 13]).is_none());
        assert!(code(&[1, 2, 3, 4, 5, 6, 7, 8, 9, 9]).is_none());
        assert!(code(&[1, 2, 3, 4, 5, 6, 7, 9, 9, 9, 9]).is_some());
    }
}
