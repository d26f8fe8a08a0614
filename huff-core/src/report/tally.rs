//! Holding decoded bytes against the original as they come.

use crate::buffer::read_up_to;
use crate::error::{Error, Result};
use crate::formats::course::output::Output;
use serde::Serialize;
use std::io::{self, Read, Write};

/// How many bytes are shown on each side of a difference.
const CONTEXT: usize = 24;

/// The first place where decoded data is not the original. The texts are escaped to printable ASCII.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The offset in the original, from 0.
    pub offset: u64,
    /// The line of the original, from 1.
    pub line: u64,
    /// What both have just before.
    pub before: String,
    /// How the original goes on. Empty if it ends here.
    pub expected: String,
    /// How the decoded data goes on. Empty if it ends here.
    pub got: String,
}

impl std::fmt::Display for Difference {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let show =
            |text: &str| if text.is_empty() { "the end".into() } else { format!("\"{text}\"") };
        write!(f, "byte {} (line {})", self.offset, self.line)?;
        if !self.before.is_empty() {
            write!(f, ", after \"{}\"", self.before)?;
        }
        write!(f, ": expected {}, got {}", show(&self.expected), show(&self.got))
    }
}

/// How two inputs compare.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    pub original_len: u64,
    pub decoded_len: u64,
    /// How many bytes are equal at the same position.
    pub equal: u64,
    pub difference: Option<Difference>,
}

impl Tally {
    pub(crate) fn longer_len(&self) -> u64 {
        self.original_len.max(self.decoded_len)
    }
}

/// A writer that compares what it is given with `original`.
pub(crate) struct Tallier<R> {
    original: R,
    buffer: Vec<u8>,
    tally: Tally,
    /// How many bytes and line feeds precede the first difference.
    same: u64,
    line_feeds: u64,
    before: Vec<u8>,
    expected: Vec<u8>,
    got: Vec<u8>,
    /// A failure to read the original, which must not pass for a failure to write.
    failure: Option<Error>,
}

impl<R: Read> Tallier<R> {
    pub(crate) fn new(original: R) -> Self {
        Self {
            original,
            buffer: vec![0; 1 << 16],
            tally: Tally::default(),
            same: 0,
            line_feeds: 0,
            before: Vec::new(),
            expected: Vec::new(),
            got: Vec::new(),
            failure: None,
        }
    }

    fn differs(&self) -> bool {
        !self.expected.is_empty() || !self.got.is_empty()
    }

    /// Compares `decoded` with the next `len` bytes of the original, and says how many there were.
    fn step(&mut self, decoded: &[u8], len: usize) -> Result<usize> {
        let len = read_up_to(&mut self.original, &mut self.buffer[..len])?;
        let original = &self.buffer[..len];
        let pairs = || original.iter().zip(decoded);
        self.tally.original_len += len as u64;
        self.tally.decoded_len += decoded.len() as u64;
        self.tally.equal += pairs().filter(|(a, b)| a == b).count() as u64;

        let same = if self.differs() { 0 } else { pairs().take_while(|(a, b)| a == b).count() };
        self.same += same as u64;
        self.line_feeds += original[..same].iter().filter(|&&byte| byte == b'\n').count() as u64;
        self.before.extend(&original[same.saturating_sub(CONTEXT)..same]);
        self.before.drain(..self.before.len().saturating_sub(CONTEXT));
        self.expected.extend(original[same..].iter().take(CONTEXT - self.expected.len()));
        self.got.extend(decoded[same..].iter().take(CONTEXT - self.got.len()));
        Ok(len)
    }

    pub(crate) fn finish(mut self) -> Result<Tally> {
        self.failure.take().map_or(Ok(()), Err)?;
        while self.step(&[], self.buffer.len())? > 0 {}
        let escape = |bytes: &[u8]| bytes.escape_ascii().to_string();
        let difference = self.differs().then(|| Difference {
            offset: self.same,
            line: self.line_feeds + 1,
            before: escape(&self.before),
            expected: escape(&self.expected),
            got: escape(&self.got),
        });
        Ok(Tally { difference, ..self.tally })
    }
}

impl<R: Read> Output for Tallier<R> {
    fn put(&mut self, decoded: &[u8]) -> Result<()> {
        decoded
            .chunks(self.buffer.len())
            .try_for_each(|piece| self.step(piece, piece.len()).map(drop))
    }

    /// Once the original has ended, and the difference has its context, the rest is only counted.
    fn put_run(&mut self, byte: u8, len: u64) -> Result<()> {
        let piece = vec![byte; self.buffer.len()];
        let mut left = len;
        while left > 0 {
            let now = left.min(piece.len() as u64) as usize;
            left -= now as u64;
            if self.step(&piece[..now], now)? == 0 {
                break;
            }
        }
        self.tally.decoded_len += left;
        Ok(())
    }
}

impl<R: Read> Write for Tallier<R> {
    fn write(&mut self, decoded: &[u8]) -> io::Result<usize> {
        let len = decoded.len().min(self.buffer.len());
        self.step(&decoded[..len], len).map(|_| len).map_err(|failure| {
            self.failure = Some(failure);
            io::ErrorKind::Other.into()
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Up to `limit` bytes from the start of `input`.
pub(crate) fn read_start(mut input: impl Read + io::Seek, limit: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.rewind().map_err(Error::Read)?;
    input.take(limit).read_to_end(&mut bytes).map_err(Error::Read)?;
    Ok(bytes)
}
