//! The tables of symbols: a count for each, pairs of a symbol and its count, and a list of leaves.

use super::contents::{Entry, Meaning, histogram_of};
use super::entry;
use super::reader::Reader;
use super::text;
use super::writer::Writer;
use crate::code::tree::{END, Node, Symbol, Tree};
use crate::error::{Error, Result};
use crate::formats::description::{Description, Leaves, Part, Role};

/// No real count comes near this, and below it no sum of code lengths overflows.
const MAX_COUNT: u64 = 1 << 44;
const IN_TABLE: &str = "the table of counts";

fn row(symbol: Symbol, count: u64) -> Entry {
    Entry { symbol: symbol.into(), count, ..Entry::default() }
}

/// How many symbols a table of counts can have rows for.
fn symbol_count(course: &Description) -> Symbol {
    END + Symbol::from(course.is_end_listed)
}

/// `counts` is the count of each of the 256 bytes in ascending order, and then of a listed end symbol.
pub(crate) fn write_counts(writer: &mut Writer) {
    let course = writer.course;
    let counts = histogram_of(writer.contents.entries).0.into_iter().chain(course.end_weight);
    let rows = (0..symbol_count(course)).zip(counts).map(|(symbol, count)| row(symbol, count));
    entry::write_rows(writer, rows);
}

pub(crate) fn read_counts(reader: &mut Reader) -> Result<()> {
    let course = reader.course;
    let mut counts = Leaves::new();
    for symbol in 0..symbol_count(course) {
        let offset = reader.offset();
        let row = entry::read_row(reader, symbol.into(), IN_TABLE)?;
        if course.form_of(Role::Symbol).is_some() && row.symbol != u64::from(symbol) {
            return Err(Error::BadTable {
                offset,
                cause: "the symbols are not in ascending order",
            });
        }
        note_count(reader, symbol, row.count, offset)?;
        counts.push((symbol, row.count));
    }
    let mut entries = course.entries(&histogram_of(&counts).into());
    for end in entries.iter_mut().filter(|entry| entry.0 == END) {
        *end = counts[usize::from(END)];
    }
    reader.header.entries = Some(entries);
    Ok(())
}

/// `pairs` is each symbol that occurs, once, and its count. An earlier number says how many there
/// are. Without one, they end at the text that follows them, or with a side file.
pub(crate) fn write_pairs(writer: &mut Writer) {
    let entries = writer.contents.entries;
    entry::write_rows(writer, entries.iter().map(|&(symbol, count)| row(symbol, count)));
}

pub(crate) fn read_pairs(reader: &mut Reader) -> Result<()> {
    let limit = symbol_count(reader.course);
    let claimed = claimed_len(reader, limit)?;
    let mut entries = Leaves::new();
    while claimed.map_or_else(|| has_more_pairs(reader), |len| Ok(entries.len() < len))? {
        let offset = reader.offset();
        let row = entry::read_row(reader, entries.len(), IN_TABLE)?;
        let symbol = symbol_below(limit, row.symbol, offset)?;
        note_count(reader, symbol, row.count, offset)?;
        if entries.iter().any(|&(other, _)| other == symbol) {
            return Err(Error::BadTable { offset, cause: "a byte is listed twice" });
        }
        entries.push((symbol, row.count));
    }
    reader.measures.leaves = entries.len() as u64;
    reader.header.entries = Some(entries);
    Ok(())
}

fn has_more_pairs(reader: &mut Reader) -> Result<bool> {
    let closer = reader.rest.first().and_then(Part::literal);
    let Some(closer) = closer.filter(|_| !reader.may_stop_here()) else {
        return Ok(!reader.is_at_end());
    };
    let start = reader.bits.clone();
    let is_closed = text::take(reader, closer, IN_TABLE)?;
    reader.bits = start;
    Ok(!is_closed)
}

/// `leaf_list` is the symbols of the tree's leaves, from left to right. An end symbol that has a mark
/// of its own is not among them.
pub(crate) fn write_leaf_list(writer: &mut Writer) {
    let (course, contents) = (writer.course, writer.contents);
    let listed =
        contents.tree.leaves().filter(|&symbol| symbol != END || course.end_mark.is_none());
    entry::write_rows(writer, listed.map(|symbol| contents.leaf_entry(course, symbol)));
}

pub(crate) fn read_leaf_list(reader: &mut Reader) -> Result<()> {
    let course = reader.course;
    let limit = END + Symbol::from(course.end_weight.is_some());
    let leaves = claimed_len(reader, limit)?.unwrap_or(0);
    for index in 0..leaves.saturating_sub(course.end_mark.is_some().into()) {
        let offset = reader.offset();
        let row = entry::read_row(reader, index, "the list of leaves")?;
        let symbol = symbol_below(limit, row.symbol, offset)?;
        reader.leaf_list.push(symbol);
        reader.note(Meaning::Listed(symbol));
    }
    Ok(())
}

/// Gives the leaves of a tree that was just read the symbols of a list.
pub(crate) fn label_leaves(tree: &mut Tree, leaf_list: &[Symbol]) {
    // In pre-order and in post-order alike, the leaves were stored from left to right.
    let leaves = tree.nodes.iter_mut().filter(|node| matches!(node, Node::Leaf(..END)));
    for (leaf, &symbol) in leaves.zip(leaf_list) {
        *leaf = Node::Leaf(symbol);
    }
}

/// The number of rows, if an earlier number gives it.
fn claimed_len(reader: &Reader, most: Symbol) -> Result<Option<usize>> {
    match reader.header.leaves() {
        Some(number) if number.value > most.into() => Err(Error::BadTable {
            offset: number.offset,
            cause: if most == END {
                "it claims more than 256 entries"
            } else {
                "it claims more than 257 entries"
            },
        }),
        other => Ok(other.map(|number| number.value as usize)),
    }
}

fn symbol_below(limit: Symbol, value: u64, offset: u64) -> Result<Symbol> {
    let symbol = Symbol::try_from(value).ok().filter(|&symbol| symbol < limit);
    symbol.ok_or(Error::BadTable { offset, cause: "a symbol is greater than any in this format" })
}

/// Checks the count in the row that starts at `offset`.
fn note_count(reader: &mut Reader, symbol: Symbol, count: u64, offset: u64) -> Result<()> {
    let course = reader.course;
    reader.note(Meaning::Count(symbol, count));
    if course.form_of(Role::Count).is_some_and(|form| count > course.most(form)) {
        return Err(Error::BadTable { offset, cause: "a count is negative as a Java int" });
    }
    if count > MAX_COUNT {
        return Err(Error::BadTable { offset, cause: "a count is over 2^44" });
    }
    Ok(())
}
