//! Packing codes of any length into one stream. All in safe Rust.

use crate::bits::fast::{WORD_BUDGET, WordCursor};
use crate::code::table::{CodeTable, number_of};
use crate::kernels::Kernel;

/// The length that stands for a code over the budget.
const TOO_LONG: u8 = 64;
/// Up to this mean length, eight codes seldom pass the budget.
const SHORT_CODE_BITS: f64 = 5.5;

pub(crate) struct StreamEncoder<'a> {
    kernel: Kernel,
    table: &'a CodeTable,
    values: [u64; 256],
    lengths: [u8; 256],
    /// Whether eight codes mostly fit in the budget.
    codes_are_short: bool,
    out: Packer,
}

#[derive(Default)]
struct Packer {
    buffer: Vec<u8>,
    cursor: WordCursor,
}

impl Packer {
    fn reserve(&mut self, bits: usize) {
        let needed = self.cursor.len + bits / 8 + WordCursor::MARGIN;
        if self.buffer.len() < needed {
            self.buffer.resize(needed, 0);
        }
    }

    #[cold]
    fn push_bits(&mut self, bits: &[bool]) {
        self.reserve(bits.len());
        for part in bits.chunks(WORD_BUDGET as usize) {
            self.cursor.put(&mut self.buffer, number_of(part), part.len() as u32);
        }
    }
}

impl<'a> StreamEncoder<'a> {
    /// `mean_len` is about how long the codes will be. It bears on speed alone.
    pub(crate) fn new(kernel: Kernel, table: &'a CodeTable, mean_len: f64) -> Self {
        let code = |byte: usize| table.code(byte as u16).unwrap_or_default();
        let fits = |byte: usize| code(byte).len() <= WORD_BUDGET as usize;
        Self {
            kernel,
            table,
            values: std::array::from_fn(|byte| number_of(code(byte))),
            lengths: std::array::from_fn(|byte| {
                if fits(byte) { code(byte).len() as u8 } else { TOO_LONG }
            }),
            codes_are_short: mean_len < SHORT_CODE_BITS,
            out: Packer::default(),
        }
    }

    /// Appends bits that are no code of a byte: a header, or an ending.
    pub(crate) fn push_bits(&mut self, bits: &[bool]) {
        self.out.push_bits(bits);
    }

    /// Appends the code of each byte. A byte without a code is left out.
    pub(crate) fn push_symbols(&mut self, mut symbols: &[u8]) {
        while !symbols.is_empty() {
            // At worst, two symbols take a whole budget.
            self.out.reserve(symbols.len() * WORD_BUDGET as usize / 2);
            let done = self.kernel.accelerate(
                #[inline(always)]
                || match self.codes_are_short {
                    true => self.push_groups::<8>(symbols),
                    false => self.push_groups::<4>(symbols),
                },
            );
            // What stopped the loop was a code over the budget, or the last few symbols.
            let (slow, rest) = symbols[done..].split_at((symbols.len() - done).min(8));
            for &byte in slow {
                self.out.push_bits(self.table.code(byte.into()).unwrap_or_default());
            }
            symbols = rest;
        }
    }

    /// Codes `GROUP` symbols to a store, or half as many where they do not fit, and stops where
    /// even those do not. Returns how many it coded.
    #[inline(always)]
    fn push_groups<const GROUP: usize>(&mut self, symbols: &[u8]) -> usize {
        let (values, lengths) = (&self.values, &self.lengths);
        let join = |bytes: &[u8]| {
            bytes.iter().fold((0u64, 0u32), |(bits, width), &byte| {
                let len = u32::from(lengths[usize::from(byte)]);
                (bits.wrapping_shl(len) | values[usize::from(byte)], width + len)
            })
        };
        let buffer = &mut self.out.buffer[..];
        let mut cursor = self.out.cursor;
        let mut done = 0;
        for group in symbols.as_chunks::<GROUP>().0 {
            let (front, back) = (join(&group[..GROUP / 2]), join(&group[GROUP / 2..]));
            if front.1 + back.1 <= WORD_BUDGET {
                cursor.put(buffer, front.0 << back.1 | back.0, front.1 + back.1);
            } else if front.1.max(back.1) <= WORD_BUDGET {
                cursor.put(buffer, front.0, front.1);
                cursor.put(buffer, back.0, back.1);
            } else {
                break;
            }
            done += GROUP;
        }
        self.out.cursor = cursor;
        done
    }

    /// Takes the whole bytes so far.
    pub(crate) fn take_bytes(&mut self) -> &mut [u8] {
        let len = std::mem::take(&mut self.out.cursor.len);
        &mut self.out.buffer[..len]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bits::BitWriter;
    use crate::code::queue::Rule;
    use crate::code::tree::Tree;

    /// Fibonacci counts give codes of up to 79 bits, which only an input of petabytes would.
    #[test]
    fn codes_of_any_length_are_packed_as_bit_by_bit() {
        let counts = std::iter::successors(Some((1, 1)), |&(a, b)| Some((b, a + b)));
        let leaves: Vec<_> = (0..80).zip(counts.map(|(count, _)| count)).collect();
        let table = Tree::huffman(&leaves, Rule::Fifo).codes();
        assert_eq!(table.code(0).unwrap().len(), 79);
        let mut rng = fastrand::Rng::with_seed(11);
        for (rarest, mean_len) in [(0, 1.0), (0, 8.0), (52, 8.0), (66, 1.0), (75, 1.0)] {
            let symbols: Vec<u8> = (0..3001).map(|_| rng.u8(rarest..80)).collect();
            let mut expected = BitWriter::default();
            symbols
                .iter()
                .flat_map(|&byte| table.code(byte.into()).unwrap())
                .for_each(|&bit| expected.write_bit(bit));
            let padding = vec![false; expected.position().wrapping_neg() % 8];
            for kernel in Kernel::available() {
                let mut encoder = StreamEncoder::new(kernel, &table, mean_len);
                symbols.chunks(700).for_each(|part| encoder.push_symbols(part));
                encoder.push_bits(&padding);
                assert!(encoder.take_bytes() == expected.padded());
            }
        }
    }
}
