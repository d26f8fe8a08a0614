//! The questions that the rules ask of a file. Each starts at the file's first byte.

use super::{Clues, Refusal, SeekableInput};
use crate::error::Error;
use crate::formats::codec::Codec;
use crate::formats::course::header;
use crate::formats::course::packing::from_disk;
use crate::formats::format::Format;
use crate::formats::outcome::Warning;
use crate::text;
use std::ffi::OsStr;
use std::io::Read;
use std::path::Path;

pub(crate) struct Examiner<'a, 'clues> {
    pub file: &'a mut dyn SeekableInput,
    pub clues: Clues<'clues>,
    pub has_original: bool,
}

pub(crate) fn has_extension(name: &OsStr, extension: &str) -> bool {
    Path::new(name).extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// As much of the start of `file` as tells text from other data.
pub(crate) fn head_of(file: &mut dyn SeekableInput) -> Result<Vec<u8>, Error> {
    let mut head = Vec::new();
    file.rewind().map_err(Error::Read)?;
    file.take(Format::HEAD_LEN as u64).read_to_end(&mut head).map_err(Error::Read)?;
    Ok(head)
}

impl<'a, 'clues> Examiner<'a, 'clues> {
    pub(crate) fn new(
        file: &'a mut dyn SeekableInput,
        clues: Clues<'clues>,
        has_original: bool,
    ) -> Self {
        Self { file, clues, has_original }
    }

    pub(crate) fn name(&self) -> &'clues OsStr {
        self.clues.name
    }

    pub(crate) fn has_extension(&self, extension: &str) -> bool {
        has_extension(self.name(), extension)
    }

    pub(crate) fn rewind(&mut self) -> Result<(), Refusal> {
        self.file.rewind().map_err(|error| Refusal::File(Error::Read(error)))
    }

    pub(crate) fn head(&mut self) -> Result<Vec<u8>, Refusal> {
        head_of(self.file).map_err(Refusal::File)
    }

    pub(crate) fn is_text(&mut self) -> Result<bool, Refusal> {
        Ok(text::is_plain(&self.head()?))
    }

    pub(crate) fn format_by_content(&mut self) -> Result<Format, Error> {
        self.file.rewind().map_err(Error::Read)?;
        Format::identify(&mut *self.file)
    }

    /// Gives `codec` the user's settings, and finds out whether the bits are written as text.
    pub(crate) fn prepare(&mut self, codec: Codec) -> Result<Codec, Refusal> {
        self.rewind()?;
        codec.with_settings_of(&self.clues.settings).fit_to(&mut *self.file).map_err(Refusal::File)
    }

    /// Whether all of the file decodes, with nothing left over.
    pub(crate) fn decodes(&mut self, codec: &Codec) -> bool {
        let is_left_over = |warning: &Warning| matches!(warning, Warning::TrailingBytes { .. });
        let outcome = self.rewind().ok().and_then(|()| codec.verify(&mut *self.file).ok());
        outcome.is_some_and(|outcome| !outcome.warnings.iter().any(is_left_over))
    }

    /// Refuses a file that is plainly not of the format that the user named.
    pub(crate) fn refuse_other_content(&mut self, codec: &Codec) -> Result<(), Refusal> {
        let named = codec.format();
        let refusal = match self.format_by_content() {
            // Formats that share a magic number cannot be told apart for sure.
            Ok(found) if found.magic() == named.magic() || found.magic().is_empty() => {
                return Ok(());
            }
            Ok(found) => Refusal::OtherFormat { found, named },
            Err(error @ (Error::Foreign { .. } | Error::Read(_))) => Refusal::File(error),
            Err(Error::Unrecognised) => return self.refuse_text(codec),
            Err(_) => return Ok(()),
        };
        if self.decodes(codec) { Ok(()) } else { Err(refusal) }
    }

    pub(crate) fn refuse_text(&mut self, codec: &Codec) -> Result<(), Refusal> {
        let head = self.head()?;
        let could_be_bits =
            head.iter().all(|byte| b"01".contains(byte) || !byte.is_ascii_graphic());
        // A damaged file of such a format is text too, and its decoder has more to say.
        let is_text_anyway = codec.description().is_some_and(|course| {
            let start = from_disk(course.bit_order, &head);
            (course.has_text_codes || course.has_text_header())
                && !header::read(course, &start).fields.is_empty()
        });
        if !text::is_plain(&head) || could_be_bits || is_text_anyway || self.decodes(codec) {
            return Ok(());
        }
        self.refuse_side_file()?;
        Err(Refusal::PlainText { not: Some(codec.format()) })
    }
}
