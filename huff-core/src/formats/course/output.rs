//! Where the bytes of a course file go as they are decoded.

use crate::code::histogram::Histogram;
use crate::error::{Error, Result};
use crc32fast::Hasher;
use std::io::Write;

/// How much of a run is handed over at a time.
const RUN_PIECE: u64 = 256 * 1024;

pub(crate) trait Output {
    fn put(&mut self, bytes: &[u8]) -> Result<()>;

    /// Takes `len` copies of `byte`. A few bytes of a file can claim 2^64 of them, so whoever only
    /// counts or compares must do this in one step.
    fn put_run(&mut self, byte: u8, len: u64) -> Result<()> {
        let piece = vec![byte; len.min(RUN_PIECE) as usize];
        let mut left = len;
        while left > 0 {
            let now = left.min(RUN_PIECE);
            self.put(&piece[..now as usize])?;
            left -= now;
        }
        Ok(())
    }

    /// Is called before waiting for the end of the file, which may be long in coming.
    fn flush(&mut self) -> Result<()> {
        Ok(())
    }
}

/// Any writer.
pub(crate) struct Writing<W>(pub W);

impl<W: Write> Output for Writing<W> {
    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.0.write_all(bytes).map_err(Error::Write)
    }

    fn flush(&mut self) -> Result<()> {
        self.0.flush().map_err(Error::Write)
    }
}

/// For a file that is only checked.
pub(crate) struct Discard;

impl Output for Discard {
    fn put(&mut self, _: &[u8]) -> Result<()> {
        Ok(())
    }

    fn put_run(&mut self, _: u8, _: u64) -> Result<()> {
        Ok(())
    }
}

impl Output for Histogram {
    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.add(bytes);
        Ok(())
    }

    fn put_run(&mut self, byte: u8, len: u64) -> Result<()> {
        self.0[usize::from(byte)] += len;
        Ok(())
    }
}

impl Output for Hasher {
    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.update(bytes);
        Ok(())
    }
}
