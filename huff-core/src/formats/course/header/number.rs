//! A number that stands for a quantity, such as the length of the input.

use super::contents::{Meaning, Number};
use super::padding::padding_meant;
use super::reader::Reader;
use super::text;
use super::writer::Writer;
use crate::error::{Error, Result};
use crate::formats::description::{Form, Quantity};

pub(crate) fn write(writer: &mut Writer, quantity: Quantity, form: Form) {
    match quantity {
        Quantity::Ignored(value) => writer.unchecked(value, form),
        _ => writer.number(writer.contents.measures.value_of(quantity), form, quantity.words()),
    }
}

/// Refuses a value that no file can have. The others are checked once the rest is known.
pub(crate) fn read(reader: &mut Reader, quantity: Quantity, form: Form) -> Result<()> {
    let course = reader.course;
    let offset = reader.offset();
    let value = text::read_number(reader, form, "the header")?;
    reader.note(Meaning::Number(course.name_of(quantity), value));
    reader.header.numbers.push(Number { quantity, value, offset });
    if quantity.counts_last_bits() {
        padding_meant(course, quantity, value, offset)?;
    }
    if quantity == Quantity::Length && value > course.most(form) {
        let expected = "positive as a signed number".to_owned();
        return Err(Error::BadNumber { offset, what: quantity.words(), got: value, expected });
    }
    Ok(())
}
