//! Symbols to bytes, several codes to a store.

use super::symbol::{Codeword, SymbolInt};
use crate::bits::fast::WORD_BUDGET;
use crate::error::{Error, Result};

/// The entry of a symbol without a code: a length that sends its group to the careful loop.
const NO_CODE: u64 = 64;
const _: () = assert!(NO_CODE > WORD_BUDGET as u64);

/// How many groups are packed for one check of the room.
const ROUND: usize = 4;

#[derive(Clone)]
pub(crate) struct Packer {
    /// For each symbol and at least 256: its code at the top, and its length in the low byte.
    entries: Vec<u64>,
    /// About how long a code will be. It bears on speed alone.
    mean_len: f32,
}

/// Where the packing stands.
#[derive(Clone, Copy, Default)]
struct Cursor {
    /// How many bits are written.
    position: usize,
    /// The byte that is not full yet, at the top.
    pending: u64,
}

impl Cursor {
    /// Adds the top `width` bits of `bits`, and gives the bytes from the one that was not full on.
    #[inline(always)]
    fn put(&mut self, bits: u64, width: u32) -> [u8; 8] {
        let used = self.position as u32 % 8;
        let word = self.pending | bits >> used;
        self.pending = word.wrapping_shl((used + width) & !7);
        self.position += width as usize;
        word.to_be_bytes()
    }
}

impl Packer {
    pub(crate) fn new(codes: &[(u16, Codeword)], symbols: usize) -> Self {
        let mut entries = vec![NO_CODE; symbols.max(256)];
        let mut mean_len = 0.0;
        for &(symbol, code) in codes {
            entries[usize::from(symbol)] =
                u64::from(code.value) << (64 - code.len) | u64::from(code.len);
            mean_len += f32::from(code.len) / (1u64 << code.len) as f32;
        }
        Self { entries, mean_len }
    }

    #[inline]
    pub(crate) fn code(&self, symbol: u16) -> Option<Codeword> {
        let entry = *self.entries.get(usize::from(symbol)).filter(|&&entry| entry != NO_CODE)?;
        let len = entry as u8;
        Some(Codeword { value: (entry >> (64 - len)) as u32, len })
    }

    /// The codes of `group` at the top of a word, and their length. They are whole only if that
    /// keeps to the budget.
    #[inline(always)]
    fn join<S: SymbolInt>(&self, group: &[S]) -> (u64, u32) {
        let (mut bits, mut width) = (0u64, 0u32);
        for &symbol in group.iter().rev() {
            let entry = self.entries.get(usize::from(symbol.into())).copied().unwrap_or(NO_CODE);
            // The shift sees only the length. Lengths pile up in the low byte, below any code.
            bits = bits.wrapping_shr(entry as u32) | entry;
            width += entry as u32;
        }
        (bits & !0xff, width)
    }

    pub(crate) fn pack<S: SymbolInt>(&self, symbols: &[S], out: &mut [u8]) -> Result<usize> {
        // The largest group that seldom passes the budget.
        match self.mean_len {
            ..5.2 => self.pack_groups::<S, 8>(symbols, out),
            ..6.2 => self.pack_groups::<S, 7>(symbols, out),
            ..7.5 => self.pack_groups::<S, 6>(symbols, out),
            _ => self.pack_groups::<S, 4>(symbols, out),
        }
    }

    #[inline(never)]
    fn pack_groups<S: SymbolInt, const GROUP: usize>(
        &self,
        mut symbols: &[S],
        out: &mut [u8],
    ) -> Result<usize> {
        // Lets the compiler drop the check of each byte's index.
        assert!(self.entries.len() >= 256);
        let mut cursor = Cursor::default();
        loop {
            if let Some(last_store) = out.len().checked_sub(8) {
                symbols = self.pack_rounds::<S, GROUP>(symbols, &mut cursor, out);
                while let Some((group, rest)) = symbols.split_first_chunk::<GROUP>()
                    && self.pack_at_once(group, &mut cursor, last_store, out)
                {
                    symbols = rest;
                }
                if symbols.len() < GROUP && self.pack_at_once(symbols, &mut cursor, last_store, out)
                {
                    return Ok(cursor.position.div_ceil(8));
                }
            }
            let (group, rest) = symbols.split_at(symbols.len().min(GROUP));
            symbols = rest;
            cursor = self.pack_carefully(group, cursor, out)?;
            if symbols.is_empty() {
                return Ok(cursor.position.div_ceil(8));
            }
        }
    }

    /// Packs whole rounds while they go well, and returns the symbols that are left. It is
    /// [`Cursor::put`] spelt out, which lets the compiler drop the checks of `room`.
    #[inline(always)]
    fn pack_rounds<'a, S: SymbolInt, const GROUP: usize>(
        &self,
        mut symbols: &'a [S],
        cursor: &mut Cursor,
        out: &mut [u8],
    ) -> &'a [S] {
        while let Some((round, rest)) = symbols.split_at_checked(ROUND * GROUP)
            && let Some(room) = out.get_mut(cursor.position / 8..cursor.position / 8 + 8 * ROUND)
        {
            let start = cursor.position & !7;
            let (mut at, mut used, mut pending) = (0, cursor.position as u32 % 8, cursor.pending);
            for (index, group) in round.as_chunks::<GROUP>().0.iter().enumerate() {
                let (bits, width) = self.join(group);
                let (word, total) = (pending | bits >> used, used + width);
                room[at..at + 8].copy_from_slice(&word.to_be_bytes());
                if width > WORD_BUDGET {
                    *cursor = Cursor { position: start + 8 * at + used as usize, pending };
                    return &symbols[index * GROUP..];
                }
                at += total as usize / 8;
                used = total % 8;
                pending = word.wrapping_shl(total & !7);
            }
            *cursor = Cursor { position: start + 8 * at + used as usize, pending };
            symbols = rest;
        }
        symbols
    }

    /// Packs `group` with one store. False, with the cursor unmoved, if that cannot be.
    #[inline(always)]
    fn pack_at_once<S: SymbolInt>(
        &self,
        group: &[S],
        cursor: &mut Cursor,
        last_store: usize,
        out: &mut [u8],
    ) -> bool {
        let (at, mut next) = (cursor.position / 8, *cursor);
        if at > last_store {
            return false;
        }
        let (bits, width) = self.join(group);
        // Storing before the check keeps the loop short. What is wrong is written over.
        out[at..][..8].copy_from_slice(&next.put(bits, width));
        if width > WORD_BUDGET {
            return false;
        }
        *cursor = next;
        true
    }

    /// One code at a time: for long codes, a symbol without one, and the end of `out`.
    #[cold]
    #[inline(never)]
    fn pack_carefully<S: SymbolInt>(
        &self,
        symbols: &[S],
        mut cursor: Cursor,
        out: &mut [u8],
    ) -> Result<Cursor> {
        for &symbol in symbols {
            let (bits, width) = self.join(&[symbol]);
            if width > WORD_BUDGET {
                return Err(Error::NoCode { symbol: symbol.into() });
            }
            let at = cursor.position / 8;
            let word = cursor.put(bits, width);
            if let Some(whole) = out.get_mut(at..at + 8) {
                whole.copy_from_slice(&word);
            } else if let Some(part) = out.get_mut(at..cursor.position.div_ceil(8)) {
                part.iter_mut().zip(word).for_each(|(to, byte)| *to = byte);
            } else {
                return Err(Error::BufferTooSmall { len: out.len() });
            }
        }
        Ok(cursor)
    }
}
