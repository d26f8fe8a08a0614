//! Huffman coding: a fast checksummed format of its own, and the formats of university courses.
//!
//! ```
//! let text = "how much wood would a woodchuck chuck".repeat(50);
//! let packed = huff_core::compress(text.as_bytes());
//! assert!(packed.len() < text.len() / 2);
//! assert_eq!(huff_core::decompress(&packed)?, text.as_bytes());
//! # Ok::<(), huff_core::Error>(())
//! ```
//!
//! | To do this | Use |
//! |---|---|
//! | Code a slice | [`compress`], [`decompress`] |
//! | Reuse buffers, cap the size, or code a stream on several threads | [`Encoder`], [`Decoder`] |
//! | Wrap a `Write` or a `Read` | [`Writer`], [`Reader`] |
//! | Read or write a course's format | [`Codec`], [`Format`], [`Description`] |
//! | Code a protocol's symbols with one fixed table | [`code::PrefixCode`] |
//! | Build a Huffman tree yourself, and read and write bits | [`code`], [`bits`] |
//! | Read a text file however it was saved | [`text`] |
//! | Explain a coding, or diagnose a broken file | `report`, a feature that is on by default |
//! | Find out which format a file is in, as the programs do | `choose`, with the same feature |

// Each layer uses only those before it.
mod error;

mod buffer;

pub mod text;

pub mod bits;

pub mod code;

mod kernels;

mod formats;

#[cfg(feature = "report")]
pub mod report;

#[cfg(feature = "report")]
pub mod choose;

pub use error::{Error, Result};
pub use formats::codec::Codec;
pub use formats::course::Codes;
pub use formats::description::{Description, Ties};
pub use formats::format::Format;
pub use formats::native::{
    AutoFinishWriter, Decoder, Encoder, ReadAt, Reader, Sink, Source, WriteAt, Writer, compress,
    decompress, decompressed_len, max_compressed_len,
};
pub use formats::outcome::{Outcome, Warning};
pub use formats::sizes::Sizes;
pub use kernels::Kernel;
