//! Finding a decoder's mistake from what it made of a right file.
//!
//! It is the encoder's problem again: a text, some bits, and the table that links them. Here the
//! text is the output, and the bits are the right file's. `questions` infers the evidence, with
//! `start` for a decoder that starts at another bit, and `edits` names the known mistakes.

mod edits;
mod questions;
mod run;
mod start;

use super::infer::align::common_prefix;
use super::mistake::Stage;
use super::{Diagnosis, poor, rows};
use crate::formats::codec::Codec;
use crate::formats::course::Trace;
use crate::text::counted;
use run::Run;

/// Looks for the mistake in the `output` that a decoder made of a sound `file`.
pub(crate) fn find_in_output(
    codec: &Codec,
    trace: &Trace,
    original: &[u8],
    file: &[u8],
    output: &[u8],
) -> Diagnosis {
    /// Fewer bytes than this agree too easily to be called right.
    const TELLING_LEN: usize = 4;
    let run = Run::new(codec, trace, original, file, output);
    let mut diagnosis = Diagnosis::at(Stage::Decoding);
    if let Some(finding) = edits::as_a_whole(&run) {
        diagnosis.findings.push(finding);
    } else {
        diagnosis = questions::infer(&run).unwrap_or(diagnosis);
        let inferred = std::mem::take(&mut diagnosis.findings);
        diagnosis.findings = edits::by_edits(&run)
            .or((!inferred.is_empty()).then_some(inferred))
            .unwrap_or_else(|| Vec::from_iter(edits::by_length(&run)));
    }
    diagnosis.findings.iter_mut().for_each(|finding| finding.stage = Stage::Decoding);
    if !diagnosis.findings.iter().all(|finding| poor::can_prove(original, finding)) {
        diagnosis.findings.clear();
    }
    diagnosis.evidence.retain(|evidence| poor::can_show(original, evidence));
    if diagnosis.findings.is_empty() {
        diagnosis.notes.extend(poor::note(original));
    }

    diagnosis.right.push("The compressed file, which decodes to the original".to_owned());
    let same = common_prefix(original, output);
    if same >= TELLING_LEN {
        diagnosis.right.push(format!("The first {} of the output", counted(same, "byte")));
    }
    Diagnosis { bits: rows::in_bytes(original, output), ..diagnosis }
}
