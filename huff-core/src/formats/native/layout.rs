//! The head of a chunk's payload: how many lanes there are, and how each block is coded.

use super::table;
use crate::bits::{BitReader, BitWriter};
use crate::code::canonical::CanonicalCode;
use crate::kernels::lanes::MAX_LANES;
use std::ops::Range;

/// Every block but a chunk's last is a multiple of this long.
pub(crate) const BLOCK_UNIT: usize = 1024;
const _: () = assert!(BLOCK_UNIT.is_multiple_of(MAX_LANES));

const LANES_BITS: u32 = 2;
const OFFSET_BITS: u32 = 4;
const KIND_BITS: u32 = 2;
const UNITS_BITS: u32 = 10;
const TAIL_STEPS_BITS: u32 = 4;
pub(crate) const MAX_TAIL_STEPS: usize = (1 << TAIL_STEPS_BITS) - 1;

#[derive(Clone, Debug)]
#[allow(
    clippy::large_enum_variant,
    reason = "most blocks are coded; a box would cost a malloc each"
)]
pub(crate) enum Kind {
    Coded(CanonicalCode),
    Stored,
    Run(u8),
}

#[derive(Clone, Debug)]
pub(crate) struct Block {
    /// Its place among the chunk's original bytes.
    pub range: Range<usize>,
    pub kind: Kind,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Layout {
    /// For each of 0, 32, 64 or 128 lanes, how far into its first word its first code lies.
    pub offsets: Vec<u8>,
    pub blocks: Vec<Block>,
    /// How many whole steps at the end of the last coded block belong to the tail.
    pub tail_steps: usize,
}

impl Layout {
    pub(crate) fn lanes(&self) -> usize {
        self.offsets.len()
    }

    pub(crate) fn coded(&self) -> impl DoubleEndedIterator<Item = (Range<usize>, &CanonicalCode)> {
        self.blocks.iter().filter_map(|block| match &block.kind {
            Kind::Coded(code) => Some((block.range.clone(), code)),
            _ => None,
        })
    }

    pub(crate) fn stored(&self) -> impl Iterator<Item = Range<usize>> {
        self.blocks
            .iter()
            .filter(|block| matches!(block.kind, Kind::Stored))
            .map(|block| block.range.clone())
    }

    /// The original bytes that are coded as one plain stream instead of in lanes: the end of the
    /// last coded block. `None` if that block is too short for them.
    pub(crate) fn tail(&self) -> Option<Range<usize>> {
        let block = self.coded().next_back().map_or(0..0, |(range, _)| range);
        let len = match self.lanes() {
            0 => block.len(),
            lanes => block.len() % lanes + self.tail_steps * lanes,
        };
        (len <= block.len()).then(|| block.end - len..block.end)
    }

    #[inline(always)]
    pub(crate) fn write(&self, out: &mut BitWriter) {
        out.push(self.lanes().checked_ilog2().map_or(0, |log| log - 4), LANES_BITS);
        if self.lanes() > 0 {
            out.push(self.tail_steps as u32, TAIL_STEPS_BITS);
            let has_offsets = self.offsets.iter().any(|&offset| offset > 0);
            out.write_bit(has_offsets);
            if has_offsets {
                self.offsets.iter().for_each(|&offset| out.push(offset.into(), OFFSET_BITS));
            }
        }
        for (index, block) in self.blocks.iter().enumerate() {
            let is_last = index + 1 == self.blocks.len();
            out.write_bit(is_last);
            if !is_last {
                out.push((block.range.len() / BLOCK_UNIT) as u32, UNITS_BITS);
            }
            match &block.kind {
                Kind::Coded(code) => {
                    out.push(0, KIND_BITS);
                    table::write(code, out);
                }
                Kind::Stored => out.push(1, KIND_BITS),
                Kind::Run(byte) => {
                    out.push(2, KIND_BITS);
                    out.push((*byte).into(), 8);
                }
            }
        }
    }

    /// Reads the layout of a chunk of `original_len` bytes, or says what is wrong with it.
    /// `observe` is told where in `bits` each block's description starts and ends.
    #[inline(always)]
    pub(crate) fn read(
        &mut self,
        bits: &mut BitReader,
        original_len: usize,
        mut observe: impl FnMut(Range<usize>),
    ) -> Result<(), &'static str> {
        const CUT: &str = "the list of blocks runs past the end of its chunk";
        self.blocks.clear();
        self.offsets.clear();
        self.tail_steps = 0;
        if let log @ 1.. = bits.read_bits(LANES_BITS).ok_or(CUT)? {
            self.offsets.resize(16 << log, 0);
            self.tail_steps = bits.read_bits(TAIL_STEPS_BITS).ok_or(CUT)? as usize;
            if bits.read_bit().ok_or(CUT)? {
                for offset in &mut self.offsets {
                    *offset = bits.read_bits(OFFSET_BITS).ok_or(CUT)? as u8;
                }
            }
        }

        let mut start = 0;
        while start < original_len {
            let first_bit = bits.position();
            let mut end = original_len;
            if !bits.read_bit().ok_or(CUT)? {
                end = start + bits.read_bits(UNITS_BITS).ok_or(CUT)? as usize * BLOCK_UNIT;
                if end == start || end >= original_len {
                    return Err("a block's length does not fit its chunk");
                }
            }
            let kind = match bits.read_bits(KIND_BITS).ok_or(CUT)? {
                0 => Kind::Coded(table::read(bits).ok_or("a block's code lengths make no code")?),
                1 => Kind::Stored,
                2 => Kind::Run(bits.read_bits(8).ok_or(CUT)? as u8),
                _ => return Err("a block is of no known kind"),
            };
            self.blocks.push(Block { range: start..end, kind });
            observe(first_bit..bits.position());
            start = end;
        }
        match (self.lanes(), self.coded().count()) {
            (0, 0..=1) | (1.., 1..) => Ok(()),
            _ => Err("the number of lanes does not suit the blocks"),
        }
    }
}
