//! Encoding one chunk, whole or in planes.

use super::frame::{FrameWriter, Place};
use super::part_encoder::PartEncoder;
use super::{planes, probe};
use crate::buffer::scratch;
use crate::kernels::Kernel;
use crate::kernels::planes::Planes;
use crc32fast::Hasher;
use std::io::{self, Write};

/// Holds one encoded chunk, and keeps its buffers for the next.
#[derive(Default)]
pub(crate) struct ChunkEncoder {
    pub planes: Option<Planes>,
    /// The bytes of the planes, one plane after the other.
    split: Vec<u8>,
    /// One for each plane, or one for the whole chunk. Any more are idle.
    parts: Vec<PartEncoder>,
    pub payload_len: usize,
    checksum: Hasher,
    header: Vec<u8>,
}

impl ChunkEncoder {
    /// Encodes 1 to [`CHUNK`](super::CHUNK) bytes. This is what threads do in parallel.
    pub(crate) fn encode(&mut self, kernel: Kernel, data: &[u8]) {
        let choice = kernel.accelerate(
            #[inline(always)]
            || probe::choose(data),
        );
        self.planes = choice.as_ref().map(|choice| choice.planes);
        let count = self.planes.map_or(1, |planes| planes.width);
        self.parts.resize_with(self.parts.len().max(count), PartEncoder::default);

        // Splitting comes first, because it has time to spare while the data arrives from memory.
        if let Some(planes) = self.planes {
            kernel.split_planes(planes, data, scratch(&mut self.split, data.len()));
        }
        self.checksum.reset();
        self.checksum.update(data);

        if let Some(probe::Choice { planes, is_noise }) = choice {
            self.payload_len = 1;
            for (plane, range) in planes.ranges(data.len()).enumerate() {
                let (part, bytes) = (&mut self.parts[plane], &self.split[range]);
                if is_noise[plane] {
                    part.store()
                } else {
                    part.encode(kernel, bytes)
                }
                self.payload_len += planes::SIZE_LEN + part.len(bytes);
            }
            if self.payload_len < data.len() {
                return;
            }
            self.planes = None;
        }
        self.parts[0].encode(kernel, data);
        self.payload_len = self.parts[0].len(data);
    }

    /// Each part, with the bytes that it was made of.
    pub(crate) fn parts<'a>(
        &'a self,
        data: &'a [u8],
    ) -> impl Iterator<Item = (&'a PartEncoder, &'a [u8])> {
        let ranges = self.planes.into_iter().flat_map(|planes| planes.ranges(data.len()));
        let whole = self.planes.is_none().then_some(data);
        self.parts.iter().zip(ranges.map(|range| &self.split[range]).chain(whole))
    }

    /// Makes the chunk the next of `frame`, and says how many bytes `write` will give.
    pub(crate) fn join_frame(
        &mut self,
        data: &[u8],
        place: Place,
        frame: &mut FrameWriter,
    ) -> usize {
        self.header.clear();
        frame.header(data.len(), self.payload_len, &self.checksum, place, &mut self.header);
        self.header.len() + self.payload_len
    }

    /// Writes the header and the payload that were made of `data`.
    pub(crate) fn write(&self, data: &[u8], out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&self.header)?;
        if let Some(planes) = self.planes {
            out.write_all(&[planes::mark(planes)])?;
        }
        for (part, bytes) in self.parts(data) {
            if self.planes.is_some() {
                out.write_all(&planes::size_bytes(part.len(bytes)))?;
            }
            part.write(bytes, out)?;
        }
        Ok(())
    }
}
