//! The native format behind `Read` and `Seek`.
//!
//! These invariants hold between calls, and the tests check them against a `Cursor`:
//!
//! 1. `frame` has seen every header before the input's place, and `next` says what the input holds
//!    at that place.
//! 2. `decoded` is empty, or else it is the range in the original of the last header's chunk, whose
//!    checked bytes are in `chunk`.
//! 3. While the reader is `Sound`, every byte from `position` on is in `decoded` or is still to be
//!    read. `position` may lie beyond the end, and an input that grows may reach it later.
//! 4. Every step that has succeeded is recorded before the next is tried. So a call that is repeated
//!    after `WouldBlock` does nothing twice, and ends even if every second call on the input blocks.

use super::chunk_decoder::ChunkBuffers;
use super::decoder::Decoder;
use super::frame::{FrameReader, Step};
use super::index::Index;
use super::tracked::{Replay, Tracked};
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
/// other error is final, unless a seek then leads past the damage. The end is not final: if whole
/// streams are appended to the input, reading goes on.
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
    input: Tracked<R>,
    kernel: Kernel,
    is_single_stream: bool,
    health: Health,
    /// The offset in the original of the next byte to give out.
    position: u64,
    frame: FrameReader,
    next: Next,
    /// What has arrived of the next header. Empty unless `next` is `Header`.
    partial_header: Vec<u8>,
    chunk: ChunkBuffers,
    decoded: Range<u64>,
    index: Index,
}

/// What is to be done with the input next. Only an unfinished seek leaves one of the last two.
#[derive(Clone, Copy, PartialEq)]
enum Next {
    /// Read a header, or the rest of one.
    Header,
    /// Read a payload, or the rest of one. Its bytes start at this offset in the original.
    Payload { start: u64 },
    /// Skip a payload, but read its last byte: a move succeeds even where the input has ended.
    SkipPayload,
    /// Move to the header that `frame` expects.
    Move,
}

#[derive(Clone, Copy, PartialEq)]
enum Health {
    Sound,
    /// A seek has blocked. If it is from the end, and has found that, `end` is the original's length.
    Seeking {
        to: SeekFrom,
        end: Option<u64>,
    },
    /// Nothing is known of the input's place. Only a seek can mend that.
    Failed,
}

impl Decoder {
    /// An adapter that restores `input` as it is read, with this decoder's kernel and limit.
    pub fn reader<R: Read>(self, input: R) -> Reader<R> {
        Reader {
            input: Tracked::new(input),
            kernel: self.kernel,
            is_single_stream: false,
            health: Health::Sound,
            position: 0,
            frame: FrameReader::new(self.max_size),
            next: Next::Header,
            partial_header: Vec::new(),
            chunk: ChunkBuffers::default(),
            decoded: 0..0,
            index: Index::new(FrameReader::new(self.max_size)),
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
        while self.decode_to_position()? {
            self.position = self.decoded.end;
        }
        Ok(())
    }

    /// Decodes chunks until one holds `position`. False if the input ends first.
    fn decode_to_position(&mut self) -> Result<bool> {
        if self.health != Health::Sound {
            return Err(Error::Read(failed_before()));
        }
        while !self.decoded.contains(&self.position) {
            let goes_on = match self.next {
                Next::Payload { start } => self.decode_payload(start).map(|()| true),
                _ => self.read_header(),
            };
            if !goes_on.inspect_err(|error| self.note_error(error))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn note_error(&mut self, error: &Error) {
        if !matches!(error, Error::Read(cause) if is_transient(cause)) {
            self.health = Health::Failed;
        }
    }

    /// False at the end. A header that arrives in parts is parsed again from its start.
    fn read_header(&mut self) -> Result<bool> {
        if self.is_single_stream && self.frame.is_after_stream() {
            return self.frame.confirm_end(&mut self.input).map(|()| false);
        }
        self.index.note(&self.frame);
        let start = self.frame.sizes().original;
        let mut frame = self.frame.clone();
        let mut input = Replay::new(&mut self.partial_header, &mut self.input);
        let step = frame.step(&mut input, &mut |_, _, _, _| {})?;
        self.frame = frame;
        self.partial_header.clear();
        if let Step::Chunk(header) = step {
            self.chunk.expect(header);
            self.decoded = 0..0;
            self.next = Next::Payload { start };
        }
        Ok(!matches!(step, Step::EndOfInput))
    }

    fn decode_payload(&mut self, start: u64) -> Result<()> {
        self.chunk.read_payload(&mut self.input)?;
        self.chunk.decode(self.kernel)?;
        self.decoded = start..self.frame.sizes().original;
        self.next = Next::Header;
        Ok(())
    }
}

/// Offsets are in the original, from where the reader began. A seek reads only chunk headers, and
/// remembers them; a read then decodes and checks the one chunk that it needs. In versions 1 and 2
/// of the format, a seek also decodes each short chunk that it passes, to check its size. After a
/// seek has failed, reads fail until another succeeds.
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
        let target = self.try_seek(to).inspect_err(|error| self.note_error(error))?;
        target.ok_or_else(|| {
            io::Error::new(ErrorKind::InvalidInput, "a seek before the start, or past 2^64")
        })
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.position)
    }
}

impl<R: Read + Seek> Reader<R> {
    /// `None` if there is no such offset. The reader then stays where it was.
    fn try_seek(&mut self, to: SeekFrom) -> Result<Option<u64>> {
        match self.health {
            Health::Seeking { to: unfinished, .. } if unfinished == to => {}
            health => {
                if health == Health::Failed {
                    self.restart_before(0);
                }
                self.health = Health::Seeking { to, end: None };
            }
        }
        let target = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::Current(by) => self.position.checked_add_signed(by),
            SeekFrom::End(by) => self.find_end(to)?.checked_add_signed(by),
        };
        let position = target.unwrap_or(self.position);
        self.move_to(position)?;
        self.position = position;
        self.health = Health::Sound;
        Ok(target)
    }

    /// The length of the original, which is found only once for each seek.
    fn find_end(&mut self, to: SeekFrom) -> Result<u64> {
        if let Health::Seeking { end: Some(end), .. } = self.health {
            return Ok(end);
        }
        self.move_to(u64::MAX)?;
        let end = self.frame.sizes().original;
        self.health = Health::Seeking { to, end: Some(end) };
        Ok(end)
    }

    /// Goes to the chunk that holds `target`, or to the end.
    fn move_to(&mut self, target: u64) -> Result<()> {
        if self.decoded.contains(&target) {
            return Ok(());
        }
        let reached = match self.next {
            Next::Payload { start } => start,
            _ => self.frame.sizes().original,
        };
        let nearest_known = self.index.before(target).sizes().original;
        if !(nearest_known..=target).contains(&reached) {
            self.restart_before(target);
        }
        loop {
            match self.next {
                Next::Move => {
                    self.input.move_to(self.frame.sizes().compressed).map_err(Error::Read)?;
                    self.next = Next::Header;
                }
                Next::Header => {
                    if !self.read_header()? {
                        return Ok(());
                    }
                }
                Next::Payload { .. } if target < self.frame.sizes().original => return Ok(()),
                Next::Payload { .. } if self.chunk.header().has_sure_size() => {
                    self.next = Next::SkipPayload;
                }
                Next::Payload { start } => self.decode_payload(start)?,
                Next::SkipPayload => self.skip_payload()?,
            }
        }
    }

    /// Starts again from the last header that is known to lie before `target`.
    fn restart_before(&mut self, target: u64) {
        self.frame = self.index.before(target).clone();
        self.next = Next::Move;
        self.partial_header.clear();
        self.decoded = 0..0;
    }

    fn skip_payload(&mut self) -> Result<()> {
        let last_byte = self.frame.sizes().compressed - 1;
        self.input.move_to(last_byte).map_err(Error::Read)?;
        if read_some(&mut self.input, &mut [0])? == 0 {
            return Err(Error::Truncated { offset: self.input.find_end(), inside: "a chunk" });
        }
        self.next = Next::Header;
        Ok(())
    }
}

impl<R: Read> BufRead for Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if !self.decode_to_position()? {
            return Ok(&[]);
        }
        let given = self.position - self.decoded.start;
        Ok(&self.chunk.decoded()[given as usize..])
    }

    fn consume(&mut self, len: usize) {
        let available = self.decoded.end.saturating_sub(self.position);
        self.position += available.min(len as u64);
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
