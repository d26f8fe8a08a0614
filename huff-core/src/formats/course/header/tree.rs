//! A stored tree: a mark for each node, and after a leaf's mark its entry, which holds its symbol.
//!
//! In pre-order a parent comes before its two subtrees, and the tree ends by itself. In post-order
//! it comes after them. That tree ends at a closing mark, or by an earlier number, or with a side file.

use super::contents::Meaning;
use super::reader::Reader;
use super::writer::Writer;
use super::{entry, text};
use crate::code::tree::{END, MAX_INNER_NODES, Node, Symbol, Tree, Visit};
use crate::error::{Error, Result};
use crate::formats::description::{Description, Part, Quantity};

const IN_TREE: &str = "the tree, which never closes";
/// What can follow the header of an empty input: less than a byte of padding, an open byte, and a
/// byte that counts its bits.
const LONGEST_BARE_ENDING: usize = 7 + 8 + 8;

/// The nodes in the order of the file. The root that only gives a lone leaf a code is not stored.
pub(crate) fn stored_nodes(course: &Description, tree: &Tree) -> Vec<Visit> {
    let mut nodes: Vec<Visit> =
        if course.is_post_order { tree.postorder().collect() } else { tree.preorder().collect() };
    if nodes.len() == 2 {
        nodes.retain(|visit| visit.symbol.is_some());
    }
    nodes
}

pub(crate) fn write(writer: &mut Writer) {
    let (course, contents) = (writer.course, writer.contents);
    let has_entries = !course.has_part(&Part::LeafList);
    let nodes = stored_nodes(course, contents.tree);
    for (index, node) in nodes.iter().enumerate() {
        if index > 0 {
            writer.bytes(course.node_separator());
        }
        match (node.symbol, &course.end_mark) {
            (None, _) => writer.mark(&course.parent_mark),
            (Some(END), Some(end_mark)) => writer.mark(end_mark),
            (Some(symbol), _) => {
                writer.mark(&course.leaf_mark);
                if has_entries {
                    entry::write(writer, contents.leaf_entry(course, symbol));
                }
            }
        }
    }
    if let Some(closing_mark) = course.closing_mark.as_ref().filter(|_| !nodes.is_empty()) {
        writer.mark(closing_mark);
    }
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
    let is_said_empty =
        Quantity::ZERO_WITHOUT_TREE.iter().any(|&size| reader.header.number(size) == Some(0));
    let could_be_measured =
        reader.rest.is_empty() && !course.is_post_order && !course.has_text_codes;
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
    if reader.course.closing_mark.is_some() && !take_closing_mark(reader)? {
        let cause = "the mark that closes the tree is missing";
        return Err(Error::BadTree { offset: reader.offset(), cause });
    }
    Ok(tree)
}

/// A leaf goes on a stack, and a parent takes the two on top.
fn read_post_order(reader: &mut Reader) -> Result<Tree> {
    let start = reader.bits.position();
    let mut tree = Tree::default();
    let mut stack = Vec::new();
    while stack.len() != 1 || !is_complete(reader, start)? {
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

/// Whether the post-order tree that began at bit `start` ends here, where its stack holds one node.
fn is_complete(reader: &mut Reader, start: usize) -> Result<bool> {
    if reader.course.closing_mark.is_some() {
        return take_closing_mark(reader);
    }
    let header = &reader.header;
    let bits_read = (reader.bits.position() - start) as u64;
    Ok(if let Some(leaves) = header.leaves() {
        reader.measures.leaves >= leaves.value
    } else if let Some(bits) = header.number(Quantity::TreeBits) {
        bits_read >= bits
    } else if let Some(bytes) = header.number(Quantity::TreeBytes) {
        bits_read.div_ceil(8) >= bytes
    } else {
        reader.is_at_end()
    })
}

fn take_closing_mark(reader: &mut Reader) -> Result<bool> {
    let mark = reader.course.closing_mark.as_deref().unwrap_or_default();
    let is_there = reader.take_mark(mark, IN_TREE)?;
    if is_there {
        reader.note(Meaning::Label("tree: closing mark"));
    }
    Ok(is_there)
}

/// Reads the next node of `tree`. An inner node has no children yet.
fn read_node(reader: &mut Reader, tree: &Tree) -> Result<Node> {
    let course = reader.course;
    if !tree.nodes.is_empty() {
        text::read(reader, course.node_separator(), IN_TREE)?;
    }
    let offset = reader.offset();
    if reader.take_mark(&course.leaf_mark, IN_TREE)? {
        if course.has_part(&Part::LeafList) {
            return Ok(note_leaf(reader, None));
        }
        let symbol = leaf_symbol(course, entry::read(reader, IN_TREE)?.symbol, offset)?;
        return Ok(note_leaf(reader, Some(symbol)));
    }
    if let Some(end_mark) = &course.end_mark
        && reader.take_mark(end_mark, IN_TREE)?
    {
        return Ok(note_leaf(reader, Some(END)));
    }
    if !reader.take_mark(&course.parent_mark, IN_TREE)? {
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

/// A leaf whose symbol is in a list holds 0 until the header has been read.
fn note_leaf(reader: &mut Reader, symbol: Option<Symbol>) -> Node {
    reader.note(Meaning::Leaf(symbol));
    reader.measures.leaves += 1;
    Node::Leaf(symbol.unwrap_or(0))
}

/// Checks the `value` in the leaf that starts in byte `offset`.
pub(crate) fn leaf_symbol(course: &Description, value: u64, offset: u64) -> Result<Symbol> {
    let symbol = Symbol::try_from(value).unwrap_or(Symbol::MAX);
    if symbol > END {
        return Err(Error::BadLeaf { offset, value: symbol });
    }
    if symbol == END && course.end_weight.is_none() {
        let cause = "a leaf holds 256, but this format has no end symbol";
        return Err(Error::BadTree { offset, cause });
    }
    Ok(symbol)
}
