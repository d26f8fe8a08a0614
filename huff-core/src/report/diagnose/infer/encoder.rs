//! The order in which an encoder's file is asked the questions.

use super::data::{Data, Finish};
use super::spans::{RightFile, information, spread};
use super::tree::{self, pruned};
use super::wiring::Wiring;
use super::{Inference, header, input, numbers};
use crate::code::tree::END;
use crate::report::diagnose::candidates::{Candidate, Input};
use crate::report::diagnose::edits::{Fit, Writers};
use crate::report::diagnose::evidence::{EvidenceKind, EvidenceRow};
use crate::report::diagnose::mistake::Stage;
use crate::report::diagnose::variants::is_optimal;

/// How many bits of a header must be right before anything is built on it.
const PROOF_BITS: usize = 32;

/// What the file shows. Each step is tried only if those before it found nothing.
pub(crate) fn from_file<'a>(input: &'a Input, writers: &Writers) -> Option<Inference<'a>> {
    let right_trees = || input.likely.iter().filter(|candidate| candidate.is_right);
    let fits =
        Vec::from_iter(right_trees().filter_map(|candidate| writers.right.fit(input, candidate)));
    let has_our_counts = !fits.is_empty() && !input.stores_tree();
    // Our counts with another tree may spell the same letters in another order.
    let sound_file = || input::sound_file(input.case).filter(|_| !has_our_counts);
    let after_an_edit = || {
        let mut all = writers.with_one_edit.iter().filter_map(|writer| {
            let fit = right_trees().find_map(|candidate| writer.fit(input, candidate))?;
            let is_proven = fit.matcher.position >= fit.matcher.free + PROOF_BITS;
            is_proven.then(|| after_edited_header(&fit))?
        });
        // The header's mistake must have no rival.
        let first = all.next()?;
        all.all(|other| other.findings[0].mistake == first.findings[0].mistake).then_some(first)
    };
    after_right_header(&fits)
        .or_else(|| {
            header::after_other_header(input).map(|seen| with_text_of_sound_file(seen, sound_file))
        })
        .or_else(sound_file)
        .or_else(|| with_gaps(input))
        .or_else(after_an_edit)
        .or_else(|| with_wrong_numbers(fits.first()?))
}

/// The data after `fit`'s header.
fn data_of<'a>(fit: &Fit<'a>) -> Data<'a> {
    let measures = fit.input.measures(&fit.candidate.tree).unwrap_or_default();
    let wrong = fit.written.numbers.iter().filter(|number| !number.agrees_with(&measures));
    let wrong_bits: usize = wrong.map(|number| number.width as usize).sum();
    let start = fit.matcher.position;
    let header_proof =
        if fit.input.fits_closely(fit.candidate) { start.saturating_sub(wrong_bits) } else { 0 };
    Data { input: fit.input, start, header_proof }
}

/// The header is right but perhaps for its numbers. All `fits` have the same one.
fn after_right_header<'a>(fits: &[Fit<'a>]) -> Option<Inference<'a>> {
    let fit = fits.first().filter(|fit| fit.matcher.position <= fit.matcher.len())?;
    let data = data_of(fit);
    let right = Vec::from_iter(fits.iter().map(|fit| fit.candidate));
    let mut seen = in_named_ways(&data, &right).or_else(|| in_any_way(&data, &right))?;
    seen.candidate.get_or_insert(fit.candidate);
    let is_data_right = seen.evidence.is_empty();
    let rows = wrong_number_rows(fit, is_data_right);
    if rows.is_empty() {
        // A number that depends on wrong data may be right or wrong.
        let is_sure = is_data_right || fit.has_right_numbers();
        seen.right.extend(is_sure.then_some(Stage::Header));
    } else {
        seen.first_wrong = Stage::Header;
        if !seen.has(EvidenceKind::OtherInput) {
            seen.evidence.insert(0, numbers::evidence(rows));
        }
    }
    Some(seen).filter(|seen| !seen.evidence.is_empty())
}

fn wrong_number_rows(fit: &Fit, with_those_of_data: bool) -> Vec<EvidenceRow> {
    let Some(right) = fit.input.measures(&fit.candidate.tree) else { return Vec::new() };
    let wrong = fit.written.numbers.iter().filter(|number| {
        !number.agrees_with(&right)
            && (with_those_of_data || !numbers::depends_on_data(number.quantity))
    });
    wrong
        .map(|number| numbers::number_row(fit.input, number.quantity, number.value, &right))
        .collect()
}

/// The questions whose answers have a name. One that also explains the ending is preferred.
fn in_named_ways<'a>(data: &Data<'a>, right: &[&'a Candidate]) -> Option<Inference<'a>> {
    let in_right_codes = data.in_right_codes(right);
    let is_cut = |candidate: &&Candidate| {
        matches!(data.follow(candidate.codebook()), Some(Finish::Cut { .. }))
    };
    if in_right_codes.as_ref().is_some_and(|seen| seen.is_whole || right.iter().any(is_cut)) {
        return in_right_codes;
    }
    let of_related_text = right.iter().find_map(|candidate| data.of_related_text(&candidate.tree));
    if of_related_text.as_ref().is_some_and(|seen| seen.is_whole) {
        return of_related_text.map(|seen| with_spans(seen, data, right[0]));
    }
    match data.in_known_codes(right) {
        Some(seen) if seen.is_whole => Some(seen),
        in_known_codes => in_right_codes.or(in_known_codes).or(of_related_text),
    }
}

/// The questions that need no name.
fn in_any_way<'a>(data: &Data<'a>, right: &[&'a Candidate]) -> Option<Inference<'a>> {
    right
        .iter()
        .find_map(|candidate| gaps_in_data(data, candidate))
        .or_else(|| data.in_any_codes(right))
        .or_else(|| right.iter().find_map(|candidate| rewired(data, candidate)))
        .or_else(|| data.in_any_tree(right))
        .or_else(|| data.of_replaced_bytes(&right[0].tree))
        .or_else(|| data.starts_in_any_tree(&right[0].tree))
}

/// Where the text lacks or repeats a range, also says where that is in the file.
fn with_spans<'a>(
    mut seen: Inference<'a>,
    data: &Data<'a>,
    candidate: &'a Candidate,
) -> Inference<'a> {
    let Some(gaps) = gaps_in_data(data, candidate) else { return seen };
    // Any extra bits spell some symbols, which mean nothing unless they show a cause.
    if seen.findings.is_empty() {
        return gaps;
    }
    seen.evidence.extend(gaps.evidence);
    seen
}

fn right_data<'a>(data: &Data<'a>, candidate: &'a Candidate) -> RightFile<'a> {
    let input = data.input;
    RightFile::with_header_of(
        input.course,
        &input.case.bits,
        data.start,
        &input.text,
        candidate.codebook(),
    )
}

fn gaps_in_data<'a>(data: &Data<'a>, candidate: &'a Candidate) -> Option<Inference<'a>> {
    let mut seen = gaps_from(
        &right_data(data, candidate),
        data.input,
        candidate,
        data.header_proof >= PROOF_BITS,
    )?;
    // The header here is the file's own, and was judged before.
    seen.right.retain(|&stage| stage > Stage::Header);
    Some(seen)
}

/// A header that `is_proof` counts towards the bits that must agree.
fn gaps_from<'a>(
    right: &RightFile,
    input: &Input,
    candidate: &'a Candidate,
    is_proof: bool,
) -> Option<Inference<'a>> {
    let found = spread(input.case.bits_before_trailer());
    let spans = right.align(&found, 7 + usize::from(input.course.has_open_byte));
    let spans = spans.filter(|spans| is_proof || right.is_proven_by_data(spans))?;
    let mut seen = Inference::at(right.first_wrong(&spans));
    seen.evidence = right.evidence(&spans, &found, "The file");
    seen.findings.extend(right.cause(&spans, &found));
    seen.right = right.right_parts(&spans);
    seen.candidate = Some(candidate);
    Some(seen)
}

/// Each byte of the data is changed in the same way.
fn rewired<'a>(data: &Data<'a>, candidate: &'a Candidate) -> Option<Inference<'a>> {
    let right = right_data(data, candidate);
    let expected = right.packed(right.bits.len());
    let found = data.input.case.bits_before_trailer();
    let start = data.start.div_ceil(8);
    // The last byte is often written by other code.
    let wiring =
        Wiring::find(expected.get(start..expected.len().checked_sub(1)?)?, found.get(start..)?)?;
    if found.len() > expected.len() || wiring.is_constant() && found.len() + 1 < expected.len() {
        return None;
    }
    let mut seen = Inference::at(Stage::Data);
    seen.evidence.push(wiring.evidence("written"));
    if found.len() < expected.len() {
        seen.notes.push("The file is also shorter than it should be".to_owned());
    }
    Some(seen)
}

/// The header has one known mistake, and the data another.
fn after_edited_header<'a>(fit: &Fit<'a>) -> Option<Inference<'a>> {
    if fit.matcher.position > fit.matcher.len() || !wrong_number_rows(fit, false).is_empty() {
        return None;
    }
    let mut seen = in_named_ways(&data_of(fit), &[fit.candidate])?;
    if !seen.is_whole || seen.findings.len() != 1 || seen.has(EvidenceKind::OtherTree) {
        return None;
    }
    seen.evidence.retain(|evidence| evidence.spans.is_empty());
    seen.findings.insert(0, fit.findings[0].clone());
    seen.first_wrong = fit.findings[0].stage;
    seen.candidate = Some(fit.candidate);
    Some(seen)
}

/// The header is right but for its numbers, and the data is not understood.
fn with_wrong_numbers<'a>(fit: &Fit<'a>) -> Option<Inference<'a>> {
    let rows = wrong_number_rows(fit, false);
    let header = fit.input.case.bits.get(..fit.matcher.position / 8)?;
    let is_optimal = fit.input.fits_closely(fit.candidate)
        && is_optimal(&fit.input.ours, &fit.candidate.tree.codes());
    if rows.is_empty()
        || !is_optimal
        || information(&spread(header)) < fit.matcher.free + PROOF_BITS
    {
        return None;
    }
    let mut seen = Inference::at(Stage::Header);
    seen.evidence.push(numbers::evidence(rows));
    seen.candidate = Some(fit.candidate);
    Some(seen)
}

/// A header with other numbers may also be just right for another text.
fn with_text_of_sound_file<'a>(
    mut seen: Inference<'a>,
    sound_file: impl Fn() -> Option<Inference<'a>>,
) -> Inference<'a> {
    if !seen.has(EvidenceKind::OtherInput) {
        seen.evidence.extend(sound_file().into_iter().flat_map(|sound| sound.evidence));
    }
    seen
}

/// The whole file is right but for some spans, which may lie in the header.
fn with_gaps<'a>(input: &'a Input) -> Option<Inference<'a>> {
    let ends_file = |candidate: &&Candidate| input.start_from_back(candidate).is_some();
    let others = std::iter::once_with(|| input.variants().iter().find(ends_file)).flatten();
    input.likely.iter().filter(|candidate| candidate.is_right).chain(others).find_map(|candidate| {
        let header = input.coding(&candidate.tree)?.frame().ok()?.parts.concat();
        let right = RightFile::new(input.course, &header, &input.text, candidate.codebook());
        let mut seen = gaps_from(&right, input, candidate, input.fits_closely(candidate))?;
        if !candidate.is_right {
            let is_shown = |symbol| symbol == END || input.ours.table.code(symbol).is_some();
            let lead = "Those bits hold the codes of another tree than the course's";
            let found = pruned(&candidate.tree, is_shown);
            seen.evidence.push(tree::evidence(
                &input.ours,
                &input.likely.first()?.tree,
                &found,
                lead,
            )?);
            seen.right.retain(|&stage| stage < Stage::Data);
            seen.candidate = None;
        }
        Some(seen)
    })
}
