//! Decoding one stream at several places at once.
//!
//! A look-up decodes up to four symbols, but must wait for the one before. So a window of the
//! stream is cut into parts, and a cursor starts at the front of each, although only the first is
//! known to stand at the start of a code. A cursor that starts wrongly nearly always falls into
//! step within a few symbols (Klein and Wiseman, 2003). The true reading is then carried on from
//! the part before until it meets that cursor's, and takes over its output from there. If they
//! never meet, the part is decoded again, so the result is exact and the time linear either way.

use crate::bits::{BitReader, fast};
use crate::buffer::scratch;
use crate::code::lookup::{
    BYTES_PER_ENTRY, INDEX_BITS, LOOKUPS_PER_LOAD, LookupTable, Prefix, index_of,
};
use crate::code::tree::{END, MAX_INNER_NODES, NoSymbol, Node, Tree};
use crate::kernels::Kernel;

/// A round is one load of 8 bytes, and as many look-ups as those are sure to last for.
const ROUND_BITS: usize = LOOKUPS_PER_LOAD * INDEX_BITS;
/// A look-up stores all of an entry's bytes, however few of them count.
const OUTPUT_MARGIN: usize = BYTES_PER_ENTRY;

const PARTS: usize = 5;
/// Parts are multiples of this long. It has every length up to 10 as a factor, so that cursors
/// start in step when all codes are of one length, which would never bring them there.
const PART_UNIT: usize = 2520;
const MAX_PART_BITS: usize = 40 * PART_UNIT;
/// How far into a part the two readings are followed before giving up on their meeting.
const MEET_WITHIN_BITS: usize = 8192;
/// A failed guess can cost a walk down the whole tree, so a window gets only so many.
const MAX_GUESSES: usize = 32;
// A window that is cut into parts always holds a whole code, so every call makes progress.
const _: () = assert!(PARTS * PART_UNIT > MAX_INNER_NODES + 1);
/// Below this many bits, walking the tree is quicker than building the table.
const TABLE_WORTH_BITS: usize = 4096;

/// Why decoding stopped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stop {
    /// The next code is not complete within the bits given. It has not been consumed.
    OutOfBits,
    /// The next bits are no code. They have not been consumed.
    NoSuchCode,
    /// The end symbol has been consumed.
    End,
}

/// The table for a tree. Where a code is too long for it, the hint is 1 more than the node reached.
fn build_table(tree: &Tree) -> Box<LookupTable> {
    let (mut byte_codes, mut hints) = (Vec::new(), Vec::new());
    // The bits that lead to the node last seen at each depth.
    let mut paths = [0; INDEX_BITS + 1];
    for visit in tree.preorder().filter(|visit| (1..=INDEX_BITS).contains(&visit.depth)) {
        paths[visit.depth] = paths[visit.depth - 1] << 1 | u32::from(visit.bit() == Some(true));
        let prefix = Prefix { value: paths[visit.depth], len: visit.depth as u8 };
        match tree.nodes[visit.node] {
            Node::Leaf(byte @ ..END) => byte_codes.push((byte as u8, prefix)),
            Node::Inner(_) if visit.depth == INDEX_BITS => {
                hints.push((visit.node as u32 + 1, prefix))
            }
            _ => {}
        }
    }
    byte_codes.sort_by_key(|(_, code)| code.len);
    LookupTable::new(&byte_codes, &hints)
}

/// A place in the stream, and in the output.
#[derive(Clone, Copy)]
struct Cursor {
    bit: usize,
    out: usize,
}

/// What all cursors read.
struct Stream<'a> {
    kernel: Kernel,
    tree: &'a Tree,
    table: Option<&'a LookupTable>,
    bytes: &'a [u8],
}

impl Stream<'_> {
    /// Decodes one symbol by the tree. The cursor moves only if that is a byte.
    fn step(&self, cursor: &mut Cursor, end: usize, out: &mut [u8]) -> Result<(), Stop> {
        let mut bits = BitReader::between(self.bytes, cursor.bit, end);
        let index = index_of(bits.peek());
        let shortcut = self.table.filter(|table| table.count(index) == 0).and_then(|table| {
            let node = table.word(index).checked_sub(1)?;
            bits.skip(INDEX_BITS).map(|()| node as usize)
        });
        match self.tree.follow(shortcut.or(self.tree.root), &mut bits) {
            Ok(END) => Err(Stop::End),
            Ok(byte) => {
                out[cursor.out] = byte as u8;
                *cursor = Cursor { bit: bits.position(), out: cursor.out + 1 };
                Ok(())
            }
            Err(NoSymbol::OutOfBits) => Err(Stop::OutOfBits),
            Err(NoSymbol::NoSuchCode) => Err(Stop::NoSuchCode),
        }
    }

    /// Decodes every byte whose code ends by `end`.
    fn run(&self, cursor: &mut Cursor, end: usize, out: &mut [u8]) -> Stop {
        loop {
            self.race(std::array::from_mut(cursor), [end], out);
            if let Err(stop) = self.step(cursor, end, out) {
                return stop;
            }
        }
    }

    /// Moves all cursors by the table, until one is near its end. If one meets something but a
    /// byte first, says which.
    fn race<const N: usize>(
        &self,
        cursors: &mut [Cursor; N],
        ends: [usize; N],
        out: &mut [u8],
    ) -> Option<usize> {
        let table = self.table?;
        // Past this bit, a load of 8 bytes would not be inside the stream.
        let last_load = 8 * self.bytes.len().saturating_sub(8);
        loop {
            let mut rounds = usize::MAX;
            for (cursor, end) in cursors.iter().zip(ends) {
                let by_input = end.min(last_load).saturating_sub(cursor.bit) / ROUND_BITS;
                let room = out.len().saturating_sub(cursor.out + OUTPUT_MARGIN);
                rounds = rounds.min(by_input).min(room / (LOOKUPS_PER_LOAD * BYTES_PER_ENTRY));
            }
            if rounds == 0 {
                return None;
            }
            self.kernel.accelerate(
                #[inline(always)]
                // SAFETY: `by_input` and `room` above are the two conditions of `run_rounds`.
                || unsafe { run_rounds(table, self.bytes, cursors, out, rounds) },
            );
            for (which, (cursor, end)) in cursors.iter_mut().zip(ends).enumerate() {
                let index = index_of(fast::window(self.bytes, cursor.bit));
                if table.count(index) == 0
                    && let Err(stop) = self.step(cursor, end, out)
                {
                    return (stop != Stop::OutOfBits).then_some(which);
                }
            }
        }
    }

    /// Carries the true reading into a part that began at `start` and has reached `guess`. If they
    /// meet, gives the place from which the part's output is true.
    fn meet(
        &self,
        cursor: &mut Cursor,
        mut start: Cursor,
        guess: Cursor,
        out: &mut [u8],
    ) -> Option<usize> {
        let end = guess.bit.min(start.bit + MEET_WITHIN_BITS);
        while cursor.bit != start.bit {
            // Stepping `start` rewrites the part's output with the same bytes.
            let behind = if cursor.bit < start.bit { &mut *cursor } else { &mut start };
            self.step(behind, end, out).ok()?;
        }
        Some(start.out)
    }
}

/// Makes the compiler work both values out here. Left alone, it puts that off until they are next
/// used, keeps their operands alive meanwhile, and runs out of registers.
#[inline(always)]
#[allow(unused_mut, reason = "only x86-64 is so short of registers")]
fn settled(mut window: u64, mut out: *mut u8) -> (u64, *mut u8) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: there is no instruction, so both values come out as they went in.
    unsafe {
        std::arch::asm!("/* {} {} */", inout(reg) window, inout(reg) out, options(readonly, nostack, preserves_flags));
    }
    (window, out)
}

/// Runs up to `rounds` rounds for every cursor, and stops early if one is stuck on a zero entry.
///
/// # Safety
///
/// For each cursor, `bit + rounds * ROUND_BITS` must be at most `8 * (bytes.len() - 8)`, and
/// `out + rounds * LOOKUPS_PER_LOAD * BYTES_PER_ENTRY + OUTPUT_MARGIN` at most `out.len()`.
#[inline(always)]
unsafe fn run_rounds<const N: usize>(
    table: &LookupTable,
    bytes: &[u8],
    cursors: &mut [Cursor; N],
    out: &mut [u8],
    rounds: usize,
) {
    let base = out.as_mut_ptr();
    let mut outs = cursors.map(|cursor| base.wrapping_add(cursor.out));
    for _ in 0..rounds {
        let mut windows = [0u64; N];
        for (window, cursor) in windows.iter_mut().zip(cursors.iter()) {
            // SAFETY: a `LookupTable` lets an entry take at most `INDEX_BITS`, so a round moves a
            // cursor by at most `ROUND_BITS`, and the caller left 8 bytes beyond that.
            let loaded =
                unsafe { bytes.as_ptr().add(cursor.bit / 8).cast::<u64>().read_unaligned() };
            // The lowest bit is never looked up. Set, it shows how far the window has moved.
            *window = (u64::from_be(loaded) | 1) << (cursor.bit % 8);
        }
        if windows.iter().any(|&window| table.count(index_of(window)) == 0) {
            break;
        }
        for _ in 0..LOOKUPS_PER_LOAD {
            for (window, out) in windows.iter_mut().zip(&mut outs) {
                let index = index_of(*window);
                let (found, len) = (table.word(index).to_le(), table.length(index));
                // SAFETY: a `LookupTable` lets an entry count at most `BYTES_PER_ENTRY` bytes, and
                // the caller left `OUTPUT_MARGIN` bytes beyond the last move by that many.
                unsafe { out.cast::<u32>().write_unaligned(found) };
                *window = window.wrapping_shl(len.into());
                *out = out.wrapping_add(table.count(index).into());
                (*window, *out) = settled(*window, *out);
            }
        }
        for (window, cursor) in windows.iter().zip(cursors.iter_mut()) {
            cursor.bit = (cursor.bit & !7) + window.trailing_zeros() as usize;
        }
    }
    for (cursor, out) in cursors.iter_mut().zip(outs) {
        cursor.out = out.addr() - base.addr();
    }
}

/// Decodes streams that are coded with one tree.
pub(crate) struct StreamDecoder<'a> {
    kernel: Kernel,
    tree: &'a Tree,
    table: Option<Box<LookupTable>>,
    out: Vec<u8>,
}

impl<'a> StreamDecoder<'a> {
    /// The tree must have branches.
    pub(crate) fn new(kernel: Kernel, tree: &'a Tree) -> Self {
        assert!(tree.has_branches());
        Self { kernel, tree, table: None, out: Vec::new() }
    }

    /// Decodes the bits `*position..end`, and hands the bytes to `sink` in pieces.
    pub(crate) fn decode<E>(
        &mut self,
        bytes: &[u8],
        position: &mut usize,
        end: usize,
        mut sink: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<Stop, E> {
        loop {
            if let Some(stop) = self.decode_window(bytes, position, end, &mut sink)? {
                return Ok(stop);
            }
        }
    }

    fn decode_window<E>(
        &mut self,
        bytes: &[u8],
        position: &mut usize,
        end: usize,
        mut sink: impl FnMut(&[u8]) -> Result<(), E>,
    ) -> Result<Option<Stop>, E> {
        let available = end.saturating_sub(*position);
        if self.table.is_none() && available >= TABLE_WORTH_BITS {
            self.table = Some(build_table(self.tree));
        }
        let part_bits = (available / PARTS / PART_UNIT * PART_UNIT).min(MAX_PART_BITS);
        let window_bits = if part_bits == 0 { available } else { PARTS * part_bits };
        let window_end = *position + window_bits;

        let stream =
            Stream { kernel: self.kernel, tree: self.tree, table: self.table.as_deref(), bytes };
        // At most one symbol comes of each bit, so the true reading never reaches a part's output.
        let part_room = part_bits + part_bits.min(MEET_WITHIN_BITS) + OUTPUT_MARGIN;
        let out = scratch(&mut self.out, window_bits + PARTS * (part_room - part_bits));
        let mut starts: [Cursor; PARTS] = std::array::from_fn(|part| Cursor {
            bit: *position + part * part_bits,
            out: part * part_room,
        });
        let mut cursors = starts;
        let ends = starts.map(|start| start.bit + part_bits);
        for _ in 0..MAX_GUESSES {
            let Some(part @ 1..) = stream.race(&mut cursors, ends, out) else { break };
            // A cursor that is out of step can read an end code that is not there. Guess again.
            let skipped = cursors[part].bit + 1 - starts[part].bit;
            starts[part] =
                Cursor { bit: starts[part].bit + skipped, out: starts[part].out + skipped };
            cursors[part] = starts[part];
        }

        let (mut cursor, mut piece_start) = (cursors[0], 0);
        for part in 1..PARTS {
            if stream.run(&mut cursor, starts[part].bit, out) != Stop::OutOfBits {
                break;
            }
            if let Some(true_from) = stream.meet(&mut cursor, starts[part], cursors[part], out) {
                sink(&out[piece_start..cursor.out])?;
                cursor = cursors[part];
                piece_start = true_from;
            }
        }
        let stop = stream.run(&mut cursor, window_end, out);
        let mut bits = BitReader::between(bytes, cursor.bit, end);
        if stop == Stop::End {
            let _ = self.tree.read_symbol(&mut bits);
        }
        *position = bits.position();
        let goes_on = stop == Stop::OutOfBits && window_end < end;
        sink(&out[piece_start..cursor.out])?;
        Ok((!goes_on).then_some(stop))
    }
}

#[cfg(all(test, unix))]
mod tests;
