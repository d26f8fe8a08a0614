//! The codes of a side file, as they relate to formats and codecs.

use super::codec::Codec;
use super::course::{Codes, Coding, count_all};
use super::format::Format;
use crate::code::histogram::Histogram;
use crate::error::{Error, Result};
use std::io::Read;

impl Codes {
    /// The codes that `format` gives to `original`.
    pub fn from_original(format: Format, original: impl Read) -> Result<Self> {
        Codec::new(format).codes_of(original)
    }

    /// Whether they have an end symbol just where the format of `codec` needs one.
    pub fn suit(&self, codec: &Codec) -> bool {
        let course = codec.description().filter(|course| course.side_extension.is_some());
        course.is_some_and(|course| self.tree_for(course).is_ok())
    }

    /// The first format that these codes suit: `cs133` if they have an end symbol, else `rutgers`.
    pub fn format(&self) -> Format {
        if self.tree.has_end() { Format::Cs133 } else { Format::Rutgers }
    }
}

impl Codec {
    /// The codes that this format, if it has a side file, gives to `original`.
    pub fn codes_of(&self, original: impl Read) -> Result<Codes> {
        self.codes_for(|| count_all(original))
    }

    /// The same from the original's counts, which are asked for only if they are needed.
    pub(crate) fn codes_for(&self, count: impl FnOnce() -> Result<Histogram>) -> Result<Codes> {
        let course = self.course()?.filter(|course| course.side_extension.is_some());
        let course = course.ok_or(Error::Unsupported("this format holds its own codes"))?;
        Ok(Codes::new(course, Coding::new(course, count()?, None).tree))
    }
}
