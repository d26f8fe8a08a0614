//! Inferring from a file what its program did, in ways that need no name for the mistake.
//!
//! Each kind of evidence is a question, and has a file here. `encoder` asks them of a compressed
//! file, and `../decoder/` of a decoder's output.
//!
//! | Kind | Asked in | With the help of |
//! |---|---|---|
//! | `other_tree`, `other_codes` | `codes` | `data`, `tree`, `code_bugs`, `read_off`, `wiring` |
//! | `other_input` | `input` | `relation`, `align` |
//! | `other_numbers` | `header` | `numbers` |
//! | `extra_bits`, `missing_bits` | `spans` | `align` |
//! | `other_format` | `format` | |

pub(super) mod align;
mod code_bugs;
mod codes;
mod data;
mod encoder;
mod format;
mod header;
mod input;
mod numbers;
mod read_off;
pub(super) mod relation;
pub(super) mod spans;
pub(super) mod tree;
pub(super) mod wiring;

pub(super) use encoder::from_file;
pub(super) use format::other_format;
pub(super) use input::sound_file;

use super::candidates::Candidate;
use super::evidence::{Evidence, EvidenceKind};
use super::mistake::{Finding, Stage, shared_cause};
use crate::code::tree::Tree;

/// What a file shows of its program.
pub(super) struct Inference<'a> {
    pub evidence: Vec<Evidence>,
    /// The mistakes that the evidence proves.
    pub findings: Vec<Finding>,
    pub notes: Vec<String>,
    /// Whether those account for every bit of the file.
    pub is_whole: bool,
    pub first_wrong: Stage,
    /// The parts whose own bits were compared, and are right.
    pub right: Vec<Stage>,
    /// The right tree that the file was held against.
    pub candidate: Option<&'a Candidate>,
    /// The tree that the data was written with, if that is another.
    pub tree: Option<Tree>,
}

impl Inference<'_> {
    fn at(first_wrong: Stage) -> Self {
        let (evidence, findings, notes, right) = Default::default();
        Self {
            evidence,
            findings,
            notes,
            is_whole: false,
            first_wrong,
            right,
            candidate: None,
            tree: None,
        }
    }

    fn has(&self, kind: EvidenceKind) -> bool {
        self.evidence.iter().any(|evidence| evidence.kind == kind)
    }

    /// Several programs give the same bits, each with its cause or with none.
    fn name_shared_cause(&mut self, causes: Vec<Option<Finding>>) {
        match shared_cause(causes) {
            Ok(finding) => self.findings.push(finding),
            Err(note) => self.notes.extend(note),
        }
    }
}
