//! Padding in a header, and the numbers that count padding.

use super::contents::{Meaning, Measures};
use super::reader::Reader;
use super::text;
use super::writer::Writer;
use crate::bits::bits_to_next_byte;
use crate::error::{Error, Result};
use crate::formats::description::{Description, Form, Quantity};

const IN_PADDING: &str = "the padding";

/// `align` is zeros up to a whole byte. A reader takes any bits for them.
pub(crate) fn write_align(writer: &mut Writer) {
    writer.zeros(bits_to_next_byte(writer.sink.position() as u64));
}

pub(crate) fn read_align(reader: &mut Reader) -> Result<()> {
    reader.raw(bits_to_next_byte(reader.bits.position() as u64) as u32, IN_PADDING)?;
    reader.note(Meaning::Label("padding, to a whole byte"));
    Ok(())
}

/// In a side file, a number after `align` counts those zeros, or the other bits of their byte.
pub(crate) fn write_counted_align(writer: &mut Writer, quantity: Quantity, form: Form) {
    let count = count_at(writer.sink.position(), quantity);
    write_align(writer);
    writer.number(count, form, quantity.words());
}

pub(crate) fn read_counted_align(
    reader: &mut Reader,
    quantity: Quantity,
    form: Form,
) -> Result<()> {
    let count = count_at(reader.bits.position(), quantity);
    read_align(reader)?;
    let offset = reader.offset();
    let got = text::read_number(reader, form, IN_PADDING)?;
    reader.note(Meaning::Number(quantity.words(), got));
    if got != count {
        let expected = count.to_string();
        return Err(Error::BadNumber { offset, what: quantity.words(), got, expected });
    }
    Ok(())
}

fn count_at(position: usize, quantity: Quantity) -> u64 {
    let padding_bits = bits_to_next_byte(position as u64);
    Measures { padding_bits, ..Measures::default() }.value_of(quantity)
}

/// `front_padding` is up to seven zeros and a one, so that the last code ends with the file.
pub(crate) fn write_front(writer: &mut Writer) {
    writer.zeros(writer.contents.measures.front_zeros);
    writer.mark(&[true]);
}

pub(crate) fn read_front(reader: &mut Reader) -> Result<()> {
    let zeros = reader.bits.peek().leading_zeros().min(7);
    reader.raw(zeros + 1, IN_PADDING)?;
    reader.note(Meaning::Label("padding, up to the first 1"));
    Ok(())
}

/// How many bits of padding a count of valid or padding bits stands for.
///
/// That is 0 to 7, or 8 if the format writes an open byte, which may hold no bit at all.
pub(crate) fn padding_meant(
    course: &Description,
    quantity: Quantity,
    got: u64,
    offset: u64,
) -> Result<u64> {
    let counts_valid = quantity == Quantity::ValidBits;
    let padding = if counts_valid { 8u64.checked_sub(got) } else { Some(got) };
    let most = if course.has_open_byte { 8 } else { 7 };
    if let Some(padding) = padding.filter(|&padding| padding <= most) {
        return Ok(padding);
    }
    if course.has_open_byte && counts_valid && course.trailer.is_some() {
        return Err(Error::BadBitCount { offset, got: got as u8 });
    }
    let expected = if counts_valid { format!("{} to 8", 8 - most) } else { format!("0 to {most}") };
    Err(Error::BadNumber { offset, what: quantity.words(), got, expected })
}
