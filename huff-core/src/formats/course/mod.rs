//! The course formats. One encoder and one decoder follow any [`Description`](super::description).
//!
//! To encode, `coding` builds the tree from the counts, `header` writes what precedes the codes,
//! and `encode` adds the codes. To decode, `decode` reads the header and finds the tree, and `body`
//! reads the codes through a `window` on the file. `unpacked` hides the order of the bits in a byte.

mod body;
mod coding;
mod decode;
mod encode;
pub(crate) mod header;
mod meter;
mod options;
pub(crate) mod output;
pub(crate) mod packing;
mod side_file;
mod side_lines;
pub(crate) mod unpacked;
mod warnings;
pub(crate) mod window;

pub(crate) use coding::Coding;
pub(crate) use decode::{HEAD_LEN, Trace, decode};
#[cfg(feature = "report")]
pub(crate) use encode::write;
pub(crate) use encode::{Original, count_all, encode};
pub(crate) use options::Options;
pub use side_file::Codes;

use std::io::{Read, Seek};

pub(crate) trait ReadSeek: Read + Seek {}
impl<T: Read + Seek> ReadSeek for T {}
