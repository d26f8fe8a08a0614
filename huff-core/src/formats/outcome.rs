//! What a successful coding has to tell.

use super::course::Codes;
use super::description::Ties;
use super::sizes::Sizes;
use crate::error::list;

/// What a successful [`Codec`](crate::Codec) call has to tell.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outcome {
    /// The sizes of the input and the output.
    pub sizes: Sizes,
    /// What the user should be told.
    pub warnings: Vec<Warning>,
    /// After encoding in a format with a side file: the codes, without which it cannot be decoded.
    pub codes: Option<Codes>,
}

impl From<Sizes> for Outcome {
    fn from(sizes: Sizes) -> Self {
        Self { sizes, ..Self::default() }
    }
}

/// Something that the user should know of, although the coding succeeded.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum Warning {
    /// The file was written, but needs this library to be read.
    #[error("the course's own programs cannot read the result: {cause}")]
    #[non_exhaustive]
    CourseCannotRead { cause: &'static str },
    /// Whole bytes follow the end code.
    #[error("{len} trailing byte(s) after the end code, from byte {offset}, were ignored")]
    #[non_exhaustive]
    TrailingBytes { offset: u64, len: u64 },
    /// Several tie rules fit a `bc` file, and give different text.
    #[error(
        "ambiguous: the tie rule {used} was used, but other text fits as well under {}",
        list(others)
    )]
    #[non_exhaustive]
    AmbiguousTies { used: Ties, others: Vec<Ties> },
}
