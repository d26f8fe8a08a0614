//! The native format behind `Read`.

use super::chunk_decoder::ChunkBuffers;
use super::decoder::Decoder;
use super::frame::{FrameReader, Step};
use super::index::Index;
use super::{failed_before, is_transient};
use crate::buffer::read_some;
use crate::error::{Error, Result};
use crate::kernels::Kernel;
use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;

/// Restores compressed data as it is read. No byte comes out before its chunk has been checked,
/// and reading to the end also checks the end mark.
///
/// After `WouldBlock` or `TimedOut`, make the same call again: nothing is lost or repeated. Any
/// other error is final, unless a seek then leads past the damage.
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
    input: Counted<R>,
    kernel: Kernel,
    frame: FrameReader,
    index: Index,
    /// The offset in the original of the next byte to give out.
    position: u64,
    /// What has arrived of the next header.
    partial_header: Vec<u8>,
    chunk: ChunkBuffers,
    awaits_payload: bool,
    /// Where in the original the decoded chunk lies.
    decoded: Range<u64>,
    is_single_stream: bool,
    has_failed: bool,
}

impl Decoder {
    /// An adapter that restores `input` as it is read, with this decoder's kernel and limit.
    pub fn reader<R: Read>(self, input: R) -> Reader<R> {
        Reader {
            input: Counted { inner: input, offset: 0 },
            kernel: self.kernel,
            frame: FrameReader::new(self.max_size),
            index: Index::new(FrameReader::new(self.max_size)),
            position: 0,
            partial_header: Vec::new(),
            chunk: ChunkBuffers::default(),
            awaits_payload: false,
            decoded: 0..0,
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
        &self.input.inner
    }

    /// The input. Reading from it before the end of the stream damages the stream.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.input.inner
    }

    /// Gives the input back where it stands, without checking the rest of the stream.
    pub fn into_inner(self) -> R {
        self.input.inner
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
        Ok(self.input.inner)
    }

    /// As [`finish`](Self::finish), but keeps the reader, so that it can be called again after
    /// `WouldBlock`.
    pub fn try_finish(&mut self) -> io::Result<()> {
        Ok(self.skip_to_end()?)
    }

    fn skip_to_end(&mut self) -> Result<()> {
        loop {
            self.position = self.position.max(self.decoded.end);
            if !self.advance()? {
                return Ok(());
            }
        }
    }

    /// Decodes the next chunk. False at the end.
    fn advance(&mut self) -> Result<bool> {
        if self.has_failed {
            return Err(Error::Read(failed_before()));
        }
        let result = self.decode_next_chunk();
        self.has_failed = match &result {
            Ok(_) => false,
            Err(Error::Read(error)) => !is_transient(error),
            Err(_) => true,
        };
        result
    }

    fn decode_next_chunk(&mut self) -> Result<bool> {
        if !self.find_next_chunk()? {
            return Ok(false);
        }
        self.chunk.read_payload(&mut self.input)?;
        self.awaits_payload = false;
        self.chunk.decode(self.kernel)?;
        let end = self.frame.sizes().original;
        self.decoded = end - self.chunk.decoded().len() as u64..end;
        Ok(true)
    }

    /// Reads up to the next payload. False at the end.
    fn find_next_chunk(&mut self) -> Result<bool> {
        while !self.awaits_payload {
            if self.is_single_stream && self.frame.is_after_stream() {
                return Ok(false);
            }
            match self.read_header()? {
                Step::Chunk(header) => {
                    self.chunk.expect(header);
                    (self.awaits_payload, self.decoded) = (true, 0..0);
                }
                Step::EndMark => {}
                Step::EndOfInput => return Ok(false),
            }
        }
        Ok(true)
    }

    /// A header that arrives in parts is parsed again from its start, until it is whole.
    fn read_header(&mut self) -> Result<Step> {
        self.index.note(&self.frame);
        let mut frame = self.frame.clone();
        let mut input = Replay { seen: &mut self.partial_header, at: 0, input: &mut self.input };
        let step = frame.step(&mut input, &mut |_, _, _, _| {})?;
        self.frame = frame;
        self.partial_header.clear();
        Ok(step)
    }
}

/// Offsets are in the original, from where the reader began. A seek reads only chunk headers, and
/// remembers them; a read then decodes and checks the one chunk that it needs. After a seek has
/// failed, reads fail until another succeeds.
///
/// ```
/// use std::io::{Cursor, Read, Seek, SeekFrom};
///
/// let packed = huff_core::compress(&[&vec![0; 5 << 20][..], b"one tensor"].concat());
/// let (mut reader, mut tensor) = (huff_core::Reader::new(Cursor::new(packed)), [0; 6]);
/// reader.seek(SeekFrom::End(-6))?;
/// reader.read_exact(&mut tensor)?;
/// assert_eq!(&tensor, b"tensor");
/// # Ok::<(), std::io::Error>(())
/// ```
impl<R: Read + Seek> Seek for Reader<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let target = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(by) => self.position.checked_add_signed(by),
            SeekFrom::End(by) => {
                self.move_to(u64::MAX)?;
                let target = self.frame.sizes().original.checked_add_signed(by);
                if target.is_none() {
                    self.move_to(self.position)?;
                }
                target
            }
        };
        let target = target.ok_or_else(|| {
            io::Error::new(ErrorKind::InvalidInput, "a seek before the start, or past 2^64")
        })?;
        if self.has_failed || !self.decoded.contains(&target) {
            self.move_to(target)?;
        }
        self.position = target;
        Ok(target)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.position)
    }
}

impl<R: Read + Seek> Reader<R> {
    /// Goes to the payload that holds `target`, or to the end.
    fn move_to(&mut self, target: u64) -> Result<()> {
        (self.has_failed, self.decoded) = (true, 0..0);
        self.frame = self.index.before(target).clone();
        self.partial_header.clear();
        loop {
            self.awaits_payload = false;
            self.input.move_to(self.frame.sizes().compressed).map_err(Error::Read)?;
            if !self.find_next_chunk()? || self.frame.sizes().original > target {
                break;
            }
        }
        if !self.awaits_payload {
            self.input.check_last_byte()?;
        }
        self.has_failed = false;
        Ok(())
    }
}

/// An input that knows how far it is from where it began.
struct Counted<R> {
    inner: R,
    offset: u64,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.inner.read(buffer)?;
        self.offset += len as u64;
        Ok(len)
    }
}

impl<R: Read + Seek> Counted<R> {
    fn move_to(&mut self, offset: u64) -> io::Result<()> {
        self.inner.seek_relative(offset.wrapping_sub(self.offset) as i64)?;
        self.offset = offset;
        Ok(())
    }

    /// Skipping a payload succeeds even where the input ends inside it.
    fn check_last_byte(&mut self) -> Result<()> {
        self.move_to(self.offset - 1).map_err(Error::Read)?;
        if read_some(self, &mut [0])? == 0 {
            let (here, end) = (self.inner.stream_position(), self.inner.seek(SeekFrom::End(0)));
            self.offset -= here.map_err(Error::Read)?.saturating_sub(end.map_err(Error::Read)?);
            return Err(Error::Truncated { offset: self.offset, inside: "a chunk" });
        }
        Ok(())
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
        if !self.decoded.contains(&self.position) && !self.advance()? {
            return Ok(&[]);
        }
        Ok(&self.chunk.decoded()[(self.position - self.decoded.start) as usize..])
    }

    fn consume(&mut self, len: usize) {
        self.position += self.decoded.end.saturating_sub(self.position).min(len as u64);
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
