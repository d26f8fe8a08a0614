//! The pieces that course headers are made of.

use super::{Leaves, Ties};
use crate::bits::BitReader;
use crate::code::table::{bits_of, label};
use crate::code::tree::{END, MAX_INNER_NODES, Node, Symbol, Tree};
use crate::error::{Error, Result};
use crate::formats::recognise::foreign;
use std::ops::Range;

/// What a header says about the tree.
pub enum TreeSource {
    Stored(Tree),
    /// Only the counts are stored. Holds the tie rules to try, likeliest first.
    Counts(Leaves, &'static [Ties]),
    /// The tree is not in the file.
    Outside,
}

/// What a field of a header means.
#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    Label(&'static str),
    Number(&'static str, u32),
    InnerNode,
    Leaf(Symbol),
    Count(u8, u32),
}

impl std::fmt::Display for Meaning {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::Label(label) => f.write_str(label),
            Self::Number(name, number) => write!(f, "{name}: {number}"),
            Self::InnerNode => f.write_str("tree: inner node"),
            Self::Leaf(symbol) => write!(f, "tree: leaf {} ({symbol})", label(symbol)),
            Self::Count(byte, count) => {
                write!(f, "table: {} ({byte}) occurs {count} time(s)", label(byte.into()))
            }
        }
    }
}

/// Reads a header from the start of a file, and notes each field's bits and meaning.
pub struct HeaderReader<'a> {
    /// The whole file, or more of it than any header takes.
    pub head: &'a [u8],
    pub bits: BitReader<'a>,
    pub fields: Vec<(Range<usize>, Meaning)>,
}

impl<'a> HeaderReader<'a> {
    pub fn new(head: &'a [u8]) -> Self {
        Self { head, bits: BitReader::new(head), fields: Vec::new() }
    }

    /// The byte that holds the next bit.
    pub fn offset(&self) -> u64 {
        self.bits.position() as u64 / 8
    }

    /// Reads `width` bits. `inside` names the part of the file, for when it ends there.
    pub fn read(&mut self, width: u32, inside: &'static str) -> Result<u32> {
        self.bits
            .read_bits(width)
            .ok_or(Error::Truncated { offset: self.head.len() as u64, inside })
    }

    /// Gives a meaning to all that was read since the last call.
    pub fn note(&mut self, meaning: Meaning) {
        let start = self.fields.last().map_or(0, |(bits, _)| bits.end);
        self.fields.push((start..self.bits.position(), meaning));
    }

    pub fn number(&mut self, name: &'static str) -> Result<u32> {
        let number = self.read(32, "the header")?;
        self.note(Meaning::Number(name, number));
        Ok(number)
    }

    /// Reads one of these magic numbers, and says which.
    pub fn magic(&mut self, format: &'static str, magics: &[&[u8]]) -> Result<usize> {
        let agrees = |magic: &&[u8]| magic.iter().zip(self.head).all(|(a, b)| a == b);
        let Some(which) = magics.iter().position(agrees) else {
            return Err(foreign(self.head).unwrap_or(Error::BadMagic { format }));
        };
        self.read(8 * magics[which].len() as u32, "the magic number")?;
        self.note(Meaning::Label("magic number"));
        Ok(which)
    }

    /// Reads a tree in pre-order: `0` for an inner node, `1` and a symbol for a leaf.
    pub fn tree(&mut self, leaf_bits: u32) -> Result<Tree> {
        const INSIDE: &str = "the tree, which never closes";
        let mut tree = Tree::default();
        let mut inner_nodes = 0;
        // The places that still wait for a node, the next one on top.
        let mut open = vec![None];
        while let Some(place) = open.pop() {
            let offset = self.offset();
            if self.read(1, INSIDE)? == 1 {
                let value = self.read(leaf_bits, INSIDE)? as Symbol;
                if value > END {
                    return Err(Error::BadLeaf { offset, value });
                }
                tree.attach(place, Node::Leaf(value));
                self.note(Meaning::Leaf(value));
            } else if inner_nodes == MAX_INNER_NODES {
                return Err(Error::EndlessTree { offset, limit: MAX_INNER_NODES });
            } else {
                inner_nodes += 1;
                let node = tree.attach(place, Node::Inner([None; 2]));
                open.extend([Some((node, true)), Some((node, false))]);
                self.note(Meaning::InnerNode);
            }
        }
        Ok(tree)
    }
}

/// The bits that [`HeaderReader::tree`] reads.
pub fn tree_bits(tree: &Tree, leaf_bits: u32) -> Vec<bool> {
    let node_bits = |node: Node| match node {
        Node::Leaf(symbol) => bits_of(1 << leaf_bits | u32::from(symbol), 1 + leaf_bits),
        Node::Inner(_) => bits_of(0, 1),
    };
    tree.preorder().flat_map(|visit| node_bits(tree.nodes[visit.node])).collect()
}
