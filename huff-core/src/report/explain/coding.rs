//! One code, as plain data: its tree, how that was built, and its table.

use crate::code::histogram::Histogram;
use crate::code::table::spell;
use crate::code::tree::{END, Node, Symbol, Tree};
use crate::report::label;
use serde::Serialize;

/// How often a byte occurs.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Count {
    /// The byte.
    pub symbol: u16,
    /// The byte as people read it.
    pub label: String,
    /// How often it occurs.
    pub count: u64,
    /// Its share of all bytes, from 0 to 1.
    pub probability: f64,
}

impl Count {
    pub(super) fn all(histogram: &Histogram) -> Vec<Self> {
        let total = histogram.total() as f64;
        let count = |(byte, count): (u8, u64)| {
            let symbol = byte.into();
            Self { symbol, label: label(symbol), count, probability: count as f64 / total }
        };
        histogram.occurring().map(count).collect()
    }
}

/// A node of a tree. Its `id` is its place in a list that is in pre-order.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TreeNode {
    /// Its place in the list.
    pub id: usize,
    /// Its parent's `id`, unless it is the root.
    pub parent: Option<usize>,
    /// The bit that leads here from the parent.
    pub bit: Option<u8>,
    /// How many bits lead here from the root.
    pub depth: usize,
    /// How many symbols of the input lie under it.
    pub weight: u64,
    /// A leaf's byte, or 256 for the end symbol.
    pub symbol: Option<u16>,
    /// That symbol as people read it.
    pub label: Option<String>,
}

/// One step of building a tree. Nodes are given by `id`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Merge {
    /// The left child. Most formats take it from the queue first.
    pub left: usize,
    /// The right child.
    pub right: usize,
    /// The node made of them.
    pub parent: usize,
    /// Its weight.
    pub weight: u64,
    /// The nodes that wait before this step, in the order in which they will be taken. Empty for a
    /// code that no queue built.
    pub queue: Vec<usize>,
}

/// A line of the code table.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Code {
    /// A byte, or 256 for the end symbol.
    pub symbol: u16,
    /// The symbol as people read it.
    pub label: String,
    /// Its code, as `0` and `1`.
    pub code: String,
}

/// A code, and how it came about.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Coding {
    /// The nodes in pre-order.
    pub tree: Vec<TreeNode>,
    /// The inner nodes, children before parents.
    pub merges: Vec<Merge>,
    /// The table, in ascending order of symbols.
    pub codes: Vec<Code>,
}

impl Coding {
    /// Describes a tree that [`Tree::huffman`] built, whose nodes are in the order of their making.
    pub(crate) fn from_queue(tree: &Tree, histogram: &Histogram, first_goes_right: bool) -> Self {
        let mut coding = Self::from_tree(tree, histogram);
        let made_as: Vec<usize> = tree.preorder().map(|visit| visit.node).collect();
        coding.merges.sort_by_key(|merge| made_as[merge.parent]);
        let in_turn = |merge: &Merge| {
            if first_goes_right { [merge.right, merge.left] } else { [merge.left, merge.right] }
        };
        let taken: Vec<usize> = coding.merges.iter().flat_map(in_turn).collect();
        for (step, merge) in coding.merges.iter_mut().enumerate() {
            let exists = |&id: &usize| made_as[id] < made_as[merge.parent];
            merge.queue = taken[2 * step..].iter().copied().filter(exists).collect();
        }
        coding
    }

    pub(crate) fn from_tree(tree: &Tree, histogram: &Histogram) -> Self {
        let table = tree.codes();
        // Of several leaves for one symbol, only the one whose code is used gets its weight.
        let mut unplaced: Vec<u64> = histogram.0.into_iter().chain([1]).collect();
        let mut weigh = |symbol: Symbol, depth: usize| match table.code(symbol) {
            Some(code) if code.len() == depth => std::mem::take(&mut unplaced[usize::from(symbol)]),
            _ => 0,
        };
        let mut id_of = vec![0; tree.nodes.len()];
        let mut nodes = Vec::new();
        for (id, visit) in tree.preorder().enumerate() {
            id_of[visit.node] = id;
            let symbol =
                if let Node::Leaf(symbol) = tree.nodes[visit.node] { Some(symbol) } else { None };
            nodes.push(TreeNode {
                id,
                parent: visit.from.map(|(parent, _)| id_of[parent]),
                bit: visit.from.map(|(_, bit)| bit.into()),
                depth: visit.depth,
                weight: symbol.map_or(0, |symbol| weigh(symbol, visit.depth)),
                symbol,
                label: symbol.map(label),
            });
        }
        for id in (0..nodes.len()).rev() {
            if let Some(parent) = nodes[id].parent {
                nodes[parent].weight += nodes[id].weight;
            }
        }

        let merge = |(node, &inner): (usize, &Node)| {
            let Node::Inner([Some(left), Some(right)]) = inner else { return None };
            let (left, right, parent) = (id_of[left], id_of[right], id_of[node]);
            Some(Merge { left, right, parent, weight: nodes[parent].weight, queue: Vec::new() })
        };
        let mut merges: Vec<Merge> = tree.nodes.iter().enumerate().filter_map(merge).collect();
        merges.sort_by_key(|merge| (std::cmp::Reverse(nodes[merge.parent].depth), merge.weight));
        let code = |(symbol, code): (Symbol, &[bool])| Code {
            symbol,
            label: label(symbol),
            code: spell(code),
        };
        Self { tree: nodes, merges, codes: table.iter().map(code).collect() }
    }

    /// Whether the nodes make one tree in which parents come first, and the merges name only those.
    /// The fields are public, so whoever follows an `id` must ask this first.
    pub(crate) fn is_sound(&self) -> bool {
        let names_nodes = |merge: &Merge| {
            let ids = [merge.left, merge.right, merge.parent];
            ids.iter().chain(&merge.queue).all(|&id| id < self.tree.len())
        };
        is_tree(&self.tree) && self.merges.iter().all(names_nodes)
    }

    /// The table's line for a symbol.
    pub(crate) fn code(&self, symbol: Symbol) -> Option<&Code> {
        Some(&self.codes[self.codes.binary_search_by_key(&symbol, |code| code.symbol).ok()?])
    }

    /// The code of each byte of `data` and, if that is all of the input, the end code.
    pub(crate) fn coded<'a>(
        &'a self,
        data: &'a [u8],
        is_whole: bool,
    ) -> impl Iterator<Item = &'a Code> + Clone {
        let symbols = data.iter().map(|&byte| byte.into()).chain(is_whole.then_some(END));
        symbols.filter_map(|symbol| self.code(symbol))
    }
}

/// Whether `nodes` make one tree in which parents come first.
pub(crate) fn is_tree(nodes: &[TreeNode]) -> bool {
    let is_in_place = |(id, node): (usize, &TreeNode)| {
        let hangs_rightly = match (node.parent, node.bit) {
            (None, None) => id == 0 && node.depth == 0,
            (Some(parent), Some(0 | 1)) => parent < id && node.depth == nodes[parent].depth + 1,
            _ => false,
        };
        node.id == id && hangs_rightly
    };
    nodes.iter().enumerate().all(is_in_place)
}
