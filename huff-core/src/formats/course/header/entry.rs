//! An entry: a row of a table, or what follows a leaf's mark. It is numbers, with any text between.

use super::contents::Entry;
use super::reader::Reader;
use super::text;
use super::writer::Writer;
use crate::error::{Error, Result};
use crate::formats::description::{Form, Item, Role};

pub(crate) fn write(writer: &mut Writer, mut entry: Entry) {
    let course = writer.course;
    for item in &course.entry {
        match *item {
            Item::Text(ref text) => writer.bytes(text),
            Item::Value(Role::Count, form)
                if entry.count > course.most(form) && entry.symbol < 256 =>
            {
                writer.overflow.get_or_insert(Error::CountTooLarge {
                    byte: entry.symbol as u8,
                    count: entry.count,
                    format: course.origin.name,
                    most: course.most(form),
                });
                writer.unchecked(entry.count, form);
            }
            Item::Value(Role::Symbol, form) => writer.number(entry.symbol, form, "a symbol"),
            Item::Value(role, form) => {
                writer.number(*entry.value(role), form, "a number of the table")
            }
        }
    }
}

/// Writes the rows of a table, with the separator between them.
pub(crate) fn write_rows(writer: &mut Writer, rows: impl Iterator<Item = Entry>) {
    let course = writer.course;
    for (index, row) in rows.enumerate() {
        if writer.sink.has_stopped() {
            return;
        }
        if index > 0 {
            writer.bytes(&course.separator);
        }
        write(writer, row);
    }
}

pub(crate) fn read(reader: &mut Reader, inside: &'static str) -> Result<Entry> {
    let mut entry = Entry::default();
    for item in &reader.course.entry {
        match *item {
            Item::Text(ref text) => text::read(reader, text, inside)?,
            Item::Value(Role::Symbol, Form::Decimal) => entry.symbol = read_symbol(reader, inside)?,
            Item::Value(role, form) => {
                *entry.value(role) = text::read_number(reader, form, inside)?
            }
        }
    }
    Ok(entry)
}

/// Reads the row that has this `index` in its table.
pub(crate) fn read_row(reader: &mut Reader, index: usize, inside: &'static str) -> Result<Entry> {
    if index > 0 {
        text::read(reader, &reader.course.separator, inside)?;
    }
    read(reader, inside)
}

/// A program in C++ prints a `char` over 127 as a negative number.
fn read_symbol(reader: &mut Reader, inside: &'static str) -> Result<u64> {
    let offset = reader.offset();
    let is_negative = text::take(reader, b"-", inside)?;
    match text::read_decimal(reader, inside)? {
        value if !is_negative => Ok(value),
        value @ 1..=128 => Ok(256 - value),
        _ => Err(Error::Damaged { offset, cause: "a negative symbol must be -1 to -128" }),
    }
}
