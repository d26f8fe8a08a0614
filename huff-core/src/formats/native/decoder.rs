//! Decoding slices and streams in the native format.

use super::CHUNK;
use super::chunk_decoder::{ChunkBuffers, ChunkDecoder};
use super::frame::{FrameReader, Header};
use super::parallel::{Steps, Watch, in_order};
use super::sink::{OpenSink, Reservation, Sink};
use super::source::{OffsetReader, OpenSource, Source};
use crate::buffer::grow_zeroed;
use crate::error::{Error, Result};
use crate::formats::sizes::Sizes;
use crate::kernels::Kernel;
use crate::kernels::memory::pages::prefer_huge_pages;
use std::io::{BufReader, Read, Seek, SeekFrom, Write};
use std::ops::ControlFlow;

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
    Chunks::new(packed, u64::MAX).decoded_len()
}

/// Goes through the headers of an input that can seek, so that a file over the limit is refused
/// before any of it is decoded. Other faults are left for the decoder to meet in their turn.
pub(crate) fn check_size(input: &mut (impl Read + Seek), max_size: u64) -> Result<()> {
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

/// The chunks of a slice.
#[derive(Clone)]
struct Chunks<'a> {
    frame: FrameReader,
    rest: &'a [u8],
}

/// A header, its payload, and where its bytes go.
type Task<'a> = (Header, &'a [u8], &'a mut [u8]);

impl<'a> Chunks<'a> {
    fn new(packed: &'a [u8], max_size: u64) -> Self {
        Self { frame: FrameReader::new(max_size), rest: packed }
    }

    fn next(&mut self) -> Result<Option<(Header, &'a [u8])>> {
        let Some(header) = self.frame.next(&mut self.rest)? else { return Ok(None) };
        let payload = self.rest.split_off(..header.payload_len);
        Ok(Some((header, payload.ok_or_else(|| header.cut_after(self.rest.len()))?)))
    }

    /// How many bytes the next chunks hold: all of them, or as many as reach `enough`.
    fn len_of_next(mut self, enough: u64) -> Result<u64> {
        let start = self.frame.sizes().original;
        while self.frame.sizes().original - start < enough && self.next()?.is_some() {}
        Ok(self.frame.sizes().original - start)
    }

    fn decoded_len(self) -> Result<u64> {
        self.len_of_next(u64::MAX)
    }

    /// The next chunk with the front of `out`, whose length is that of some whole chunks.
    fn next_task<'b>(&mut self, out: &mut &'b mut [u8]) -> Result<Option<Task<'b>>>
    where
        'a: 'b,
    {
        let next = if out.is_empty() { None } else { self.next()? };
        Ok(next.map(|(header, payload)| {
            let room = out.split_off_mut(..header.original_len).expect("the sizes were added up");
            (header, payload, room)
        }))
    }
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

    /// Sets how many threads share an output of over 1 MiB; 0 means one for each core. At most 16
    /// are started, and fewer if memory is short. A [`Reader`](crate::Reader) uses one.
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
        let mut chunks = Chunks::new(packed, self.max_size);
        let (claimed, mut out) = (chunks.clone().decoded_len()?, Vec::new());
        while (out.len() as u64) < claimed {
            // Trust the headers only as far as very sparse data goes. Runs must prove themselves.
            let trusted = out.len().max(packed.len().saturating_mul(128));
            let (start, more) = (out.len(), chunks.clone().len_of_next(trusted as u64)?);
            grow_zeroed(&mut out, more as usize)?;
            prefer_huge_pages(&mut out[start..]);
            self.fill(&mut chunks, &mut out[start..])?;
        }
        Ok(out)
    }

    /// Restores `packed` into `out`, and returns the length; [`decompressed_len`] tells it
    /// beforehand. After an error, `out` may hold bytes that were never checked.
    pub fn decompress_into(&mut self, packed: &[u8], out: &mut [u8]) -> Result<usize> {
        let mut chunks = Chunks::new(packed, self.max_size);
        let len = chunks.clone().decoded_len()?;
        if len > out.len() as u64 {
            return Err(Error::BufferTooSmall { len: out.len() });
        }
        self.fill(&mut chunks, &mut out[..len as usize])?;
        Ok(len as usize)
    }

    /// Decodes the next chunks, which fill `out` exactly.
    fn fill<'a: 'b, 'b>(&mut self, chunks: &mut Chunks<'a>, mut out: &'b mut [u8]) -> Result<()> {
        if self.threads == 1 || out.len() <= CHUNK {
            while let Some((header, payload, room)) = chunks.next_task(&mut out)? {
                self.chunk.decode(self.kernel, &header, payload, room)?;
            }
            return Ok(());
        }
        type Worker<'a> = (ChunkDecoder, Option<Task<'a>>);
        let steps = Steps {
            take: |(_, task): &mut Worker<'b>, _: Watch| {
                *task = chunks.next_task(&mut out)?;
                Ok(task.as_ref().map(|(header, ..)| header.original_len))
            },
            work: |(decoder, task): &mut Worker| match task.take() {
                Some((header, payload, room)) => {
                    decoder.decode(self.kernel, &header, payload, room)
                }
                None => Ok(()),
            },
            place: |_: &mut Worker| Ok(ControlFlow::Continue(())),
            deliver: |_: &mut Worker| Ok(()),
        };
        in_order(self.threads, steps)
    }

    /// Restores all of `input` to `output`. Each chunk is checked, written and flushed as soon as
    /// it has arrived. Needs up to 7 MiB a thread.
    ///
    /// With several threads, one may be waiting in `input` when another meets an error. An input
    /// that can wait long should return `Interrupted` now and then; the call then ends with that error.
    pub fn decompress_stream(
        &mut self,
        mut input: impl Read + Send,
        mut output: impl Write + Send,
    ) -> Result<Sizes> {
        self.decompress_between(Source::Stream(&mut input), Sink::Stream(&mut output))
    }

    /// As [`decompress_stream`](Self::decompress_stream), but either end may be a file that the
    /// threads read or write in parallel. A positioned source over the limit on size is refused
    /// before any of it is decoded.
    pub fn decompress_between(&mut self, source: Source, sink: Sink) -> Result<Sizes> {
        let mut source = OpenSource::new(source);
        let mut sink = OpenSink::new(sink);
        if let OpenSource::Positioned { reader, .. } = &mut source
            && self.max_size < u64::MAX
        {
            check_size(reader, self.max_size)?;
        }
        let mut frame = FrameReader::new(self.max_size);
        let steps = Steps {
            take: |worker: &mut _, watch: Watch| {
                Worker::take(worker, &mut frame, &mut source, watch)
            },
            work: |worker: &mut Worker| worker.decode(self.kernel),
            place: |worker: &mut _| Worker::place(worker, &mut sink),
            deliver: Worker::deliver,
        };
        in_order(self.threads, steps)?;
        source.check_not_shrunk(frame.sizes().compressed)?;
        sink.finish(&[])?;
        Ok(frame.sizes())
    }
}

/// One thread's chunk, on its way from the source to the sink.
#[derive(Default)]
struct Worker<'source, 'sink> {
    chunk: ChunkBuffers,
    unread: Option<OffsetReader<'source>>,
    reservation: Reservation<'sink>,
}

impl<'source, 'sink> Worker<'source, 'sink> {
    fn take(
        &mut self,
        frame: &mut FrameReader,
        source: &mut OpenSource<'source>,
        watch: Watch,
    ) -> Result<Option<usize>> {
        let Some(header) = frame.next(&mut watch.over(source.reader()))? else { return Ok(None) };
        self.chunk.expect(header);
        self.unread = source.defer(header.payload_len)?;
        if self.unread.is_none() {
            self.chunk.read_payload(&mut watch.over(source.reader()))?;
        }
        Ok(Some(header.original_len))
    }

    fn decode(&mut self, kernel: Kernel) -> Result<()> {
        if let Some(mut input) = self.unread.take() {
            self.chunk.read_payload(&mut input)?;
        }
        self.chunk.decode(kernel)
    }

    fn place(&mut self, sink: &mut OpenSink<'sink>) -> Result<ControlFlow<()>> {
        let bytes = self.chunk.decoded();
        self.reservation = sink.reserve(bytes.len(), |out: &mut dyn Write| out.write_all(bytes))?;
        Ok(ControlFlow::Continue(()))
    }

    fn deliver(&mut self) -> Result<()> {
        self.reservation.fill(|out: &mut dyn Write| out.write_all(self.chunk.decoded()))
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
