//! Everything that precedes the codes of a course file.
//!
//! A header is the list of parts in its description. Each kind of part has a file here, which
//! states its rule and holds its `read` and its `write`.

mod contents;
mod magic;
mod number;
mod padding;
mod reader;
mod table;
mod tree;
mod writer;

pub(crate) use contents::{Contents, Field, Header, Meaning, Measures};
pub(crate) use padding::padding_meant;
pub(crate) use tree::tree_bits;

use crate::bits::BitOrder;
use crate::code::tree::{END, Tree};
use crate::error::{Error, Result};
use crate::formats::description::{Description, Ending, Part, Quantity};
use crate::formats::foreign::{self, foreign};
use reader::Reader;
use writer::Writer;

/// A header as far as it could be read.
pub(crate) struct Parsed {
    pub header: Result<Header>,
    /// The fields before any fault.
    pub fields: Vec<Field>,
    /// How many bits were read. After a sound header, the codes start here.
    pub len: usize,
}

/// Reads the header at the start of `head`, whose bytes have their first bit at the top. It must be
/// the whole file, or more of it than the header takes.
pub(crate) fn read(course: &Description, head: &[u8]) -> Parsed {
    if is_blank(course, head) {
        let header = Header { tree: Some(Tree::default()), is_blank: true, ..Header::default() };
        return Parsed { header: Ok(header), fields: Vec::new(), len: 0 };
    }
    let mut reader = Reader::new(course, head);
    let parts = course.header.iter().try_for_each(|part| read_part(&mut reader, part));
    let header = match parts.and_then(|()| check_parts_agree(&mut reader)) {
        Ok(()) => Ok(reader.header),
        Err(error) => Err(find_real_cause(course, head, error)),
    };
    Parsed { header, fields: reader.fields, len: reader.bits.position() }
}

/// The bits of each part of the header.
pub(crate) fn write(course: &Description, contents: &Contents) -> Result<Vec<Vec<bool>>> {
    let mut parts = Vec::new();
    let mut start = 0;
    for part in &course.header {
        let bits = write_part(course, contents, part, start)?;
        start += bits.len();
        parts.push(bits);
    }
    Ok(parts)
}

fn read_part(reader: &mut Reader, part: &Part) -> Result<()> {
    match *part {
        Part::Magic(ref choices) => magic::read(reader, choices),
        Part::Number(quantity, width) => number::read(reader, quantity, width),
        Part::Tree => tree::read(reader),
        Part::LeafList => table::read_leaf_list(reader),
        Part::Counts(width) => table::read_counts(reader, width),
        Part::Pairs(width) => table::read_pairs(reader, width),
        Part::Align => padding::read_align(reader),
        Part::FrontPadding => padding::read_front(reader),
    }
}

/// The bits of one part, which starts at bit `start` of the file.
pub(crate) fn write_part(
    course: &Description,
    contents: &Contents,
    part: &Part,
    start: usize,
) -> Result<Vec<bool>> {
    let mut writer = Writer { course, contents, start, bits: Vec::new() };
    match *part {
        Part::Magic(ref choices) => magic::write(&mut writer, choices),
        Part::Number(quantity, width) => number::write(&mut writer, quantity, width)?,
        Part::Tree => tree::write(&mut writer),
        Part::LeafList => table::write_leaf_list(&mut writer),
        Part::Counts(width) => table::write_counts(&mut writer, width)?,
        Part::Pairs(width) => table::write_pairs(&mut writer, width)?,
        Part::Align => padding::write_align(&mut writer),
        Part::FrontPadding => padding::write_front(&mut writer),
    }
    Ok(writer.bits)
}

/// Whether the file is one of the short forms of an empty input: no bytes, or only an ending.
fn is_blank(course: &Description, head: &[u8]) -> bool {
    let can_be_bare_ending = course.has_open_byte && course.trailer == Some(Quantity::ValidBits);
    match head {
        [] => course.has_empty_file,
        [0, 0] => can_be_bare_ending,
        _ => false,
    }
}

fn check_parts_agree(reader: &mut Reader) -> Result<()> {
    let sizes =
        [Quantity::Leaves, Quantity::LeavesLessOne, Quantity::TreeBits, Quantity::TreeBytes];
    reader.header.check(&sizes, &reader.measures)?;
    let offset = reader.offset();
    let Some(tree) = &mut reader.header.tree else { return Ok(()) };
    table::label_leaves(tree, &reader.leaf_list);
    // A lone leaf's code has no bits, so only a length can say how often it occurs.
    let is_lone_byte = tree.lone_leaf().is_some_and(|symbol| symbol != END);
    if is_lone_byte && reader.course.ending() != Ending::Length {
        return Err(Error::LoneLeaf { offset });
    }
    Ok(())
}

/// A failure may be what shows that the file is of another kind, or has its magic number twice.
fn find_real_cause(course: &Description, head: &[u8], error: Error) -> Error {
    let as_on_disk = |byte: &u8| match course.bit_order {
        BitOrder::MsbFirst => *byte,
        BitOrder::LsbFirst => byte.reverse_bits(),
    };
    let start = Vec::from_iter(head.iter().take(foreign::LOOKED_AT).map(as_on_disk));
    let magic = course.magic();
    if magic.is_empty() || matches!(error, Error::BadMagic { .. }) {
        return magic::older_layout(magic, &start).or_else(|| foreign(&start)).unwrap_or(error);
    }
    if course.header.get(1) == Some(&Part::Tree) && start.starts_with(&magic.repeat(2)) {
        return Error::RepeatedMagic { offset: magic.len() as u64 };
    }
    error
}
