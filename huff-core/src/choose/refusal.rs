//! Why no format can be chosen for a file.

use crate::error::Error;
use crate::formats::format::Format;
use std::ffi::OsString;

/// Why no format can be chosen. A message names no file and no option: those are the caller's to add.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's comment explains its fields")]
pub enum Refusal {
    /// The file cannot be read, or is of no known format.
    #[error(transparent)]
    File(Error),
    /// The side file or the original called `name` cannot be read, or does not suit the file.
    #[error("{error}")]
    #[non_exhaustive]
    OtherFile { name: OsString, error: Error },
    /// The file has no bytes, and its name shows no format.
    #[error("is empty: not a compressed file of any known format")]
    Empty,
    /// The file is text, and so `not` of the format that its name or the user suggests.
    #[error("this is plain text, not a {} file", not.map_or("compressed", Format::name))]
    #[non_exhaustive]
    PlainText { not: Option<Format> },
    /// The file is the side file of `format`.
    #[error("this is a side file, which holds only codes")]
    #[non_exhaustive]
    IsSideFile { format: Format },
    /// The file's magic number shows another format than the user named.
    #[error("this is a {found} file, not {named}")]
    #[non_exhaustive]
    OtherFormat { found: Format, named: Format },
    /// The format needs a side file, and there is none. `usual` is the name that it would have.
    #[error("a {format} file does not hold its own codes")]
    #[non_exhaustive]
    NoSideFile { format: Format, usual: Option<OsString> },
    /// The side file called `name` is that of another format.
    #[error("has {} end symbol (-1 or 256), so it is no side file of {format}", if *has_end { "an" } else { "no" })]
    #[non_exhaustive]
    WrongSideFile { name: OsString, format: Format, has_end: bool },
    /// What was given as the original is the compressed file, and the other way round.
    #[error("the original and the compressed file are swapped")]
    Swapped,
}
