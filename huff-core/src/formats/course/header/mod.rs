//! Everything that precedes the codes of a course file, and a side file that has a layout.
//!
//! A header is the list of parts in its description. Each kind of part has a file here, which
//! states its rule and holds its `read` and its `write`.

mod contents;
mod entry;
mod magic;
mod nodes;
mod number;
mod padding;
mod reader;
mod table;
mod text;
mod tree;
mod writer;

pub(crate) use contents::{Contents, Field, Header, Measures};
pub(crate) use padding::padding_meant;
pub(crate) use writer::Writer;
#[cfg(feature = "report")]
pub(crate) use {contents::Entry, contents::Meaning, entry::write as write_entry, writer::Sink};

use crate::bits::BitOrder;
use crate::code::tree::END;
use crate::error::{Error, Result};
use crate::formats::description::{Description, Ending, Part, Quantity};
use crate::formats::foreign::{self, foreign};
use reader::Reader;

/// A header as far as it could be read.
pub(crate) struct Parsed {
    pub header: Result<Header>,
    /// The fields before any fault.
    pub fields: Vec<Field>,
    /// How many bits were read. After a sound header, the codes start here.
    pub len: usize,
    /// Whether the bytes ran out. The error may name another cause, which holds only if the file ends here.
    pub is_cut_off: bool,
}

/// Reads the header at the start of `head`, whose bytes have their first bit at the top. It must be
/// the whole file, or more of it than the header takes.
pub(crate) fn read(course: &Description, head: &[u8]) -> Parsed {
    if is_blank(course, head) {
        return Parsed {
            header: Ok(Header::blank()),
            fields: Vec::new(),
            len: 0,
            is_cut_off: false,
        };
    }
    let mut reader = Reader::new(course, &course.header, head);
    reader.is_last_part_optional = course.has_short_header;
    let parts = read_parts(&mut reader);
    let is_cut_off = matches!(parts, Err(Error::Truncated { .. }));
    let header = match parts {
        Ok(()) => Ok(reader.header),
        Err(error) => Err(find_real_cause(course, head, error)),
    };
    Parsed { header, fields: reader.fields, len: reader.bits.position(), is_cut_off }
}

/// Reads all of a side file, whose bytes have their first bit at the top.
pub(crate) fn read_side_file(course: &Description, file: &[u8]) -> Result<Header> {
    if file.is_empty() && course.has_empty_file {
        return Ok(Header::blank());
    }
    let mut reader = Reader::new(course, &course.side_layout, file);
    read_parts(&mut reader)?;
    if !reader.is_at_end() {
        return Err(Error::TrailingGarbage { offset: reader.bits.position().div_ceil(8) as u64 });
    }
    Ok(reader.header)
}

fn read_parts(reader: &mut Reader) -> Result<()> {
    while let Some((part, rest)) = reader.rest.split_first()
        && !reader.may_stop_here()
    {
        reader.rest = rest;
        read_part(reader, part)?;
    }
    check_parts_agree(reader)
}

fn read_part(reader: &mut Reader, part: &Part) -> Result<()> {
    match *part {
        Part::Magic(ref choices) => magic::read(reader, choices),
        Part::Text(ref text) => text::read_part(reader, text),
        Part::Number(quantity, form) => number::read(reader, quantity, form),
        Part::Tree => tree::read(reader),
        Part::LeafList => table::read_leaf_list(reader),
        Part::Counts => table::read_counts(reader),
        Part::Pairs => table::read_pairs(reader),
        Part::Nodes => nodes::read(reader),
        Part::Align => padding::read_align(reader),
        Part::CountedAlign(quantity, form) => padding::read_counted_align(reader, quantity, form),
        Part::FrontPadding => padding::read_front(reader),
    }
}

/// The bits of each of `parts`.
pub(crate) fn write(
    course: &Description,
    contents: &Contents,
    parts: &[Part],
) -> Result<Vec<Vec<bool>>> {
    let mut bits = Vec::new();
    let mut bits_by_part = Vec::new();
    for part in parts {
        let start = bits.len();
        let mut writer = Writer::new(course, contents, &mut bits);
        write_part(&mut writer, part);
        if let Some(error) = writer.overflow {
            return Err(error);
        }
        bits_by_part.push(bits[start..].to_vec());
    }
    Ok(bits_by_part)
}

pub(crate) fn write_part(writer: &mut Writer, part: &Part) {
    match *part {
        Part::Magic(ref choices) => magic::write(writer, choices),
        Part::Text(ref text) => writer.bytes(text),
        Part::Number(quantity, form) => number::write(writer, quantity, form),
        Part::Tree => tree::write(writer),
        Part::LeafList => table::write_leaf_list(writer),
        Part::Counts => table::write_counts(writer),
        Part::Pairs => table::write_pairs(writer),
        Part::Nodes => nodes::write(writer),
        Part::Align => padding::write_align(writer),
        Part::CountedAlign(quantity, form) => padding::write_counted_align(writer, quantity, form),
        Part::FrontPadding => padding::write_front(writer),
    }
}

/// How many bits the stored tree of `contents` takes.
pub(crate) fn tree_len(course: &Description, contents: &Contents) -> u64 {
    let part = if course.has_part(&Part::Nodes) { Part::Nodes } else { Part::Tree };
    let mut bits = Vec::new();
    write_part(&mut Writer::new(course, contents, &mut bits), &part);
    bits.len() as u64
}

/// Whether the file is one of the short forms of an empty input: no bytes, or only an ending.
fn is_blank(course: &Description, head: &[u8]) -> bool {
    let can_be_bare_ending = course.has_open_byte
        && course.trailer == Some(Quantity::ValidBits)
        && course.ending() == Ending::LastBit
        && !course.is_trailer_decimal;
    match head {
        [] => course.has_empty_file,
        [0, 0] => can_be_bare_ending,
        _ => false,
    }
}

fn check_parts_agree(reader: &mut Reader) -> Result<()> {
    let course = reader.course;
    reader.header.check(course, Quantity::measures_tree, &reader.measures)?;
    let Some(mut tree) = reader.header.tree.take() else { return Ok(()) };
    table::label_leaves(&mut tree, &reader.leaf_list);
    let tree = course.with_lone_leaf_coded(tree);
    // A lone leaf's code has no bits, so only a length can say how often it occurs.
    let is_lone_byte = tree.lone_leaf().is_some_and(|symbol| symbol != END);
    if is_lone_byte && course.ending() != Ending::Length {
        return Err(Error::LoneLeaf { offset: reader.offset() });
    }
    reader.header.tree = Some(tree);
    Ok(())
}

/// A failure may be what shows that the file is of another kind, or has its magic number twice.
fn find_real_cause(course: &Description, head: &[u8], error: Error) -> Error {
    let as_on_disk = |byte: &u8| match course.bit_order {
        BitOrder::MsbFirst => *byte,
        BitOrder::LsbFirst => byte.reverse_bits(),
    };
    let start = Vec::from_iter(head.iter().take(foreign::LOOKED_AT).map(as_on_disk));
    let marks: [&[u8]; 3] = [b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"];
    if course.has_text_header() && marks.iter().any(|mark| start.starts_with(mark)) {
        let cause = "it starts with a byte-order mark, so it was saved as Unicode text";
        return Error::Damaged { offset: 0, cause };
    }
    let magic = course.magic();
    if magic.is_empty() || matches!(error, Error::BadMagic { .. }) {
        return magic::older_layout(magic, &start).or_else(|| foreign(&start)).unwrap_or(error);
    }
    if course.header.get(1) == Some(&Part::Tree) && start.starts_with(&magic.repeat(2)) {
        return Error::RepeatedMagic { offset: magic.len() as u64 };
    }
    error
}
