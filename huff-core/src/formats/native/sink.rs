//! Where threads put their chunks.

use crate::error::{Error, Result};
use std::io::{self, BufWriter, ErrorKind, Write};

/// Something that several threads can write at once, each at its own offset and in any order.
pub trait WriteAt: Sync {
    /// Writes some of `bytes` at `offset`, and says how many.
    fn write_at(&self, bytes: &[u8], offset: u64) -> io::Result<usize>;

    /// Is called once, when all is written, with the length of the result. Whatever lies beyond
    /// that is old, and should be dropped. The default does nothing.
    fn end_at(&self, _len: u64) -> io::Result<()> {
        Ok(())
    }
}

/// The result replaces all that the file held. A file that is open for appending is refused,
/// because the system would ignore the offsets.
#[cfg(any(unix, windows))]
impl WriteAt for std::fs::File {
    #[cfg(unix)]
    fn write_at(&self, bytes: &[u8], offset: u64) -> io::Result<usize> {
        refuse_appending(self)?;
        std::os::unix::fs::FileExt::write_at(self, bytes, offset)
    }

    /// Here it is `end_at` that fails on a file that is open for appending.
    #[cfg(windows)]
    fn write_at(&self, bytes: &[u8], offset: u64) -> io::Result<usize> {
        std::os::windows::fs::FileExt::seek_write(self, bytes, offset)
    }

    fn end_at(&self, len: u64) -> io::Result<()> {
        #[cfg(unix)]
        refuse_appending(self)?;
        // A device has no length to set.
        let is_regular = self.metadata().is_ok_and(|metadata| metadata.is_file());
        if is_regular { self.set_len(len) } else { Ok(()) }
    }
}

#[cfg(unix)]
fn refuse_appending(file: &std::fs::File) -> io::Result<()> {
    if rustix::fs::fcntl_getfl(file)?.contains(rustix::fs::OFlags::APPEND) {
        let cause = "a file that is open for appending has no offsets; use Sink::Stream";
        return Err(io::Error::new(ErrorKind::InvalidInput, cause));
    }
    Ok(())
}

/// The output of [`Encoder::compress_between`](crate::Encoder::compress_between) and
/// [`Decoder::decompress_between`](crate::Decoder::decompress_between).
#[non_exhaustive]
pub enum Sink<'a> {
    /// Threads take turns to write it, and flush it after each chunk.
    Stream(&'a mut (dyn Write + Send)),
    /// Threads write it in parallel, from offset 0, and it is then cut to the result's length. So
    /// a file must have no other writer. To append to one, or to share it, use `Stream`.
    Positioned(&'a dyn WriteAt),
}

/// One thread's place in a positioned sink.
struct OffsetWriter<'a> {
    sink: &'a dyn WriteAt,
    offset: u64,
}

impl Write for OffsetWriter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.sink.write_at(bytes, self.offset)?;
        self.offset += len as u64;
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A sink that is being written. One thread at a time has it, in the order of the chunks.
pub(crate) enum OpenSink<'a> {
    Stream(BufWriter<&'a mut (dyn Write + Send)>),
    /// The first `reserved` bytes belong to earlier chunks.
    Positioned {
        sink: &'a dyn WriteAt,
        reserved: u64,
    },
    /// What is still free of the caller's buffer.
    Slice(&'a mut [u8]),
}

/// Room in a sink for one chunk, which can be filled out of turn. `None` once it is filled.
#[derive(Default)]
pub(crate) struct Reservation<'a>(Option<Box<dyn Write + 'a>>);

/// A function that writes one chunk.
pub(crate) trait WriteChunk: FnOnce(&mut dyn Write) -> io::Result<()> {}

impl<F: FnOnce(&mut dyn Write) -> io::Result<()>> WriteChunk for F {}

impl<'a> OpenSink<'a> {
    pub(crate) fn new(sink: Sink<'a>) -> Self {
        match sink {
            Sink::Stream(stream) => Self::Stream(BufWriter::new(stream)),
            Sink::Positioned(sink) => Self::Positioned { sink, reserved: 0 },
        }
    }

    /// Sets aside room for the `len` bytes that `write` gives. A stream cannot, so it takes them now.
    pub(crate) fn reserve(
        &mut self,
        len: usize,
        write: impl WriteChunk,
    ) -> Result<Reservation<'a>> {
        match self {
            Self::Stream(stream) => {
                write(stream).map_err(Error::Write)?;
                stream.flush().map_err(Error::Write)?;
                Ok(Reservation(None))
            }
            Self::Positioned { sink, reserved } => {
                let room = OffsetWriter { sink: *sink, offset: *reserved };
                *reserved += len as u64;
                Ok(Reservation(Some(Box::new(BufWriter::new(room)))))
            }
            Self::Slice(free) => match free.split_off_mut(..len) {
                Some(room) => Ok(Reservation(Some(Box::new(room)))),
                None => Err(Error::Write(ErrorKind::WriteZero.into())),
            },
        }
    }

    /// Writes the last bytes, and ends the sink after them.
    pub(crate) fn finish(mut self, bytes: &[u8]) -> Result<()> {
        let write = |out: &mut dyn Write| out.write_all(bytes);
        self.reserve(bytes.len(), write)?.fill(write)?;
        match self {
            Self::Positioned { sink, reserved } => sink.end_at(reserved).map_err(Error::Write),
            Self::Stream(_) | Self::Slice(_) => Ok(()),
        }
    }
}

impl Reservation<'_> {
    pub(crate) fn fill(&mut self, write: impl WriteChunk) -> Result<()> {
        let Some(mut room) = self.0.take() else { return Ok(()) };
        write(&mut room).map_err(Error::Write)?;
        room.flush().map_err(Error::Write)
    }
}
