//! Leaving runs of zeros as holes, so that a sparse file comes back sparse.

use huff_core::WriteAt;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::atomic::{AtomicU64, Ordering};

/// File systems leave out whole blocks, and few have larger ones.
const BLOCK: usize = 4096;

/// Where a file stands that we made, that is ours alone, and that is written from front to back.
#[derive(Default)]
pub(crate) struct Holes {
    /// How long the file is.
    written: u64,
    /// How many zeros follow that, but are not in the file yet.
    skipped: u64,
}

impl Holes {
    /// Writes or skips the first of `bytes`, and says how many.
    pub(crate) fn write(&mut self, mut file: &File, bytes: &[u8]) -> io::Result<usize> {
        let (is_hole, len) = first_stretch(bytes, self.written + self.skipped);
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
    pub(crate) fn catch_up(&mut self, mut file: &File) -> io::Result<()> {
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
        self.written = end;
        self.skipped = 0;
        Ok(())
    }
}

/// A file that threads write in any order, after what is in it already.
pub(crate) struct Positioned<'a> {
    file: &'a File,
    holes: &'a mut Holes,
    /// The greatest offset that was written or skipped to.
    end: AtomicU64,
}

impl Holes {
    /// `None` on a disk that takes a file only byte after byte.
    pub(crate) fn positioned<'a>(&'a mut self, file: &'a File) -> Option<Positioned<'a>> {
        self.catch_up(file).ok()?;
        file.set_len(self.written + 1).and_then(|()| file.set_len(self.written)).ok()?;
        Some(Positioned { file, holes: self, end: AtomicU64::new(0) })
    }
}

impl WriteAt for Positioned<'_> {
    fn write_at(&self, bytes: &[u8], offset: u64) -> io::Result<usize> {
        let in_file = self.holes.written + offset;
        let len = match first_stretch(bytes, in_file) {
            (true, len) => len,
            (false, len) => self.file.write_at(&bytes[..len], in_file)?,
        };
        self.end.fetch_max(offset + len as u64, Ordering::Relaxed);
        Ok(len)
    }
}

impl Positioned<'_> {
    /// Makes the file as long as all that it was given, and moves to its end.
    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.holes.written += self.end.into_inner();
        if self.file.metadata()?.len() < self.holes.written {
            self.file.set_len(self.holes.written)?;
        }
        self.file.seek(SeekFrom::Start(self.holes.written)).map(drop)
    }
}

/// Whether `bytes`, which go to `offset`, start with a hole, and how long they stay that way.
fn first_stretch(bytes: &[u8], offset: u64) -> (bool, usize) {
    let into_block = (offset % BLOCK as u64) as usize;
    let (first, rest) = bytes.split_at(bytes.len().min(BLOCK - into_block));
    let is_hole = is_zero(first);
    let alike = rest.chunks(BLOCK).take_while(|block| is_zero(block) == is_hole);
    (is_hole, first.len() + alike.map(<[u8]>::len).sum::<usize>())
}

fn is_zero(bytes: &[u8]) -> bool {
    bytes == &[0; BLOCK][..bytes.len()]
}
