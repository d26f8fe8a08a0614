//! A magic number: fixed bytes. Of several choices, the first is written and any is read.

use super::contents::Meaning;
use super::reader::Reader;
use super::writer::Writer;
use crate::error::{Error, Result};

pub(crate) fn write(writer: &mut Writer, choices: &[Vec<u8>]) {
    writer.bytes(&choices[0]);
}

/// It stops at the first wrong byte, so that a pipe need not give more.
pub(crate) fn read(reader: &mut Reader, choices: &[Vec<u8>]) -> Result<()> {
    let offset = reader.offset();
    let mut found = Vec::new();
    while !choices.contains(&found) {
        found.push(reader.byte("the magic number")?);
        if choices.iter().any(|choice| choice.starts_with(&found)) {
            continue;
        }
        if reader.fields.is_empty() {
            return Err(Error::BadMagic { format: reader.course.origin.name });
        }
        return Err(Error::Damaged {
            offset,
            cause: "the magic number that belongs there is missing",
        });
    }
    reader.note(Meaning::Label("magic number"));
    Ok(())
}

/// The error for a file that has Duke's old magic number where the present one belongs.
pub(crate) fn older_layout(magic: &[u8], file: &[u8]) -> Option<Error> {
    (magic == b"\xfa\xce\x82\x01" && file.starts_with(b"\xfa\xce\x82\x00"))
        .then_some(Error::OldLayout)
}
