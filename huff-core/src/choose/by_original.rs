//! Rule 5: with the original at hand, a format shows itself by explaining the file.

use super::examiner::{Examiner, head_of};
use super::{Choice, Refusal, SeekableInput};
use crate::error::Error;
use crate::formats::codec::Codec;
use crate::formats::format::Format;
use crate::report::{self, Comparison, Mistake};
use crate::text::is_plain;
use std::ffi::OsStr;

/// Compares in the format that the other rules gave, and tries more where that explains nothing.
pub(crate) fn reconsider(
    by_file: Result<Choice, Refusal>,
    examiner: &mut Examiner,
    original: &mut dyn SeekableInput,
) -> Result<Choice, Refusal> {
    // The search for a mistake in every format is slow, and would find nothing in a swapped file.
    let is_guessed = by_file.is_err();
    if is_guessed
        && are_swapped(examiner, original).map_err(Refusal::File)?
        && !all_formats(examiner).iter().any(|codec| matches(codec, original, examiner.file))
    {
        return Err(Refusal::Swapped);
    }
    let found = match by_file {
        Ok(choice) => among_its_kin(choice.codec, examiner, original),
        Err(refusal) => among_all(refusal, examiner, original),
    };
    let is_settled =
        |(comparison, _): &(Comparison, Codec)| comparison.mistake != Some(Mistake::Unknown);
    if !is_guessed
        && !found.as_ref().is_ok_and(is_settled)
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
    // Many courses call their files `.huf`, so without a side file that name says little.
    let is_guess = codec.side_extension().is_some() && codec.options.codes.is_none();
    others.retain(|other| {
        let is_kin = other.extension() == codec.extension()
            || examiner.has_extension(other.extension())
            || is_guess && other.format().yields();
        is_kin && other.format() != codec.format()
    });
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
        if is_plain(&original_head) {
            return Ok(false);
        }
    } else if is_plain(&file_head) && !is_plain(&original_head) {
        return Ok(true);
    }
    let named = examiner.clues.format.clone();
    let mut codecs = named.into_iter().chain(all_formats(examiner));
    Ok(codecs.any(|codec| matches(&codec, examiner.file, original)))
}

fn matches(codec: &Codec, original: &mut dyn SeekableInput, file: &mut dyn SeekableInput) -> bool {
    report::matches(codec, original, file).unwrap_or(false)
}
