//! What the writers of all parts share.

use super::contents::Contents;
use crate::formats::description::Description;

/// Collects the bits of one part.
pub(crate) struct Writer<'a> {
    pub course: &'a Description,
    pub contents: &'a Contents<'a>,
    /// The bit of the file at which the part starts.
    pub start: usize,
    pub bits: Vec<bool>,
}

impl Writer<'_> {
    /// Writes a number in the course's orders of bits and bytes.
    pub(crate) fn number(&mut self, value: u64, width: u32) {
        self.bits.extend(self.course.number(value, width));
    }

    pub(crate) fn zeros(&mut self, count: usize) {
        self.bits.resize(self.bits.len() + count, false);
    }
}
