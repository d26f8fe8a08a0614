//! The Huffman tree. Nothing here recurses, so no depth can overflow the stack.

use super::queue::{Entry, Rule};
use crate::bits::BitReader;

/// A byte, or [`END`].
pub type Symbol = u16;
/// The symbol that marks the end of the data, in formats that have one.
pub const END: Symbol = 256;
/// The most inner nodes in a tree that is read from a file. Honest trees have up to 256, but real
/// files also hold repeated leaves.
pub const MAX_INNER_NODES: usize = 4095;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Node {
    Leaf(Symbol),
    /// The children for the bits 0 and 1. Only a code table with gaps leaves one missing.
    Inner([Option<usize>; 2]),
}

/// Nodes refer to each other by their place in `nodes`. The tree of no symbols has no root.
#[derive(Clone, Debug, Default)]
pub struct Tree {
    pub nodes: Vec<Node>,
    pub root: Option<usize>,
}

/// Why no symbol could be read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NoSymbol {
    OutOfBits,
    NoSuchCode,
}

/// A node as [`Tree::preorder`] meets it.
#[derive(Clone, Copy, Debug)]
pub struct Visit {
    pub node: usize,
    pub depth: usize,
    /// The parent, and the bit that leads here from it.
    pub from: Option<(usize, bool)>,
}

impl Tree {
    /// Huffman's algorithm: join the two lightest nodes until one is left.
    ///
    /// The leaves keep their places, and the parents follow in the order in which they were made.
    pub fn huffman(leaves: &[(Symbol, u64)], rule: Rule) -> Self {
        let total: u64 = leaves.iter().map(|&(_, weight)| weight).sum();
        let mut tree = Self::default();
        let mut queue = rule.new_queue();
        for &(symbol, weight) in leaves {
            let node = tree.add(Node::Leaf(symbol));
            queue.push_leaf(Entry { node, weight, share: weight as f64 / total as f64 });
        }
        while let Some(left) = queue.pop() {
            let Some(right) = queue.pop() else {
                tree.root = Some(left.node);
                break;
            };
            let node = tree.add(Node::Inner([Some(left.node), Some(right.node)]));
            let (weight, share) = (left.weight + right.weight, left.share + right.share);
            queue.push(Entry { node, weight, share });
        }
        tree
    }

    /// Stores a node that is not linked in yet.
    pub fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Stores a node as the root, or as the child of `parent` for a bit.
    pub fn attach(&mut self, parent: Option<(usize, bool)>, node: Node) -> usize {
        let child = self.add(node);
        match parent.map(|(parent, bit)| (&mut self.nodes[parent], bit)) {
            Some((Node::Inner(children), bit)) => children[usize::from(bit)] = Some(child),
            _ => self.root = Some(child),
        }
        child
    }

    /// Adds a leaf at the end of `code`. If that would make one code a prefix of another, gives the
    /// other's symbol instead.
    pub fn insert(&mut self, symbol: Symbol, code: &[bool]) -> Result<(), Symbol> {
        let (mut from, mut place) = (None, self.root);
        for &bit in code {
            let node = place.unwrap_or_else(|| self.attach(from, Node::Inner([None; 2])));
            match self.nodes[node] {
                Node::Leaf(shorter) => return Err(shorter),
                Node::Inner(children) => {
                    (from, place) = (Some((node, bit)), children[usize::from(bit)])
                }
            }
        }
        while let Some(node) = place {
            match self.nodes[node] {
                Node::Leaf(longer) => return Err(longer),
                Node::Inner([left, right]) => place = left.or(right),
            }
        }
        self.attach(from, Node::Leaf(symbol));
        Ok(())
    }

    /// Follows bits from the root to a leaf: decoding, at its plainest.
    #[inline]
    pub fn read_symbol(&self, bits: &mut BitReader) -> Result<Symbol, NoSymbol> {
        self.read_symbol_from(self.root, bits)
    }

    /// Follows bits from any node to a leaf.
    #[inline]
    pub fn read_symbol_from(
        &self,
        mut place: Option<usize>,
        bits: &mut BitReader,
    ) -> Result<Symbol, NoSymbol> {
        loop {
            match self.nodes[place.ok_or(NoSymbol::NoSuchCode)?] {
                Node::Leaf(symbol) => return Ok(symbol),
                Node::Inner(children) => {
                    place = children[usize::from(bits.read_bit().ok_or(NoSymbol::OutOfBits)?)];
                }
            }
        }
    }

    /// Every node, each before its left subtree, and that before its right one.
    pub fn preorder(&self) -> impl Iterator<Item = Visit> {
        let mut stack = Vec::from_iter(self.root.map(|node| Visit { node, depth: 0, from: None }));
        std::iter::from_fn(move || {
            let visit = stack.pop()?;
            if let Node::Inner([left, right]) = self.nodes[visit.node] {
                for (child, bit) in [(right, true), (left, false)] {
                    let (depth, from) = (visit.depth + 1, Some((visit.node, bit)));
                    stack.extend(child.map(|node| Visit { node, depth, from }));
                }
            }
            Some(visit)
        })
    }

    /// The symbol of a tree that is one leaf. Its code has no bits.
    pub fn lone_leaf(&self) -> Option<Symbol> {
        match self.nodes[self.root?] {
            Node::Leaf(symbol) => Some(symbol),
            Node::Inner(_) => None,
        }
    }

    /// Whether some code has a bit in it. Only then does decoding move through the data.
    pub fn has_branches(&self) -> bool {
        self.root.is_some() && self.lone_leaf().is_none()
    }

    pub fn has_end(&self) -> bool {
        self.nodes.contains(&Node::Leaf(END))
    }

    /// The same tree with left and right swapped.
    pub fn mirrored(&self) -> Self {
        let swap = |node: &Node| match *node {
            Node::Inner([left, right]) => Node::Inner([right, left]),
            leaf => leaf,
        };
        Self { nodes: self.nodes.iter().map(swap).collect(), root: self.root }
    }
}
