//! What the readers of all parts share: the bits, and what has been read so far.

use super::contents::{Field, Header, Meaning, Measures};
use crate::bits::{BitReader, MAX_WIDTH};
use crate::code::tree::Symbol;
use crate::error::{Error, Result};
use crate::formats::description::{Description, Part};

pub(crate) struct Reader<'a> {
    pub course: &'a Description,
    pub bits: BitReader<'a>,
    /// The parts after the one that is being read.
    pub rest: &'a [Part],
    pub is_last_part_optional: bool,
    pub fields: Vec<Field>,
    pub header: Header,
    /// The symbols of the tree's leaves, where they are stored apart from its shape.
    pub leaf_list: Vec<Symbol>,
    /// The true sizes of the tree or the table, to hold the header's numbers against.
    pub measures: Measures,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(course: &'a Description, parts: &'a [Part], head: &'a [u8]) -> Self {
        Self {
            course,
            bits: BitReader::new(head),
            rest: parts,
            is_last_part_optional: false,
            fields: Vec::new(),
            header: Header::default(),
            leaf_list: Vec::new(),
            measures: Measures::default(),
        }
    }

    /// The byte that holds the next bit.
    pub(crate) fn offset(&self) -> u64 {
        self.bits.position() as u64 / 8
    }

    /// Whether no more is left than the padding of a last byte.
    pub(crate) fn is_at_end(&self) -> bool {
        self.bits.remaining() < 8
    }

    /// Whether the file ends here, and lacks only a part that it may lack.
    pub(crate) fn may_stop_here(&self) -> bool {
        self.is_last_part_optional && self.rest.len() == 1 && self.is_at_end()
    }

    /// The error for a file that ends `inside` some part.
    pub(crate) fn truncated(&self, inside: &'static str) -> Error {
        let file_bits = self.bits.position() + self.bits.remaining();
        Error::Truncated { offset: file_bits as u64 / 8, inside }
    }

    /// Reads up to 64 bits as they come, the first at the top.
    pub(crate) fn raw(&mut self, width: u32, inside: &'static str) -> Result<u64> {
        if self.bits.remaining() < width as usize {
            return Err(self.truncated(inside));
        }
        let low_width = width.min(MAX_WIDTH);
        let high = self.bits.read_bits(width - low_width).unwrap_or(0);
        let low = self.bits.read_bits(low_width).unwrap_or(0);
        Ok(u64::from(high) << low_width | u64::from(low))
    }

    /// Reads a number in the course's orders of bits and bytes.
    pub(crate) fn binary(&mut self, width: u32, inside: &'static str) -> Result<u64> {
        Ok(self.course.arrange(self.raw(width, inside)?, width))
    }

    pub(crate) fn byte(&mut self, inside: &'static str) -> Result<u8> {
        Ok(self.binary(8, inside)? as u8)
    }

    /// The next byte, without reading it.
    pub(crate) fn next_byte(&self) -> Option<u8> {
        let bits = self.bits.clone().read_bits(8)?;
        Some(self.course.arrange(bits.into(), 8) as u8)
    }

    /// Reads `mark` if it comes next. It is an error if the file ends where `mark` could have begun.
    pub(crate) fn take_mark(&mut self, mark: &[bool], inside: &'static str) -> Result<bool> {
        let mut ahead = self.bits.clone();
        for &wanted in mark {
            if ahead.read_bit().ok_or_else(|| self.truncated(inside))? != wanted {
                return Ok(false);
            }
        }
        self.bits = ahead;
        Ok(true)
    }

    /// Gives a meaning to all that was read since the last call.
    pub(crate) fn note(&mut self, meaning: Meaning) {
        let start = self.fields.last().map_or(0, |field| field.bits.end);
        self.fields.push(Field { bits: start..self.bits.position(), meaning });
    }
}
