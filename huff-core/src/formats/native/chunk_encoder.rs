//! Encoding one chunk: its payload, its checksum and its header.

use super::frame::{FrameWriter, Place};
use super::payload_encoder::{Knowledge, PayloadEncoder};
use crate::kernels::Kernel;
use crc32fast::Hasher;
use std::io::{self, Write};

/// Holds one encoded chunk, and keeps its buffers for the next.
#[derive(Default)]
pub(crate) struct ChunkEncoder {
    pub payload: PayloadEncoder,
    checksum: Hasher,
    header: Vec<u8>,
}

impl ChunkEncoder {
    /// Encodes 1 to [`CHUNK`](super::CHUNK) bytes, whose numbers may have a known `width`. This is
    /// what threads do in parallel.
    pub(crate) fn encode(&mut self, kernel: Kernel, width: Option<usize>, data: &[u8]) {
        let known = Knowledge::of_chunk(width);
        // Splitting comes first, because it has time to spare while the data arrives from memory.
        self.payload.split(kernel, data, known);
        self.checksum.reset();
        self.checksum.update(data);
        self.payload.code(kernel, data, known);
    }

    /// Makes the chunk the next of `frame`, and says how many bytes `write` will give.
    pub(crate) fn join_frame(
        &mut self,
        data: &[u8],
        place: Place,
        frame: &mut FrameWriter,
    ) -> usize {
        self.header.clear();
        frame.header(data.len(), self.payload.size, &self.checksum, place, &mut self.header);
        self.header.len() + self.payload.size
    }

    /// Writes the header and the payload that were made of `data`.
    pub(crate) fn write(&self, data: &[u8], out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&self.header)?;
        self.payload.write(data, out)
    }
}
