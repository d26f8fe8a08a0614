//! Saying which parts of a file are right, and which is the first that is wrong.
//!
//! A part is called right only if its own bits were compared with those of a right program.

use super::candidates::{Candidate, Input};
use super::edits::{Hypothesis, Writers};
use super::infer::Inference;
use super::mistake::{Mistake, Stage, rivals_note};
use super::{Diagnosis, poor, rows, variants};
use crate::formats::description::Part;
use crate::text::counted;

/// Fewer bits than this agree too easily to be called right.
const TELLING_BITS: usize = 24;

/// The diagnosis of a file that `hypothesis` gives. If other mistakes give it too, it names none.
pub(super) fn named(hypothesis: Hypothesis) -> Option<Diagnosis> {
    let Hypothesis { findings, input, candidate, is_cut, has_all_data, rivals, .. } = hypothesis;
    if !findings.iter().all(|finding| poor::can_prove(&input.text, finding)) {
        return None;
    }
    let first = findings[0].stage;
    if !rivals.is_empty() {
        let note = rivals_note(&[&[findings[0].mistake], &rivals[..]].concat());
        return Some(Diagnosis { notes: vec![note], ..Diagnosis::at(first) });
    }
    let is_spoilt = |stage: Stage| findings.iter().any(|finding| finding.stage == stage);
    let is_right = |stage: &Stage| match stage {
        Stage::Magic => !is_spoilt(Stage::Magic),
        _ if is_cut || is_spoilt(*stage) => false,
        Stage::Header => has_all_data || !input.text.is_empty(),
        _ => has_all_data && candidate.is_right && !is_spoilt(Stage::Data),
    };
    let parts = [Stage::Magic, Stage::Header, Stage::Data, Stage::Ending];
    let right = Vec::from_iter(parts.into_iter().filter(is_right));
    let mut diagnosis = describe(input, Some(candidate), first, &right);
    let only_stops = |mistake| {
        mistake == Mistake::CutShort || mistake == Mistake::LastByteNotFlushed && !has_all_data
    };
    if findings.iter().all(|finding| only_stops(finding.mistake)) {
        diagnosis.right = vec!["Every bit that is there".to_owned()];
    } else if is_cut && findings.len() == 1 {
        diagnosis.notes.push("The file also ends sooner than this would explain".to_owned());
    }
    Some(Diagnosis { findings, tree: Some(candidate.tree.clone()), ..diagnosis })
}

pub(super) struct Inferred {
    pub diagnosis: Diagnosis,
    /// Whether it accounts for every bit of the file.
    pub is_whole: bool,
}

pub(super) fn inferred(input: &Input, seen: Inference) -> Inferred {
    let Inference {
        mut evidence,
        mut findings,
        notes,
        is_whole,
        first_wrong,
        mut right,
        candidate,
        tree,
    } = seen;
    findings.retain(|finding| poor::can_prove(&input.text, finding));
    evidence.retain(|evidence| poor::can_show(&input.text, evidence));
    let first_wrong = first_wrong.max(input.case.first_stage());
    let first_wrong = findings.iter().map(|finding| finding.stage).fold(first_wrong, Stage::min);
    right.retain(|&stage| {
        stage != Stage::Magic && findings.iter().all(|finding| finding.stage != stage)
    });
    if first_wrong > Stage::Magic && input.case.has_magic() {
        right.push(Stage::Magic);
    }
    right.sort();
    let diagnosis = Diagnosis {
        evidence,
        findings,
        notes,
        tree,
        ..describe(input, candidate, first_wrong, &right)
    };
    Inferred { diagnosis, is_whole }
}

/// How far a file agrees with a right one from the front.
struct Front<'a> {
    input: &'a Input<'a>,
    candidate: &'a Candidate,
    has_all_data: bool,
    symbol_count: usize,
    header_bits: usize,
    data_bits: usize,
}

/// Holds a file of which nothing else is known against the right ones, from both ends.
pub(super) fn unnamed(inputs: &[Input], writers: &Writers) -> Diagnosis {
    let case = inputs[0].case;
    let front = right_candidates(inputs, |input| &input.likely).filter_map(|(input, candidate)| {
        let fit = writers.right.fit(input, candidate).filter(|fit| fit.has_right_numbers())?;
        let mut matcher = fit.matcher;
        let progress = input.write_text(candidate.codebook(), &mut matcher);
        let has_all_data = progress.step.is_ok() && matcher.position <= matcher.len();
        let data_bits = matcher.position - fit.matcher.position;
        let symbol_count =
            if matcher.position <= matcher.len() { progress.symbol_count } else { 0 };
        (fit.matcher.position <= matcher.len()).then_some(Front {
            input,
            candidate,
            has_all_data,
            symbol_count,
            header_bits: fit.matcher.position,
            data_bits,
        })
    });
    // The last of equals would win, and the original comes first.
    let front = Vec::from_iter(front)
        .into_iter()
        .rev()
        .max_by_key(|front| (front.has_all_data, front.symbol_count));
    let ends_file = |&(input, candidate): &(&Input, &Candidate)| {
        input.ours.data_bits as usize >= TELLING_BITS && input.start_from_back(candidate).is_some()
    };
    let back = right_candidates(inputs, |input| &input.likely)
        .chain(right_candidates(inputs, Input::variants))
        .chain(right_candidates(inputs, Input::solved))
        .find(ends_file);

    let mut right = Vec::from_iter(case.has_magic().then_some(Stage::Magic));
    let (input, candidate, first) = match (&front, back) {
        (Some(front), _) if front.has_all_data && front.data_bits >= TELLING_BITS => {
            right.extend([Stage::Header, Stage::Data]);
            (front.input, Some(front.candidate), Stage::Ending)
        }
        (_, Some((input, candidate))) => {
            right.push(Stage::Data);
            (input, Some(candidate), Stage::Header)
        }
        (Some(front), None) => {
            let is_its_own = case.has_magic() || front.input.fits_closely(front.candidate);
            right
                .extend((is_its_own && front.header_bits >= TELLING_BITS).then_some(Stage::Header));
            (front.input, Some(front.candidate), Stage::Data)
        }
        (None, None) => (&inputs[0], None, Stage::Header),
    };
    let is_magic_wrong =
        case.first_stage() == Stage::Magic && (!case.has_magic() || case.has_magic_twice());
    right.retain(|&stage| stage != Stage::Magic || !is_magic_wrong);
    let first = if is_magic_wrong { Stage::Magic } else { first.max(case.first_stage()) };
    let mut diagnosis = describe(input, candidate, first, &right);
    let is_telling = |front: &Front| front.symbol_count > 0 && front.data_bits >= TELLING_BITS;
    if let Some(front) = front.filter(|front| first == Stage::Data && is_telling(front)) {
        diagnosis
            .right
            .push(format!("The codes of the first {}", counted(front.symbol_count, "byte")));
    }
    diagnosis
}

/// Those of each input's `candidates` that a right program may build.
fn right_candidates<'a>(
    inputs: &'a [Input<'a>],
    candidates: fn(&'a Input<'a>) -> &'a [Candidate],
) -> impl Iterator<Item = (&'a Input<'a>, &'a Candidate)> {
    inputs.iter().flat_map(move |input| {
        candidates(input)
            .iter()
            .filter(|candidate| candidate.is_right)
            .map(move |candidate| (input, candidate))
    })
}

/// Puts the `right` parts into words, and shows the first wrong bits.
fn describe(
    input: &Input,
    candidate: Option<&Candidate>,
    first: Stage,
    right: &[Stage],
) -> Diagnosis {
    let course = input.course;
    let candidate = candidate.filter(|candidate| candidate.is_right).or(input.likely.first());
    let has_header =
        course.header.iter().any(|part| !matches!(part, Part::Magic(_) | Part::FrontPadding));
    let words = |stage: &Stage| match stage {
        Stage::Magic if !course.magic().is_empty() => Some("The magic number".to_owned()),
        Stage::Header if has_header => Some(header_in_words(input, candidate?)),
        Stage::Data if !input.text.is_empty() => {
            Some(format!("The codes of all {}", counted(input.text.len(), "byte")))
        }
        Stage::Ending if !input.text.is_empty() => Some("The ending".to_owned()),
        _ => None,
    };
    let note = "The file was made from a copy of the original with other line endings, and was held against that";
    Diagnosis {
        right: right.iter().filter_map(words).collect(),
        notes: Vec::from_iter((input.text != input.case.original).then(|| note.to_owned())),
        bits: candidate.and_then(|candidate| rows::in_fields(input, &candidate.tree, first)),
        ..Diagnosis::at(first)
    }
}

fn header_in_words(input: &Input, candidate: &Candidate) -> String {
    let (ours, table) = (&input.ours, candidate.tree.codes());
    let words = if !input.stores_tree() || table == ours.table {
        "The header"
    } else if variants::is_optimal(ours, &table) {
        "The header (its tree is not ours, which is allowed)"
    } else {
        "The layout of the header (but its tree is not optimal for this original)"
    };
    words.to_owned()
}
