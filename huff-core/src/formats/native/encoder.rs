//! Encoding slices and streams in the native format.

use super::CHUNK;
use super::chunk_encoder::ChunkEncoder;
use super::frame::{FrameWriter, MAX_FRAME_LEN, Place};
use super::header::MAX_HEADER_LEN;
use super::parallel::{Steps, Watch, in_order};
use super::sink::{OpenSink, Reservation, Sink};
use super::source::{OffsetReader, OpenSource, Source};
use crate::buffer::{read_up_to, scratch};
use crate::error::{Error, Result};
use crate::formats::sizes::Sizes;
use crate::kernels::Kernel;
use crate::kernels::memory::pages::prefer_huge_pages;
use std::io::{self, Read, Write};
use std::ops::ControlFlow;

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
/// The bytes written depend on the input and on [`width`](Self::width), never on the kernel or the number of threads.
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
    width: Option<usize>,
    chunk: ChunkEncoder,
}

impl Encoder {
    /// An encoder with the fastest kernel and one thread.
    pub fn new() -> Self {
        Self { kernel: Kernel::default(), threads: 1, width: None, chunk: ChunkEncoder::default() }
    }

    /// Chooses the kernel.
    #[must_use]
    pub fn kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// Sets how many threads share an input of over 1 MiB; 0 means one for each core. At most 16
    /// are started, and fewer if memory is short. A [`Writer`](crate::Writer) uses one.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// States that the input is an array of numbers of this many bytes each. That spares looking for
    /// the width, and lets an input of 4 KiB be split into byte planes, which otherwise needs 32 KiB.
    ///
    /// 1 means plain bytes, which get no planes. 0, the default, leaves it to the encoder, and so
    /// does any other odd width. An even one counts as the largest of 2, 4 and 8 that divides it.
    /// A wrong width can only make the result larger, and the decoder need not be told any.
    ///
    /// ```
    /// let samples = (0..4000u16).flat_map(|time| (time * 7 % 1024).to_le_bytes());
    /// let data = Vec::from_iter(samples);
    /// let packed = huff_core::Encoder::new().width(2).compress(&data);
    /// assert!(packed.len() < huff_core::compress(&data).len());
    /// assert_eq!(huff_core::decompress(&packed)?, data);
    /// # Ok::<(), huff_core::Error>(())
    /// ```
    #[must_use]
    pub fn width(self, bytes: usize) -> Self {
        let width = match bytes {
            0 => None,
            1 => Some(1),
            _ => [8, 4, 2].into_iter().find(|&width| bytes.is_multiple_of(width)),
        };
        Self { width, ..self }
    }

    /// Compresses `data` into a new vector.
    pub fn compress(&mut self, data: &[u8]) -> Vec<u8> {
        let mut out = vec![0; max_compressed_len(data.len())];
        prefer_huge_pages(&mut out);
        let len = self.compress_into(data, &mut out).expect("the buffer is large enough");
        out.truncate(len);
        out.shrink_to_fit();
        out
    }

    /// Compresses `data` into `out`, and returns the length. [`max_compressed_len`] always fits.
    pub fn compress_into(&mut self, data: &[u8], out: &mut [u8]) -> Result<usize> {
        let len = out.len();
        let sizes = if self.threads == 1 || data.len() <= CHUNK {
            self.compress_alone(data, out).map_err(Error::Write)
        } else {
            let mut chunks = data.chunks(CHUNK);
            self.compress_on_threads(OpenSink::Slice(out), |data, _| {
                data.lent = chunks.next();
                Ok(data.lent.map(<[u8]>::len))
            })
        };
        Ok(sizes.map_err(|_| Error::BufferTooSmall { len })?.compressed as usize)
    }

    /// Compresses all of `input` to `output`, and flushes that. Needs up to 12 MiB a thread.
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
        mut input: impl Read + Send,
        mut output: impl Write + Send,
    ) -> Result<Sizes> {
        self.compress_between(Source::Stream(&mut input), Sink::Stream(&mut output))
    }

    /// As [`compress_stream`](Self::compress_stream), but either end may be a file that the threads
    /// read or write in parallel.
    ///
    /// ```
    /// use huff_core::{Decoder, Encoder, Sink, Source};
    ///
    /// let (data, file, mut restored) = (vec![7; 3 << 20], tempfile::tempfile()?, Vec::new());
    /// Encoder::new().threads(2).compress_between(Source::Stream(&mut &data[..]), Sink::Positioned(&file))?;
    /// Decoder::new().threads(2).decompress_between(Source::Positioned(&file), Sink::Stream(&mut restored))?;
    /// assert!(restored == data);
    /// # Ok::<(), std::io::Error>(())
    /// ```
    pub fn compress_between(&mut self, source: Source, sink: Sink) -> Result<Sizes> {
        let mut source = OpenSource::new(source);
        // A terminal gives its end of file once, and would wait if it were read again.
        let mut has_ended = false;
        let sizes = self.compress_on_threads(OpenSink::new(sink), |data, watch| {
            if has_ended {
                return Ok(None);
            }
            // A last chunk is read now, so that its true length decides how many threads start.
            if source.has_ahead(CHUNK)? {
                data.unread = source.defer(CHUNK)?;
                return Ok(Some(CHUNK));
            }
            data.read(watch.over(source.reader()))?;
            has_ended = data.len < CHUNK;
            Ok(Some(data.len))
        })?;
        source.check_not_shrunk(sizes.original)?;
        Ok(sizes)
    }

    fn compress_on_threads<'a>(
        &self,
        mut sink: OpenSink,
        mut take: impl FnMut(&mut Data<'a>, Watch) -> Result<Option<usize>> + Send,
    ) -> Result<Sizes> {
        let mut frame = FrameWriter::default();
        let steps = Steps {
            take: |worker: &mut Worker<'a, '_>, watch: Watch| take(&mut worker.data, watch),
            work: |worker: &mut Worker| worker.encode(self.kernel, self.width),
            place: |worker: &mut _| Worker::place(worker, &mut frame, &mut sink),
            deliver: Worker::deliver,
        };
        in_order(self.threads, steps)?;
        sink.finish(&frame.end())?;
        Ok(frame.sizes())
    }

    /// Uses this encoder's own buffers, and so costs a short input no allocation.
    fn compress_alone(&mut self, data: &[u8], mut out: &mut [u8]) -> io::Result<Sizes> {
        let mut frame = FrameWriter::default();
        for chunk in data.chunks(CHUNK) {
            self.write_chunk(chunk, Place::of(chunk), &mut frame, &mut out)?;
        }
        out.write_all(&frame.end())?;
        Ok(frame.sizes())
    }

    pub(super) fn write_chunk(
        &mut self,
        chunk: &[u8],
        place: Place,
        frame: &mut FrameWriter,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        self.chunk.encode(self.kernel, self.width, chunk);
        self.chunk.join_frame(chunk, place, frame);
        self.chunk.write(chunk, out)
    }
}

/// A chunk's original bytes: lent by the caller, or read into a buffer now or later.
#[derive(Default)]
struct Data<'a> {
    lent: Option<&'a [u8]>,
    unread: Option<OffsetReader<'a>>,
    buffer: Vec<u8>,
    len: usize,
}

impl Data<'_> {
    fn read(&mut self, mut input: impl Read) -> Result<()> {
        self.len = read_up_to(&mut input, scratch(&mut self.buffer, CHUNK))?;
        Ok(())
    }

    fn bytes(&self) -> &[u8] {
        self.lent.unwrap_or(&self.buffer[..self.len])
    }
}

/// One thread's chunk, on its way from the source to the sink.
#[derive(Default)]
struct Worker<'source, 'sink> {
    data: Data<'source>,
    chunk: ChunkEncoder,
    reservation: Reservation<'sink>,
}

impl<'sink> Worker<'_, 'sink> {
    fn encode(&mut self, kernel: Kernel, width: Option<usize>) -> Result<()> {
        if let Some(input) = self.data.unread.take() {
            self.data.read(input)?;
        }
        if !self.data.bytes().is_empty() {
            self.chunk.encode(kernel, width, self.data.bytes());
        }
        Ok(())
    }

    /// The first short chunk ends the stream, even if the file has grown by the time of the next.
    fn place(
        &mut self,
        frame: &mut FrameWriter,
        sink: &mut OpenSink<'sink>,
    ) -> Result<ControlFlow<()>> {
        let data = self.data.bytes();
        if !data.is_empty() {
            let len = self.chunk.join_frame(data, Place::of(data), frame);
            self.reservation =
                sink.reserve(len, |out: &mut dyn Write| self.chunk.write(data, out))?;
        }
        Ok(if data.len() < CHUNK { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
    }

    fn deliver(&mut self) -> Result<()> {
        self.reservation.fill(|out: &mut dyn Write| self.chunk.write(self.data.bytes(), out))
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
        fields.field("kernel", &self.kernel).field("threads", &self.threads);
        fields.field("width", &self.width).finish_non_exhaustive()
    }
}
