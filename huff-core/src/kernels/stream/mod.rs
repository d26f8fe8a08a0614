//! One bit stream with any tree, as the course formats have it.

mod decode;
mod encode;

pub use decode::{Stop, StreamDecoder};
pub use encode::StreamEncoder;
