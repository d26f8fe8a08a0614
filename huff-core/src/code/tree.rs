//! The Huffman tree. Nothing here recurses, so no depth can overflow the stack.

use super::queue::{Queue, Rule};
use crate::bits::BitReader;
use crate::error::Error;

/// In the file formats, a byte or [`END`].
pub(crate) type Symbol = u16;
/// The symbol that marks the end of the data, in formats that have one.
pub(crate) const END: Symbol = 256;
/// The most inner nodes in a tree that is read from a file. Honest trees have up to 256, but real
/// files also hold repeated leaves.
pub(crate) const MAX_INNER_NODES: usize = 4095;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Node {
    Leaf(Symbol),
    /// The children for the bits 0 and 1. Only a code table with gaps leaves one missing.
    Inner([Option<usize>; 2]),
}

/// A binary tree with a symbol at each leaf. The path to a leaf is that symbol's code: 0 or `false`
/// for left, and 1 or `true` for right. The default is the tree of no symbols, which has no root.
///
/// ```
/// use huff_core::bits::BitReader;
/// use huff_core::code::{Rule, Tree};
///
/// let tree = Tree::huffman(&[(10, 1), (20, 2), (30, 5)], Rule::Fifo);
/// assert_eq!(tree.root().unwrap().child(true).unwrap().symbol(), Some(30));
///
/// let leaves = tree.preorder().filter_map(|visit| Some((visit.symbol?, visit.depth)));
/// assert_eq!(Vec::from_iter(leaves), [(10, 2), (20, 2), (30, 1)]);
/// assert_eq!(tree.read_symbol(&mut BitReader::new(&[0b01_000000]))?, 20);
/// # Ok::<(), huff_core::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Tree {
    /// Nodes refer to each other by their place here.
    pub(crate) nodes: Vec<Node>,
    pub(crate) root: Option<usize>,
}

/// Why no symbol could be read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum NoSymbol {
    OutOfBits,
    NoSuchCode,
}

/// A node as [`Tree::preorder`] meets it.
#[derive(Clone, Copy, Debug)]
pub struct Visit {
    /// How many bits lead here from the root.
    pub depth: usize,
    /// The symbol, if it is a leaf.
    pub symbol: Option<Symbol>,
    pub(crate) node: usize,
    /// The parent, and the bit that leads here from it.
    pub(crate) from: Option<(usize, bool)>,
}

impl Visit {
    /// The bit that leads here from the parent. The root has none.
    pub fn bit(&self) -> Option<bool> {
        self.from.map(|(_, bit)| bit)
    }
}

/// A place in a [`Tree`], from which to walk down.
#[derive(Clone, Copy, Debug)]
pub struct NodeRef<'a> {
    tree: &'a Tree,
    node: usize,
}

impl NodeRef<'_> {
    /// The symbol, if it is a leaf.
    pub fn symbol(self) -> Option<Symbol> {
        match self.tree.nodes[self.node] {
            Node::Leaf(symbol) => Some(symbol),
            Node::Inner(_) => None,
        }
    }

    /// The node that `bit` leads to, if there is one.
    pub fn child(self, bit: bool) -> Option<Self> {
        let Node::Inner(children) = self.tree.nodes[self.node] else { return None };
        Some(Self { tree: self.tree, node: children[usize::from(bit)]? })
    }
}

impl Tree {
    /// Huffman's algorithm: join the two lightest nodes until one is left. The first taken goes left.
    ///
    /// The symbols, each with its weight, enter the queue in the order given.
    pub fn huffman(leaves: &[(Symbol, u64)], rule: Rule) -> Self {
        // Reports rely on this order of the nodes: the leaves, then the parents as they are made.
        let mut tree = Self::default();
        let leaves = leaves.iter().map(|&(symbol, weight)| (tree.add(Node::Leaf(symbol)), weight));
        let mut queue = Queue::new(rule, leaves);
        while let Some((left, right)) = queue.pop_two() {
            let join = |left: usize, right: usize| tree.add(Node::Inner([Some(left), Some(right)]));
            queue.push(left.merge(right, join));
        }
        tree.root = queue.pop().map(|root| root.into_item());
        tree
    }

    /// A tree that is one leaf.
    pub fn leaf(symbol: Symbol) -> Self {
        Self { nodes: vec![Node::Leaf(symbol)], root: Some(0) }
    }

    /// A new root over two trees.
    pub fn join(mut left: Self, mut right: Self) -> Self {
        // Moving the smaller into the larger keeps even a very lopsided tree quick to build.
        let (children, mut tree) = if left.nodes.len() >= right.nodes.len() {
            ([left.root, left.absorb(right)], left)
        } else {
            ([right.absorb(left), right.root], right)
        };
        tree.root = Some(tree.add(Node::Inner(children)));
        tree
    }

    /// Stores the nodes of `other`, and says where its root now is.
    fn absorb(&mut self, other: Self) -> Option<usize> {
        let shift = self.nodes.len();
        let moved = |place: Option<usize>| place.map(|place| place + shift);
        self.nodes.extend(other.nodes.into_iter().map(|node| match node {
            Node::Inner(children) => Node::Inner(children.map(moved)),
            leaf => leaf,
        }));
        moved(other.root)
    }

    /// The root, unless the tree is empty.
    pub fn root(&self) -> Option<NodeRef<'_>> {
        self.root.map(|node| NodeRef { tree: self, node })
    }

    /// Stores a node that is not linked in yet.
    pub(crate) fn add(&mut self, node: Node) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    /// Stores a node as the root, or as the child of `parent` for a bit.
    pub(crate) fn attach(&mut self, parent: Option<(usize, bool)>, node: Node) -> usize {
        let child = self.add(node);
        match parent.map(|(parent, bit)| (&mut self.nodes[parent], bit)) {
            Some((Node::Inner(children), bit)) => children[usize::from(bit)] = Some(child),
            _ => self.root = Some(child),
        }
        child
    }

    /// Adds a leaf at the end of `code`. If that would make one code a prefix of another, gives the
    /// other's symbol instead.
    pub(crate) fn insert(&mut self, symbol: Symbol, code: &[bool]) -> Result<(), Symbol> {
        let (mut from, mut place) = (None, self.root);
        for &bit in code {
            let node = place.unwrap_or_else(|| self.attach(from, Node::Inner([None; 2])));
            match self.nodes[node] {
                Node::Leaf(shorter) => return Err(shorter),
                Node::Inner(children) => {
                    from = Some((node, bit));
                    place = children[usize::from(bit)];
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

    /// Follows bits from the root to a leaf: decoding, at its plainest. After an error, `bits` has
    /// not moved. A tree of one leaf gives its symbol without reading a bit.
    #[inline]
    pub fn read_symbol(&self, bits: &mut BitReader) -> Result<Symbol, Error> {
        let start = bits.clone();
        self.follow(self.root, bits).map_err(|reason| {
            *bits = start;
            let offset = bits.position() as u64 / 8;
            match reason {
                NoSymbol::OutOfBits => Error::EndsInsideCode { offset },
                NoSymbol::NoSuchCode => Error::NoSuchCode { offset },
            }
        })
    }

    /// Follows bits from any node to a leaf.
    #[inline]
    pub(crate) fn follow(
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
        let visit_at = |node: usize, depth: usize, from: Option<(usize, bool)>| Visit {
            depth,
            symbol: NodeRef { tree: self, node }.symbol(),
            node,
            from,
        };
        let mut stack = Vec::from_iter(self.root.map(|root| visit_at(root, 0, None)));
        std::iter::from_fn(move || {
            let visit = stack.pop()?;
            if let Node::Inner([left, right]) = self.nodes[visit.node] {
                for (child, bit) in [(right, true), (left, false)] {
                    let (depth, from) = (visit.depth + 1, Some((visit.node, bit)));
                    stack.extend(child.map(|node| visit_at(node, depth, from)));
                }
            }
            Some(visit)
        })
    }

    /// Every node, each after its left subtree and its right one.
    pub(crate) fn postorder(&self) -> impl Iterator<Item = Visit> {
        Vec::from_iter(self.mirrored().preorder()).into_iter().rev()
    }

    /// The symbols of the leaves, from left to right.
    pub(crate) fn leaves(&self) -> impl Iterator<Item = Symbol> {
        self.preorder().filter_map(|visit| visit.symbol)
    }

    /// The symbol of a tree that is one leaf. Its code has no bits.
    pub(crate) fn lone_leaf(&self) -> Option<Symbol> {
        self.root()?.symbol()
    }

    /// Whether some code has a bit in it. Only then does decoding move through the data.
    pub(crate) fn has_branches(&self) -> bool {
        self.root.is_some() && self.lone_leaf().is_none()
    }

    pub(crate) fn has_end(&self) -> bool {
        self.nodes.contains(&Node::Leaf(END))
    }

    /// The same tree with left and right swapped.
    #[must_use]
    pub fn mirrored(&self) -> Self {
        let swap = |node: &Node| match *node {
            Node::Inner([left, right]) => Node::Inner([right, left]),
            leaf => leaf,
        };
        Self { nodes: self.nodes.iter().map(swap).collect(), root: self.root }
    }
}
