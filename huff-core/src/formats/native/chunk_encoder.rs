//! Encoding one chunk.

use super::frame::FrameWriter;
use super::layout::Layout;
use super::plan::{Planner, SMALL_CHUNK};
use crate::bits::BitWriter;
use crate::buffer::scratch;
use crate::code::canonical::MAX_LEN;
use crate::kernels::Kernel;
use crate::kernels::lanes::{EncodeTable, Lanes, STEP_BYTES};
use crc32fast::Hasher;
use std::io::{self, Write};
use std::ops::Range;

/// Holds the parts of one encoded chunk, and keeps its buffers for the next.
#[derive(Default)]
pub struct ChunkEncoder {
    planner: Planner,
    pub layout: Layout,
    tables: Vec<(Range<usize>, EncodeTable)>,
    head: BitWriter,
    word_buffer: Vec<u8>,
    words: Range<usize>,
    tail: BitWriter,
    /// How many of the tail's bytes the lanes do not carry.
    tail_len: usize,
    checksum: Hasher,
}

impl ChunkEncoder {
    /// Encodes 1 to [`CHUNK`](super::CHUNK) bytes. This is the part that threads do side by side.
    pub fn encode(&mut self, kernel: Kernel, data: &[u8]) {
        self.checksum.reset();
        self.checksum.update(data);
        self.planner.plan(kernel, data, &mut self.layout);
        self.tables.clear();
        self.tables
            .extend(self.layout.coded().map(|(range, code)| (range, EncodeTable::new(code))));

        self.tail.restart_with(&[]);
        if let (Some((last, table)), Some(tail)) = (self.tables.last_mut(), self.layout.tail()) {
            last.end = tail.start;
            kernel.accelerate(
                #[inline(always)]
                || table.encode_plain(&data[tail], &mut self.tail),
            );
        }
        (self.words, self.tail_len) = (0..0, self.tail.position().div_ceil(8));
        if self.layout.lanes() > 0 {
            self.encode_lanes(kernel, data);
        }
        self.head.restart_with(&[]);
        self.layout.write(&mut self.head);
    }

    fn encode_lanes(&mut self, kernel: Kernel, data: &[u8]) {
        let offsets = &mut self.layout.offsets;
        if data.len() <= SMALL_CHUNK {
            // Find where each lane must end so that it starts a word. That takes a pass over the
            // data and saves a byte and a half for each lane, which only a small chunk notices.
            for (range, table) in &self.tables {
                kernel.sum_lengths(table, &data[range.clone()], offsets);
            }
        }
        let tail_bits = self.tail.position();
        let (mut lanes, tail_len) = Lanes::ending_with(offsets, self.tail.padded(), tail_bits);

        // Every code at its longest, then the opening words and the kernels' margin.
        let room = data.len() * MAX_LEN / 8 + 4 * STEP_BYTES;
        let words = scratch(&mut self.word_buffer, room);
        let mut start = room;
        for (range, table) in self.tables.iter().rev() {
            kernel.encode_lanes(&mut lanes, table, &data[range.clone()], words, &mut start);
        }
        lanes.write_opening(words, &mut start, offsets);
        (self.words, self.tail_len) = (start..room, tail_len);
    }

    /// Writes the chunk that `encode` made of `data`, or `data` itself if that is no longer.
    /// Returns the length of the payload.
    pub fn write(
        &mut self,
        data: &[u8],
        is_last: bool,
        frame: &mut FrameWriter,
        out: &mut impl Write,
    ) -> io::Result<usize> {
        let head = self.head.padded();
        let words = &self.word_buffer[self.words.clone()];
        let tail = &self.tail.padded()[..self.tail_len];
        let parts = || {
            let stored = self.layout.stored().map(|range| &data[range]);
            [head].into_iter().chain(stored).chain([words, tail])
        };
        let payload_len = parts().map(<[u8]>::len).sum::<usize>().min(data.len());
        frame.header(data.len(), payload_len, &self.checksum, is_last, out)?;
        if payload_len == data.len() {
            out.write_all(data)?;
        } else {
            parts().try_for_each(|part| out.write_all(part))?;
        }
        Ok(payload_len)
    }
}
