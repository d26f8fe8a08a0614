//! The native format behind `Read` and `Write`.

use super::decoder::ChunkBuffers;
use super::frame::{FrameReader, FrameWriter};
use super::{CHUNK, Decoder, Encoder};
use crate::{Error, Kernel, Result};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::ops::Range;

/// What an adapter says after a failure, since it cannot tell where in the stream it now stands.
fn failed_before() -> io::Error {
    io::Error::other("the stream is unusable after an earlier error")
}

/// Compresses what is written to it.
///
/// You must call [`finish`](Self::finish). Dropping a writer writes nothing, because an error there
/// could not be reported; decoders refuse the unfinished stream. [`flush`](Write::flush) ends the
/// current chunk early, so that a reader can see all that was written so far.
///
/// ```
/// use std::io::{Read, Write};
///
/// let mut writer = huff_core::Writer::new(Vec::new());
/// write!(writer, "{} bottles of beer", 99)?;
/// let packed = writer.finish()?;
///
/// let mut text = String::new();
/// huff_core::Reader::new(&packed[..]).read_to_string(&mut text)?;
/// assert_eq!(text, "99 bottles of beer");
/// # Ok::<(), std::io::Error>(())
/// ```
#[must_use = "a stream is incomplete until `finish` is called"]
pub struct Writer<W> {
    output: W,
    encoder: Encoder,
    frame: FrameWriter,
    pending: Vec<u8>,
    failed: bool,
}

impl<W: Write> Writer<W> {
    /// A writer with the fastest kernel. [`Encoder::writer`] makes others.
    pub fn new(output: W) -> Self {
        Encoder::new().writer(output)
    }

    pub(super) fn with_encoder(encoder: Encoder, output: W) -> Self {
        Self { output, encoder, frame: FrameWriter::default(), pending: Vec::new(), failed: false }
    }

    /// Writes what is left and the end mark, flushes, and gives the output back.
    pub fn finish(mut self) -> Result<W> {
        self.write_pending(true).map_err(Error::Write)?;
        self.frame.end(&mut self.output).map_err(Error::Write)?;
        self.output.flush().map_err(Error::Write)?;
        Ok(self.output)
    }

    fn write_pending(&mut self, at_end: bool) -> io::Result<()> {
        if std::mem::replace(&mut self.failed, true) {
            return Err(failed_before());
        }
        if !self.pending.is_empty() {
            self.encoder.write_chunk(&self.pending, at_end, &mut self.frame, &mut self.output)?;
            self.pending.clear();
        }
        self.failed = false;
        Ok(())
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        if self.failed || self.pending.len() == CHUNK {
            self.write_pending(false)?;
        }
        let len = data.len().min(CHUNK - self.pending.len());
        self.pending.extend_from_slice(&data[..len]);
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.write_pending(false)?;
        self.output.flush()
    }
}

/// Restores compressed data as it is read. No byte comes out before its chunk has been checked.
///
/// Reading to the end also checks the end mark. [`Writer`] has an example.
pub struct Reader<R> {
    input: BufReader<R>,
    kernel: Kernel,
    frame: FrameReader,
    chunk: ChunkBuffers,
    unread: Range<usize>,
    failed: bool,
}

impl<R: Read> Reader<R> {
    /// A reader with the fastest kernel and no limit on size. [`Decoder::reader`] makes others.
    pub fn new(input: R) -> Self {
        Decoder::new().reader(input)
    }

    pub(super) fn with(kernel: Kernel, frame: FrameReader, input: R) -> Self {
        let (input, chunk) = (BufReader::new(input), ChunkBuffers::default());
        Self { input, kernel, frame, chunk, unread: 0..0, failed: false }
    }

    /// Checks the rest of the stream, discarding its bytes, and gives the input back.
    pub fn finish(mut self) -> Result<R> {
        while self.next_chunk()? {}
        Ok(self.input.into_inner())
    }

    fn next_chunk(&mut self) -> Result<bool> {
        if std::mem::replace(&mut self.failed, true) {
            return Err(Error::Read(failed_before()));
        }
        let found = self.chunk.read(&mut self.frame, &mut self.input)?;
        if found {
            self.chunk.decode(self.kernel)?;
            self.unread = 0..self.chunk.decoded().len();
        }
        self.failed = false;
        Ok(found)
    }
}

impl<R: Read> BufRead for Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.unread.is_empty() {
            self.next_chunk()?;
        }
        Ok(&self.chunk.decoded()[self.unread.clone()])
    }

    fn consume(&mut self, len: usize) {
        self.unread.start += len.min(self.unread.len());
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}

impl<W> std::fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Writer").field("encoder", &self.encoder).finish_non_exhaustive()
    }
}

impl<R> std::fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Reader").field("kernel", &self.kernel).finish_non_exhaustive()
    }
}
