//! Huffman coding.

mod bits;
mod code;
mod error;
mod formats;
mod kernels;

pub use error::{Error, Result};
pub use formats::Sizes;
pub use formats::native::{
    Decoder, Encoder, Reader, Writer, compress, decompress, decompressed_len, max_compressed_len,
};
pub use kernels::Kernel;
