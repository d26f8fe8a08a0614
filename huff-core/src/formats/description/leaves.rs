//! What enters a course's queue, and in which order.

use super::{Description, Part, Quantity, Ties};
use crate::code::histogram::Histogram;
use crate::code::queue::Rule;
use crate::code::tree::{END, Symbol};

/// Symbols with their weights, in the order in which they enter the queue.
pub(crate) type Leaves = Vec<(Symbol, u64)>;

/// The order in which bytes enter the queue.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LeafOrder {
    Ascending,
    /// Bytes over 127 come first, as C's signed `char` has them.
    Signed,
    /// By bucket in a Java `HashMap`, which starts with 16 and doubles them when three quarters full.
    JavaMap,
}

impl LeafOrder {
    pub(crate) fn sort(self, entries: &mut Leaves) {
        let buckets = (4 * entries.len()).div_ceil(3).next_power_of_two().max(16) as Symbol;
        entries.sort_by_key(|&(byte, _)| match self {
            Self::Ascending => (0, byte),
            Self::Signed => (0, byte ^ 0x80),
            Self::JavaMap => (byte % buckets, byte),
        });
    }
}

/// What is done where the tree would be a single leaf, whose code has no bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum OneLeaf {
    Alone,
    Twice,
    /// A second leaf for byte 0, or for byte 1 if that is taken.
    AddZero,
    /// A second leaf for the next ASCII value.
    AddNext,
}

impl Description {
    pub(crate) fn rule(&self, ties: Option<Ties>) -> Rule {
        self.queue.unwrap_or(ties.unwrap_or(Ties::Fifo).rule())
    }

    /// Whether the header can say that there is no leaf at all.
    fn can_have_no_leaves(&self) -> bool {
        let sizes = [Quantity::Leaves, Quantity::TreeBits, Quantity::TreeBytes];
        let is_sized = self
            .numbers_before(|part| *part == Part::Tree)
            .iter()
            .any(|quantity| sizes.contains(quantity));
        !self.has_number(Quantity::LeavesLessOne)
            && (is_sized || !self.header.contains(&Part::Tree))
    }

    /// The bytes that occur and their counts, in this format's order: what a table of pairs holds.
    pub(crate) fn entries(&self, histogram: &Histogram) -> Leaves {
        let mut entries =
            Leaves::from_iter(histogram.occurring().map(|(byte, count)| (byte.into(), count)));
        let is_table = self.has(|part| matches!(part, Part::Pairs(_)));
        let gets_other_leaves = self.end_weight.is_some() || !self.extra_bytes.is_empty();
        if entries.is_empty() && !self.can_have_no_leaves() && (is_table || !gets_other_leaves) {
            entries.push((0, 0));
        }
        self.leaf_order.sort(&mut entries);
        entries
    }

    /// What enters the queue for these entries.
    pub(crate) fn leaves(&self, mut leaves: Leaves) -> Leaves {
        for byte in self.extra_bytes.iter().map(|&byte| Symbol::from(byte)) {
            match leaves.iter_mut().find(|leaf| leaf.0 == byte) {
                Some(leaf) => leaf.1 += 1,
                None => leaves.push((byte, 1)),
            }
            self.leaf_order.sort(&mut leaves);
        }
        leaves.extend(self.end_weight.map(|weight| (END, weight)));
        if let [(only, _)] = leaves[..] {
            match self.one_leaf {
                OneLeaf::Alone => {}
                OneLeaf::Twice => leaves.push((only, 0)),
                OneLeaf::AddZero => leaves.insert(0, (Symbol::from(only == 0), 0)),
                OneLeaf::AddNext => leaves.insert(0, ((only + 1) % 128, 0)),
            }
        }
        leaves
    }
}
