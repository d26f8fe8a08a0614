//! What the writers of all parts share.

use super::contents::Contents;
use crate::code::table::{bits_of, number_of};
use crate::error::Error;
use crate::formats::description::{Description, Form};

/// Where a header's bits go: into a file, or to the diagnosis, which holds them against one.
pub(crate) trait Sink {
    /// Takes the low `width` bits of `bits`, the highest first.
    fn put(&mut self, bits: u64, width: u32);

    /// How many bits it has taken.
    fn position(&self) -> usize;

    /// Whether it wants no more, so that the rest of a long table can be spared.
    fn has_stopped(&self) -> bool {
        false
    }
}

impl Sink for Vec<bool> {
    fn put(&mut self, bits: u64, width: u32) {
        self.extend(bits_of(bits, width));
    }

    fn position(&self) -> usize {
        self.len()
    }
}

pub(crate) struct Writer<'a> {
    pub course: &'a Description,
    pub contents: &'a Contents<'a>,
    pub sink: &'a mut dyn Sink,
    /// The error for the first number that was too large. Only its low bits were written.
    pub overflow: Option<Error>,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(
        course: &'a Description,
        contents: &'a Contents<'a>,
        sink: &'a mut dyn Sink,
    ) -> Self {
        Self { course, contents, sink, overflow: None }
    }

    /// Writes a number in the course's orders of bits and bytes. `what` names it in an error.
    pub(crate) fn number(&mut self, value: u64, form: Form, what: &'static str) {
        let most = self.course.most(form);
        if value > most {
            let format = self.course.origin.name;
            self.overflow.get_or_insert(Error::NumberTooLarge { what, value, format, most });
        }
        self.unchecked(value, form);
    }

    pub(crate) fn unchecked(&mut self, value: u64, form: Form) {
        match form {
            Form::Bits(width) => self.sink.put(self.course.arrange(value, width), width),
            Form::Decimal => self.bytes(value.to_string().as_bytes()),
        }
    }

    pub(crate) fn bytes(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.sink.put(self.course.arrange(byte.into(), 8), 8);
        }
    }

    pub(crate) fn mark(&mut self, mark: &[bool]) {
        self.sink.put(number_of(mark), mark.len() as u32);
    }

    pub(crate) fn zeros(&mut self, count: u64) {
        self.sink.put(0, count as u32);
    }
}
