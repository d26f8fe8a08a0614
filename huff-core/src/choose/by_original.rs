//! Rule 5: with the original at hand, a format shows itself by explaining the file.

use super::examiner::{Examiner, head_of};
use super::{Choice, Refusal, SeekableInput};
use crate::error::Error;
use crate::formats::codec::Codec;
use crate::formats::format::Format;
use crate::report::{self, Comparison, Mistake};
use crate::text;
use std::ffi::OsStr;

/// Compares in the format that the other rules gave, and tries more where that explains nothing.
pub(crate) fn reconsider(
    by_file: Result<Choice, Refusal>,
    examiner: &mut Examiner,
    original: &mut dyn SeekableInput,
) -> Result<Choice, Refusal> {
    let is_guessed = by_file.is_err();
    let found = match by_file {
        Ok(choice) => among_its_kin(choice.codec, examiner, original),
        Err(refusal) => among_all(refusal, examiner, original),
    };
    let is_settled = |(comparison, _): &(Comparison, Codec)| {
        comparison.matches || !is_guessed && comparison.mistake != Some(Mistake::Unknown)
    };
    if !found.as_ref().is_ok_and(is_settled)
        && are_swapped(examiner, original).map_err(Refusal::File)?
    {
        return Err(Refusal::Swapped);
    }
    found.map(|(comparison, codec)| Choice { codec, comparison: Some(comparison) })
}

fn all_formats(examiner: &Examiner) -> Vec<Codec> {
    let codec_of = |&format: &Format| Codec::new(format).with_settings_of(&examiner.clues.settings);
    Format::ALL.iter().map(codec_of).collect()
}

/// Several formats share an extension, and the content of a wrong file may suggest the wrong one.
fn among_its_kin(
    codec: Codec,
    examiner: &mut Examiner,
    original: &mut dyn SeekableInput,
) -> Result<(Comparison, Codec), Refusal> {
    let first =
        report::compare(&codec, &mut *original, &mut *examiner.file).map_err(Refusal::File)?;
    if examiner.clues.format.is_some() || first.mistake != Some(Mistake::Unknown) {
        return Ok((first, codec));
    }
    let mut others = all_formats(examiner);
    others
        .retain(|other| other.format() != codec.format() && other.extension() == codec.extension());
    Ok(report::compare_each(others, original, &mut *examiner.file).unwrap_or((first, codec)))
}

/// For a file that the other rules gave `refusal`, which stands unless a format explains the file.
fn among_all(
    refusal: Refusal,
    examiner: &mut Examiner,
    original: &mut dyn SeekableInput,
) -> Result<(Comparison, Codec), Refusal> {
    let mut codecs = all_formats(examiner);
    match refusal {
        Refusal::Empty | Refusal::PlainText { .. } | Refusal::File(Error::Unrecognised) => {}
        // Every format would say the same of it.
        Refusal::File(Error::Foreign { .. }) => {
            let format = Format::from_name(examiner.name()).unwrap_or(Format::Huff);
            codecs.retain(|codec| codec.format() == format);
        }
        _ => return Err(refusal),
    }
    report::compare_each(codecs, original, &mut *examiner.file).ok_or(refusal)
}

/// An original may itself be compressed, so the file must also be text, or match the other way.
fn are_swapped(examiner: &mut Examiner, original: &mut dyn SeekableInput) -> Result<bool, Error> {
    let looks_compressed = |name: &OsStr, head: &[u8]| {
        Format::recognise(head).is_ok() || Format::from_name(name).is_some()
    };
    let file_head = head_of(examiner.file)?;
    if looks_compressed(examiner.name(), &file_head) {
        return Ok(false);
    }
    let original_head = head_of(original)?;
    if !looks_compressed(examiner.clues.original_name, &original_head) {
        if text::is_plain(&original_head) {
            return Ok(false);
        }
    } else if text::is_plain(&file_head) && !text::is_plain(&original_head) {
        return Ok(true);
    }
    let named = examiner.clues.format.clone();
    let mut codecs = named.into_iter().chain(all_formats(examiner));
    Ok(codecs
        .any(|codec| report::matches(&codec, &mut *examiner.file, &mut *original).unwrap_or(false)))
}
