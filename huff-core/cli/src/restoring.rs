//! Finding out whether an original may be removed.

use crate::choosing::{Hints, choose};
use crate::input::Input;
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::path::Path;

/// Whether `huff-decoder COMPRESSED`, without any option, would give all of `original`.
pub fn plain_decode_restores(compressed: &Path, original: &mut Input) -> bool {
    let mut check = || -> anyhow::Result<bool> {
        let mut file = Input::open(compressed)?;
        let codec = choose(&mut file, Hints::default())?.0.codec;
        original.rewind()?;
        codec.decode(file, Expecting { original, buffer: Vec::new() })?;
        Ok(original.read(&mut [0])? == 0)
    };
    check().unwrap_or(false)
}

/// A writer that takes only the next bytes of `original`.
struct Expecting<'a> {
    original: &'a mut Input,
    buffer: Vec<u8>,
}

impl Write for Expecting<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.buffer.resize(bytes.len(), 0);
        self.original.read_exact(&mut self.buffer)?;
        if self.buffer == bytes { Ok(bytes.len()) } else { Err(ErrorKind::InvalidData.into()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
