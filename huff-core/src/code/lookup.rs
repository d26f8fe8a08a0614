//! A table that decodes several short codes with one look-up.
//!
//! Its index is the next [`INDEX_BITS`] bits of a stream. An entry holds the bytes of the whole codes
//! that those bits start with, up to [`BYTES_PER_ENTRY`] of them. The stream kernel relies on both
//! limits to stay inside its buffers.

use crate::bits::fast::WORD_BUDGET;
use std::ops::Range;

/// With this many, the table takes 24 KiB and so stays in the first-level cache.
pub(crate) const INDEX_BITS: usize = 12;
/// A look-up stores this many bytes as one word, however few of them count.
pub(crate) const BYTES_PER_ENTRY: usize = size_of::<u32>();
/// How many look-ups one load is sure to last for.
pub(crate) const LOOKUPS_PER_LOAD: usize = WORD_BUDGET as usize / INDEX_BITS;

const ENTRIES: usize = 1 << INDEX_BITS;

/// Some bits that an index may start with: `value` in `len` bits.
#[derive(Clone, Copy)]
pub(crate) struct Prefix {
    pub value: u32,
    pub len: u8,
}

/// These are three arrays because a load is cheaper than taking a field out of a word.
#[derive(Clone)]
pub(crate) struct LookupTable {
    words: [u32; ENTRIES],
    counts: [u8; ENTRIES],
    lengths: [u8; ENTRIES],
}

/// The index for the bits at the top of `window`.
#[inline(always)]
pub(crate) fn index_of(window: u64) -> usize {
    (window >> (u64::BITS as usize - INDEX_BITS)) as usize
}

impl LookupTable {
    /// `byte_codes` must have the shortest first. Each of `hints` is a word for the entries that
    /// start with its prefix, which must be one that no byte's code starts.
    pub(crate) fn new(byte_codes: &[(u8, Prefix)], hints: &[(u32, Prefix)]) -> Box<Self> {
        let mut table = Box::new(Self { words: [0; _], counts: [0; _], lengths: [0; _] });
        table.extend(0..ENTRIES, byte_codes);
        for &(hint, prefix) in hints {
            table.words[followed_by(prefix, &(0..ENTRIES))].fill(hint);
        }
        table
    }

    /// Appends each code that fits to `entries`, which so far are all the same.
    fn extend(&mut self, entries: Range<usize>, byte_codes: &[(u8, Prefix)]) {
        let word = self.words[entries.start];
        let count = self.counts[entries.start];
        let length = self.lengths[entries.start];
        for &(byte, code) in byte_codes {
            let longer = followed_by(code, &entries);
            if longer.is_empty() {
                return;
            }
            self.words[longer.clone()].fill(word | u32::from(byte) << (8 * count));
            self.counts[longer.clone()].fill(count + 1);
            self.lengths[longer.clone()].fill(length + code.len);
            if usize::from(count) + 1 < BYTES_PER_ENTRY {
                self.extend(longer, byte_codes);
            }
        }
    }

    /// The bytes of an entry, the first lowest. Where it has none: its hint, or 0.
    #[inline(always)]
    pub(crate) fn word(&self, index: usize) -> u32 {
        self.words[index]
    }

    /// How many bytes an entry has.
    #[inline(always)]
    pub(crate) fn count(&self, index: usize) -> u8 {
        self.counts[index]
    }

    /// How many bits their codes take.
    #[inline(always)]
    pub(crate) fn length(&self, index: usize) -> u8 {
        self.lengths[index]
    }
}

/// Of entries that share their first bits, those in which `prefix` follows. None if it is too long.
fn followed_by(prefix: Prefix, entries: &Range<usize>) -> Range<usize> {
    let count = entries.len().unbounded_shr(prefix.len.into());
    let start = entries.start + prefix.value as usize * count;
    start..start + count
}
