//! The code table: each symbol's path through the tree.

use super::histogram::Histogram;
use super::tree::{END, Symbol, Tree};

/// Each symbol's code, as [`Tree::codes`] finds it: `false` for a step left, `true` for one right.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CodeTable {
    /// By symbol, up to the highest that has a code.
    codes: Vec<Option<Vec<bool>>>,
}

impl Tree {
    /// The path to each leaf. Of a symbol with several leaves, the first of its shortest is kept.
    /// The code of a tree's only leaf has no bits.
    pub fn codes(&self) -> CodeTable {
        let mut codes: Vec<Option<Vec<bool>>> = Vec::new();
        let mut path = Vec::new();
        for visit in self.preorder() {
            path.truncate(visit.depth.saturating_sub(1));
            path.extend(visit.bit());
            if let Some(symbol) = visit.symbol {
                codes.resize(codes.len().max(usize::from(symbol) + 1), None);
                let code = &mut codes[usize::from(symbol)];
                if code.as_ref().is_none_or(|known| known.len() > path.len()) {
                    *code = Some(path.clone());
                }
            }
        }
        CodeTable { codes }
    }
}

impl CodeTable {
    /// The code of a symbol, if it has one.
    pub fn code(&self, symbol: Symbol) -> Option<&[bool]> {
        self.codes.get(usize::from(symbol))?.as_deref()
    }

    /// Every symbol that has a code, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = (Symbol, &[bool])> {
        (0..=Symbol::MAX)
            .zip(&self.codes)
            .filter_map(|(symbol, code)| Some((symbol, code.as_deref()?)))
    }

    /// How many bits these bytes take, or `None` if one of them has no code.
    pub fn cost(&self, histogram: &Histogram) -> Option<u64> {
        let bits = |(byte, count): (u8, u64)| Some(count * self.code(byte.into())?.len() as u64);
        histogram.occurring().map(bits).sum()
    }
}

/// A symbol as people read it: printable ASCII, whatever the symbol is.
pub(crate) fn label(symbol: Symbol) -> String {
    match symbol {
        END => "END".to_owned(),
        0x20 => "space".to_owned(),
        0x09 | 0x0a | 0x0d => (symbol as u8).escape_ascii().to_string(),
        0x21..0x7f => format!("'{}'", symbol as u8 as char),
        _ => format!("0x{symbol:02X}"),
    }
}

/// A code as `0` and `1`.
pub(crate) fn spell(code: &[bool]) -> String {
    code.iter().map(|&bit| if bit { '1' } else { '0' }).collect()
}

/// The low `width` bits of `value`, most significant first.
pub(crate) fn bits_of(value: u64, width: u32) -> impl Iterator<Item = bool> {
    (0..width).rev().map(move |at| value >> at & 1 == 1)
}

/// The number that `bits` spell, most significant first. Only the last 64 count.
pub(crate) fn number_of(bits: &[bool]) -> u64 {
    bits.iter().fold(0, |number, &bit| number << 1 | u64::from(bit))
}
