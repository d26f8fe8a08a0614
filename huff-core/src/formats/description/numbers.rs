//! How a course writes numbers.

use super::Description;
use crate::bits::{BitOrder, bits_to_next_byte};
use crate::code::table::bits_of;

impl Description {
    /// Turns a number into its bits with the first at the top, or the other way.
    pub(crate) fn arrange(&self, value: u64, width: u32) -> u64 {
        let is_lsb = self.bit_order == BitOrder::LsbFirst;
        let mut bits = value & u64::MAX.unbounded_shr(64 - width);
        if width.is_multiple_of(8) && self.is_little_endian != is_lsb {
            bits = bits.swap_bytes().unbounded_shr(64 - width);
        }
        if is_lsb { bits.reverse_bits().unbounded_shr(64 - width) } else { bits }
    }

    /// The low `width` bits of a number, in the order of writing.
    pub(crate) fn number(&self, value: u64, width: u32) -> impl Iterator<Item = bool> + use<> {
        bits_of(self.arrange(value, width), width)
    }

    pub(crate) fn bytes(&self, bytes: &[u8]) -> Vec<bool> {
        bytes.iter().flat_map(|&byte| self.number(byte.into(), 8)).collect()
    }

    /// The most that a number of `width` bits can be.
    pub(crate) fn most(&self, width: u32) -> u64 {
        // Java has no unsigned `int` or `long`.
        let has_sign = self.has_signed_numbers && width >= 32;
        u64::MAX >> (64 - width + u32::from(has_sign))
    }

    /// How many zeros follow the last of `bits` bits.
    pub(crate) fn padding_after(&self, bits: u64) -> u64 {
        if self.has_open_byte { 8 - bits % 8 } else { bits_to_next_byte(bits) }
    }

    /// How many bytes follow the padding.
    pub(crate) fn trailer_len(&self) -> u64 {
        self.trailer.is_some().into()
    }
}
