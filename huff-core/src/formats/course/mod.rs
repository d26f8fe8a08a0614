//! The five course formats. Each is a [`Course`]: a header, a queue rule and an ending. One encoder
//! and one decoder serve them all.

pub mod bc;
mod body;
pub mod cs133;
pub mod cs245;
mod decode;
pub mod duke;
mod encode;
pub mod header;
pub mod rutgers;
mod side_file;
mod ties;
pub mod window;

pub use decode::{Trace, decode};
pub use encode::{Coding, Source, count_all, encode};
pub use side_file::Codes;
pub use ties::Ties;

use crate::code::histogram::Histogram;
use crate::code::queue::Rule;
use crate::code::tree::Symbol;
use crate::error::Result;
use header::{HeaderReader, TreeSource};
use std::io::{Read, Seek};

/// Symbols with their weights, in the order in which they enter the queue.
pub type Leaves = Vec<(Symbol, u64)>;

pub trait ReadSeek: Read + Seek {}
impl<T: Read + Seek> ReadSeek for T {}

/// All that sets one course's format apart.
pub struct Course {
    pub name: &'static str,
    /// The course in words, and its number, which serves as another name.
    pub title: &'static str,
    pub number: &'static str,
    pub extension: &'static str,
    /// Whether `extension` takes the place of a final `.txt`.
    pub replaces_txt: bool,
    pub side_extension: Option<&'static str>,
    pub magic: &'static [u8],
    /// Whether a file's first bytes mark it as this format's.
    pub recognises: fn(&[u8]) -> bool,
    pub leaves: fn(&Histogram) -> Leaves,
    pub rule: fn(Option<Ties>) -> Rule,
    /// The bits between the magic number and the first code.
    pub write_header: fn(&Coding) -> Result<Vec<bool>>,
    /// Reads from the start of the file to the first code.
    pub read_header: fn(&mut HeaderReader) -> Result<TreeSource>,
    pub ending: Ending,
    /// Why the course's own programs could not read this file.
    pub unreadable: fn(&Coding) -> Option<&'static str>,
}

/// How a reader knows where the codes stop.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    /// The end symbol's code, then zeros. Holds the likeliest reason for it to be missing.
    EndSymbol(&'static str),
    /// One more byte padded with zeros, then a byte that says how many of its bits are valid.
    ValidBits,
    /// The header counts the symbols. Zeros follow them.
    Counted,
    /// The codes run to the last bit of the file.
    LastBit,
}

/// A leaf for each byte that occurs, in ascending order.
fn ascending(histogram: &Histogram) -> Leaves {
    histogram.occurring().map(|(byte, count)| (byte.into(), count)).collect()
}

/// For a course whose programs read characters, not bytes.
fn unless_ascii(coding: &Coding) -> Option<&'static str> {
    let is_ascii = coding.histogram.occurring().all(|(byte, _)| byte.is_ascii());
    (!is_ascii).then_some("they read ASCII only, and it has bytes over 127")
}
