//! The course formats. One encoder and one decoder follow any [`Description`](super::description).

mod body;
mod coding;
mod decode;
mod encode;
pub mod header;
pub mod output;
pub mod packing;
pub mod quirks;
mod side_file;
mod ties;
pub mod window;

pub use coding::{Coding, Measures};
pub use decode::{Trace, decode};
pub use encode::{Source, count_all, encode};
pub use side_file::Codes;
pub use ties::Ties;
#[cfg(feature = "report")]
pub use {coding::tree_bits, encode::write};

use std::io::{Read, Seek};

pub trait ReadSeek: Read + Seek {}
impl<T: Read + Seek> ReadSeek for T {}
