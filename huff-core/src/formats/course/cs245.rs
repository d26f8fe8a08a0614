//! CS 245: K, the tree in K bits, the codes, and a count of the valid bits in their last byte.

use super::header::{HeaderReader, TreeSource, tree_bits};
use super::{Coding, Course, Ending, Leaves, Ties, ascending, unless_ascii};
use crate::code::histogram::Histogram;
use crate::code::table::bits_of;
use crate::code::tree::Tree;
use crate::error::{Error, Result};
use crate::formats::recognise::foreign;

pub const LEAF_BITS: u32 = 8;
/// The course's encoder writes only its ending for an empty input.
const BARE_ENDING: [u8; 2] = [0; 2];

pub static COURSE: Course = Course {
    name: "cs245",
    title: "CS 245",
    number: "245",
    extension: "cs245",
    replaces_txt: false,
    side_extension: None,
    magic: &[],
    recognises,
    leaves,
    rule: |_| Ties::Zero.rule(),
    write_header,
    read_header,
    ending: Ending::ValidBits,
    unreadable: unless_ascii,
};

/// There is no magic number, but little else starts with the length of a tree that follows.
fn recognises(head: &[u8]) -> bool {
    match read_header(&mut HeaderReader::new(head)) {
        Ok(TreeSource::Stored(tree)) => {
            tree.has_branches() || head == BARE_ENDING || head == [0; 6]
        }
        other => matches!(other, Err(Error::LoneLeaf { .. })),
    }
}

fn leaves(histogram: &Histogram) -> Leaves {
    let mut leaves = ascending(histogram);
    if let [(only, _)] = leaves[..] {
        // With one leaf the code would have no bits, and the length would be lost.
        leaves.push((only, 0));
    }
    leaves
}

fn write_header(coding: &Coding) -> Result<Vec<bool>> {
    let tree = tree_bits(&coding.tree, LEAF_BITS);
    Ok(bits_of(tree.len() as u32, 32).chain(tree).collect())
}

fn read_header(header: &mut HeaderReader) -> Result<TreeSource> {
    // With no magic number, only a failure shows that a file is something else.
    read_tree(header).map_err(|error| foreign(header.head).unwrap_or(error))
}

fn read_tree(header: &mut HeaderReader) -> Result<TreeSource> {
    let expected = match header.head == BARE_ENDING {
        true => 0,
        false => header.number("K, the length of the tree in bits")?,
    };
    if expected == 0 && header.bits.remaining() <= 8 * BARE_ENDING.len() {
        return Ok(TreeSource::Stored(Tree::default()));
    }
    let tree = header.tree(LEAF_BITS)?;
    let got = header.bits.position() as u32 - 32;
    if got != expected {
        return Err(Error::TreeLengthMismatch { expected, got });
    }
    if !tree.has_branches() {
        return Err(Error::LoneLeaf { offset: header.offset() });
    }
    Ok(TreeSource::Stored(tree))
}
