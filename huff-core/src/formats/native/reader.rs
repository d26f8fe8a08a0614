//! The native format behind `Read`.

use super::decoder::{ChunkBuffers, Decoder};
use super::frame::{FrameReader, Step};
use super::{failed_before, is_transient};
use crate::error::{Error, Result};
use crate::kernels::Kernel;
use std::io::{self, BufRead, Read};
use std::ops::Range;

/// Restores compressed data as it is read. No byte comes out before its chunk has been checked,
/// and reading to the end also checks the end mark.
///
/// After `WouldBlock` or `TimedOut`, make the same call again: nothing is lost or repeated. Any
/// other error is final.
///
/// It takes no byte from its input that it does not need. That costs a few small reads for each
/// chunk, so put a `BufReader` around a file or socket that holds very many short ones.
///
/// ```
/// use std::io::Read;
///
/// let message = [&huff_core::compress(b"the body")[..], b"a trailer"].concat();
/// let mut reader = huff_core::Reader::new(&message[..]).single_stream();
/// let mut body = String::new();
/// reader.read_to_string(&mut body)?;
/// assert_eq!((&body[..], reader.into_inner()), ("the body", &b"a trailer"[..]));
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Reader<R> {
    input: R,
    kernel: Kernel,
    frame: FrameReader,
    /// What has arrived of the next header.
    partial_header: Vec<u8>,
    chunk: ChunkBuffers,
    awaits_payload: bool,
    /// The part of the decoded chunk that is still to be given out.
    unread: Range<usize>,
    is_single_stream: bool,
    has_failed: bool,
}

impl Decoder {
    /// An adapter that restores `input` as it is read, with this decoder's kernel and limit.
    pub fn reader<R: Read>(self, input: R) -> Reader<R> {
        Reader {
            input,
            kernel: self.kernel,
            frame: FrameReader::new(self.max_size),
            partial_header: Vec::new(),
            chunk: ChunkBuffers::default(),
            awaits_payload: false,
            unread: 0..0,
            is_single_stream: false,
            has_failed: false,
        }
    }
}

impl<R> Reader<R> {
    /// Stops at the end of the first stream, and leaves what follows it unread in the input.
    /// Otherwise joined streams are read as one, and anything else after them is an error.
    #[must_use]
    pub fn single_stream(self) -> Self {
        Self { is_single_stream: true, ..self }
    }

    /// The input.
    pub fn get_ref(&self) -> &R {
        &self.input
    }

    /// The input. Reading from it before the end of the stream damages the stream.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.input
    }

    /// Gives the input back where it stands, without checking the rest of the stream.
    pub fn into_inner(self) -> R {
        self.input
    }
}

impl<R: Read> Reader<R> {
    /// A reader with the fastest kernel and no limit on size. [`Decoder::reader`] makes others.
    pub fn new(input: R) -> Self {
        Decoder::new().reader(input)
    }

    /// Checks the rest of the stream, discarding its bytes, and gives the input back.
    pub fn finish(mut self) -> Result<R> {
        self.skip_to_end()?;
        Ok(self.input)
    }

    /// As [`finish`](Self::finish), but keeps the reader, so that it can be called again after
    /// `WouldBlock`.
    pub fn try_finish(&mut self) -> io::Result<()> {
        Ok(self.skip_to_end()?)
    }

    fn skip_to_end(&mut self) -> Result<()> {
        while self.advance()? {}
        Ok(())
    }

    /// Decodes the next chunk. False at the end.
    fn advance(&mut self) -> Result<bool> {
        if self.has_failed {
            return Err(Error::Read(failed_before()));
        }
        self.unread = 0..0;
        let result = self.decode_next_chunk();
        self.has_failed = match &result {
            Ok(_) => false,
            Err(Error::Read(error)) => !is_transient(error),
            Err(_) => true,
        };
        result
    }

    fn decode_next_chunk(&mut self) -> Result<bool> {
        while !self.awaits_payload {
            if self.is_single_stream && self.frame.is_after_stream() {
                return Ok(false);
            }
            match self.read_header()? {
                Step::Chunk(header) => {
                    self.chunk.expect(header);
                    self.awaits_payload = true;
                }
                Step::EndMark => {}
                Step::EndOfInput => return Ok(false),
            }
        }
        self.chunk.read_payload(&mut self.input)?;
        self.awaits_payload = false;
        self.chunk.decode(self.kernel)?;
        self.unread = 0..self.chunk.decoded().len();
        Ok(true)
    }

    /// A header that arrives in parts is parsed again from its start, until it is whole.
    fn read_header(&mut self) -> Result<Step> {
        let mut frame = self.frame.clone();
        let mut input = Replay { seen: &mut self.partial_header, at: 0, input: &mut self.input };
        let step = frame.step(&mut input, &mut |_, _, _, _| {})?;
        self.frame = frame;
        self.partial_header.clear();
        Ok(step)
    }
}

/// Gives the bytes that were `seen` before, then new ones, which it adds to them.
struct Replay<'a, R> {
    seen: &'a mut Vec<u8>,
    at: usize,
    input: &'a mut R,
}

impl<R: Read> Read for Replay<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut len = (&self.seen[self.at..]).read(buffer)?;
        if len == 0 {
            len = self.input.read(buffer)?;
            self.seen.extend_from_slice(&buffer[..len]);
        }
        self.at += len;
        Ok(len)
    }
}

impl<R: Read> BufRead for Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.unread.is_empty() && !self.advance()? {
            return Ok(&[]);
        }
        Ok(&self.chunk.decoded()[self.unread.clone()])
    }

    fn consume(&mut self, len: usize) {
        self.unread.start += len.min(self.unread.len());
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if buffer.is_empty() {
            return Ok(0);
        }
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}

impl<R> std::fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Reader").field("kernel", &self.kernel).finish_non_exhaustive()
    }
}
