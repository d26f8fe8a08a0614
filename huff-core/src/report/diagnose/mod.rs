//! Finding out why a file is wrong: first what its program did, and then what may have caused that.
//!
//! # Outline
//!
//! 1. `handling` looks for what happened to the file as a whole, such as converted line endings.
//! 2. `infer/` asks the file general questions: which table links the text and the bits, which text
//!    the data spells, which numbers or spans are wrong. The answers are the evidence.
//! 3. `edits/` gives a right program one small mistake, and then two, and holds what it would write
//!    against the file. That names mistakes in the header, which leave nothing to infer from.
//! 4. `locate` says which parts are right, and `rows` shows the bits around the first wrong one.
//!
//! `decoder/` does the same for a decoder's output, and `excess` says why a right file is too large.
//!
//! # Terms
//!
//! | Term | Meaning |
//! |---|---|
//! | Evidence | Something that the program did. Put into a right program, it gives the file's bits |
//! | Finding | A mistake with a name, which the bits tell from its rivals |
//! | Input | A text that the program may have read: the original, or a copy with other line endings |
//! | Candidate | A tree that it may have built: ours, the header's, one of the `variants`, or the `solver`'s |
//! | Codebook | The bits that it writes for each symbol |
//! | Matcher | A place in the file, up to which a program's output has agreed with it |
//! | Fit | A program whose header agrees with the file |
//! | Hypothesis | A program that gives all of the file |
//!
//! # One file, traced
//!
//! A `cs314` encoder has put all 256 bytes into its queue, even those whose count is 0.
//!
//! 1. No check of `handling` applies.
//! 2. The header is a table of counts, and ours agrees with it, so there is a fit. The data does not
//!    follow our tree, nor spell a text that is like the original. It does follow one of the
//!    `variants`, to the last bit. That gives the evidence `other_tree`, with the codes that differ
//!    and the first merge that does. All variants that fit have leaves of count 0, so the finding is
//!    `zero_count_leaves`.
//! 3. The search of `edits/` finds that same tree, and no rival.
//! 4. The magic number and the header were compared and are right. The first wrong part is the data.

mod budget;
mod candidates;
mod case;
mod codebook;
mod decoder;
mod edits;
mod evidence;
mod excess;
mod handling;
mod infer;
mod locate;
mod matcher;
mod mistake;
mod poor;
mod rows;
mod solver;
mod variants;

pub(crate) use decoder::find_in_output;
pub use evidence::{Evidence, EvidenceKind, EvidenceRow, Span, TreePair};
pub(crate) use excess::why_larger;
pub use mistake::{Finding, Mistake, Stage};
pub use rows::{BitDifference, BitRow};
pub(crate) use variants::is_optimal;

use crate::code::tree::Tree;
use crate::formats::codec::Codec;
use crate::formats::description::Description;
use candidates::Input;
use case::Case;
use edits::{Search, Writers};

/// Experiments hold both files in memory, several times over.
pub(crate) const MAX_LEN: u64 = 8 << 20;

/// The most that the experiments allocate, for files of up to `len` bytes.
pub(crate) fn memory_for(len: u64) -> usize {
    (16 << 20) + 40 * len as usize
}

/// All that could be found out.
pub(crate) struct Diagnosis {
    pub stage: Stage,
    /// What is known to be right, a sentence each.
    pub right: Vec<String>,
    pub evidence: Vec<Evidence>,
    /// Empty if nothing was proven.
    pub findings: Vec<Finding>,
    /// What else the reader should know.
    pub notes: Vec<String>,
    pub bits: Option<BitDifference>,
    /// The tree that the writer is known to have used.
    pub tree: Option<Tree>,
}

impl Diagnosis {
    pub(crate) fn at(stage: Stage) -> Self {
        let (right, evidence, findings, notes) = Default::default();
        Self { stage, right, evidence, findings, notes, bits: None, tree: None }
    }
}

/// Looks for the mistake in a `file` that does not decode to `original`.
pub(crate) fn find(codec: &Codec, original: &[u8], file: &[u8]) -> Diagnosis {
    let case = Case::new(codec, original, file);
    if let Some(diagnosis) = by_undoing(&case, handling::BEFORE_EDITS) {
        return diagnosis;
    }
    let mut diagnosis = match codec.description() {
        Some(course) => in_course_file(&case, course),
        None => in_native_file(&case),
    };
    diagnosis.evidence.splice(..0, infer::other_format(&case));
    if diagnosis.findings.is_empty() {
        diagnosis.notes.extend(poor::note(original));
    }
    diagnosis
}

fn in_course_file(case: &Case, course: &Description) -> Diagnosis {
    let texts = handling::with_each_line_ending(case.original);
    let inputs = Vec::from_iter(texts.into_iter().map(|text| Input::new(case, course, text)));
    let original = &inputs[0];
    let writers = Writers::new(course);
    let seen = infer::from_file(original, &writers).map(|seen| locate::inferred(original, seen));

    // The fewer mistakes an explanation needs, the earlier it is tried.
    let mut search = Search::new(&inputs, &writers);
    let is_explained =
        seen.as_ref().is_some_and(|seen| seen.is_whole && !seen.diagnosis.findings.is_empty());
    let with_one_edit =
        search.with_one_edit().filter(|hypothesis| !(is_explained && hypothesis.is_loose()));
    let named =
        with_one_edit.and_then(locate::named).or_else(|| by_undoing(case, handling::AFTER_EDITS));
    let is_settled = is_explained || poor::is_poor(case.original);
    let named =
        named.or_else(|| if is_settled { None } else { locate::named(search.with_two_edits()?) });

    match (named, seen.map(|seen| seen.diagnosis)) {
        (Some(named), seen) if !named.findings.is_empty() => {
            Diagnosis { evidence: seen.map_or(Vec::new(), |seen| seen.evidence), ..named }
        }
        // Mistakes that cannot be told apart leave only their note.
        (named, seen) => {
            let mut diagnosis = seen.unwrap_or_else(|| locate::unnamed(&inputs, &writers));
            if diagnosis.findings.is_empty() && diagnosis.notes.is_empty() {
                diagnosis.notes.extend(named.into_iter().flat_map(|named| named.notes));
            }
            diagnosis
        }
    }
}

/// The native format has no description to edit or to infer from.
fn in_native_file(case: &Case) -> Diagnosis {
    by_undoing(case, handling::AFTER_EDITS).unwrap_or_else(|| {
        let stage = if case.has_magic() { Stage::Data } else { Stage::Magic };
        let mut diagnosis = Diagnosis { bits: rows::in_file(case, stage), ..Diagnosis::at(stage) };
        if let Some(seen) = infer::sound_file(case) {
            diagnosis.evidence = seen.evidence;
            diagnosis.findings = seen.findings;
            diagnosis.findings.retain(|finding| poor::can_prove(case.original, finding));
        }
        diagnosis
    })
}

fn by_undoing(case: &Case, checks: &[handling::Check]) -> Option<Diagnosis> {
    let finding = checks.iter().find_map(|check| check(case))?;
    Some(Diagnosis {
        bits: rows::in_file(case, finding.stage),
        ..Diagnosis { findings: vec![finding.clone()], ..Diagnosis::at(finding.stage) }
    })
}
