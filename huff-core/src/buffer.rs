//! Filling and reusing buffers.

use crate::{Error, Result};
use std::io::{ErrorKind, Read};

/// Reads until `buffer` is full or the input ends, and returns how much was read.
pub fn read_up_to(input: &mut impl Read, buffer: &mut [u8]) -> Result<usize> {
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
pub fn scratch(buffer: &mut Vec<u8>, len: usize) -> &mut [u8] {
    if buffer.len() < len {
        // Fresh zeroed pages cost nothing until they are touched; `resize` would touch them all.
        *buffer = vec![0; len];
    }
    &mut buffer[..len]
}
