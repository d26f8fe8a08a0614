//! How bits lie in a file: from the top of each byte, from the bottom, or as the characters `0` and
//! `1`. The rest of the code sees only the first of these.

use super::{Options, ReadSeek};
use crate::bits::BitOrder;
use crate::formats::description::Description;
use crate::kernels::Kernel;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Packing {
    Bytes(BitOrder),
    Text,
}

impl Packing {
    pub(crate) fn of(course: &Description, options: &Options) -> Self {
        if options.has_bits_as_text { Self::Text } else { Self::Bytes(course.bit_order) }
    }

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

pub(crate) fn reverse_each(kernel: Kernel, bytes: &mut [u8]) {
    kernel.accelerate(
        #[inline(always)]
        || bytes.iter_mut().for_each(|byte| *byte = byte.reverse_bits()),
    );
}

/// What an editor may add to digits: white space, a byte-order mark, and the zeros of UTF-16.
fn is_filler(byte: u8, offset: u64) -> bool {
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

/// The digits of an unfinished byte are kept behind a 1, which shows how many there are.
const NO_DIGITS: u16 = 1;

/// A file as bytes whose first bit is at the top, from where it stood.
pub(crate) struct Unpacked<'a> {
    file: &'a mut dyn ReadSeek,
    packing: Packing,
    kernel: Kernel,
    /// How far the file has been read.
    pub file_offset: u64,
    /// For text: how many bytes have been given out, and the digits of the next.
    offset: u64,
    digits: u16,
}

impl<'a> Unpacked<'a> {
    pub(crate) fn new(file: &'a mut dyn ReadSeek, packing: Packing, kernel: Kernel) -> Self {
        Self { file, packing, kernel, file_offset: 0, offset: 0, digits: NO_DIGITS }
    }

    fn read_text(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while filled == 0 && !buffer.is_empty() {
            let len = self.file.read(buffer)?;
            if len == 0 && self.digits == NO_DIGITS {
                break;
            }
            if len == 0 {
                // The last byte's padding is not written.
                buffer[0] = (self.digits << (self.digits.leading_zeros() - 7)) as u8;
                filled = 1;
                self.digits = NO_DIGITS;
            }
            for at in 0..len {
                match buffer[at] {
                    digit @ (b'0' | b'1') => self.digits = self.digits << 1 | u16::from(digit & 1),
                    other if is_filler(other, self.file_offset) => {}
                    _ => {
                        let cause = format!(
                            "the bits are text, but byte {} is neither 0 nor 1",
                            self.file_offset
                        );
                        return Err(io::Error::new(ErrorKind::InvalidData, cause));
                    }
                }
                self.file_offset += 1;
                if self.digits > 0xff {
                    buffer[filled] = self.digits as u8;
                    filled += 1;
                    self.digits = NO_DIGITS;
                }
            }
        }
        self.offset += filled as u64;
        Ok(filled)
    }

    /// Text has no fixed place for a bit, so it is read again from the start.
    fn seek_text(&mut self, to: SeekFrom) -> io::Result<u64> {
        let target = match to {
            SeekFrom::Start(offset) => offset,
            SeekFrom::Current(by) => self.offset.saturating_add_signed(by),
            SeekFrom::End(by) => {
                io::copy(self, &mut io::sink())?;
                self.offset.saturating_add_signed(by)
            }
        };
        if target < self.offset {
            self.file.seek(SeekFrom::Current(-(self.file_offset as i64)))?;
            self.file_offset = 0;
            self.offset = 0;
            self.digits = NO_DIGITS;
        }
        let missing = target - self.offset;
        io::copy(&mut self.take(missing), &mut io::sink())?;
        Ok(self.offset)
    }
}

impl Read for Unpacked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Packing::Bytes(order) = self.packing else { return self.read_text(buffer) };
        let len = self.file.read(buffer)?;
        if order == BitOrder::LsbFirst {
            reverse_each(self.kernel, &mut buffer[..len]);
        }
        Ok(len)
    }
}

impl Seek for Unpacked<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        if self.packing == Packing::Text { self.seek_text(to) } else { self.file.seek(to) }
    }
}
