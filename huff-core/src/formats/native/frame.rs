//! What surrounds the chunks: the magic number, chunk headers and the end mark.

use super::CHUNK;
use crate::buffer::read_up_to;
use crate::error::{Error, Result};
use crate::formats::outcome::Sizes;
use crc32fast::Hasher;
use std::io::{self, Read, Write};

pub const MAGIC: [u8; 4] = *b"\x89HUF";
pub const VERSION: u8 = 1;
const MAX_NUMBER_LEN: usize = 9;
/// Two sizes, a number and a checksum.
pub const MAX_HEADER_LEN: usize = 3 + 3 + MAX_NUMBER_LEN + 4;
/// The magic number, the version and an empty last chunk.
pub const MAX_FRAME_LEN: usize = MAGIC.len() + 1 + 1 + MAX_NUMBER_LEN;

/// Writes the frame around chunks that come in order.
#[derive(Default)]
pub struct FrameWriter {
    chunks: u64,
    ended: bool,
    checksum: Hasher,
    sizes: Sizes,
}

impl FrameWriter {
    /// Writes a chunk's header. `checksum` has seen that chunk's original bytes alone.
    pub fn header(
        &mut self,
        original_len: usize,
        payload_len: usize,
        checksum: &Hasher,
        is_last: bool,
        out: &mut impl Write,
    ) -> io::Result<()> {
        match self.chunks {
            0 => self.checksum = checksum.clone(),
            _ => self.checksum.combine(checksum),
        }
        let checksum = self.checksum.clone().finalize().to_le_bytes();
        let place = 2 * self.chunks + u64::from(is_last);
        self.write(&[place, original_len as u64, payload_len as u64], &checksum, out)?;
        self.chunks += 1;
        self.ended = is_last;
        self.sizes.original += original_len as u64;
        self.sizes.compressed += payload_len as u64;
        Ok(())
    }

    /// Writes an empty chunk to bear the end mark, unless the last chunk bore it.
    pub fn end(&mut self, out: &mut impl Write) -> io::Result<Sizes> {
        if !self.ended {
            self.write(&[2 * self.chunks + 1, 0], &[], out)?;
        }
        Ok(self.sizes)
    }

    fn write(&mut self, numbers: &[u64], suffix: &[u8], out: &mut impl Write) -> io::Result<()> {
        let mut bytes = [0; MAX_FRAME_LEN + MAX_HEADER_LEN];
        let mut len = 0;
        let mut push = |byte: u8| {
            bytes[len] = byte;
            len += 1;
        };
        if self.chunks == 0 {
            MAGIC.into_iter().chain([VERSION]).for_each(&mut push);
        }
        for mut number in numbers.iter().copied() {
            while number >= 0x80 {
                push(number as u8 | 0x80);
                number >>= 7;
            }
            push(number as u8);
        }
        suffix.iter().copied().for_each(push);
        self.sizes.compressed += len as u64;
        out.write_all(&bytes[..len])
    }
}

/// A chunk's header, and where it stands.
#[derive(Clone, Copy, Debug, Default)]
pub struct Header {
    pub offset: u64,
    pub payload_offset: u64,
    pub original_len: usize,
    pub payload_len: usize,
    /// The CRC-32 of the stream's original bytes up to the start of this chunk, and to its end.
    pub checksum_before: u32,
    pub checksum: u32,
}

impl Header {
    pub fn is_stored(&self) -> bool {
        self.payload_len == self.original_len
    }

    /// The error for a payload of which only `len` bytes are there.
    pub fn cut_after(&self, len: usize) -> Error {
        Error::Truncated { offset: self.payload_offset + len as u64, inside: "a chunk" }
    }
}

/// Is told of each field as it is read: its offset, its bytes, its name and its value.
pub type Observer<'a> = &'a mut dyn FnMut(u64, &[u8], &'static str, u64);

/// What comes next in a frame.
pub enum Step {
    /// The caller must now consume this header's payload.
    Chunk(Header),
    /// An empty chunk that ends its stream.
    EndMark,
    EndOfInput,
}

/// Reads and checks the frame of one stream, or of several joined ones.
#[derive(Clone)]
pub struct FrameReader {
    /// `compressed` is the offset of the next field.
    sizes: Sizes,
    max_size: u64,
    in_stream: bool,
    chunks: u64,
    checksum: u32,
}

impl FrameReader {
    pub fn new(max_size: u64) -> Self {
        Self { sizes: Sizes::default(), max_size, in_stream: false, chunks: 0, checksum: 0 }
    }

    /// The sizes up to the end of the last header's chunk.
    pub fn sizes(&self) -> Sizes {
        self.sizes
    }

    /// The next chunk's header, or `None` at the end. The caller must then consume the payload.
    pub fn next(&mut self, input: &mut impl Read) -> Result<Option<Header>> {
        self.next_observed(input, &mut |_, _, _, _| {})
    }

    pub fn next_observed(
        &mut self,
        input: &mut impl Read,
        observe: Observer,
    ) -> Result<Option<Header>> {
        loop {
            match self.step(input, observe)? {
                Step::Chunk(header) => return Ok(Some(header)),
                Step::EndMark => {}
                Step::EndOfInput => return Ok(None),
            }
        }
    }

    /// Whether the last header bore the end mark.
    pub fn is_after_stream(&self) -> bool {
        !self.in_stream && self.sizes.compressed > 0
    }

    /// Reads one chunk header, and before it the start of a stream if that is due.
    pub fn step(&mut self, input: &mut impl Read, observe: Observer) -> Result<Step> {
        if !self.in_stream && !self.start_stream(input, observe)? {
            return Ok(Step::EndOfInput);
        }
        let offset = self.sizes.compressed;
        let place =
            self.number(input, "twice the chunk's number, plus 1 if it is the last", observe)?;
        if place / 2 != self.chunks {
            return Err(Error::ChunkOutOfOrder { offset, expected: self.chunks, got: place / 2 });
        }
        self.in_stream = place % 2 == 0;
        let original_len = self.number(input, "original size", observe)?;
        if original_len == 0 && !self.in_stream {
            return Ok(Step::EndMark);
        }
        let payload_len = self.number(input, "payload size", observe)?;
        if original_len > CHUNK as u64 || !(1..=original_len).contains(&payload_len) {
            return Err(Error::Damaged { offset, cause: "a chunk's sizes are impossible" });
        }
        let bytes = self.bytes::<4>(input)?;
        let checksum = u32::from_le_bytes(bytes);
        let payload_offset = self.sizes.compressed;
        observe(payload_offset - 4, &bytes, "CRC-32 up to this chunk's end", checksum.into());

        self.chunks += 1;
        self.sizes.compressed += payload_len;
        self.sizes.original += original_len;
        if self.sizes.original > self.max_size {
            return Err(Error::TooLarge { limit: self.max_size });
        }
        Ok(Step::Chunk(Header {
            offset,
            payload_offset,
            original_len: original_len as usize,
            payload_len: payload_len as usize,
            checksum_before: std::mem::replace(&mut self.checksum, checksum),
            checksum,
        }))
    }

    /// Reads a magic number and a version. False if the input ends cleanly instead.
    fn start_stream(&mut self, input: &mut impl Read, observe: Observer) -> Result<bool> {
        let offset = self.sizes.compressed;
        let mut bytes = [0; MAGIC.len() + 1];
        let len = read_up_to(input, &mut bytes)?;
        if len == 0 && offset > 0 {
            return Ok(false);
        }
        if !MAGIC.starts_with(&bytes[..len.min(MAGIC.len())]) {
            return Err(match offset {
                0 => Error::BadMagic { format: "huff" },
                _ => Error::TrailingGarbage { offset },
            });
        }
        self.sizes.compressed += len as u64;
        if len < bytes.len() {
            return Err(Error::Truncated {
                offset: offset + len as u64,
                inside: "the file header",
            });
        }
        let (version, version_offset) = (bytes[MAGIC.len()], offset + MAGIC.len() as u64);
        observe(offset, &MAGIC, "magic number", u32::from_be_bytes(MAGIC).into());
        observe(version_offset, &[version], "version", version.into());
        match version {
            VERSION => {}
            0 => return Err(Error::Damaged { offset: version_offset, cause: "the version is 0" }),
            got => {
                return Err(Error::NewerVersion {
                    offset: version_offset,
                    got,
                    supported: VERSION,
                });
            }
        }
        (self.in_stream, self.chunks, self.checksum) = (true, 0, 0);
        Ok(true)
    }

    /// Reads a number of 7 bits to a byte, lowest first.
    fn number(
        &mut self,
        input: &mut impl Read,
        name: &'static str,
        observe: Observer,
    ) -> Result<u64> {
        let offset = self.sizes.compressed;
        let mut bytes = [0; MAX_NUMBER_LEN];
        let mut number = 0;
        for at in 0..MAX_NUMBER_LEN {
            [bytes[at]] = self.bytes(input)?;
            number |= u64::from(bytes[at] & 0x7f) << (7 * at);
            if bytes[at] < 0x80 {
                observe(offset, &bytes[..=at], name, number);
                return Ok(number);
            }
        }
        Err(Error::Damaged { offset, cause: "a number in a chunk header never ends" })
    }

    fn bytes<const N: usize>(&mut self, input: &mut impl Read) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        let len = read_up_to(input, &mut bytes)?;
        self.sizes.compressed += len as u64;
        if len < N {
            let inside = "a chunk header";
            return Err(Error::Truncated { offset: self.sizes.compressed, inside });
        }
        Ok(bytes)
    }
}
