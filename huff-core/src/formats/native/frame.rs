//! What surrounds the chunks: the magic number, chunk headers and the end mark.

use super::{CHUNK, planes};
use crate::buffer::read_up_to;
use crate::error::{Error, Result};
use crate::formats::sizes::Sizes;
use crate::kernels::planes::Planes;
use crc32fast::Hasher;
use std::io::Read;

pub(crate) const MAGIC: [u8; 4] = *b"\x89HUF";
pub(crate) const VERSION: u8 = 2;
const MAX_NUMBER_LEN: usize = 9;
/// Two sizes, a number and a checksum.
pub(crate) const MAX_HEADER_LEN: usize = 3 + 3 + MAX_NUMBER_LEN + 4;
/// The magic number, the version and an empty last chunk.
pub(crate) const MAX_FRAME_LEN: usize = MAGIC.len() + 1 + 1 + MAX_NUMBER_LEN;

/// Whether a chunk bears the end mark.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Place {
    Inner,
    Last,
}

impl Place {
    /// The place of a chunk in an input that is cut into full ones. A full chunk is never the last,
    /// because a stream cannot know that yet, and slices and streams must give the same bytes.
    pub(crate) fn of(chunk: &[u8]) -> Self {
        if chunk.len() < CHUNK { Self::Last } else { Self::Inner }
    }
}

/// What a checksum is XORed with in a header: how many bytes the stream's earlier chunks hold. So
/// a chunk that is decoded alone also vouches for the sizes of those that were skipped.
fn checksum_mask(version: u8, bytes_before: u64) -> u32 {
    if version == 1 { 0 } else { bytes_before as u32 }
}

/// Writes the frame around chunks that come in order.
#[derive(Default)]
pub(crate) struct FrameWriter {
    chunks: u64,
    ended: bool,
    checksum: Hasher,
    sizes: Sizes,
}

impl FrameWriter {
    /// Writes a chunk's header. `checksum` has seen that chunk's original bytes alone.
    pub(crate) fn header(
        &mut self,
        original_len: usize,
        payload_len: usize,
        checksum: &Hasher,
        place: Place,
        out: &mut Vec<u8>,
    ) {
        match self.chunks {
            0 => self.checksum = checksum.clone(),
            _ => self.checksum.combine(checksum),
        }
        let checksum =
            self.checksum.clone().finalize() ^ checksum_mask(VERSION, self.sizes.original);
        self.ended = place == Place::Last;
        let numbers =
            [2 * self.chunks + u64::from(self.ended), original_len as u64, payload_len as u64];
        self.write(&numbers, &checksum.to_le_bytes(), out);
        self.chunks += 1;
        self.sizes.original += original_len as u64;
        self.sizes.compressed += payload_len as u64;
    }

    /// The bytes that end the stream: an empty chunk to bear the end mark, unless the last bore it.
    pub(crate) fn end(&mut self) -> Vec<u8> {
        let mut out = Vec::new();
        if !self.ended {
            self.write(&[2 * self.chunks + 1, 0], &[], &mut out);
        }
        out
    }

    pub(crate) fn sizes(&self) -> Sizes {
        self.sizes
    }

    fn write(&mut self, numbers: &[u64], suffix: &[u8], out: &mut Vec<u8>) {
        let start = out.len();
        if self.chunks == 0 {
            out.extend(MAGIC);
            out.push(VERSION);
        }
        for mut number in numbers.iter().copied() {
            while number >= 0x80 {
                out.push(number as u8 | 0x80);
                number >>= 7;
            }
            out.push(number as u8);
        }
        out.extend(suffix);
        self.sizes.compressed += (out.len() - start) as u64;
    }
}

/// A chunk's header, and where it stands.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Header {
    version: u8,
    pub offset: u64,
    pub payload_offset: u64,
    pub original_len: usize,
    pub payload_len: usize,
    /// The CRC-32 of the stream's original bytes up to the start of this chunk, and to its end.
    pub checksum_before: u32,
    pub checksum: u32,
}

impl Header {
    pub(crate) fn is_stored(&self) -> bool {
        self.payload_len == self.original_len
    }

    /// The planes that a payload holds, unless it is stored.
    pub(crate) fn planes(&self, payload: &[u8]) -> Option<Planes> {
        planes::from_mark(*payload.first()?).filter(|_| self.version > 1)
    }

    /// The error for a payload of which only `len` bytes are there.
    pub(crate) fn cut_after(&self, len: usize) -> Error {
        Error::Truncated { offset: self.payload_offset + len as u64, inside: "a chunk" }
    }
}

/// Is told of each field as it is read: its offset, its bytes, its name and its value.
pub(crate) type Observer<'a> = &'a mut dyn FnMut(u64, &[u8], &'static str, u64);

/// What comes next in a frame.
#[derive(Clone, Copy)]
pub(crate) enum Step {
    /// The caller must now consume this header's payload.
    Chunk(Header),
    /// An empty chunk that ends its stream.
    EndMark,
    EndOfInput,
}

/// Reads and checks the frame of one stream, or of several joined ones.
#[derive(Clone, Default)]
pub(crate) struct FrameReader {
    /// `compressed` is the offset of the next field.
    sizes: Sizes,
    max_size: u64,
    in_stream: bool,
    version: u8,
    /// How many original bytes the earlier streams hold.
    stream_start: u64,
    chunks: u64,
    checksum: u32,
}

impl FrameReader {
    pub(crate) fn new(max_size: u64) -> Self {
        Self { max_size, ..Self::default() }
    }

    /// The sizes up to the end of the last header's chunk.
    pub(crate) fn sizes(&self) -> Sizes {
        self.sizes
    }

    /// The next chunk's header, or `None` at the end. The caller must then consume the payload.
    pub(crate) fn next(&mut self, input: &mut impl Read) -> Result<Option<Header>> {
        self.next_observed(input, &mut |_, _, _, _| {})
    }

    pub(crate) fn next_observed(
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
    pub(crate) fn is_after_stream(&self) -> bool {
        !self.in_stream && self.sizes.compressed > 0
    }

    /// Reads one chunk header, and before it the start of a stream if that is due.
    pub(crate) fn step(&mut self, input: &mut impl Read, observe: Observer) -> Result<Step> {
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
        let mask = checksum_mask(self.version, self.sizes.original - self.stream_start);
        let checksum = u32::from_le_bytes(bytes) ^ mask;
        let payload_offset = self.sizes.compressed;
        observe(payload_offset - 4, &bytes, "CRC-32 up to this chunk's end", checksum.into());

        self.chunks += 1;
        self.sizes.compressed += payload_len;
        self.sizes.original += original_len;
        if self.sizes.original > self.max_size {
            return Err(Error::TooLarge { limit: self.max_size });
        }
        Ok(Step::Chunk(Header {
            version: self.version,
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
            1..=VERSION => {}
            0 => return Err(Error::Damaged { offset: version_offset, cause: "the version is 0" }),
            got => {
                return Err(Error::NewerVersion {
                    offset: version_offset,
                    got,
                    supported: VERSION,
                });
            }
        }
        self.in_stream = true;
        self.version = version;
        self.stream_start = self.sizes.original;
        self.chunks = 0;
        self.checksum = 0;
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
