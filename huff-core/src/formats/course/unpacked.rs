//! Reading a file in any [`Packing`] as bytes whose first bit is at the top.

use super::packing::{Packing, is_filler, reverse_each};
use super::{Options, ReadSeek, header};
use crate::bits::BitOrder;
use crate::error::{Error, Result};
use crate::formats::description::Description;
use crate::kernels::Kernel;
use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};

/// Far more than any header takes.
pub(crate) const MAX_HEADER_LEN: usize = 256 * 1024;

/// The digits of an unfinished byte are kept behind a 1, which shows how many there are.
const NO_DIGITS: u16 = 1;

/// A file as bytes whose first bit is at the top, from where it stood.
pub(crate) struct Unpacked<'a> {
    file: &'a mut dyn ReadSeek,
    /// What has been taken from the file to find the end of its header, and is still to be read.
    ahead: VecDeque<u8>,
    order: BitOrder,
    /// The offset in the file from which its bits are text.
    text_from: Option<u64>,
    kernel: Kernel,
    /// How far the file has been read.
    pub file_offset: u64,
    /// Once text has ended: how many zeros were added to fill its last byte.
    pub added_zeros: u64,
    /// Where there is text: how many bytes have been given out, and the digits of the next.
    offset: u64,
    digits: u16,
}

impl<'a> Unpacked<'a> {
    pub(crate) fn new(file: &'a mut dyn ReadSeek, packing: Packing, kernel: Kernel) -> Self {
        let (order, text_from) = match packing {
            Packing::Bytes(order) => (order, None),
            Packing::Text => (BitOrder::MsbFirst, Some(0)),
        };
        Self {
            file,
            ahead: VecDeque::new(),
            order,
            text_from,
            kernel,
            file_offset: 0,
            added_zeros: 0,
            offset: 0,
            digits: NO_DIGITS,
        }
    }

    /// A file of `course`. If its codes are text, this reads the header to see where they start.
    pub(crate) fn open(
        file: &'a mut dyn ReadSeek,
        course: &Description,
        options: &Options,
    ) -> Result<Self> {
        let mut unpacked = Self::new(file, options.packing(course), options.kernel);
        if course.has_text_codes && unpacked.text_from.is_none() {
            let mut head = Vec::new();
            unpacked
                .file
                .take(MAX_HEADER_LEN as u64)
                .read_to_end(&mut head)
                .map_err(Error::Read)?;
            unpacked.ahead.extend(&head);
            unpacked.put_in_order(&mut head);
            let parsed = header::read(course, &head);
            unpacked.text_from = parsed.header.is_ok().then_some(parsed.len as u64 / 8);
        }
        Ok(unpacked)
    }

    fn put_in_order(&self, bytes: &mut [u8]) {
        if self.order == BitOrder::LsbFirst {
            reverse_each(self.kernel, bytes);
        }
    }

    fn read_raw(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ahead.is_empty() { self.file.read(buffer) } else { self.ahead.read(buffer) }
    }

    fn read_bytes(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.read_raw(buffer)?;
        self.put_in_order(&mut buffer[..len]);
        self.file_offset += len as u64;
        self.offset += len as u64;
        Ok(len)
    }

    fn read_text(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while filled == 0 && !buffer.is_empty() {
            let len = self.read_raw(buffer)?;
            if len == 0 && self.digits == NO_DIGITS {
                break;
            }
            if len == 0 {
                // The last byte's padding is not written.
                self.added_zeros = 8 - u64::from(self.digits.ilog2());
                buffer[0] = (self.digits << self.added_zeros) as u8;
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
            let taken = self.file_offset + self.ahead.len() as u64;
            self.file.seek(SeekFrom::Current(-(taken as i64)))?;
            self.ahead.clear();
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
        let before_text = self.text_from.map_or(u64::MAX, |text| text.saturating_sub(self.offset));
        if before_text == 0 {
            return self.read_text(buffer);
        }
        let len = before_text.min(buffer.len() as u64) as usize;
        self.read_bytes(&mut buffer[..len])
    }
}

impl Seek for Unpacked<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        if self.text_from.is_some() {
            return self.seek_text(to);
        }
        let ahead = std::mem::take(&mut self.ahead).len() as i64;
        self.file.seek(match to {
            SeekFrom::Current(by) => SeekFrom::Current(by - ahead),
            other => other,
        })
    }
}
