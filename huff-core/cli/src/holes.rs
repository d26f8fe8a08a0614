//! Leaving runs of zeros as holes, so that a sparse file comes back sparse.

use crate::system;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};

/// File systems leave out whole blocks, and few have larger ones.
const BLOCK: usize = 4096;

/// Where a file that is written from front to back stands.
pub struct Holes {
    /// How long the file is.
    written: u64,
    /// How many zeros follow that, but are not in the file yet.
    skipped: u64,
}

impl Holes {
    /// `None` unless what is skipped in `file` will read as zeros.
    pub fn in_file(mut file: &File) -> Option<Self> {
        let len = system::regular_metadata(file)?.len();
        let is_at_end = file.stream_position().ok()? == len;
        (is_at_end && system::can_leave_holes(file)).then_some(Self { written: len, skipped: 0 })
    }

    /// Writes or skips the first of `bytes`, and says how many.
    pub fn write(&mut self, mut file: &File, bytes: &[u8]) -> io::Result<usize> {
        let into_block = ((self.written + self.skipped) % BLOCK as u64) as usize;
        let (first, rest) = bytes.split_at(bytes.len().min(BLOCK - into_block));
        let is_hole = is_zero(first);
        let alike = rest.chunks(BLOCK).take_while(|block| is_zero(block) == is_hole);
        let len = first.len() + alike.map(<[u8]>::len).sum::<usize>();
        if is_hole {
            self.skipped += len as u64;
            return Ok(len);
        }
        self.catch_up(file)?;
        let len = file.write(&bytes[..len])?;
        self.written += len as u64;
        Ok(len)
    }

    /// Makes the file as long as all that it was given.
    pub fn catch_up(&mut self, mut file: &File) -> io::Result<()> {
        if self.skipped == 0 {
            return Ok(());
        }
        let end = self.written + self.skipped;
        if file.set_len(end).is_ok() {
            file.seek(SeekFrom::Start(end))?;
        } else {
            // Some network disks take a file only byte after byte.
            io::copy(&mut io::repeat(0).take(self.skipped), &mut file)?;
        }
        (self.written, self.skipped) = (end, 0);
        Ok(())
    }
}

fn is_zero(bytes: &[u8]) -> bool {
    bytes == &[0; BLOCK][..bytes.len()]
}
