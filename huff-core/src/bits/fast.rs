//! Moving many bits with one load or store, for the inner loops.

use super::{BitOrder, BitReader, BitWriter};

/// A bit's place in its byte is 0 to 7, and a load or a store starts at a whole byte.
const MAX_BIT_OFFSET: u32 = 7;
/// How many bits from any place on one load of 8 bytes is sure to give.
pub(crate) const WINDOW_BITS: u32 = u64::BITS - MAX_BIT_OFFSET;
/// How many bits a loop may move for each load or store. It is one less, so that the word is never
/// wholly full: a shift by 64 would not work, and a decoder marks its place with the spare bit.
pub(crate) const WORD_BUDGET: u32 = WINDOW_BITS - 1;

/// At least [`WINDOW_BITS`] bits of `bytes` from bit `position` on, with zeros past the end.
#[inline(always)]
pub(crate) fn window(bytes: &[u8], position: usize) -> u64 {
    word_at(bytes, position / 8) << (position % 8)
}

/// Eight bytes as a big-endian number, with zeros past the end.
#[inline(always)]
fn word_at(bytes: &[u8], offset: usize) -> u64 {
    let rest = bytes.get(offset..).unwrap_or_default();
    match rest.first_chunk::<8>() {
        Some(&whole) => u64::from_be_bytes(whole),
        None => rest.iter().zip((0..8).rev()).map(|(&byte, at)| u64::from(byte) << (8 * at)).sum(),
    }
}

/// Packs up to 64 bytes, each 0 or 1, into the bits of a number. The first is the lowest.
#[inline(always)]
pub(crate) fn mask_of(flags: &[u8]) -> u64 {
    // Multiplying by this moves the flag in byte `n` to bit `n` of the top byte.
    const GATHER_INTO_TOP_BYTE: u64 = 0x0102_0408_1020_4080;
    flags.as_chunks::<8>().0.iter().rev().fold(0, |mask, &eight| {
        let gathered = u64::from_le_bytes(eight).wrapping_mul(GATHER_INTO_TOP_BYTE);
        (mask << 8) | (gathered >> (u64::BITS - 8))
    })
}

impl BitReader<'_> {
    /// At least the next [`WINDOW_BITS`] bits, the first at the top, without moving or minding the end.
    #[inline(always)]
    pub(crate) fn peek(&self) -> u64 {
        let word = word_at(self.bytes, self.position / 8);
        let in_order = match self.order {
            BitOrder::MsbFirst => word,
            // Together these reverse the bits within each byte.
            BitOrder::LsbFirst => word.swap_bytes().reverse_bits(),
        };
        in_order << (self.position % 8)
    }
}

/// Where a writer stands that stores a whole word after every call, and so needs no branch. It is
/// `Copy` so that a loop can keep it in registers.
#[derive(Clone, Copy, Default)]
pub(crate) struct WordCursor {
    /// How many whole bytes are written.
    pub len: usize,
    /// The low `pending_len` bits follow them.
    pending: u64,
    pending_len: u32,
}

impl WordCursor {
    /// The room that a buffer needs beyond the bits to come: a store, and the bits that are pending.
    pub(crate) const MARGIN: usize = 2 * size_of::<u64>();

    /// Appends the low `width` bits of `bits`, up to [`WORD_BUDGET`].
    #[inline(always)]
    pub(crate) fn put(&mut self, buffer: &mut [u8], bits: u64, width: u32) {
        self.pending = (self.pending << width) | bits;
        self.pending_len += width;
        // This shifts by 64 less the length, and not at all for a length of 0.
        let word = self.pending.wrapping_shl(self.pending_len.wrapping_neg());
        buffer[self.len..self.len + 8].copy_from_slice(&word.to_be_bytes());
        self.len += self.pending_len as usize / 8;
        self.pending_len %= 8;
    }
}

/// A cursor with room that was made for it beforehand.
pub(crate) struct Burst<'a> {
    room: &'a mut [u8],
    cursor: WordCursor,
}

impl Burst<'_> {
    #[inline(always)]
    pub(crate) fn push(&mut self, bits: u64, width: u32) {
        self.cursor.put(self.room, bits, width);
    }
}

impl BitWriter {
    /// Lets `write` add up to `max_bits` bits, most significant first.
    #[inline(always)]
    pub(crate) fn burst(&mut self, max_bits: usize, write: impl FnOnce(&mut Burst)) {
        debug_assert_eq!(self.order, BitOrder::MsbFirst);
        let len = self.bytes.len();
        self.bytes.resize(len + max_bits / 8 + WordCursor::MARGIN, 0);
        let cursor = WordCursor { len, pending: self.pending, pending_len: self.pending_len };
        let mut burst = Burst { room: &mut self.bytes, cursor };
        // Up to 31 bits were pending, and the budget allows for 7.
        burst.push(0, 0);
        write(&mut burst);
        let end = burst.cursor;
        self.bytes.truncate(end.len);
        self.pending = end.pending;
        self.pending_len = end.pending_len;
    }

    /// Fills the last byte with zeros, and shows all that was written.
    pub(crate) fn padded(&mut self) -> &[u8] {
        self.pad();
        &self.bytes
    }

    /// What [`padded`](Self::padded) last showed.
    pub(crate) fn written(&self) -> &[u8] {
        &self.bytes
    }

    /// Starts again with `bytes`, keeping the allocation.
    pub(crate) fn restart_with(&mut self, bytes: &[u8]) {
        self.bytes.clear();
        self.bytes.extend_from_slice(bytes);
        self.pending_len = 0;
    }
}
