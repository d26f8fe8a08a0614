//! The native format, `huff`. `docs/format.md` defines it.

pub(crate) mod chunk_decoder;
pub(crate) mod chunk_encoder;
pub(crate) mod decoder;
mod encoder;
pub(crate) mod frame;
mod header;
mod index;
pub(crate) mod layout;
mod parallel;
mod part_decoder;
pub(crate) mod part_encoder;
pub(crate) mod payload;
mod payload_decoder;
pub(crate) mod payload_encoder;
mod plan;
mod probe;
mod reader;
mod sink;
mod source;
pub(crate) mod table;
mod tracked;
mod writer;

pub(crate) use decoder::check_size;
pub use decoder::{Decoder, decompress, decompressed_len};
pub use encoder::{Encoder, compress, max_compressed_len};
pub use reader::Reader;
pub use sink::{Sink, WriteAt};
pub use source::{ReadAt, Source};
pub use writer::{AutoFinishWriter, Writer};

use std::io::{self, ErrorKind};

/// The most original bytes in a chunk.
pub(crate) const CHUNK: usize = 1 << 20;

/// Whether the call that gave `error` may simply be made again.
fn is_transient(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut)
}

/// What an adapter says after a final error.
fn failed_before() -> io::Error {
    io::Error::other("the stream is unusable after an earlier error")
}
