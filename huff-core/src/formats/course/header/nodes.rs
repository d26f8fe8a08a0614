//! A table of nodes: a row for each parent, which names its two children.
//!
//! A child has a kind and a value. Kind 0 is a leaf, and the value is its symbol. Kind 1 is a parent,
//! and the value is its row, counted from 0. The root is the last row in post-order, and the first in
//! pre-order. An earlier number gives the size of the table.

use super::contents::{Child, Entry, Meaning};
use super::entry;
use super::reader::Reader;
use super::tree::{leaf_symbol, stored_nodes};
use super::writer::Writer;
use crate::code::tree::{MAX_INNER_NODES, Node, Tree};
use crate::error::{Error, Result};

const LEAF: u64 = 0;
const PARENT: u64 = 1;

pub(crate) fn write(writer: &mut Writer) {
    let tree = writer.contents.tree;
    let nodes = stored_nodes(writer.course, tree);
    let parents = Vec::from_iter(nodes.iter().filter(|visit| visit.symbol.is_none()));
    let mut row_of = vec![0; tree.nodes.len()];
    for (row, parent) in (0..).zip(&parents) {
        row_of[parent.node] = row;
    }
    let kind_and_value = |child: usize| match tree.nodes[child] {
        Node::Leaf(symbol) => (LEAF, symbol.into()),
        Node::Inner(_) => (PARENT, row_of[child]),
    };
    let rows = parents.iter().filter_map(|parent| {
        let Node::Inner([left, right]) = tree.nodes[parent.node] else { return None };
        let (left, right) = (kind_and_value(left?), kind_and_value(right?));
        Some(Entry { kinds: [left.0, right.0], children: [left.1, right.1], ..Entry::default() })
    });
    entry::write_rows(writer, rows);
}

pub(crate) fn read(reader: &mut Reader) -> Result<()> {
    let start = reader.bits.position();
    let row_count = reader.header.leaves().map_or(0, |leaves| leaves.value.saturating_sub(1));
    if row_count > MAX_INNER_NODES as u64 {
        return Err(Error::EndlessTree { offset: reader.offset(), limit: MAX_INNER_NODES });
    }
    let mut rows = Vec::new();
    for index in 0..row_count as usize {
        let offset = reader.offset();
        let row = entry::read_row(reader, index, "the table of nodes")?;
        let child = |side: usize| match (row.kinds[side], row.children[side]) {
            (LEAF, value) => leaf_symbol(reader.course, value, offset).map(Child::Leaf),
            (PARENT, row) if row < row_count => Ok(Child::Row(row as usize)),
            (PARENT, _) => Err(Error::BadTree { offset, cause: "a child is not in the table" }),
            _ => Err(Error::BadTree { offset, cause: "a child's kind is neither 0 nor 1" }),
        };
        let children = [child(0)?, child(1)?];
        reader.note(Meaning::Parent(index, children));
        rows.push(Row { offset, children });
    }
    let root = if reader.course.is_post_order { rows.len().saturating_sub(1) } else { 0 };
    let tree = if rows.is_empty() { Tree::default() } else { link(&rows, root)? };
    reader.measures.leaves = tree.leaves().count() as u64;
    reader.measures.tree_bits = (reader.bits.position() - start) as u64;
    reader.header.tree = Some(tree);
    Ok(())
}

struct Row {
    offset: u64,
    children: [Child; 2],
}

/// Walks down from the root. In a tree, that meets each row exactly once.
fn link(rows: &[Row], root: usize) -> Result<Tree> {
    // Each parent has its row's place among the nodes.
    let mut tree = Tree { nodes: vec![Node::Inner([None; 2]); rows.len()], root: Some(root) };
    let mut is_met = vec![false; rows.len()];
    is_met[root] = true;
    let mut waiting = vec![root];
    while let Some(parent) = waiting.pop() {
        let mut children = [None; 2];
        for (place, child) in children.iter_mut().zip(rows[parent].children) {
            *place = Some(match child {
                Child::Leaf(symbol) => tree.add(Node::Leaf(symbol)),
                Child::Row(row) if is_met[row] => {
                    let cause = "a child is its own ancestor, or has two parents";
                    return Err(Error::BadTree { offset: rows[parent].offset, cause });
                }
                Child::Row(row) => {
                    is_met[row] = true;
                    waiting.push(row);
                    row
                }
            });
        }
        tree.nodes[parent] = Node::Inner(children);
    }
    match is_met.iter().position(|is_met| !is_met) {
        Some(row) => {
            Err(Error::BadTree { offset: rows[row].offset, cause: "a node is not below the root" })
        }
        None => Ok(tree),
    }
}
