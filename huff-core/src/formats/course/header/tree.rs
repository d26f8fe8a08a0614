//! A stored tree: a mark for each node, and after a leaf's mark its symbol.
//!
//! In pre-order a parent comes before its two subtrees, and the tree ends by itself. In post-order
//! it comes after them, and an earlier number must say where the tree ends.

use super::contents::Meaning;
use super::reader::Reader;
use super::writer::Writer;
use crate::code::table::number_of;
use crate::code::tree::{END, MAX_INNER_NODES, Node, Symbol, Tree};
use crate::error::{Error, Result};
use crate::formats::description::{Description, Part, Quantity};

const IN_TREE: &str = "the tree, which never closes";
/// What can follow the header of an empty input: less than a byte of padding, an open byte, and a
/// byte that counts its bits.
const LONGEST_BARE_ENDING: usize = 7 + 8 + 8;

pub(crate) fn write(writer: &mut Writer) {
    writer.bits.extend(tree_bits(writer.course, writer.contents.tree));
}

/// A tree as `course` stores it.
pub(crate) fn tree_bits(course: &Description, tree: &Tree) -> Vec<bool> {
    let nodes: Vec<_> =
        if course.is_post_order { tree.postorder().collect() } else { tree.preorder().collect() };
    let mut bits = Vec::new();
    for node in nodes {
        match node.symbol {
            Some(symbol) => {
                bits.extend(&course.leaf_mark);
                bits.extend(course.number(symbol.into(), course.leaf_bits));
            }
            None => bits.extend(&course.parent_mark),
        }
    }
    bits
}

pub(crate) fn read(reader: &mut Reader) -> Result<()> {
    let start = reader.bits.position();
    let tree = if is_left_out(reader) {
        Tree::default()
    } else if reader.course.is_post_order {
        read_post_order(reader)?
    } else {
        read_pre_order(reader)?
    };
    reader.measures.tree_bits = (reader.bits.position() - start) as u64;
    reader.header.tree = Some(tree);
    Ok(())
}

/// Whether a size of 0 says that there is no tree. If a tree's worth of bits follows it, that is
/// rather a wrong size, and is reported as one.
fn is_left_out(reader: &Reader) -> bool {
    let course = reader.course;
    let sizes = [Quantity::Leaves, Quantity::TreeBits, Quantity::TreeBytes];
    let is_said_empty = sizes.iter().any(|&size| reader.header.number(size) == Some(0));
    let could_be_measured = course.header.last() == Some(&Part::Tree) && !course.is_post_order;
    is_said_empty && !(could_be_measured && reader.bits.remaining() > LONGEST_BARE_ENDING)
}

fn read_pre_order(reader: &mut Reader) -> Result<Tree> {
    let mut tree = Tree::default();
    // The places that still wait for a node, the next one on top. `None` is the root's.
    let mut open_places = vec![None];
    while let Some(place) = open_places.pop() {
        let node = read_node(reader, &tree)?;
        let id = tree.attach(place, node);
        if let Node::Inner(_) = node {
            open_places.push(Some((id, true)));
            open_places.push(Some((id, false)));
        }
    }
    Ok(tree)
}

/// A leaf goes on a stack, and a parent takes the two on top.
fn read_post_order(reader: &mut Reader) -> Result<Tree> {
    let start = reader.bits.position();
    let mut tree = Tree::default();
    let mut stack = Vec::new();
    while stack.len() != 1 || !has_reached_size(reader, start) {
        let offset = reader.offset();
        let node = match read_node(reader, &tree)? {
            Node::Leaf(_) if stack.len() >= MAX_INNER_NODES => {
                return Err(Error::EndlessTree { offset, limit: MAX_INNER_NODES });
            }
            Node::Inner(_) if stack.len() < 2 => {
                return Err(Error::BadTree { offset, cause: "a parent comes before its children" });
            }
            Node::Inner(_) => {
                let right = stack.pop();
                let left = stack.pop();
                Node::Inner([left, right])
            }
            leaf => leaf,
        };
        stack.push(tree.add(node));
    }
    tree.root = stack.pop();
    Ok(tree)
}

/// Whether the tree that began at bit `start` is as large as the header has said.
fn has_reached_size(reader: &Reader, start: usize) -> bool {
    let bits_read = (reader.bits.position() - start) as u64;
    match reader.header.leaves() {
        Some(leaves) => reader.measures.leaves >= leaves.value,
        None => reader.header.number(Quantity::TreeBits).is_none_or(|bits| bits_read >= bits),
    }
}

/// Reads the next node of `tree`. An inner node has no children yet.
fn read_node(reader: &mut Reader, tree: &Tree) -> Result<Node> {
    let course = reader.course;
    let offset = reader.offset();
    let mark = reader.raw(course.leaf_mark.len() as u32, IN_TREE)?;
    let is_mark = |bits: &[bool]| number_of(bits) == mark;
    if is_mark(&course.leaf_mark) {
        return read_leaf(reader, offset);
    }
    if !is_mark(&course.parent_mark) {
        let cause = "a node is marked neither as a parent nor as a leaf";
        return Err(Error::BadTree { offset, cause });
    }
    let inner_nodes = tree.nodes.len() - reader.measures.leaves as usize;
    if inner_nodes == MAX_INNER_NODES {
        return Err(Error::EndlessTree { offset, limit: MAX_INNER_NODES });
    }
    reader.note(Meaning::InnerNode);
    Ok(Node::Inner([None; 2]))
}

/// Reads the symbol of the leaf whose mark starts in byte `offset`.
fn read_leaf(reader: &mut Reader, offset: u64) -> Result<Node> {
    let course = reader.course;
    let value = reader.number(course.leaf_bits, IN_TREE)?;
    let symbol = Symbol::try_from(value).unwrap_or(Symbol::MAX);
    if symbol > END {
        return Err(Error::BadLeaf { offset, value: symbol });
    }
    if symbol == END && course.end_weight.is_none() {
        let cause = "a leaf holds 256, but this format has no end symbol";
        return Err(Error::BadTree { offset, cause });
    }
    reader.note(Meaning::Leaf((course.leaf_bits > 0).then_some(symbol)));
    reader.measures.leaves += 1;
    Ok(Node::Leaf(symbol))
}
