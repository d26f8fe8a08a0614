//! One bit stream with any tree, as the course formats have it.

mod decode;
mod encode;

pub(crate) use decode::{Stop, StreamDecoder};
pub(crate) use encode::StreamEncoder;
