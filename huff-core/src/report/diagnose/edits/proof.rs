//! When a program that gives the file's bits is more than chance.

use crate::report::diagnose::matcher::Matcher;
use crate::report::diagnose::mistake::Mistake::{self, *};
use crate::report::diagnose::mistake::Stage;

/// How many bits must bear out each mistake. About a hundred edits are tried, so 7 would be chance.
const PROOF_BITS: usize = 16;
/// With any of about a hundred trees, it takes this many more.
const TREE_BITS: usize = 8;

/// Whether a mistake fits many files, because it leaves some bits, or a length, free.
pub(crate) fn is_loose(mistake: Mistake) -> bool {
    frees_header_bits(mistake) || matches!(mistake, CutShort | WrongBitCount | ExtraLastByte)
}

fn frees_header_bits(mistake: Mistake) -> bool {
    matches!(mistake, MagicWrong | WrongK | WrongNumber | TreeNotWritten)
}

/// A quick test, which all that is believable of a file that is cut short passes.
pub(crate) fn could_prove_anything(end: &Matcher) -> bool {
    end.len() >= end.free + PROOF_BITS
}

/// How far a program has agreed with the file.
pub(crate) struct Agreement<'a> {
    /// Where the program ends.
    pub end: &'a Matcher<'a>,
    pub data_start: usize,
    pub has_our_tree: bool,
}

pub(crate) fn is_believable(mistakes: &[Mistake], agreement: &Agreement) -> bool {
    let Agreement { end, data_start, has_our_tree } = *agreement;
    let fixed_bits = end.len().saturating_sub(end.free);
    let loose = mistakes.iter().filter(|&&mistake| is_loose(mistake)).count();
    let is_cut = end.position > end.len();
    let (first, second) = match *mistakes {
        [] => return true,
        [LastByteNotFlushed] if has_our_tree => return true,
        [_] => return fixed_bits >= PROOF_BITS + if has_our_tree { 0 } else { TREE_BITS },
        [first, second] => (first, second),
        _ => return false,
    };
    let either = |is_it: fn(Mistake) -> bool| is_it(first) || is_it(second);

    // Free bits can stand in for a field that was moved or left out, and so prove nothing of it.
    let shifts_fields =
        |mistake: Mistake| matches!(mistake, MagicMissing | FieldMissing | FieldWidth | FieldMoved);
    let is_muddled = either(frees_header_bits) && either(shifts_fields)
        || frees_header_bits(first) && frees_header_bits(second);
    // A spare byte would fit almost any second mistake.
    let hides_the_other = either(|mistake| mistake == ExtraLastByte);
    let is_body_too_short = first.stage().min(second.stage()) >= Stage::Data
        && end.len().saturating_sub(data_start) < 3 * PROOF_BITS;
    // The bits that show the first mistake may lie in what was cut off.
    let needed = PROOF_BITS * if is_cut { 8 } else { 2 + loose };
    !is_muddled && !hides_the_other && !is_body_too_short && fixed_bits >= needed
}
