//! The part of a course file that is in memory.

use super::unpacked::{MAX_HEADER_LEN, Unpacked};
use crate::buffer::read_some;
use crate::error::{Error, Result};
use std::io::{Seek, SeekFrom};

/// It holds any header, and any code.
pub(crate) const WINDOW: usize = MAX_HEADER_LEN;

pub(crate) struct Window<'a> {
    input: Unpacked<'a>,
    buffer: Vec<u8>,
    len: usize,
    start: u64,
    reaches_end_of_file: bool,
}

impl<'a> Window<'a> {
    /// A window that holds nothing yet.
    pub(crate) fn new(input: Unpacked<'a>) -> Self {
        Self { input, buffer: vec![0; WINDOW], len: 0, start: 0, reaches_end_of_file: false }
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.buffer[..self.len]
    }

    /// The offset of the first byte in the file.
    pub(crate) fn start(&self) -> u64 {
        self.start
    }

    pub(crate) fn end(&self) -> u64 {
        self.start + self.len as u64
    }

    pub(crate) fn reaches_end_of_file(&self) -> bool {
        self.reaches_end_of_file
    }

    pub(crate) fn input(&self) -> &Unpacked<'a> {
        &self.input
    }

    /// Takes in what has arrived, and no more, so that an open pipe holds nothing back. What lies
    /// before `needed_from` is dropped if room is short.
    pub(crate) fn read_on(&mut self, needed_from: u64) -> Result<()> {
        if self.reaches_end_of_file {
            return Ok(());
        }
        if self.len == WINDOW {
            self.drop_before(needed_from);
        }
        let len = read_some(&mut self.input, &mut self.buffer[self.len..])?;
        self.len += len;
        self.reaches_end_of_file = len == 0;
        Ok(())
    }

    fn drop_before(&mut self, offset: u64) {
        let dropped = (offset - self.start) as usize;
        self.buffer.copy_within(dropped..self.len, 0);
        self.start = offset;
        self.len -= dropped;
    }

    /// Moves on to start at `offset`, and fills up.
    pub(crate) fn slide_to(&mut self, offset: u64) -> Result<()> {
        self.drop_before(offset);
        while self.len < WINDOW && !self.reaches_end_of_file {
            self.read_on(offset)?;
        }
        Ok(())
    }

    pub(crate) fn rewind(&mut self) -> Result<()> {
        if self.start == 0 {
            return Ok(());
        }
        self.input.seek(SeekFrom::Current(-(self.end() as i64))).map_err(Error::Read)?;
        self.start = 0;
        self.len = 0;
        self.reaches_end_of_file = false;
        self.slide_to(0)
    }

    /// Skips to the end of the file, and gives its size.
    pub(crate) fn file_size(&mut self) -> Result<u64> {
        while !self.reaches_end_of_file {
            self.read_on(self.end())?;
        }
        Ok(self.end())
    }
}
