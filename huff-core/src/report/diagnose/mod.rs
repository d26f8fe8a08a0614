//! Finding out why a file is wrong: locate the wrong part, then reproduce it.
//!
//! A student's bug is a small edit of a right program. So the file is held against what the right
//! program writes with each edit, and with each pair. A mistake is named only if that gives the
//! file's very bits, or if undoing it gives the original.

mod body;
mod case;
mod decoding;
mod evidence;
mod excess;
mod handling;
mod header;
mod locate;
mod mistake;
mod proof;
mod recover;
mod search;
mod sketch;
mod tape;
mod words;

pub(crate) use decoding::find_in_output;
pub use evidence::{BitDifference, BitRow};
pub(crate) use excess::why_larger;
pub use mistake::{Finding, Mistake, Stage};

use crate::code::tree::Tree;
use crate::formats::codec::Codec;
use case::Case;
use search::{Account, Search};

/// Experiments hold both files in memory, several times over.
pub(crate) const MAX_LEN: u64 = 8 << 20;

/// The most that the experiments allocate, for files of up to `len` bytes.
pub(crate) fn memory_for(len: u64) -> usize {
    (16 << 20) + 32 * len as usize
}

/// All that could be found out.
pub(crate) struct Diagnosis {
    pub stage: Stage,
    /// What is known to be right, a sentence each.
    pub right: Vec<String>,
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
        let (right, findings, notes) = Default::default();
        Self { stage, right, findings, notes, bits: None, tree: None }
    }

    fn of(finding: Finding) -> Self {
        Self { findings: vec![finding.clone()], ..Self::at(finding.stage) }
    }
}

/// Looks for the mistake in a `file` that does not decode to `original`.
pub(crate) fn find(codec: &Codec, original: &[u8], file: &[u8]) -> Diagnosis {
    let case = Case::new(codec, original, file);
    let mut search = Search::new(&case);
    let by_undoing = |checks: &[fn(&Case) -> Option<Finding>]| {
        let diagnosis = Diagnosis::of(checks.iter().find_map(|check| check(&case))?);
        Some(Diagnosis { bits: evidence::in_file(&case, diagnosis.stage), ..diagnosis })
    };
    // The fewer changes an account needs, the earlier it is tried.
    by_undoing(handling::BEFORE_EDITS)
        .or_else(|| by_editing(search.as_mut()?, Search::with_one_edit))
        .or_else(|| by_undoing(handling::AFTER_EDITS))
        .or_else(|| by_editing(search.as_mut()?, Search::with_two_edits))
        .or_else(|| Some(locate::unnamed(search.as_ref()?)))
        .unwrap_or_else(|| {
            let stage =
                if file.starts_with(codec.format.magic()) { Stage::Data } else { Stage::Magic };
            Diagnosis { bits: evidence::in_file(&case, stage), ..Diagnosis::at(stage) }
        })
}

fn by_editing<'a>(
    search: &mut Search<'a>,
    find_account: fn(&mut Search<'a>) -> Option<Account>,
) -> Option<Diagnosis> {
    let account = find_account(search)?;
    Some(locate::named(search, &account))
}
