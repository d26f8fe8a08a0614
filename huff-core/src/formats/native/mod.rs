//! The native format, `huff`. `docs/format.md` defines it.

mod adapters;
mod chunk_decoder;
mod chunk_encoder;
mod decoder;
mod encoder;
pub mod frame;
pub mod layout;
mod parallel;
mod plan;
mod table;

pub use adapters::{Reader, Writer};
pub use chunk_encoder::ChunkEncoder;
pub use decoder::{ChunkBuffers, Decoder, check_size, decompress, decompressed_len};
pub use encoder::{Encoder, compress, max_compressed_len};

/// The most original bytes in a chunk.
pub const CHUNK: usize = 1 << 20;
