//! The codes of a side file, as they relate to formats and codecs.

use super::codec::Codec;
use super::course::{Codes, Coding, count_all};
use super::description::Description;
use super::format::Format;
use crate::code::census::Census;
use crate::error::{Error, Result};
use std::io::Read;

const NO_SIDE_FILE: &str = "this format holds its own codes";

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
    pub(crate) fn codes_for(&self, count: impl FnOnce() -> Result<Census>) -> Result<Codes> {
        let coding = Coding::new(self.course_with_side_file()?, count()?, None);
        Codes::of(&coding)?.ok_or(Error::Unsupported(NO_SIDE_FILE))
    }

    /// Reads a side file of this format. [`Codes::to_bytes`] writes one.
    ///
    /// ```
    /// use huff_core::{Codec, Format};
    ///
    /// let codec = Codec::new(Format::Cs225);
    /// let (file, outcome) = codec.encode_slice(b"gophers")?;
    /// let codes = codec.parse_codes(&outcome.codes.unwrap().to_bytes())?;
    /// assert_eq!(codec.codes(codes).decode_slice(&file)?.0, b"gophers");
    /// # Ok::<(), huff_core::Error>(())
    /// ```
    pub fn parse_codes(&self, side_file: &[u8]) -> Result<Codes> {
        Codes::parse_for(self.course_with_side_file()?, side_file)
    }

    fn course_with_side_file(&self) -> Result<&Description> {
        let course = self.course()?.filter(|course| course.side_extension.is_some());
        course.ok_or(Error::Unsupported(NO_SIDE_FILE))
    }
}
