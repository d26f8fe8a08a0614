//! Bytes to symbols, several to a look-up.

use super::symbol::{Codeword, SymbolInt};
use crate::bits::BitReader;
use crate::error::{Error, Result};
use std::ops::Range;

const INDEX_BITS: u32 = 12;
/// A round is one refill, which gives 56 bits, and as many look-ups as those are sure to last for.
const LOOKUPS: usize = 4;
const _: () = assert!(LOOKUPS as u32 * INDEX_BITS <= 56);
/// A look-up stores this many symbols, however few of them count.
const SYMBOLS_PER_ENTRY: usize = 4;

/// What the whole codes at the front of each window of bits stand for. These are three arrays
/// because a load is cheaper than taking a field out of a word.
#[derive(Clone)]
struct Table {
    /// The symbols, as bytes from the lowest. Where the first symbol is no byte: that symbol, or 0
    /// if its code is longer than the window.
    symbols: [u32; 1 << INDEX_BITS],
    /// How many of those bytes count. With none, a look-up stays where it is.
    counts: [u8; 1 << INDEX_BITS],
    /// How many bits their codes take.
    lengths: [u8; 1 << INDEX_BITS],
}

impl Table {
    /// Appends each code that fits to the entries `windows`, which so far are all the same.
    fn extend(&mut self, windows: Range<usize>, codes: &[(u16, Codeword)]) {
        let first = windows.start;
        let (symbols, count, len) = (self.symbols[first], self.counts[first], self.lengths[first]);
        for &(byte, code) in codes {
            let Some(windows) = starting_with(code, &windows) else { return };
            self.symbols[windows.clone()].fill(symbols | u32::from(byte) << (8 * count));
            self.counts[windows.clone()].fill(count + 1);
            self.lengths[windows.clone()].fill(len + code.len);
            if usize::from(count) + 1 < SYMBOLS_PER_ENTRY {
                self.extend(windows, codes);
            }
        }
    }
}

/// Of windows that share their first bits, those in which `code` follows.
fn starting_with(code: Codeword, windows: &Range<usize>) -> Option<Range<usize>> {
    let count = windows.len().unbounded_shr(code.len.into());
    let start = windows.start + code.value as usize * count;
    (count > 0).then_some(start..start + count)
}

#[inline(always)]
fn index_of(window: u64) -> usize {
    (window >> (64 - INDEX_BITS)) as usize
}

#[derive(Clone)]
pub struct Unpacker {
    table: Box<Table>,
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
    pub fn new(codes: &[(u16, Codeword)]) -> Self {
        let all = 0..1 << INDEX_BITS;
        let mut table = Box::new(Table { symbols: [0; _], counts: [0; _], lengths: [0; _] });
        let (of_bytes, of_others): (Vec<_>, Vec<_>) =
            codes.iter().partition(|&&(symbol, _)| symbol <= 255);
        table.extend(all.clone(), &of_bytes);
        for (symbol, code) in of_others {
            table.symbols[starting_with(code, &all).unwrap_or_default()].fill(symbol.into());
        }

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
        match (self.table.counts[index_of(window)], self.table.symbols[index_of(window)]) {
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
    pub fn read_symbol(&self, lengths: &[u8], bits: &mut BitReader) -> Result<u16> {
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
    pub fn unpack<S: SymbolInt>(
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
            if out.len() - done >= SYMBOLS_PER_ENTRY && self.table.counts[index_of(bits.window)] > 0
            {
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
        let last = out.len() - SYMBOLS_PER_ENTRY;
        for _ in 0..LOOKUPS {
            if done > last {
                break;
            }
            let index = index_of(bits.window);
            bits.consume(self.table.lengths[index].into());
            let symbols = self.table.symbols[index].to_le_bytes().map(S::from);
            out[done..][..SYMBOLS_PER_ENTRY].copy_from_slice(&symbols);
            done += usize::from(self.table.counts[index]);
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

    /// Leaves at least 56 bits, with zeros past the end.
    #[inline(always)]
    fn refill(&mut self) {
        let word_at =
            |at: usize| self.bytes[at..].first_chunk().map_or(0, |&it| u64::from_be_bytes(it));
        let last = self.bytes.len() - 8;
        let word = match self.next.checked_sub(last) {
            None => word_at(self.next),
            Some(beyond) => word_at(last).unbounded_shl(8 * beyond.min(8) as u32),
        };
        self.window |= word >> self.len;
        self.next += (63 - self.len as usize) / 8;
        self.len |= 56;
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
