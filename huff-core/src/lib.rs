//! Huffman coding.

mod bits;
mod buffer;
mod code;
mod error;
mod formats;
mod kernels;

pub use error::{Error, Result, Warning};
pub use formats::course::{Codes, Ties};
pub use formats::{Codec, Format, Outcome, Sizes};
pub use formats::native::{
    Decoder, Encoder, Reader, Writer, compress, decompress, decompressed_len, max_compressed_len,
};
pub use kernels::Kernel;
