//! The code table: each symbol's path through the tree.

use super::histogram::Histogram;
use super::tree::{END, Node, Symbol, Tree};

#[derive(Clone, Debug, PartialEq)]
pub struct CodeTable {
    codes: Vec<Option<Vec<bool>>>,
}

impl CodeTable {
    /// Of a symbol with several leaves, the first of its shortest codes is kept.
    pub fn new(tree: &Tree) -> Self {
        let mut codes: Vec<Option<Vec<bool>>> = vec![None; usize::from(END) + 1];
        let mut path = Vec::new();
        for visit in tree.preorder() {
            path.truncate(visit.depth.saturating_sub(1));
            path.extend(visit.from.map(|(_, bit)| bit));
            if let Node::Leaf(symbol) = tree.nodes[visit.node] {
                let code = &mut codes[usize::from(symbol)];
                if code.as_ref().is_none_or(|known| known.len() > path.len()) {
                    *code = Some(path.clone());
                }
            }
        }
        Self { codes }
    }

    pub fn code(&self, symbol: Symbol) -> Option<&[bool]> {
        self.codes[usize::from(symbol)].as_deref()
    }

    /// Every symbol that has a code, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = (Symbol, &[bool])> {
        (0..=END).filter_map(|symbol| Some((symbol, self.code(symbol)?)))
    }

    /// How many bits these bytes take, or `None` if one of them has no code.
    pub fn cost(&self, histogram: &Histogram) -> Option<u64> {
        let bits = |(byte, count): (u8, u64)| Some(count * self.code(byte.into())?.len() as u64);
        histogram.occurring().map(bits).sum()
    }
}

/// A code as `0` and `1`.
pub fn spell(code: &[bool]) -> String {
    code.iter().map(|&bit| if bit { '1' } else { '0' }).collect()
}

/// The low `width` bits of `value`, most significant first.
pub fn bits_of(value: u32, width: u32) -> impl Iterator<Item = bool> {
    (0..width).rev().map(move |at| value >> at & 1 == 1)
}
