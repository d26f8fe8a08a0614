//! Encoding slices and streams in the native format.

use super::chunk_encoder::ChunkEncoder;
use super::frame::{FrameWriter, MAX_FRAME_LEN, MAX_HEADER_LEN};
use super::{CHUNK, parallel};
use crate::buffer::{read_up_to, scratch};
use crate::error::{Error, Result};
use crate::formats::outcome::Sizes;
use crate::kernels::Kernel;
use std::io::{self, BufWriter, Read, Write};

/// Compresses `data` in the native format.
///
/// ```
/// let data = b"abracadabra".repeat(100);
/// let packed = huff_core::compress(&data);
/// assert!(packed.len() < data.len() / 3);
/// assert_eq!(huff_core::decompress(&packed)?, data);
/// # Ok::<(), huff_core::Error>(())
/// ```
pub fn compress(data: &[u8]) -> Vec<u8> {
    Encoder::new().compress(data)
}

/// The most that `len` bytes can take in the native format.
pub const fn max_compressed_len(len: usize) -> usize {
    len.saturating_add(len.div_ceil(CHUNK) * MAX_HEADER_LEN + MAX_FRAME_LEN)
}

/// Compresses in the native format. Keep one for calls in a loop: it reuses its buffers.
///
/// The bytes written depend on the input alone, never on the kernel or the number of threads.
///
/// ```
/// use huff_core::{Decoder, Encoder, max_compressed_len};
///
/// let (mut encoder, mut decoder) = (Encoder::new(), Decoder::new());
/// let (mut packed, mut restored) = ([0; max_compressed_len(64)], [0; 64]);
/// for message in ["one message", "and then another"] {
///     let packed_len = encoder.compress_into(message.as_bytes(), &mut packed)?;
///     let len = decoder.decompress_into(&packed[..packed_len], &mut restored)?;
///     assert_eq!(&restored[..len], message.as_bytes());
/// }
/// # Ok::<(), huff_core::Error>(())
/// ```
pub struct Encoder {
    kernel: Kernel,
    threads: usize,
    chunk: ChunkEncoder,
}

impl Encoder {
    /// An encoder with the fastest kernel and one thread.
    pub fn new() -> Self {
        Self { kernel: Kernel::default(), threads: 1, chunk: ChunkEncoder::default() }
    }

    /// Chooses the kernel.
    #[must_use]
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// Sets how many threads [`compress_stream`](Self::compress_stream) uses; 0 means one for each
    /// core. At most 16 are started, and fewer if memory is short.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Compresses `data` into a new vector.
    pub fn compress(&mut self, data: &[u8]) -> Vec<u8> {
        let mut out = Vec::with_capacity(max_compressed_len(data.len()));
        self.write_all(data, &mut out).expect("writing to a vector cannot fail");
        out.shrink_to_fit();
        out
    }

    /// Compresses `data` into `out`, and returns the length. [`max_compressed_len`] always fits.
    pub fn compress_into(&mut self, data: &[u8], mut out: &mut [u8]) -> Result<usize> {
        let len = out.len();
        let sizes = self.write_all(data, &mut out).map_err(|_| Error::BufferTooSmall { len })?;
        Ok(sizes.compressed as usize)
    }

    /// Compresses all of `input` to `output`, and flushes that. Needs about 3 MiB a thread.
    /// [`Decoder::decompress_stream`](crate::Decoder::decompress_stream) has a note on inputs that wait.
    ///
    /// ```
    /// let mut packed = Vec::new();
    /// let sizes = huff_core::Encoder::new().threads(2).compress_stream(&[7; 5000][..], &mut packed)?;
    /// assert_eq!((sizes.original, sizes.compressed), (5000, packed.len() as u64));
    /// # Ok::<(), huff_core::Error>(())
    /// ```
    pub fn compress_stream(
        &mut self,
        input: impl Read + Send,
        output: impl Write + Send,
    ) -> Result<Sizes> {
        #[derive(Default)]
        struct Worker {
            buffer: Vec<u8>,
            len: usize,
            chunk: ChunkEncoder,
        }
        let mut output = BufWriter::new(output);
        let mut frame = FrameWriter::default();
        // A terminal gives its end of file once, and would wait if it were read again.
        let mut ended = false;
        parallel::in_order::<Worker>(
            self.threads,
            input,
            |worker, mut input| {
                if ended {
                    return Ok(false);
                }
                worker.len = read_up_to(&mut input, scratch(&mut worker.buffer, CHUNK))?;
                ended = worker.len < CHUNK;
                Ok(worker.len > 0)
            },
            |worker| {
                worker.chunk.encode(self.kernel, &worker.buffer[..worker.len]);
                Ok(())
            },
            |worker| {
                let data = &worker.buffer[..worker.len];
                let written = worker.chunk.write(data, data.len() < CHUNK, &mut frame, &mut output);
                written.and_then(|_| output.flush()).map_err(Error::Write)
            },
        )?;
        let sizes = frame.end(&mut output).map_err(Error::Write)?;
        output.flush().map_err(Error::Write)?;
        Ok(sizes)
    }

    fn write_all(&mut self, data: &[u8], out: &mut impl Write) -> io::Result<Sizes> {
        let mut frame = FrameWriter::default();
        for chunk in data.chunks(CHUNK) {
            self.write_chunk(chunk, true, &mut frame, out)?;
        }
        frame.end(out)
    }

    /// `at_end` says that nothing follows a short chunk. A full one never bears the end mark,
    /// because a stream cannot know that yet, and slices and streams must give the same bytes.
    pub(super) fn write_chunk(
        &mut self,
        chunk: &[u8],
        at_end: bool,
        frame: &mut FrameWriter,
        out: &mut impl Write,
    ) -> io::Result<()> {
        self.chunk.encode(self.kernel, chunk);
        self.chunk.write(chunk, at_end && chunk.len() < CHUNK, frame, out).map(drop)
    }
}

impl Default for Encoder {
    fn default() -> Self {
        Self::new()
    }
}

impl std::fmt::Debug for Encoder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("Encoder");
        fields.field("kernel", &self.kernel).field("threads", &self.threads).finish_non_exhaustive()
    }
}
