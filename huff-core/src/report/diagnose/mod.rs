//! Naming the mistake behind a wrong file.
//!
//! Each check is an experiment: undo a mistake and see the original come out, or make the mistake
//! and see the file come out. A guess that fails its experiment is never reported.

mod case;
mod coding;
mod handling;

pub use handling::text_difference;

use super::tally::Tally;
use crate::formats::codec::Codec;
use case::Case;
use serde::Serialize;

/// Experiments hold both files in memory, several times over.
pub const MAX_LEN: u64 = 8 << 20;

/// The most that the experiments allocate, for files of up to `len` bytes.
pub fn memory_for(len: u64) -> usize {
    40 * len as usize
}

/// What is likely to have gone wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Mistake {
    /// The file lacks only its last byte.
    LastByteNotFlushed,
    /// The data is all there, but the end code is not.
    EndCodeMissing,
    /// The file is right as far as it goes.
    CutShort,
    /// The file is right once the magic number is put in front.
    MagicMissing,
    /// The file starts with its magic number twice.
    MagicRepeated,
    /// Only the magic number is wrong.
    MagicWrong,
    /// The compressed file had its line endings converted, as if it were text.
    LineEndingsConverted,
    /// The compressed file was read as text and saved as UTF-8.
    SavedAsUtf8,
    /// The codes take 1 for left and 0 for right.
    LeftAndRightSwapped,
    /// Bytes were filled from their least significant bit.
    BitOrder,
    /// The tree's leaves have 8 bits where the format has 9, or the reverse.
    LeafWidth,
    /// K is not the length of the tree.
    WrongK,
    /// The input has one distinct byte and the tree one leaf, so the length was lost.
    LoneLeaf,
    /// The tree was built with another order of equal weights.
    OtherTieRule,
    /// The file was made from a text that differs only in line endings or a final newline.
    OriginalDiffers,
    /// The file is well-formed, but holds only a part of the original.
    PartOfInput,
    /// No experiment explains the file.
    Unknown,
}

/// A mistake, and the evidence for it in words.
pub type Finding = (Mistake, String);

/// The more exact a check's evidence, the earlier it stands.
const CHECKS: &[fn(&Case) -> Option<Finding>] = &[
    coding::magic_repeated,
    handling::original_differs,
    coding::last_byte_not_flushed,
    handling::line_endings_converted,
    coding::magic_missing_or_wrong,
    coding::end_code_missing,
    coding::end_leaf_missing,
    coding::lone_leaf,
    coding::other_tie_rule,
    coding::left_and_right_swapped,
    coding::bit_order,
    coding::wrong_k,
    coding::leaf_width,
    handling::saved_as_utf8,
    handling::part_of_input,
    handling::cut_short,
];

/// Looks for the mistake in a `file` that does not decode to `original`.
pub fn find(codec: &Codec, original: &[u8], file: &[u8]) -> Option<Finding> {
    let check_all = |original: &[u8]| {
        let case = Case::new(codec, original, file);
        CHECKS.iter().find_map(|check| check(&case))
    };
    // Copies of one text with other line endings are so common that they hide a second mistake.
    check_all(original).or_else(|| {
        let copies = [&b"\n"[..], b"\r\n"].map(|ending| handling::with_line_endings(original, ending));
        let (mistake, text) = copies.iter().filter(|&copy| copy != original).find_map(|copy| check_all(copy))?;
        Some((mistake, format!("{text} (This holds for a copy of the original with other line endings, which the file was made from.)")))
    })
}

/// Says where a file goes wrong, and that the cause `is` something other than known.
pub fn unknown(tally: &Tally, fault: Option<&str>, is: &str) -> Finding {
    let difference =
        tally.difference.as_ref().filter(|_| tally.decoded_len > 0 || fault.is_none()).map(|it| {
            format!(
                "the decoded data first differs from the original at byte {} (line {})",
                it.offset, it.line
            )
        });
    let fault = fault.map(|fault| format!("the decoder stops with \"{fault}\""));
    let symptoms: Vec<String> = difference.into_iter().chain(fault).collect();
    (Mistake::Unknown, format!("The cause {is}: {}.", symptoms.join(", and ")))
}
