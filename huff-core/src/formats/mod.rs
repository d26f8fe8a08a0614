//! File formats. Nothing here knows about paths or terminals.

pub mod native;

use crate::{Error, Result};
use std::io::{ErrorKind, Read};

/// How many bytes a file has on each side of the coder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sizes {
    /// The size before encoding.
    pub original: u64,
    /// The size after encoding, without any side file.
    pub compressed: u64,
}

/// Reads until `buffer` is full or the input ends, and returns how much was read.
pub(crate) fn read_up_to(input: &mut impl Read, buffer: &mut [u8]) -> Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match input.read(&mut buffer[filled..]) {
            Ok(0) => break,
            Ok(len) => filled += len,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(Error::Read(error)),
        }
    }
    Ok(filled)
}

/// The first `len` bytes of a scratch buffer, which grows to fit and is never cleared.
pub(crate) fn scratch(buffer: &mut Vec<u8>, len: usize) -> &mut [u8] {
    if buffer.len() < len {
        // Fresh zeroed pages cost nothing until they are touched; `resize` would touch them all.
        *buffer = vec![0; len];
    }
    &mut buffer[..len]
}
