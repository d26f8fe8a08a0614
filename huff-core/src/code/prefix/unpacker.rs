//! Bytes to symbols, several to a look-up.

use super::symbol::{Codeword, SymbolInt};
use crate::bits::BitReader;
use crate::bits::fast::WORD_BUDGET;
use crate::code::lookup::{BYTES_PER_ENTRY, LOOKUPS_PER_LOAD, LookupTable, Prefix, index_of};
use crate::error::{Error, Result};

#[derive(Clone)]
pub(crate) struct Unpacker {
    /// Its hints are the symbols over 255.
    table: Box<LookupTable>,
    /// The symbols in the order of their codes.
    ranked: Vec<u16>,
    /// One for each length that occurs, shortest first.
    tiers: Vec<Tier>,
}

/// The codes of one length, which are consecutive numbers.
#[derive(Clone)]
struct Tier {
    first: Codeword,
    first_rank: u32,
    count: u32,
}

impl Unpacker {
    /// `codes` are in ascending order.
    pub(crate) fn new(codes: &[(u16, Codeword)]) -> Self {
        let (mut byte_codes, mut hints) = (Vec::new(), Vec::new());
        for &(symbol, Codeword { value, len }) in codes {
            match u8::try_from(symbol) {
                Ok(byte) => byte_codes.push((byte, Prefix { value, len })),
                Err(_) => hints.push((symbol.into(), Prefix { value, len })),
            }
        }
        let table = LookupTable::new(&byte_codes, &hints);

        let (mut tiers, mut first_rank) = (Vec::new(), 0);
        for tier in codes.chunk_by(|a, b| a.1.len == b.1.len) {
            tiers.push(Tier { first: tier[0].1, first_rank, count: tier.len() as u32 });
            first_rank += tier.len() as u32;
        }
        Self { table, ranked: codes.iter().map(|&(symbol, _)| symbol).collect(), tiers }
    }

    /// The symbol whose code is at the top of `window`.
    #[inline(always)]
    fn first_symbol(&self, window: u64) -> Option<u16> {
        match (self.table.count(index_of(window)), self.table.word(index_of(window))) {
            (0, 0) => self.search(window),
            (0, symbol) => Some(symbol as u16),
            (_, bytes) => Some(bytes as u16 & 0xff),
        }
    }

    /// The same, for codes that are too long for the table.
    #[cold]
    fn search(&self, window: u64) -> Option<u16> {
        self.tiers.iter().find_map(|tier| {
            let place = ((window >> (64 - tier.first.len)) as u32).wrapping_sub(tier.first.value);
            (place < tier.count).then(|| self.ranked[(tier.first_rank + place) as usize])
        })
    }

    #[inline]
    pub(crate) fn read_symbol(&self, lengths: &[u8], bits: &mut BitReader) -> Result<u16> {
        let offset = bits.position() as u64 / 8;
        let Some(symbol) = self.first_symbol(bits.peek()) else {
            return Err(Error::NoSuchCode { offset });
        };
        match bits.skip(lengths[usize::from(symbol)].into()) {
            Some(()) => Ok(symbol),
            None => Err(Error::EndsInsideCode { offset }),
        }
    }

    /// Fills `out`, and returns how many bytes of `packed` that took.
    pub(crate) fn unpack<S: SymbolInt>(
        &self,
        lengths: &[u8],
        packed: &[u8],
        out: &mut [S],
    ) -> Result<usize> {
        let mut short = [0; 8];
        let mut bits = Bits::new(packed, &mut short);
        let mut done = 0;
        while done < out.len() {
            bits.refill();
            if out.len() - done >= BYTES_PER_ENTRY && self.table.count(index_of(bits.window)) > 0 {
                done = self.unpack_round(&mut bits, out, done);
                continue;
            }
            let Some(symbol) = self.first_symbol(bits.window) else { break };
            let Ok(narrowed) = S::try_from(symbol) else { break };
            bits.consume(lengths[usize::from(symbol)].into());
            out[done] = narrowed;
            done += 1;
        }
        // Bits past the end read as zeros, so that the loops above need not mind it.
        let len = bits.position().div_ceil(8);
        if done == out.len() && len <= packed.len() {
            Ok(len)
        } else {
            self.unpack_plainly(lengths, packed, out)
        }
    }

    /// Decodes by the table from `out[done]` on, for as long as one refill lasts.
    #[inline(always)]
    fn unpack_round<S: SymbolInt>(&self, bits: &mut Bits, out: &mut [S], mut done: usize) -> usize {
        let last = out.len() - BYTES_PER_ENTRY;
        for _ in 0..LOOKUPS_PER_LOAD {
            if done > last {
                break;
            }
            let index = index_of(bits.window);
            bits.consume(self.table.length(index).into());
            let symbols = self.table.word(index).to_le_bytes().map(S::from);
            out[done..][..BYTES_PER_ENTRY].copy_from_slice(&symbols);
            done += usize::from(self.table.count(index));
        }
        done
    }

    /// The slow and sure way, which can say where a fault lies.
    #[cold]
    fn unpack_plainly<S: SymbolInt>(
        &self,
        lengths: &[u8],
        packed: &[u8],
        out: &mut [S],
    ) -> Result<usize> {
        let mut bits = BitReader::new(packed);
        for slot in out {
            let symbol = self.read_symbol(lengths, &mut bits)?;
            *slot = S::try_from(symbol).map_err(|_| Error::SymbolTooLarge { symbol })?;
        }
        Ok(bits.position().div_ceil(8))
    }
}

/// A window on the data. Where it loads from never waits for the look-ups of the same round.
struct Bits<'a> {
    /// At least 8.
    bytes: &'a [u8],
    /// The first byte that is not wholly in the window.
    next: usize,
    window: u64,
    /// How many of the window's bits count.
    len: u32,
}

impl<'a> Bits<'a> {
    /// Data of fewer than 8 bytes is copied to `short`.
    #[inline(always)]
    fn new(mut bytes: &'a [u8], short: &'a mut [u8; 8]) -> Self {
        if bytes.len() < 8 {
            short[..bytes.len()].copy_from_slice(bytes);
            bytes = short;
        }
        Self { bytes, next: 0, window: 0, len: 0 }
    }

    /// Leaves at least [`WORD_BUDGET`] bits, with zeros past the end.
    #[inline(always)]
    fn refill(&mut self) {
        let word_at =
            |at: usize| self.bytes[at..].first_chunk().map_or(0, |&word| u64::from_be_bytes(word));
        let last = self.bytes.len() - 8;
        let word = match self.next.checked_sub(last) {
            None => word_at(self.next),
            Some(beyond) => word_at(last).unbounded_shl(8 * beyond.min(8) as u32),
        };
        self.window |= word >> self.len;
        // Plainly: while `len` is below the budget, add 1 to `next` and 8 to `len`. That leaves the
        // low three bits of `len` as they were, under those of the budget.
        const { assert!(WORD_BUDGET == 0b111_000) };
        self.next += (WORD_BUDGET + 7 - self.len) as usize / 8;
        self.len |= WORD_BUDGET;
    }

    #[inline(always)]
    fn consume(&mut self, len: u32) {
        self.window <<= len;
        self.len -= len;
    }

    fn position(&self) -> usize {
        self.next.saturating_mul(8) - self.len as usize
    }
}
