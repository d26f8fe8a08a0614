//! Reading a table off the data. If each symbol's number of bits is known, its first occurrence
//! gives those bits, and all its later ones check them.

use super::data::{Data, Finish};
use crate::bits::BitReader;
use crate::code::tree::{END, Symbol};
use crate::report::diagnose::codebook::Codebook;
use crate::report::diagnose::matcher::Matcher;

/// How many bits must only repeat what the table has already said.
const REPEATED_BITS: usize = 48;
/// A file that is cut short must hold half of its text, or of a text of this length.
const LONG_TEXT: usize = 128;

/// How many bits a program writes for a code.
#[derive(Clone, Copy)]
pub(super) enum Length {
    Plus(isize),
    Times(usize),
    AtMost(usize),
    WholeBytes,
    /// Those from its first 1 on, and this many more.
    Significant(usize),
    Fixed(usize),
}

impl Length {
    pub(super) const COMMON: [Self; 4] =
        [Self::Plus(0), Self::Plus(1), Self::Plus(-1), Self::Times(8)];

    pub(super) fn all() -> Vec<Self> {
        let mut all = Self::COMMON.to_vec();
        all.extend([Self::Plus(2), Self::Plus(8), Self::Plus(-2), Self::WholeBytes]);
        all.extend([2, 9, 16, 32].map(Self::Times));
        all.extend([0, 1].map(Self::Significant));
        all.extend((2..=16).rev().map(Self::AtMost));
        all.extend((1..=32).chain([64]).map(Self::Fixed));
        all
    }

    pub(super) fn of(self, code: &[bool]) -> usize {
        match self {
            Self::Plus(more) => code.len().saturating_add_signed(more),
            Self::Times(factor) => factor * code.len(),
            Self::AtMost(most) => code.len().min(most),
            Self::WholeBytes => code.len().next_multiple_of(8),
            Self::Significant(more) => code.iter().skip_while(|&&bit| !bit).count() + more,
            Self::Fixed(len) => len,
        }
    }
}

impl Data<'_> {
    /// The table, if the rest of the data bears it out.
    pub(super) fn read_off(&self, len_of: &dyn Fn(Symbol) -> usize) -> Option<(Codebook, Finish)> {
        let (input, file) = (self.input, &self.input.case.bits);
        let bits_at = |start: usize, len: usize| {
            let bits = BitReader::between(file, start, start + len).into_bits();
            Vec::from_iter(bits.chain(std::iter::repeat(false)).take(len))
        };
        // Where each byte's bits first stand. The table is made only once they are all known.
        let mut firsts: [Option<usize>; 256] = [None; 256];
        let mut unseen = input.ours.histogram.occurring().count();
        let (mut position, mut first_bits) = (self.start, 0);
        for &byte in &input.text {
            let len = len_of(byte.into());
            if unseen == 0 || position + len > 8 * file.len() {
                break;
            }
            let first = *firsts[usize::from(byte)].get_or_insert_with(|| {
                unseen -= 1;
                first_bits += len;
                position
            });
            let start_at = |position: usize| Matcher::at(file, position).peek(len.min(32) as u32);
            if start_at(first) != start_at(position) {
                return None;
            }
            position += len;
        }

        let mut codebook = Codebook::default();
        let mut data_end = self.start;
        for (byte, count) in input.ours.histogram.occurring() {
            let len = len_of(byte.into());
            codebook.set(byte.into(), bits_at(firsts[usize::from(byte)].unwrap_or(position), len));
            data_end += count as usize * len;
        }
        if input.course.end_weight.is_some() {
            codebook.set(END, bits_at(data_end.min(8 * file.len()), len_of(END)));
        }
        let finish = self.follow(&codebook)?;
        let explained = if unseen > 0 { position } else { data_end.min(8 * file.len()) };
        let repeated = explained.saturating_sub(self.start + first_bits);
        // A few symbols of many bits each may repeat by chance, in a file with repeats of its own.
        let is_too_little = matches!(finish, Finish::Cut { symbol_count } if 2 * symbol_count < input.text.len().min(LONG_TEXT));
        (repeated >= REPEATED_BITS && !is_too_little && self.proves(finish))
            .then_some((codebook, finish))
    }
}
