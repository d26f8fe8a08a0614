//! What the readers of all parts share: the bits, and what has been read so far.

use super::contents::{Field, Header, Meaning, Measures};
use crate::bits::{BitReader, MAX_WIDTH};
use crate::code::tree::Symbol;
use crate::error::{Error, Result};
use crate::formats::description::Description;

pub(crate) struct Reader<'a> {
    pub course: &'a Description,
    pub bits: BitReader<'a>,
    pub fields: Vec<Field>,
    pub header: Header,
    /// The symbols of the tree's leaves, where they are stored apart from its shape.
    pub leaf_list: Vec<Symbol>,
    /// The true sizes of the tree or the table, to hold the header's numbers against.
    pub measures: Measures,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(course: &'a Description, head: &'a [u8]) -> Self {
        Self {
            course,
            bits: BitReader::new(head),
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
    pub(crate) fn number(&mut self, width: u32, inside: &'static str) -> Result<u64> {
        Ok(self.course.arrange(self.raw(width, inside)?, width))
    }

    /// Gives a meaning to all that was read since the last call.
    pub(crate) fn note(&mut self, meaning: Meaning) {
        let start = self.fields.last().map_or(0, |field| field.bits.end);
        self.fields.push(Field { bits: start..self.bits.position(), meaning });
    }
}
