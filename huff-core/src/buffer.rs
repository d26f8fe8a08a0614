//! Filling, growing and reusing buffers.

use crate::error::{Error, Result};
use std::io::{self, ErrorKind, Read, Write};

/// Reads what has arrived, and waits only if nothing has. Zero means the end of the input.
pub(crate) fn read_some(input: &mut impl Read, buffer: &mut [u8]) -> Result<usize> {
    loop {
        match input.read(buffer) {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            result => return result.map_err(Error::Read),
        }
    }
}

/// Reads until `buffer` is full or the input ends, and returns how much was read.
pub(crate) fn read_up_to(input: &mut impl Read, buffer: &mut [u8]) -> Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match read_some(input, &mut buffer[filled..])? {
            0 => break,
            len => filled += len,
        }
    }
    Ok(filled)
}

/// The first `len` bytes of a scratch buffer, which grows to fit and is never cleared.
pub(crate) fn scratch(buffer: &mut Vec<u8>, len: usize) -> &mut [u8] {
    if buffer.len() < len {
        // Fresh zeroed pages cost nothing until they are touched; `resize` would touch them all.
        // The old buffer is freed first, so that the allocator can use its place again.
        *buffer = Vec::new();
        *buffer = vec![0; len];
    }
    &mut buffer[..len]
}

/// Holds `len` bytes of address space without touching them, if that much can be had. Work whose
/// allocations would abort the process asks here first.
pub(crate) fn try_claim(len: usize) -> Result<Vec<u8>> {
    let mut claim = Vec::new();
    claim.try_reserve_exact(len).map_err(|error| Error::Write(error.into()))?;
    // The compiler may otherwise drop an allocation that nothing uses, and assume that it worked.
    Ok(std::hint::black_box(claim))
}

/// Appends `len` zeros. Running out of memory is an error.
pub(crate) fn grow_zeroed(bytes: &mut Vec<u8>, len: usize) -> Result<()> {
    if bytes.is_empty() {
        // Only `vec!` gets fresh pages without writing to them, and it cannot report a failure.
        drop(try_claim(len)?);
        *bytes = vec![0; len];
    } else {
        bytes.try_reserve_exact(len).map_err(|error| Error::Write(error.into()))?;
        bytes.resize(bytes.len() + len, 0);
    }
    Ok(())
}

/// A vector to write to, for which running out of memory is an error and not an abort.
#[derive(Default)]
pub(crate) struct Growing(pub Vec<u8>);

impl Write for Growing {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.try_reserve(bytes.len())?;
        self.0.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
