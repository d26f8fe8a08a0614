//! Judging a file in the course's format, or what a decoder has made of one.

use super::Grader;
use super::files::{Packed, codes_in, from_start, len_of};
use super::size::TOO_LARGE;
use crate::sheet::{Cause, Symptom, Verdict};
use anyhow::Result;
use huff_core::report::{
    Comparison, EvidenceKind, Stage, compare, compare_decoded, explain, matches,
};
use huff_core::{Codec, Description, Format};
use std::fs::File;
use std::os::unix::fs::FileExt;

const BAD_SIDE_FILE: Cause =
    Cause { name: "bad_side_file", summary: "The side file is missing or broken" };

/// How the reference reads a submission's file.
pub(super) struct Reading {
    pub verdict: Verdict,
    pub why_larger: Vec<String>,
}

/// A file that decodes to a thousand times the original has no share worth counting.
fn limited(codec: &Codec, original: &File) -> Result<Codec> {
    Ok(codec.clone().max_size((len_of(original)? + 1024).saturating_mul(1000)))
}

pub(super) fn read(reference: &Codec, original: &File, packed: &Packed) -> Result<Reading> {
    let comparison = match compare_packed(reference, original, packed)? {
        Ok(comparison) => comparison,
        Err(verdict) => return Ok(Reading { verdict, why_larger: Vec::new() }),
    };
    let mut verdict = Verdict::of(&comparison);
    if comparison.matches {
        return Ok(Reading { verdict, why_larger: comparison.notes });
    }
    if let Some(remark) = of_another_term(&comparison, original, packed)? {
        let cause = EvidenceKind::OtherFormat.into();
        verdict =
            Verdict { share: verdict.share, ..Verdict::zero(Symptom::WrongOutput, remark, cause) };
    }
    Ok(Reading { verdict, why_larger: Vec::new() })
}

/// Whether a file is right. It looks for no mistake.
pub(super) fn is_right(grader: &Grader, original: &File, packed: &Packed) -> Result<bool> {
    if grader.rubric.is_any_format || len_of(&packed.data)? == 0 {
        return Ok(false);
    }
    let Ok(codec) = reader_of(&grader.reference, original, packed)? else { return Ok(false) };
    Ok(matches(&codec, original, &packed.data).unwrap_or(false))
}

/// `codec` with the codes of the side file, or else what is wrong with that.
fn reader_of(codec: &Codec, original: &File, packed: &Packed) -> Result<Result<Codec, Verdict>> {
    let zero =
        |remark: String, cause: Cause| Ok(Err(Verdict::zero(Symptom::WrongOutput, remark, cause)));
    let mut codec = limited(codec, original)?;
    let is_optional = codec.description().is_some_and(Description::is_side_file_optional);
    match (
        packed.side.as_ref().map(|side| codes_in(&codec, side)).transpose()?,
        codec.side_extension(),
    ) {
        (Some(Ok(codes)), _) => codec = codec.codes(codes),
        (Some(Err(error)), _) => {
            return zero(format!("The side file is broken: {error}"), BAD_SIDE_FILE);
        }
        (None, Some(extension)) if !is_optional => {
            return zero(
                format!("The encoder wrote no .{extension} file beside its output."),
                BAD_SIDE_FILE,
            );
        }
        (None, _) => {}
    }
    if codec.description().is_some_and(Description::drops_full_last_byte) {
        restore_dropped_byte(&codec, original, &packed.data)?;
    }
    Ok(Ok(codec))
}

fn compare_packed(
    codec: &Codec,
    original: &File,
    packed: &Packed,
) -> Result<Result<Comparison, Verdict>> {
    let codec = match reader_of(codec, original, packed)? {
        Ok(codec) => codec,
        Err(verdict) => return Ok(Err(verdict)),
    };
    match compare(&codec, original, &packed.data) {
        Err(error @ huff_core::Error::TooLarge { .. }) => {
            Ok(Err(Verdict::zero(Symptom::WrongOutput, error.to_string(), TOO_LARGE)))
        }
        other => Ok(Ok(other?)),
    }
}

/// A course's own class may drop a last byte that the bits fill exactly. That is not the student's fault.
fn restore_dropped_byte(codec: &Codec, original: &File, data: &File) -> Result<()> {
    let len = len_of(data)?;
    let stats = explain(codec, from_start(original)?).map(|explanation| explanation.stats);
    if stats.is_ok_and(|stats| stats.padding_bits == 0 && stats.bits_on_disk == 8 * (len + 1)) {
        let mut last = [0];
        Packed::by(codec, original)?.data.read_exact_at(&mut last, len)?;
        data.write_all_at(&last, len)?;
    }
    Ok(())
}

/// Says so if the file is in another format of the same university, or has at least its header.
fn of_another_term(own: &Comparison, original: &File, packed: &Packed) -> Result<Option<String>> {
    /// A shorter file would fit by chance.
    const TELLING_LEN: u64 = 8;
    let is_sibling = |format: &&Format| {
        **format != own.format
            && format.university().is_some_and(|name| own.format.university() == Some(name))
            && format.side_extension() == own.format.side_extension()
    };
    for &format in Format::ALL.iter().filter(is_sibling).filter(|_| own.size >= TELLING_LEN) {
        let Ok(Ok(other)) = compare_packed(&Codec::new(format), original, packed) else { continue };
        let is_header_right =
            |comparison: &Comparison| comparison.right.iter().any(|part| part == "The header");
        let name = format!("{format}, which is that of {}", format.title());
        let advice = format!(
            "Follow this term's handout. A teacher who wants the other format passes --format {format}"
        );
        if other.matches && other.warnings.is_empty() {
            return Ok(Some(format!("The file is right in another format: {name}. {advice}.")));
        }
        if own.stage <= Some(Stage::Header)
            && other.stage > Some(Stage::Header)
            && is_header_right(&other)
        {
            let rest = other.diagnosis.unwrap_or_default();
            return Ok(Some(format!(
                "The header is right in another format: {name}. {advice}. In that format, the file is still wrong. {rest}"
            )));
        }
    }
    Ok(None)
}

/// Judges the `output` that a decoder made of `data`, which `codec` reads.
pub(super) fn judge_output(
    codec: &Codec,
    original: &File,
    data: &File,
    side: Option<&File>,
    output: &File,
) -> Result<Verdict> {
    let codes = side.map(|side| codes_in(codec, side)).transpose()?.and_then(Result::ok);
    let codec = codes.into_iter().fold(limited(codec, original)?, Codec::codes);
    let comparison = match compare_decoded(&codec, original, data, output) {
        Err(error @ huff_core::Error::TooLarge { .. }) => {
            return Ok(Verdict::zero(Symptom::WrongOutput, error.to_string(), TOO_LARGE));
        }
        other => other?,
    };
    let mut verdict = Verdict::of(&comparison);
    if let (Some(at), Some(why)) = (&comparison.first_difference, &mut verdict.remark) {
        *why = format!("The output first differs at {at}. {why}");
    }
    Ok(verdict)
}
