//! Originals that are too poor to tell mistakes apart: an empty one, or one repeated byte.

use super::evidence::{Evidence, EvidenceKind};
use super::mistake::Mistake::*;
use super::mistake::{Finding, Stage};

pub(crate) fn is_poor(original: &[u8]) -> bool {
    original.iter().all(|&byte| byte == original[0])
}

/// Whether `original` can show this mistake apart from all others. If its tree has one or two
/// leaves and all its codes are alike, most mistakes give the same bits as several more.
pub(crate) fn can_prove(original: &[u8], finding: &Finding) -> bool {
    let shows_in_any_file = finding.stage <= Stage::Magic
        || matches!(
            finding.mistake,
            EmptyFile | CopyOfInput | LastByteNotFlushed | CutShort | ExtraLastByte | TextInOutput
        )
        || matches!(finding.mistake, WrongK | WrongNumber | WrongCounts | LineEndingsConverted);
    let shows_with_one_byte = matches!(
        finding.mistake,
        LoneLeaf | LeafWidth | SymbolWidth | CharsetConverted | EndSymbolWritten
    );
    !is_poor(original) || shows_in_any_file || shows_with_one_byte && !original.is_empty()
}

/// Whether `original` can show this. Where all its codes are alike, any tree or text would fit.
pub(crate) fn can_show(original: &[u8], evidence: &Evidence) -> bool {
    !is_poor(original)
        || !matches!(evidence.kind, EvidenceKind::OtherTree | EvidenceKind::OtherInput)
}

/// What to tell someone whose original is poor.
pub(crate) fn note(original: &[u8]) -> Option<String> {
    let what = if original.is_empty() { "is empty" } else { "has only one distinct byte" };
    is_poor(original).then(|| {
        format!(
            "The original {what}, so many mistakes would give the same bits. Try a text with several letters, such as \"go go gophers\". If that works, the fault lies in how this special case is handled"
        )
    })
}
