//! Literal text, and numbers in decimal.
//!
//! Programs on Windows write CR LF for a line feed, so a reader takes either.

use super::contents::Meaning;
use super::reader::Reader;
use crate::error::{Error, Result};
use crate::formats::description::Form;

/// As many as the greatest number of 64 bits has.
const MAX_DIGITS: usize = 20;

/// Reads `text` if it comes next. It is an error if the file ends where `text` could have begun.
pub(crate) fn take(reader: &mut Reader, text: &[u8], inside: &'static str) -> Result<bool> {
    let start = reader.bits.clone();
    for &wanted in text {
        let mut byte = reader.byte(inside)?;
        if wanted == b'\n' && byte == b'\r' {
            byte = reader.byte(inside)?;
        }
        if byte != wanted {
            reader.bits = start;
            return Ok(false);
        }
    }
    Ok(true)
}

pub(crate) fn read(reader: &mut Reader, text: &[u8], inside: &'static str) -> Result<()> {
    if take(reader, text, inside)? {
        return Ok(());
    }
    Err(Error::MissingText { offset: reader.offset(), text: text.escape_ascii().to_string() })
}

pub(crate) fn read_part(reader: &mut Reader, text: &[u8]) -> Result<()> {
    read(reader, text, "the header")?;
    reader.note(Meaning::Text(text.to_vec()));
    Ok(())
}

/// Reads a number in either form.
pub(crate) fn read_number(reader: &mut Reader, form: Form, inside: &'static str) -> Result<u64> {
    match form {
        Form::Bits(width) => reader.binary(width, inside),
        Form::Decimal => read_decimal(reader, inside),
    }
}

/// Reads digits, up to the first byte that is none or to the end of the file.
pub(crate) fn read_decimal(reader: &mut Reader, inside: &'static str) -> Result<u64> {
    let offset = reader.offset();
    let mut digits = String::new();
    while digits.len() <= MAX_DIGITS && reader.next_byte().is_some_and(|byte| byte.is_ascii_digit())
    {
        digits.push(reader.byte(inside)?.into());
    }
    let cause = match digits.parse() {
        Ok(value) if digits.len() <= MAX_DIGITS => return Ok(value),
        _ if !digits.is_empty() => "the decimal number there is too long for 64 bits",
        _ if reader.is_at_end() => return Err(reader.truncated(inside)),
        _ => "a decimal number belongs there, but no digit stands there",
    };
    Err(Error::Damaged { offset, cause })
}
