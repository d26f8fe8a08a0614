//! Encoding one part: a whole chunk, or one of its planes.
use super::layout::Layout;
use super::plan::{Planner, SMALL_CHUNK};
use crate::bits::BitWriter;
use crate::buffer::scratch;
use crate::code::canonical::MAX_LEN;
use crate::kernels::Kernel;
use crate::kernels::lanes::{EncodeTable, Lanes, STEP_BYTES};
use std::io::{self, Write};
use std::ops::Range;

/// Holds one encoded part, and keeps its buffers for the next.
#[derive(Default)]
pub(crate) struct PartEncoder {
    planner: Planner,
    layout: Layout,
    tables: Vec<(Range<usize>, EncodeTable)>,
    head: BitWriter,
    word_buffer: Vec<u8>,
    words: Range<usize>,
    tail: BitWriter,
    /// How many of the tail's bytes the lanes do not carry.
    tail_len: usize,
    /// How many bytes the part takes, unless it is stored as it is.
    coded_len: Option<usize>,
}

impl PartEncoder {
    /// Leaves the data as it is, without a look.
    pub(crate) fn store(&mut self) {
        self.coded_len = None;
    }

    /// Encodes 1 to [`CHUNK`](super::CHUNK) bytes, or stores them if that is no longer.
    pub(crate) fn encode(&mut self, kernel: Kernel, data: &[u8]) {
        kernel.accelerate(
            #[inline(always)]
            || self.encode_blocks(kernel, data),
        );
    }

    #[inline(always)]
    fn encode_blocks(&mut self, kernel: Kernel, data: &[u8]) {
        self.planner.plan(kernel, data, &mut self.layout);
        self.tables.clear();
        for (range, code) in self.layout.coded() {
            self.tables.push((range, EncodeTable::new(kernel, code)));
        }

        self.tail.restart_with(&[]);
        if let (Some((last, table)), Some(tail)) = (self.tables.last_mut(), self.layout.tail()) {
            last.end = tail.start;
            table.encode_plain(&data[tail], &mut self.tail);
        }
        self.words = 0..0;
        self.tail_len = self.tail.position().div_ceil(8);
        if self.layout.lanes() > 0 {
            self.encode_lanes(kernel, data);
        }
        self.head.restart_with(&[]);
        self.layout.write(&mut self.head);
        self.head.padded();
        self.tail.padded();
        let len = self.sections(data).map(<[u8]>::len).sum();
        self.coded_len = (len < data.len()).then_some(len);
    }

    #[inline(always)]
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
        scratch(&mut self.word_buffer, data.len() * MAX_LEN / 8 + 4 * STEP_BYTES);
        // Always starting from the very end leaves the front of the buffer untouched.
        let (room, words) = (self.word_buffer.len(), &mut self.word_buffer);
        let mut start = room;
        for (range, table) in self.tables.iter().rev() {
            kernel.encode_lanes(&mut lanes, table, &data[range.clone()], words, &mut start);
        }
        lanes.write_opening(words, &mut start, offsets);
        self.words = start..room;
        self.tail_len = tail_len;
    }

    fn sections<'a>(&'a self, data: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
        let stored = self.layout.stored().map(|range| &data[range]);
        let codes = [&self.word_buffer[self.words.clone()], &self.tail.written()[..self.tail_len]];
        [self.head.written()].into_iter().chain(stored).chain(codes)
    }

    /// How the part is coded. `None` if it is stored.
    #[cfg(feature = "report")]
    pub(crate) fn layout(&self) -> Option<&Layout> {
        self.coded_len.and(Some(&self.layout))
    }

    /// How many bytes `write` gives.
    pub(crate) fn len(&self, data: &[u8]) -> usize {
        self.coded_len.unwrap_or(data.len())
    }

    /// Writes what was made of `data`.
    pub(crate) fn write(&self, data: &[u8], out: &mut dyn Write) -> io::Result<()> {
        match self.coded_len {
            Some(_) => self.sections(data).try_for_each(|section| out.write_all(section)),
            None => out.write_all(data),
        }
    }
}
