//! What surrounds the chunks: the magic number, chunk headers and the end mark.

use super::CHUNK;
use super::header::{EMPTY_HEADER_LEN, Fields, HeaderReader, Observer};
use super::payload::Payload;
use crate::buffer::read_up_to;
use crate::error::{Error, Result};
use crate::formats::sizes::Sizes;
use crc32fast::Hasher;
use std::io::Read;

pub(crate) const MAGIC: [u8; 4] = *b"\x89HUF";
pub(crate) const VERSION: u8 = 3;
/// The magic number, the version and an empty last chunk.
pub(crate) const MAX_FRAME_LEN: usize = MAGIC.len() + 1 + EMPTY_HEADER_LEN;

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
        self.ended = place == Place::Last;
        let fields = Fields {
            is_last: self.ended,
            original_len: original_len as u64,
            payload_len: payload_len as u64,
            checksum: self.checksum.clone().finalize(),
        };
        self.write(fields, out);
        self.chunks += 1;
        self.sizes.original += original_len as u64;
        self.sizes.compressed += payload_len as u64;
    }

    /// The bytes that end the stream: an empty chunk to bear the end mark, unless the last bore it.
    pub(crate) fn end(&mut self) -> Vec<u8> {
        let mut out = Vec::new();
        if !self.ended {
            self.write(Fields { is_last: true, ..Fields::default() }, &mut out);
        }
        out
    }

    pub(crate) fn sizes(&self) -> Sizes {
        self.sizes
    }

    fn write(&mut self, fields: Fields, out: &mut Vec<u8>) {
        let start = out.len();
        if self.chunks == 0 {
            out.extend(MAGIC);
            out.push(VERSION);
        }
        fields.write(self.chunks, checksum_mask(VERSION, self.sizes.original), out);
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
    pub(crate) fn payload<'a>(&self, bytes: &'a [u8]) -> Payload<'a> {
        Payload { bytes, len: self.original_len, version: self.version }
    }

    /// Whether its original size can be trusted without decoding the chunk. Before version 3 no
    /// check covers a header, but no flipped bit turns a possible size into that of a full chunk.
    pub(crate) fn has_sure_size(&self) -> bool {
        self.version >= 3 || self.original_len == CHUNK
    }

    /// The error for a payload of which only `len` bytes are there.
    pub(crate) fn cut_after(&self, len: usize) -> Error {
        Error::Truncated { offset: self.payload_offset + len as u64, inside: "a chunk" }
    }
}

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
    /// Whether the last header was an unchecked one that put the end mark on a full chunk.
    has_doubtful_end: bool,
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

    /// No release has put the end mark on a full chunk. So where no check covers such a mark, it
    /// is taken for a flipped bit unless the input does end there.
    pub(crate) fn confirm_end(&self, input: &mut impl Read) -> Result<()> {
        if self.has_doubtful_end && read_up_to(input, &mut [0])? > 0 {
            let cause = "a full chunk bears the end mark, but more follows it";
            return Err(Error::Damaged { offset: self.sizes.compressed, cause });
        }
        Ok(())
    }

    /// Reads one chunk header, and before it the start of a stream if that is due.
    pub(crate) fn step(&mut self, input: &mut impl Read, observe: Observer) -> Result<Step> {
        if !self.in_stream && !self.start_stream(input, observe)? {
            return Ok(Step::EndOfInput);
        }
        let offset = self.sizes.compressed;
        let reader = HeaderReader {
            input,
            observe,
            index: self.chunks,
            mask: checksum_mask(self.version, self.sizes.original - self.stream_start),
            offset: &mut self.sizes.compressed,
        };
        let Fields { is_last, original_len, payload_len, checksum } = reader.read(self.version)?;
        self.in_stream = !is_last;
        self.has_doubtful_end = is_last && self.version < 3 && original_len == CHUNK as u64;
        if original_len == 0 {
            return Ok(Step::EndMark);
        }
        let payload_offset = self.sizes.compressed;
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
}
