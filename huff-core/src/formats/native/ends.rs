//! Where threads get their chunks, and where they put them.

use crate::error::{Error, Result};
use std::io::{self, BufReader, BufWriter, ErrorKind, Read, Seek, SeekFrom, Write};

/// Something that several threads can read at once, each at its own offset.
pub trait ReadAt: Sync {
    /// Reads some of the bytes from `offset` on, and says how many. Zero means the end.
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize>;
}

/// Something that several threads can write at once, each at its own offset and in any order.
pub trait WriteAt: Sync {
    /// Writes some of `bytes` at `offset`, and says how many.
    fn write_at(&self, bytes: &[u8], offset: u64) -> io::Result<usize>;
}

#[cfg(any(unix, windows))]
impl ReadAt for std::fs::File {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        #[cfg(unix)]
        return std::os::unix::fs::FileExt::read_at(self, buffer, offset);
        #[cfg(windows)]
        return std::os::windows::fs::FileExt::seek_read(self, buffer, offset);
    }
}

/// The file must not be open for appending, under which Linux ignores the offset.
#[cfg(any(unix, windows))]
impl WriteAt for std::fs::File {
    fn write_at(&self, bytes: &[u8], offset: u64) -> io::Result<usize> {
        #[cfg(unix)]
        return std::os::unix::fs::FileExt::write_at(self, bytes, offset);
        #[cfg(windows)]
        return std::os::windows::fs::FileExt::seek_write(self, bytes, offset);
    }
}

/// The input of [`Encoder::compress_between`](crate::Encoder::compress_between) and its twin.
#[non_exhaustive]
pub enum Source<'a> {
    /// Threads take turns to read it.
    Stream(&'a mut (dyn Read + Send)),
    /// Threads read it side by side, from offset 0 to the first end that one of them meets.
    Positioned(&'a dyn ReadAt),
}

/// The output of [`Encoder::compress_between`](crate::Encoder::compress_between) and its twin.
#[non_exhaustive]
pub enum Sink<'a> {
    /// Threads take turns to write it, and flush it after each chunk.
    Stream(&'a mut (dyn Write + Send)),
    /// Threads write it side by side, from offset 0.
    Positioned(&'a dyn WriteAt),
}

/// One thread's place in a positioned source or sink.
pub struct At<'a, T: ?Sized> {
    shared: &'a T,
    offset: u64,
}

pub type ReadingAt<'a> = At<'a, dyn ReadAt + 'a>;

impl Read for ReadingAt<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.shared.read_at(buffer, self.offset)?;
        self.offset += len as u64;
        Ok(len)
    }
}

impl Seek for ReadingAt<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.offset = match to {
            SeekFrom::Start(offset) => offset,
            SeekFrom::Current(by) => self.offset.saturating_add_signed(by),
            SeekFrom::End(_) => return Err(ErrorKind::Unsupported.into()),
        };
        Ok(self.offset)
    }
}

impl Write for At<'_, dyn WriteAt + '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.shared.write_at(bytes, self.offset)?;
        self.offset += len as u64;
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A source, as the thread whose turn it is sees it. Its buffer serves the chunk headers.
pub enum Inlet<'a> {
    Stream(BufReader<&'a mut (dyn Read + Send)>),
    Positioned(BufReader<ReadingAt<'a>>),
}

impl<'a> Inlet<'a> {
    pub fn new(source: Source<'a>) -> Self {
        match source {
            Source::Stream(stream) => Self::Stream(BufReader::new(stream)),
            Source::Positioned(shared) => {
                Self::Positioned(BufReader::with_capacity(64, At { shared, offset: 0 }))
            }
        }
    }

    /// Passes over `len` bytes, and gives a way to read them later. A stream cannot.
    pub fn put_off(&mut self, len: usize) -> Result<Option<ReadingAt<'a>>> {
        let Self::Positioned(reader) = self else { return Ok(None) };
        let offset = reader.stream_position().map_err(Error::Read)?;
        reader.seek_relative(len as i64).map_err(Error::Read)?;
        Ok(Some(At { shared: reader.get_ref().shared, offset }))
    }

    pub fn reader(&mut self) -> &mut dyn Read {
        match self {
            Self::Stream(reader) => reader,
            Self::Positioned(reader) => reader,
        }
    }
}

/// A sink, as the thread whose turn it is sees it.
pub enum Outlet<'a> {
    Stream(BufWriter<&'a mut (dyn Write + Send)>),
    Positioned(At<'a, dyn WriteAt + 'a>),
    Slice(&'a mut [u8]),
}

/// Room in a sink that is still to be filled, which can be done out of turn.
#[derive(Default)]
pub struct Slot<'a>(Option<Box<dyn Write + 'a>>);

impl<'a> Outlet<'a> {
    pub fn new(sink: Sink<'a>) -> Self {
        match sink {
            Sink::Stream(stream) => Self::Stream(BufWriter::new(stream)),
            Sink::Positioned(shared) => Self::Positioned(At { shared, offset: 0 }),
        }
    }

    /// Sets aside room for the `len` bytes that `write` gives. A stream takes them at once.
    pub fn reserve(&mut self, len: usize, write: impl Writing) -> Result<Slot<'a>> {
        let room: Box<dyn Write + 'a> = match self {
            Self::Stream(stream) => {
                write(stream).and_then(|()| stream.flush()).map_err(Error::Write)?;
                return Ok(Slot(None));
            }
            Self::Positioned(At { shared, offset }) => {
                let start = std::mem::replace(offset, *offset + len as u64);
                Box::new(BufWriter::new(At { shared: *shared, offset: start }))
            }
            Self::Slice(rest) => Box::new(
                rest.split_off_mut(..len).ok_or(Error::Write(ErrorKind::WriteZero.into()))?,
            ),
        };
        Ok(Slot(Some(room)))
    }

    /// Writes the last bytes.
    pub fn finish(mut self, bytes: &[u8]) -> Result<()> {
        let write = |out: &mut dyn Write| out.write_all(bytes);
        self.reserve(bytes.len(), write)?.fill(write)
    }
}

impl Slot<'_> {
    pub fn fill(&mut self, write: impl Writing) -> Result<()> {
        let Some(mut room) = self.0.take() else { return Ok(()) };
        write(&mut room).and_then(|()| room.flush()).map_err(Error::Write)
    }
}

/// A function that writes a chunk.
pub trait Writing: FnOnce(&mut dyn Write) -> io::Result<()> {}

impl<F: FnOnce(&mut dyn Write) -> io::Result<()>> Writing for F {}
