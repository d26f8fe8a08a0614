//! The input of a `Reader`: where it stands, and the part of a header that has arrived.

use std::io::{self, Read, Seek, SeekFrom};

/// An input that knows how far it is from where it began.
pub(crate) struct Tracked<R> {
    pub inner: R,
    offset: u64,
}

impl<R> Tracked<R> {
    pub(crate) fn new(inner: R) -> Self {
        Self { inner, offset: 0 }
    }
}

impl<R: Read> Read for Tracked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.inner.read(buffer)?;
        self.offset += len as u64;
        Ok(len)
    }
}

impl<R: Seek> Tracked<R> {
    /// Leaves the input alone if it is there already, so that a repeated call cannot block again.
    pub(crate) fn move_to(&mut self, offset: u64) -> io::Result<()> {
        if offset != self.offset {
            self.inner.seek_relative(offset.wrapping_sub(self.offset) as i64)?;
            self.offset = offset;
        }
        Ok(())
    }

    /// After a move past the end: where that end is, or else where the input stands.
    pub(crate) fn find_end(&mut self) -> u64 {
        if let Ok(here) = self.inner.stream_position()
            && let Ok(end) = self.inner.seek(SeekFrom::End(0))
        {
            self.offset = self.offset.wrapping_add(end).wrapping_sub(here);
        }
        self.offset
    }
}

/// Gives the bytes that were `seen` before, then new ones, which it adds to them.
pub(crate) struct Replay<'a, R> {
    seen: &'a mut Vec<u8>,
    given: usize,
    input: &'a mut R,
}

impl<'a, R> Replay<'a, R> {
    pub(crate) fn new(seen: &'a mut Vec<u8>, input: &'a mut R) -> Self {
        Self { seen, given: 0, input }
    }
}

impl<R: Read> Read for Replay<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut len = (&self.seen[self.given..]).read(buffer)?;
        if len == 0 {
            len = self.input.read(buffer)?;
            self.seen.extend_from_slice(&buffer[..len]);
        }
        self.given += len;
        Ok(len)
    }
}
