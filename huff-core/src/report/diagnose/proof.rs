//! When an account that gives the file's bits is more than chance.

use super::mistake::Mistake::{self, *};
use super::mistake::Stage;
use super::tape::Tape;

/// How many bits must bear out each mistake of an account that has two, or that leaves bits free.
const PROOF_BITS: usize = 16;

/// Whether a mistake fits many files, because it leaves some bits, or a length, free.
pub(crate) fn is_loose(mistake: Mistake) -> bool {
    frees_header_bits(mistake)
        || matches!(mistake, CutShort | WrongBitCount | ExtraLastByte | PartOfInput)
}

fn frees_header_bits(mistake: Mistake) -> bool {
    matches!(mistake, MagicWrong | WrongK | WrongNumber | TreeNotWritten)
}

/// `tape` is where the account ends, and its data starts at bit `data_start`.
pub(crate) fn is_believable(mistakes: &[Mistake], data_start: usize, tape: &Tape) -> bool {
    let fixed_bits = tape.len().saturating_sub(tape.free);
    let loose = mistakes.iter().filter(|&&it| is_loose(it)).count();
    let is_cut = tape.position > tape.len();
    let &[first, second] = mistakes else {
        return mistakes.len() < 2 && (is_cut || fixed_bits >= PROOF_BITS * loose);
    };
    let either = |is_it: fn(Mistake) -> bool| is_it(first) || is_it(second);
    let is_in_body = |mistake: Mistake| mistake.stage() >= Stage::Data;
    let has_one_place = is_in_body(first) == is_in_body(second);

    // Free bits can stand in for a field that was moved or left out, and so prove nothing of it.
    let shifts_fields =
        |it: Mistake| matches!(it, MagicMissing | FieldMissing | FieldWidth | FieldMoved);
    let is_muddled = either(frees_header_bits) && either(shifts_fields)
        || frees_header_bits(first) && frees_header_bits(second);
    // Data of all zeros, or a spare byte, would fit almost any second slip.
    let hides_the_other = either(|it| it == ExtraLastByte)
        || has_one_place && either(|it| it == SameBitForBothChildren);
    let is_body_too_short = is_in_body(first)
        && is_in_body(second)
        && tape.len().saturating_sub(data_start) < 3 * PROOF_BITS;
    // The bits that show the first mistake may lie in what was cut off.
    let needed = PROOF_BITS * if is_cut { 8 } else { 2 + loose };
    !is_muddled && !hides_the_other && !is_body_too_short && fixed_bits >= needed
}
