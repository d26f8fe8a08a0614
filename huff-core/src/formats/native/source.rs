//! Where threads get their chunks.

use crate::buffer::read_some;
use crate::error::{Error, Result};
use std::io::{self, BufReader, ErrorKind, Read, Seek, SeekFrom};

/// A positioned source buffers only chunk headers. Each payload is read by the thread that codes it.
const HEADER_BUFFER_LEN: usize = 64;

/// Something that several threads can read at once, each at its own offset.
pub trait ReadAt: Sync {
    /// Reads some of the bytes from `offset` on, and says how many. Zero means the end.
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize>;

    /// How many bytes there are now, if that is known. It is asked before and after a coding, so
    /// that a source which shrinks meanwhile is an error and not a short result.
    fn current_len(&self) -> Option<u64> {
        None
    }
}

#[cfg(any(unix, windows))]
impl ReadAt for std::fs::File {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        #[cfg(unix)]
        return std::os::unix::fs::FileExt::read_at(self, buffer, offset);
        #[cfg(windows)]
        return std::os::windows::fs::FileExt::seek_read(self, buffer, offset);
    }

    fn current_len(&self) -> Option<u64> {
        self.metadata().ok().map(|metadata| metadata.len())
    }
}

/// The input of [`Encoder::compress_between`](crate::Encoder::compress_between) and
/// [`Decoder::decompress_between`](crate::Decoder::decompress_between).
#[non_exhaustive]
pub enum Source<'a> {
    /// Threads take turns to read it.
    Stream(&'a mut (dyn Read + Send)),
    /// Threads read it in parallel, from offset 0 to the first end that one of them meets. A file
    /// that shrinks before it is read to its end gives [`Error::InputChanged`].
    Positioned(&'a dyn ReadAt),
}

/// One thread's place in a positioned source.
pub(crate) struct OffsetReader<'a> {
    source: &'a dyn ReadAt,
    offset: u64,
}

impl Read for OffsetReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.source.read_at(buffer, self.offset)?;
        self.offset += len as u64;
        Ok(len)
    }
}

impl Seek for OffsetReader<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.offset = match to {
            SeekFrom::Start(offset) => offset,
            SeekFrom::Current(by) => self.offset.saturating_add_signed(by),
            SeekFrom::End(_) => return Err(ErrorKind::Unsupported.into()),
        };
        Ok(self.offset)
    }
}

/// A source that is being read. One thread at a time has it.
pub(crate) enum OpenSource<'a> {
    Stream(BufReader<&'a mut (dyn Read + Send)>),
    Positioned { reader: BufReader<OffsetReader<'a>>, len_at_start: Option<u64> },
}

impl<'a> OpenSource<'a> {
    pub(crate) fn new(source: Source<'a>) -> Self {
        match source {
            Source::Stream(stream) => Self::Stream(BufReader::new(stream)),
            Source::Positioned(source) => {
                let start = OffsetReader { source, offset: 0 };
                let reader = BufReader::with_capacity(HEADER_BUFFER_LEN, start);
                Self::Positioned { reader, len_at_start: source.current_len() }
            }
        }
    }

    pub(crate) fn reader(&mut self) -> &mut dyn Read {
        match self {
            Self::Stream(reader) => reader,
            Self::Positioned { reader, .. } => reader,
        }
    }

    /// Skips the next `len` bytes, and returns a reader that can get them later, out of turn.
    /// `None` for a stream, which must be read now.
    pub(crate) fn defer(&mut self, len: usize) -> Result<Option<OffsetReader<'a>>> {
        let Self::Positioned { reader, .. } = self else { return Ok(None) };
        let offset = reader.stream_position().map_err(Error::Read)?;
        reader.seek_relative(len as i64).map_err(Error::Read)?;
        Ok(Some(OffsetReader { source: reader.get_ref().source, offset }))
    }

    /// Whether `len` more bytes, at least one, are known to follow. A stream cannot tell.
    pub(crate) fn has_ahead(&mut self, len: usize) -> Result<bool> {
        let Self::Positioned { reader, .. } = self else { return Ok(false) };
        let offset = reader.stream_position().map_err(Error::Read)? + len as u64 - 1;
        let mut last_byte = OffsetReader { source: reader.get_ref().source, offset };
        Ok(read_some(&mut last_byte, &mut [0])? == 1)
    }

    /// Fails if only `bytes_read` were found because the source has shrunk.
    pub(crate) fn check_not_shrunk(&self, bytes_read: u64) -> Result<()> {
        let &Self::Positioned { ref reader, len_at_start: Some(len_at_start) } = self else {
            return Ok(());
        };
        // Some files, such as those of /sys, always claim more than they hold.
        let has_changed = reader.get_ref().source.current_len() != Some(len_at_start);
        if bytes_read < len_at_start && has_changed { Err(Error::InputChanged) } else { Ok(()) }
    }
}
