//! The encoder's choices for a chunk: where blocks end, how each is coded, and how many lanes.
//! None of this is part of the format.

use super::CHUNK;
use super::layout::{BLOCK_UNIT, Block, Kind, Layout, MAX_TAIL_STEPS};
use crate::code::histogram::{self, Counts, distinct, estimate_bits};
use crate::code::limited;
use crate::kernels::Kernel;
use std::ops::Range;

/// Up to this size a few dozen bytes matter, so the encoder wastes nothing on lanes.
pub(crate) const SMALL_CHUNK: usize = 64 * 1024;
/// Blocks are made of these.
const SEGMENT: usize = 16 * BLOCK_UNIT;
const _: () = assert!(CHUNK + 256 < limited::MAX_TOTAL);

/// What a block of its own must save, in bits, to be worth the time that its tables take.
const BLOCK_TOLL: f32 = 1280.0;
/// About what a table takes for each byte that has a code.
pub(crate) const TABLE_BITS_PER_BYTE: f32 = 3.5;
/// About what a code loses, for each byte that has one and each byte skipped for one counted, by
/// being fitted to a sample. Between two samples of one source, chance shows as much of a saving.
const SAMPLING_BITS_PER_BYTE: f32 = 0.75;

/// Keeps its buffers from one chunk to the next.
#[derive(Default)]
pub(crate) struct Planner {
    /// One byte in this many is counted.
    rate: usize,
    /// One for each segment. A joined stretch lives in the place of its first.
    stretches: Vec<Stretch>,
    seams: Vec<Seam>,
}

/// A part of the chunk with its counts, and about how many bits those counts would take.
struct Stretch {
    range: Range<usize>,
    counts: Counts,
    bits: f32,
}

/// The border between two neighbouring stretches.
struct Seam {
    left: usize,
    right: usize,
    joined_bits: f32,
    /// How many bits are saved by keeping the two apart, all costs counted.
    worth: i32,
}

impl Planner {
    pub(crate) fn plan(&mut self, kernel: Kernel, data: &[u8], layout: &mut Layout) {
        self.rate = sample_rate(data.len());
        kernel.accelerate(
            #[inline(always)]
            || {
                self.count_segments(kernel, data);
                self.join_segments();
                layout.blocks.clear();
                for first in [0].into_iter().chain(self.seams.iter().map(|seam| seam.right)) {
                    layout.blocks.push(self.block(kernel, data, &self.stretches[first]));
                }
            },
        );
        let lanes = lanes_for(layout.coded().map(|(range, _)| range.len()).sum());
        layout.offsets.clear();
        layout.offsets.resize(lanes, 0);
        layout.tail_steps = tail_steps(data, layout);
    }

    #[inline(always)]
    fn count_segments(&mut self, kernel: Kernel, data: &[u8]) {
        self.stretches.clear();
        for (start, bytes) in (0..).step_by(SEGMENT).zip(data.chunks(SEGMENT)) {
            let mut counts = if self.rate == 1 {
                histogram::count(bytes)
            } else {
                histogram::sample(bytes, self.rate)
            };
            if self.rate > 1 && distinct(&counts) < 2 {
                // One stray byte that the sample missed must not spoil a long run.
                kernel.count_missing(bytes, &mut counts);
            }
            let bits = if data.len() > SEGMENT { estimate_bits(&counts) } else { 0.0 };
            self.stretches.push(Stretch { range: start..start + bytes.len(), counts, bits });
        }
    }

    /// Closes the least useful seam, again and again, until all that are left pay their way.
    #[inline(always)]
    fn join_segments(&mut self) {
        self.seams.clear();
        for right in 1..self.stretches.len() {
            self.seams.push(self.seam(right - 1, right));
        }
        let weakest = |seams: &[Seam]| {
            let (at, seam) = seams.iter().enumerate().min_by_key(|(_, seam)| seam.worth)?;
            (seam.worth <= 0).then_some(at)
        };
        while let Some(at) = weakest(&self.seams) {
            let closed = self.seams.remove(at);
            let (front, back) = self.stretches.split_at_mut(closed.right);
            let (left, right) = (&mut front[closed.left], &back[0]);
            histogram::add(&mut left.counts, &right.counts);
            left.range.end = right.range.end;
            left.bits = closed.joined_bits;
            if at < self.seams.len() {
                self.seams[at] = self.seam(closed.left, self.seams[at].right);
            }
            if at > 0 {
                self.seams[at - 1] = self.seam(self.seams[at - 1].left, closed.left);
            }
        }
    }

    #[inline(always)]
    fn seam(&self, left: usize, right: usize) -> Seam {
        let mut counts = self.stretches[left].counts;
        histogram::add(&mut counts, &self.stretches[right].counts);
        let joined_bits = estimate_bits(&counts);
        let saved = joined_bits - self.stretches[left].bits - self.stretches[right].bits;
        let worth = saved * self.rate as f32 - BLOCK_TOLL - self.table_cost(&counts, 1.0);
        Seam { left, right, joined_bits, worth: worth as i32 }
    }

    #[inline(always)]
    fn table_cost(&self, counts: &Counts, sampling_losses: f32) -> f32 {
        let sampling = sampling_losses * SAMPLING_BITS_PER_BYTE * (self.rate - 1) as f32;
        distinct(counts) as f32 * (TABLE_BITS_PER_BYTE + sampling)
    }

    #[inline(always)]
    fn block(&self, kernel: Kernel, data: &[u8], stretch: &Stretch) -> Block {
        let (range, mut counts) = (stretch.range.clone(), stretch.counts);
        if self.rate > 1 {
            kernel.count_missing(&data[range.clone()], &mut counts);
        }
        let Some(code) = limited::best_code(&counts, kernel) else {
            return Block { kind: Kind::Run(data[range.start]), range };
        };
        let shorter_by = code.lengths().iter().map(|&len| 8 - i32::from(len));
        let saved: i32 = shorter_by.zip(&counts).map(|(bits, &count)| bits * count as i32).sum();
        // A code flatters its sample by as much again as it loses on the rest.
        let pays = saved as f32 * self.rate as f32 > self.table_cost(&counts, 2.0);
        Block { range, kind: if pays { Kind::Coded(code) } else { Kind::Stored } }
    }
}

/// One byte in this many is counted. A sample of 5 KiB makes text about 0.15% larger.
fn sample_rate(len: usize) -> usize {
    (len / (5 * 1024)).clamp(1, 8)
}

/// More lanes take fewer steps, but a longer tail, which is decoded one symbol at a time.
fn lanes_for(coded_len: usize) -> usize {
    match coded_len {
        0..512 => 0,
        512..6144 => 32,
        6144..24_576 => 64,
        _ => 128,
    }
}

/// The fewest steps whose codes fill the lanes' unread bits, which would otherwise be wasted.
fn tail_steps(data: &[u8], layout: &Layout) -> usize {
    let (Some((range, code)), lanes @ 1..) = (layout.coded().next_back(), layout.lanes()) else {
        return 0;
    };
    // Lanes that end anywhere in a word have 24.5 bits left on average; others have all 32.
    let (unread_bits, most_steps) =
        if data.len() <= SMALL_CHUNK { (26, MAX_TAIL_STEPS) } else { (32, MAX_TAIL_STEPS / 2) };
    let bits_of = |bytes: &[u8]| -> usize {
        bytes.iter().map(|&byte| usize::from(code.lengths()[usize::from(byte)])).sum()
    };
    let steps = data[range].chunks_exact(lanes);
    let mut bits = bits_of(steps.remainder());
    let is_wanted = |step: &&[u8]| {
        let had_room = bits < unread_bits * lanes;
        bits += bits_of(step);
        had_room
    };
    steps.rev().take(most_steps).take_while(is_wanted).count()
}
