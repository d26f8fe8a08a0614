//! The tables of a header: 256 counts, pairs of a byte and its count, and a list of leaves.

use super::contents::{Meaning, histogram_of};
use super::reader::Reader;
use super::writer::Writer;
use crate::code::histogram::Histogram;
use crate::code::tree::{Node, Symbol, Tree};
use crate::error::{Error, Result};
use crate::formats::description::Leaves;

/// No real count comes near this, and below it no sum of code lengths overflows.
const MAX_COUNT: u64 = 1 << 44;
const IN_TABLE: &str = "the table of counts";

/// `counts` is the count of each of the 256 bytes, in ascending order.
pub(crate) fn write_counts(writer: &mut Writer, width: u32) -> Result<()> {
    let counts = histogram_of(writer.contents.entries);
    (0..).zip(counts.0).try_for_each(|(byte, count)| write_count(writer, byte, count, width))
}

pub(crate) fn read_counts(reader: &mut Reader, width: u32) -> Result<()> {
    let mut counts = Histogram::default();
    for (byte, count) in (0..).zip(&mut counts.0) {
        *count = read_count(reader, byte, width, reader.offset())?;
    }
    reader.header.entries = Some(reader.course.entries(&counts));
    Ok(())
}

/// `pairs` is each byte that occurs, once, and its count. An earlier number says how many there are.
pub(crate) fn write_pairs(writer: &mut Writer, width: u32) -> Result<()> {
    for &(byte, count) in writer.contents.entries {
        writer.number(byte.into(), 8);
        write_count(writer, byte, count, width)?;
    }
    Ok(())
}

pub(crate) fn read_pairs(reader: &mut Reader, width: u32) -> Result<()> {
    let mut entries = Leaves::new();
    for _ in 0..claimed_len(reader)? {
        let offset = reader.offset();
        let byte = reader.number(8, IN_TABLE)? as Symbol;
        let count = read_count(reader, byte, width, offset)?;
        if entries.iter().any(|&(other, _)| other == byte) {
            return Err(Error::BadTable { offset, cause: "a byte is listed twice" });
        }
        entries.push((byte, count));
    }
    reader.measures.leaves = entries.len() as u64;
    reader.header.entries = Some(entries);
    Ok(())
}

/// `leaf_list` is the bytes of the tree's leaves, from left to right.
pub(crate) fn write_leaf_list(writer: &mut Writer) {
    for byte in writer.contents.tree.leaves() {
        writer.number(byte.into(), 8);
    }
}

pub(crate) fn read_leaf_list(reader: &mut Reader) -> Result<()> {
    for _ in 0..claimed_len(reader)? {
        let byte = reader.number(8, "the list of leaves")? as Symbol;
        reader.leaf_list.push(byte);
        reader.note(Meaning::Listed(byte));
    }
    Ok(())
}

/// Gives the leaves of a tree that was just read the symbols of a list.
pub(crate) fn label_leaves(tree: &mut Tree, leaf_list: &[Symbol]) {
    // In pre-order and in post-order alike, the leaves were stored from left to right.
    let leaves = tree.nodes.iter_mut().filter(|node| matches!(node, Node::Leaf(_)));
    for (leaf, &symbol) in leaves.zip(leaf_list) {
        *leaf = Node::Leaf(symbol);
    }
}

fn claimed_len(reader: &Reader) -> Result<u64> {
    match reader.header.leaves() {
        Some(number) if number.value <= 256 => Ok(number.value),
        other => Err(Error::BadTable {
            offset: other.map_or(0, |number| number.offset),
            cause: "it claims more than 256 entries",
        }),
    }
}

fn write_count(writer: &mut Writer, byte: Symbol, count: u64, width: u32) -> Result<()> {
    let most = writer.course.most(width);
    if count > most {
        let format = writer.course.origin.name;
        return Err(Error::CountTooLarge { byte: byte as u8, count, format, most });
    }
    writer.number(count, width);
    Ok(())
}

/// Reads the count of `byte`, whose entry starts at `offset`.
fn read_count(reader: &mut Reader, byte: Symbol, width: u32, offset: u64) -> Result<u64> {
    let count = reader.number(width, IN_TABLE)?;
    reader.note(Meaning::Count(byte, count));
    if count > reader.course.most(width) {
        return Err(Error::BadTable { offset, cause: "a count is negative as a Java int" });
    }
    if count > MAX_COUNT {
        return Err(Error::BadTable { offset, cause: "a count is over 2^44" });
    }
    Ok(count)
}
