//! Duke CompSci 201: a magic number, the tree with 9-bit leaves, the codes, and the end code.

use super::header::{HeaderReader, TreeSource, tree_bits};
use super::{Course, Ending, Leaves, Ties, ascending};
use crate::code::histogram::Histogram;
use crate::code::tree::END;
use crate::error::{Error, Result};

pub const LEAF_BITS: u32 = 9;
const MAGIC: &[u8] = &[0xfa, 0xce, 0x82, 0x01];
const OLD_MAGIC: &[u8] = &[0xfa, 0xce, 0x82, 0x00];

pub static COURSE: Course = Course {
    name: "duke",
    title: "Duke CompSci 201",
    number: "201",
    extension: "hf",
    replaces_txt: false,
    side_extension: None,
    magic: MAGIC,
    recognises: |head| head.starts_with(MAGIC) || head.starts_with(OLD_MAGIC),
    leaves,
    rule: |_| Ties::Zero.rule(),
    write_header: |coding| Ok(tree_bits(&coding.tree, LEAF_BITS)),
    read_header,
    ending: Ending::EndSymbol("the file is truncated, or its writer did not flush the last byte"),
    unreadable: |_| None,
};

fn leaves(histogram: &Histogram) -> Leaves {
    let mut leaves = ascending(histogram);
    if leaves.is_empty() {
        // The course's decoder needs a branch to walk.
        leaves.push((0, 0));
    }
    leaves.push((END, 1));
    leaves
}

fn read_header(header: &mut HeaderReader) -> Result<TreeSource> {
    if header.magic(COURSE.name, &[MAGIC, OLD_MAGIC])? == 1 {
        return Err(Error::OldLayout);
    }
    // No sound tree starts with these bits, so this is better than to complain of its first leaf.
    if header.head[MAGIC.len()..].starts_with(MAGIC) {
        return Err(Error::RepeatedMagic { offset: header.offset() });
    }
    let tree = header.tree(LEAF_BITS)?;
    if tree.lone_leaf().is_some_and(|symbol| symbol != END) {
        return Err(Error::LoneLeaf { offset: header.offset() });
    }
    Ok(TreeSource::Stored(tree))
}
