//! Decoding slices and streams in the native format.

use super::chunk_decoder::ChunkDecoder;
use super::frame::{FrameReader, Header};
use super::parallel;
use crate::buffer::{read_some, scratch};
use crate::error::{Error, Result};
use crate::formats::outcome::Sizes;
use crate::kernels::Kernel;
use std::io::{BufReader, Read, Seek, SeekFrom, Write};

/// Restores data from the native format. For untrusted input, see [`Decoder::max_size`].
pub fn decompress(packed: &[u8]) -> Result<Vec<u8>> {
    Decoder::new().decompress(packed)
}

/// The size that `packed` claims to decode to, from its chunk headers alone.
///
/// ```
/// assert_eq!(huff_core::decompressed_len(&huff_core::compress(b"hello"))?, 5);
/// # Ok::<(), huff_core::Error>(())
/// ```
pub fn decompressed_len(packed: &[u8]) -> Result<u64> {
    for_each_chunk(packed, u64::MAX, |_, _| Ok(()))
}

/// Goes through the headers of an input that can seek, so that a file over the limit is refused
/// before any of it is decoded. Other faults are left for the decoder to meet in their turn.
pub fn check_size(input: &mut (impl Read + Seek), max_size: u64) -> Result<()> {
    let Ok(start) = input.stream_position() else { return Ok(()) };
    let (mut frame, mut buffered) = (FrameReader::new(max_size), BufReader::new(&mut *input));
    loop {
        match frame.next(&mut buffered) {
            Ok(Some(header)) => {
                buffered.seek_relative(header.payload_len as i64).map_err(Error::Read)?
            }
            Err(error @ Error::TooLarge { .. }) => return Err(error),
            _ => return input.seek(SeekFrom::Start(start)).map(drop).map_err(Error::Read),
        }
    }
}

/// Visits each header and payload, and returns the decoded size.
fn for_each_chunk(
    mut packed: &[u8],
    max_size: u64,
    mut visit: impl FnMut(&Header, &[u8]) -> Result<()>,
) -> Result<u64> {
    let mut frame = FrameReader::new(max_size);
    while let Some(header) = frame.next(&mut packed)? {
        let payload = packed.split_off(..header.payload_len);
        visit(&header, payload.ok_or_else(|| header.cut_after(packed.len()))?)?;
    }
    Ok(frame.sizes().original)
}

/// Restores data from the native format. Keep one for calls in a loop: it reuses its buffers.
///
/// Files joined end to end decode as one.
///
/// ```
/// use huff_core::{Decoder, Error};
///
/// let bomb = huff_core::compress(&vec![0; 10_000_000]);
/// assert!(bomb.len() < 200);
/// let refused = Decoder::new().max_size(1_000_000).decompress(&bomb);
/// assert!(matches!(refused, Err(Error::TooLarge { .. })));
/// ```
pub struct Decoder {
    pub(super) kernel: Kernel,
    threads: usize,
    pub(super) max_size: u64,
    chunk: ChunkDecoder,
}

impl Decoder {
    /// A decoder with the fastest kernel, one thread and no limit on size.
    pub fn new() -> Self {
        let chunk = ChunkDecoder::default();
        Self { kernel: Kernel::default(), threads: 1, max_size: u64::MAX, chunk }
    }

    /// Chooses the kernel.
    #[must_use]
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// Sets how many threads [`decompress_stream`](Self::decompress_stream) uses; 0 means one for
    /// each core. At most 16 are started, and fewer if memory is short.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Refuses data that decodes to more than `bytes`: a slice before any of it is decoded, and a
    /// stream before the chunk that would pass the limit.
    #[must_use]
    pub fn max_size(self, bytes: u64) -> Self {
        Self { max_size: bytes, ..self }
    }

    /// Restores `packed` into a new vector.
    pub fn decompress(&mut self, packed: &[u8]) -> Result<Vec<u8>> {
        let claimed = for_each_chunk(packed, self.max_size, |_, _| Ok(()))?;
        // Trust the headers only as far as one bit for each byte. Runs must prove themselves.
        let plausible = claimed.min(packed.len().saturating_mul(8) as u64);
        let mut out = Vec::new();
        let _ = out.try_reserve_exact(plausible as usize);
        for_each_chunk(packed, self.max_size, |header, payload| {
            let start = out.len();
            out.try_reserve(header.original_len).map_err(|error| Error::Write(error.into()))?;
            out.resize(start + header.original_len, 0);
            self.chunk.decode(self.kernel, header, payload, &mut out[start..])
        })?;
        Ok(out)
    }

    /// Restores `packed` into `out`, and returns the length; [`decompressed_len`] tells it
    /// beforehand. After an error, `out` may hold bytes that were never checked.
    pub fn decompress_into(&mut self, packed: &[u8], mut out: &mut [u8]) -> Result<usize> {
        let len = for_each_chunk(packed, self.max_size, |_, _| Ok(()))?;
        if len > out.len() as u64 {
            return Err(Error::BufferTooSmall { len: out.len() });
        }
        for_each_chunk(packed, self.max_size, |header, payload| {
            let part = out.split_off_mut(..header.original_len).expect("the sizes were added up");
            self.chunk.decode(self.kernel, header, payload, part)
        })?;
        Ok(len as usize)
    }

    /// Restores all of `input` to `output`. Each chunk is checked, written and flushed as soon as
    /// it has arrived. Needs about 2 MiB a thread.
    ///
    /// With several threads, one may be waiting in `input` when another meets an error. An input
    /// that can wait long should return `Interrupted` now and then; the call then ends with that error.
    pub fn decompress_stream(
        &mut self,
        input: impl Read + Send,
        mut output: impl Write + Send,
    ) -> Result<Sizes> {
        let mut frame = FrameReader::new(self.max_size);
        parallel::in_order::<ChunkBuffers>(
            self.threads,
            BufReader::new(input),
            |chunk, mut input| chunk.read(&mut frame, &mut input),
            |chunk| chunk.decode(self.kernel),
            |chunk| {
                output
                    .write_all(chunk.decoded())
                    .and_then(|()| output.flush())
                    .map_err(Error::Write)
            },
        )?;
        output.flush().map_err(Error::Write)?;
        Ok(frame.sizes())
    }
}

impl Default for Decoder {
    fn default() -> Self {
        Self::new()
    }
}

impl std::fmt::Debug for Decoder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Decoder")
            .field("kernel", &self.kernel)
            .field("threads", &self.threads)
            .field("max_size", &self.max_size)
            .finish_non_exhaustive()
    }
}

/// One chunk of a stream, before and after decoding.
#[derive(Default)]
pub struct ChunkBuffers {
    header: Header,
    payload: Vec<u8>,
    /// How much of the payload has been read.
    arrived: usize,
    decoded: Vec<u8>,
    decoder: ChunkDecoder,
}

impl ChunkBuffers {
    /// Reads the next chunk. False at the end of the input.
    pub fn read(&mut self, frame: &mut FrameReader, input: &mut impl Read) -> Result<bool> {
        let Some(header) = frame.next(input)? else { return Ok(false) };
        self.expect(header);
        self.read_payload(input)?;
        Ok(true)
    }

    /// Gets ready for the payload of `header`.
    pub fn expect(&mut self, header: Header) {
        (self.header, self.arrived) = (header, 0);
        // Sized for the original, so that it does not grow again with each larger payload.
        scratch(&mut self.payload, header.original_len);
    }

    /// Reads what is missing of the payload. After an error it can go on where it stopped.
    pub fn read_payload(&mut self, input: &mut impl Read) -> Result<()> {
        while self.arrived < self.header.payload_len {
            match read_some(input, &mut self.payload[self.arrived..self.header.payload_len])? {
                0 => return Err(self.header.cut_after(self.arrived)),
                len => self.arrived += len,
            }
        }
        Ok(())
    }

    #[cfg(feature = "report")]
    pub fn payload(&self) -> &[u8] {
        &self.payload[..self.header.payload_len]
    }

    pub fn decode(&mut self, kernel: Kernel) -> Result<()> {
        let out = scratch(&mut self.decoded, self.header.original_len);
        self.decoder.decode(kernel, &self.header, &self.payload[..self.header.payload_len], out)
    }

    /// What the last successful `decode` gave.
    pub fn decoded(&self) -> &[u8] {
        &self.decoded[..self.header.original_len]
    }
}
