//! The bytes of one chunk header, in each version of the format.
//!
//! In version 3 the first byte says how long the header is, and a parity bit guards that. So no
//! flipped bit can move the check at its end, which then finds every such flip.
//!
//! | Bits of the first byte | Field |
//! |---|---|
//! | 0 | The end mark |
//! | 1, 2 | How many bytes each of the two sizes takes; 0 in an empty chunk |
//! | 3 | Makes the count of ones in bits 1 to 3 odd. So no older stream starts with this byte |
//! | 4 to 7 | The chunk's index, modulo 16 |

use super::CHUNK;
use crate::buffer::read_up_to;
use crate::error::{Error, Result};
use crc32fast::Hasher;
use std::io::Read;

const MAX_SIZE_LEN: usize = 3;
const CHECKSUM_LEN: usize = 4;
const CHECK_LEN: usize = 2;
pub(crate) const EMPTY_HEADER_LEN: usize = 1 + CHECK_LEN;
pub(crate) const MAX_HEADER_LEN: usize = EMPTY_HEADER_LEN + 2 * MAX_SIZE_LEN + CHECKSUM_LEN;
/// The first byte holds the index modulo this.
const INDICES: u64 = 16;
/// In versions 1 and 2, a number takes up to this many bytes.
const MAX_NUMBER_LEN: usize = 9;

const CHECKSUM_NAME: &str = "CRC-32 up to this chunk's end";

/// What a header says. In an empty chunk, all numbers are 0.
#[derive(Clone, Copy, Default)]
pub(crate) struct Fields {
    pub is_last: bool,
    pub original_len: u64,
    pub payload_len: u64,
    pub checksum: u32,
}

impl Fields {
    /// Appends the header of chunk `index`, whose checksum is to be XORed with `mask`.
    pub(crate) fn write(self, index: u64, mask: u32, out: &mut Vec<u8>) {
        let start = out.len();
        let size_len = (u64::BITS - self.original_len.leading_zeros()).div_ceil(8) as usize;
        out.push(first_byte(index, size_len, self.is_last));
        if size_len > 0 {
            out.extend(&self.original_len.to_le_bytes()[..size_len]);
            out.extend(&self.payload_len.to_le_bytes()[..size_len]);
            out.extend((self.checksum ^ mask).to_le_bytes());
        }
        out.extend(check(index, &out[start..]));
    }

    fn are_possible(self) -> bool {
        let is_end_mark = self.is_last && self.original_len == 0 && self.payload_len == 0;
        is_end_mark
            || self.original_len <= CHUNK as u64
                && (1..=self.original_len).contains(&self.payload_len)
    }
}

fn first_byte(index: u64, size_len: usize, is_last: bool) -> u8 {
    let parity = u8::from(size_len.count_ones().is_multiple_of(2));
    ((index % INDICES) as u8) << 4 | parity << 3 | (size_len as u8) << 1 | u8::from(is_last)
}

/// The low half of a CRC-32 that starts from the chunk's index.
fn check(index: u64, header: &[u8]) -> [u8; CHECK_LEN] {
    let mut hasher = Hasher::new_with_initial(index as u32);
    hasher.update(header);
    (hasher.finalize() as u16).to_le_bytes()
}

fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// Is told of each field as it is read: its offset, its bytes, its name and its value.
pub(crate) type Observer<'a> = &'a mut dyn FnMut(u64, &[u8], &'static str, u64);

/// Reads the header of chunk `index`.
pub(crate) struct HeaderReader<'a, R> {
    pub input: &'a mut R,
    pub observe: Observer<'a>,
    /// That of the next byte, in the compressed file.
    pub offset: &'a mut u64,
    pub index: u64,
    /// What the checksum is XORed with.
    pub mask: u32,
}

impl<R: Read> HeaderReader<'_, R> {
    pub(crate) fn read(mut self, version: u8) -> Result<Fields> {
        if version >= 3 { self.read_checked() } else { self.read_numbers() }
    }

    fn read_checked(&mut self) -> Result<Fields> {
        let offset = *self.offset;
        let damaged = Error::Damaged { offset, cause: "a chunk header fails its own check" };
        let mut bytes = [0; MAX_HEADER_LEN];
        self.fill(&mut bytes[..1])?;
        let first = bytes[0];
        let (is_last, size_len) = (first & 1 == 1, usize::from(first >> 1 & 3));
        let index_bits = u64::from(first >> 4);
        let name = match is_last {
            true => "the end mark, the length of the sizes, and the chunk's number modulo 16",
            false => "no end mark, the length of the sizes, and the chunk's number modulo 16",
        };
        (self.observe)(offset, &[first], name, index_bits);
        if first != first_byte(index_bits, size_len, is_last) {
            return Err(damaged);
        }
        let checksum_len = if size_len == 0 { 0 } else { CHECKSUM_LEN };
        let checked_len = 1 + 2 * size_len + checksum_len;
        self.fill(&mut bytes[1..checked_len + CHECK_LEN])?;

        let mut start = 1;
        let mut field = |len: usize, name: &'static str, mask: u32| {
            let own = &bytes[start..start + len];
            let value = if len == 0 { 0 } else { little_endian(own) ^ u64::from(mask) };
            if len > 0 {
                (self.observe)(offset + start as u64, own, name, value);
            }
            start += len;
            value
        };
        let fields = Fields {
            is_last,
            original_len: field(size_len, "original size", 0),
            payload_len: field(size_len, "payload size", 0),
            checksum: field(checksum_len, CHECKSUM_NAME, self.mask) as u32,
        };
        let stored_check = (field(CHECK_LEN, "the header's own check", 0) as u16).to_le_bytes();

        // The expected index if it has those bits, and else the nearest ones that have.
        let ahead = self.index + index_bits.wrapping_sub(self.index) % INDICES;
        let mut indices = [Some(ahead), ahead.checked_sub(INDICES)].into_iter().flatten();
        match indices.find(|&index| check(index, &bytes[..checked_len]) == stored_check) {
            Some(got) if got != self.index => {
                Err(Error::ChunkOutOfOrder { offset, expected: self.index, got })
            }
            Some(_) if fields.are_possible() && (fields.original_len > 0 || size_len == 0) => {
                Ok(fields)
            }
            Some(_) => Err(impossible_sizes(offset)),
            None => Err(damaged),
        }
    }

    /// A header of version 1 or 2.
    fn read_numbers(&mut self) -> Result<Fields> {
        let offset = *self.offset;
        let place = self.number("twice the chunk's number, plus 1 if it is the last")?;
        if place / 2 != self.index {
            return Err(Error::ChunkOutOfOrder { offset, expected: self.index, got: place / 2 });
        }
        let mut fields = Fields { is_last: place % 2 == 1, ..Fields::default() };
        fields.original_len = self.number("original size")?;
        if fields.are_possible() {
            return Ok(fields);
        }
        fields.payload_len = self.number("payload size")?;
        if !fields.are_possible() {
            return Err(impossible_sizes(offset));
        }
        let (offset, mut bytes) = (*self.offset, [0; CHECKSUM_LEN]);
        self.fill(&mut bytes)?;
        fields.checksum = u32::from_le_bytes(bytes) ^ self.mask;
        (self.observe)(offset, &bytes, CHECKSUM_NAME, fields.checksum.into());
        Ok(fields)
    }

    /// Reads a number of 7 bits to a byte, lowest first.
    fn number(&mut self, name: &'static str) -> Result<u64> {
        let offset = *self.offset;
        let mut bytes = [0; MAX_NUMBER_LEN];
        let mut number = 0;
        for at in 0..MAX_NUMBER_LEN {
            self.fill(&mut bytes[at..=at])?;
            number |= u64::from(bytes[at] & 0x7f) << (7 * at);
            if bytes[at] < 0x80 {
                (self.observe)(offset, &bytes[..=at], name, number);
                return Ok(number);
            }
        }
        Err(Error::Damaged { offset, cause: "a number in a chunk header never ends" })
    }

    fn fill(&mut self, bytes: &mut [u8]) -> Result<()> {
        let len = read_up_to(self.input, bytes)?;
        *self.offset += len as u64;
        if len < bytes.len() {
            return Err(Error::Truncated { offset: *self.offset, inside: "a chunk header" });
        }
        Ok(())
    }
}

fn impossible_sizes(offset: u64) -> Error {
    Error::Damaged { offset, cause: "a chunk's sizes are impossible" }
}
