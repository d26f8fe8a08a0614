//! What a file shows of the program that wrote it, before any cause is named.

use crate::formats::format::Format;
use crate::report::explain::TreeNode;
use serde::Serialize;

/// The question that a piece of [`Evidence`] answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum EvidenceKind {
    /// Another prefix code links the text and the bits.
    OtherTree,
    /// Each symbol always gets the same wrong bits, or from a decoder the same wrong bytes.
    OtherCodes,
    /// The file is right for another text.
    OtherInput,
    /// The layout is right, but a count, a length or a leaf's symbol is not.
    OtherNumbers,
    /// All is right but for spans that should not be there.
    ExtraBits,
    /// All is right but for spans that are left out.
    MissingBits,
    /// A right decoder gives this output if it starts at another bit.
    OtherStart,
    /// The file is right for another built-in format.
    OtherFormat,
}

/// Something that a program did. Putting it into a right program gives the bits that were found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Evidence {
    /// What sort of thing it is.
    pub kind: EvidenceKind,
    /// What was seen, in words.
    pub text: String,
    /// The codes, numbers or bytes that differ.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rows: Vec<EvidenceRow>,
    /// The first of the spans that are extra or missing.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub spans: Vec<Span>,
    /// The bit at which the decoder started.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<u64>,
    /// The format for which the file is right.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub format: Option<Format>,
    /// The right tree and the program's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub trees: Option<TreePair>,
}

/// A code, a number or some bytes, beside what they should be.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EvidenceRow {
    /// What the row is about.
    pub what: String,
    /// What a right program has.
    pub expected: String,
    /// What this one has.
    pub found: String,
}

/// Bits that are extra or missing.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Span {
    /// How many of the right bits come before them.
    pub position: u64,
    /// How many they are.
    pub length: u64,
    /// Whether those are bits of a decoder's output, and not of the compressed file.
    pub in_output: bool,
}

/// Two trees, each as its nodes in pre-order.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TreePair {
    /// The right one.
    pub expected: Vec<TreeNode>,
    /// The program's, with only the leaves that the bits show.
    pub found: Vec<TreeNode>,
}

impl Evidence {
    pub(super) fn new(kind: EvidenceKind, text: impl Into<String>) -> Self {
        let (rows, spans) = Default::default();
        Self { kind, text: text.into(), rows, spans, start: None, format: None, trees: None }
    }

    pub(super) fn with_rows(self, rows: Vec<EvidenceRow>) -> Self {
        Self { rows, ..self }
    }
}

impl EvidenceRow {
    pub(super) fn new(what: impl ToString, expected: impl ToString, found: impl ToString) -> Self {
        Self { what: what.to_string(), expected: expected.to_string(), found: found.to_string() }
    }
}
