//! How a course writes numbers.

use super::{Description, Form, Item, Quantity, Role};
use crate::bits::{BitOrder, bits_to_next_byte};
use crate::code::table::bits_of;

impl Description {
    /// What a number stands for, in the terms of this course's handout.
    pub(crate) fn name_of(&self, quantity: Quantity) -> &'static str {
        match (self.origin.name, quantity) {
            ("cs245", Quantity::TreeBits) => "K, the length of the tree in bits",
            ("bc", Quantity::Leaves) => "N, the number of table entries",
            (_, Quantity::Leaves) if self.stores_counts() => "the number of table entries",
            _ => quantity.words(),
        }
    }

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

    /// The most that a number in this form can be.
    pub(crate) fn most(&self, form: Form) -> u64 {
        let Form::Bits(width) = form else { return u64::MAX };
        // Java has no unsigned `int` or `long`.
        let has_sign = self.has_signed_numbers && width >= 32;
        u64::MAX >> (64 - width + u32::from(has_sign))
    }

    /// The form of an entry's number, if it has that one.
    pub(crate) fn form_of(&self, wanted: Role) -> Option<Form> {
        self.entry.iter().find_map(|item| match *item {
            Item::Value(role, form) if role == wanted => Some(form),
            _ => None,
        })
    }

    /// The greatest symbol that an entry can hold.
    pub(super) fn most_symbol(&self) -> u64 {
        let roles = [Role::Symbol, Role::Child(false), Role::Child(true)];
        let forms = roles.into_iter().filter_map(|role| self.form_of(role));
        forms.map(|form| self.most(form)).min().unwrap_or(u64::MAX)
    }

    /// The last byte of a file, which counts `value` bits.
    pub(crate) fn trailer_bits(&self, value: u64) -> impl Iterator<Item = bool> + use<> {
        self.number(if self.is_trailer_decimal { value + u64::from(b'0') } else { value }, 8)
    }

    /// What such a byte counts, from its bits with the first at the top.
    pub(crate) fn trailer_value(&self, bits: u8) -> u64 {
        let byte = self.arrange(bits.into(), 8) as u8;
        u64::from(if self.is_trailer_decimal { byte.wrapping_sub(b'0') } else { byte })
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
