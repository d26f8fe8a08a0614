//! What enters a course's queue, in which order, and the tree that comes of it.

use super::{Description, Part, Quantity, Ties};
use crate::code::census::Census;
use crate::code::queue::Rule;
use crate::code::tree::{END, Node, Symbol, Tree};

/// Symbols with their weights, in the order in which they enter the queue.
pub(crate) type Leaves = Vec<(Symbol, u64)>;

/// The order in which bytes enter the queue.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LeafOrder {
    Ascending,
    Descending,
    /// Bytes over 127 come first, as C's signed `char` has them.
    Signed,
    /// As they first occur in the input.
    File,
    /// By bucket in a Java `HashMap`, which starts with 16 and doubles them when three quarters full.
    JavaMap,
    /// By bucket in the hash map of UIC's CS 251, and within a bucket as they first occur.
    UicMap,
}

impl LeafOrder {
    /// Entries that the order does not tell apart stay as they are.
    pub(crate) fn sort(self, entries: &mut Leaves) {
        let buckets = (4 * entries.len()).div_ceil(3).next_power_of_two().max(16) as Symbol;
        entries.sort_by_key(|&(symbol, _)| match self {
            Self::Ascending => (0, symbol),
            Self::Descending => (0, END - symbol),
            Self::Signed => (0, symbol ^ 0x80),
            Self::File => (0, 0),
            Self::JavaMap => (symbol % buckets, symbol),
            Self::UicMap => (uic_bucket(symbol), 0),
        });
    }

    /// Whether the counts alone do not give it.
    pub(crate) fn depends_on_input(self) -> bool {
        matches!(self, Self::File | Self::UicMap)
    }
}

/// That map mixes a key's bits with a well-known integer hash, and has ten buckets.
fn uic_bucket(symbol: Symbol) -> Symbol {
    const MULTIPLIER: u32 = 0x45d_9f3b;
    let fold = |hash: u32| hash >> 16 ^ hash;
    let once = fold(symbol.into()).wrapping_mul(MULTIPLIER);
    let twice = fold(once).wrapping_mul(MULTIPLIER);
    ((fold(twice) as i32).unsigned_abs() % 10) as Symbol
}

/// What is done where the tree would be a single leaf, whose code has no bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum OneLeaf {
    Alone,
    /// It gets the code 0, and nothing gets the code 1.
    CodeZero,
    Twice,
    /// A second leaf for byte 0, or for byte 1 if that is taken.
    AddZero,
    /// A second leaf for the next ASCII value.
    AddNext,
    /// A second leaf for the next of all 256 values.
    AddNextByte,
}

impl Description {
    pub(crate) fn rule(&self, ties: Option<Ties>) -> Rule {
        self.queue.unwrap_or(ties.unwrap_or(Ties::Fifo).rule())
    }

    /// Whether a file can say that there is no leaf at all.
    pub(super) fn can_have_no_leaves(&self) -> bool {
        let is_never_zero =
            self.has_number(Quantity::LeavesLessOne) || self.has_number(Quantity::Parents);
        let is_sized = self
            .numbers_before(|part| *part == Part::Tree)
            .any(|quantity| Quantity::ZERO_WITHOUT_TREE.contains(&quantity));
        self.has_part(&Part::Nodes) || !is_never_zero && (is_sized || !self.has_part(&Part::Tree))
    }

    fn sort(&self, order: LeafOrder, leaves: &mut Leaves) {
        order.sort(leaves);
        if self.is_end_first {
            leaves.sort_by_key(|&(symbol, _)| symbol != END);
        }
    }

    /// The symbols that occur and their counts, in this format's order: what a table of pairs holds.
    pub(crate) fn entries(&self, census: &Census) -> Leaves {
        let mut entries = Leaves::from_iter(census.in_order().map(|(byte, n)| (byte.into(), n)));
        entries.extend(self.end_weight.filter(|_| self.is_end_listed).map(|weight| (END, weight)));
        let is_table = self.has_part(&Part::Pairs);
        let gets_other_leaves = self.end_weight.is_some() || !self.extra_bytes.is_empty();
        if entries.is_empty() && !self.can_have_no_leaves() && (is_table || !gets_other_leaves) {
            entries.push((0, 0));
        }
        self.sort(self.leaf_order, &mut entries);
        entries
    }

    /// What enters the queue for these entries.
    pub(crate) fn leaves(&self, mut leaves: Leaves) -> Leaves {
        for byte in self.extra_bytes.iter().map(|&byte| Symbol::from(byte)) {
            match leaves.iter_mut().find(|leaf| leaf.0 == byte) {
                Some(leaf) => leaf.1 += 1,
                None => leaves.push((byte, 1)),
            }
            self.sort(self.leaf_order, &mut leaves);
        }
        let has_end = leaves.iter().any(|&(symbol, _)| symbol == END);
        if let Some(weight) = self.end_weight.filter(|_| !has_end) {
            leaves.insert(if self.is_end_first { 0 } else { leaves.len() }, (END, weight));
        }
        if let [(only, _)] = leaves[..] {
            match self.one_leaf {
                OneLeaf::Alone | OneLeaf::CodeZero => {}
                // A list of leaves leaves out one end symbol, and no more.
                OneLeaf::Twice if only == END && self.end_mark.is_some() => leaves.push((0, 0)),
                OneLeaf::Twice => leaves.push((only, 0)),
                OneLeaf::AddZero => leaves.insert(0, (Symbol::from(only == 0), 0)),
                OneLeaf::AddNext => leaves.insert(0, ((only + 1) % 128, 0)),
                OneLeaf::AddNextByte => leaves.insert(0, ((only + 1) % 256, 0)),
            }
        }
        if matches!(self.queue, Some(Rule::EarliestLeaf | Rule::LatestLeaf)) {
            self.sort_by_symbol(&mut leaves);
        }
        leaves
    }

    /// For a queue that compares symbols: puts the leaves in the order in which they win ties.
    fn sort_by_symbol(&self, leaves: &mut Leaves) {
        let is_signed = self.leaf_order == LeafOrder::Signed;
        self.sort(if is_signed { LeafOrder::Signed } else { LeafOrder::Ascending }, leaves);
        if self.is_greatest_first {
            leaves.reverse();
        }
    }

    /// The tree that this course builds from `leaves` under `rule`.
    pub(crate) fn build(&self, leaves: &Leaves, rule: Rule) -> Tree {
        let tree = Tree::huffman(leaves, rule);
        self.with_lone_leaf_coded(if self.first_goes_right { tree.mirrored() } else { tree })
    }

    /// Under [`OneLeaf::CodeZero`], puts a root above a lone leaf. A file does not hold that root.
    pub(crate) fn with_lone_leaf_coded(&self, mut tree: Tree) -> Tree {
        if self.one_leaf == OneLeaf::CodeZero && tree.lone_leaf().is_some() {
            tree.root = Some(tree.add(Node::Inner([tree.root, None])));
        }
        tree
    }
}
