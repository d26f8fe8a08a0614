//! How bits lie in a file: from the top of each byte, from the bottom, or as the characters `0` and
//! `1`. The rest of the code sees only the first of these.

use crate::bits::{BitOrder, BitWriter};
use crate::kernels::Kernel;
use std::io::{self, Write};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Packing {
    Bytes(BitOrder),
    Text,
}

impl Packing {
    /// Writes `bytes`, but as text not their last `spare` bits. Returns how many bytes that took.
    pub(crate) fn write(
        self,
        kernel: Kernel,
        bytes: &mut [u8],
        spare: usize,
        out: &mut dyn Write,
    ) -> io::Result<u64> {
        if self == Self::Text {
            let digits =
                bytes.iter().flat_map(|byte| (0..8).rev().map(move |at| b'0' + (byte >> at & 1)));
            let text = Vec::from_iter(digits.take(8 * bytes.len() - spare));
            return out.write_all(&text).map(|()| text.len() as u64);
        }
        if self == Self::Bytes(BitOrder::LsbFirst) {
            reverse_each(kernel, bytes);
        }
        out.write_all(bytes).map(|()| bytes.len() as u64)
    }
}

/// The bytes that hold `bits`, and zeros after them.
pub(crate) fn pack(order: BitOrder, bits: &[bool]) -> Vec<u8> {
    let mut writer = BitWriter::with_order(order);
    bits.iter().for_each(|&bit| writer.write_bit(bit));
    writer.finish()
}

/// The bytes of a file, each with its first bit at the top.
pub(crate) fn from_disk(order: BitOrder, file: &[u8]) -> Vec<u8> {
    let mut bytes = file.to_vec();
    if order == BitOrder::LsbFirst {
        reverse_each(Kernel::default(), &mut bytes);
    }
    bytes
}

pub(crate) fn reverse_each(kernel: Kernel, bytes: &mut [u8]) {
    kernel.accelerate(
        #[inline(always)]
        || bytes.iter_mut().for_each(|byte| *byte = byte.reverse_bits()),
    );
}

/// What an editor may add to digits: white space, a byte-order mark, and the zeros of UTF-16.
pub(crate) fn is_filler(byte: u8, offset: u64) -> bool {
    byte.is_ascii_whitespace()
        || matches!(byte, 0 | 0x1a)
        || offset < 3 && b"\xef\xbb\xbf\xfe\xff".contains(&byte)
}

/// Whether a file that starts with `head` could be bits as text.
pub(crate) fn could_be_text(head: &[u8]) -> bool {
    let is_digit = |byte: &u8| matches!(byte, b'0' | b'1');
    head.iter().any(is_digit)
        && (0..).zip(head).all(|(offset, byte)| is_digit(byte) || is_filler(*byte, offset))
}
