//! Diagnosing on a small input that tells causes apart, and confirming that on a second one.

use super::lab::{Lab, is_same_failure};
use super::shrink::alphabet;
use super::spelling::describe;
use crate::clock::Clock;
use crate::sheet::{Symptom, Verdict, WRONG_OUTPUT};
use anyhow::Result;

/// They share no letter, and have other counts, ties and lengths, so that two bugs which give the
/// same bits on one are unlikely to do so on the other.
const TEXTS: [&[u8]; 2] =
    [b"peter piper picked peppers", b"SUCH_MUSHY,FUZZY_WOOL?OUT_WITH_IT,SAYS_SUZY!"];

/// Fewer distinct bytes give too few different trees.
const TELLING_BYTES: usize = 3;

/// What is wrong with the output, given that `smallest` fails. `None` if no input tells.
pub(super) fn diagnose(lab: &mut Lab, smallest: &[u8], clock: &Clock) -> Result<Option<String>> {
    if lab.failure.symptom != Symptom::WrongOutput || lab.grader.rubric.is_any_format {
        return Ok(None);
    }
    for text in TEXTS {
        make_fail(lab, text, smallest, clock)?;
    }
    let start = [(&lab.start, lab.failure)]
        .into_iter()
        .filter(|(input, _)| !lab.tried.contains_key(*input));
    let is_telling = |(input, verdict): &(&Vec<u8>, &Verdict)| {
        is_same_failure(lab.failure, verdict)
            && alphabet(input).len() >= TELLING_BYTES.min(alphabet(&lab.start).len())
    };
    let mut failures = Vec::from_iter(lab.tried.iter().chain(start).filter(is_telling));
    failures.sort_by_key(|(input, verdict)| {
        (!verdict.names_mistakes, verdict.causes == [WRONG_OUTPUT], input.len())
    });

    // The second input must have other bytes, so it is no piece of the first.
    let agrees = |(input, verdict): (&Vec<u8>, &Verdict)| {
        let is_unlike = |other: &[u8]| {
            alphabet(other).iter().filter(|byte| !input.contains(byte)).count() >= TELLING_BYTES
        };
        let second =
            failures.iter().find(|(other, its)| its.causes == verdict.causes && is_unlike(other));
        second.map(|(other, _)| *other)
    };
    let is_confirmed =
        |&&failure: &&(&Vec<u8>, &Verdict)| failure.1.names_mistakes && agrees(failure).is_some();
    let Some(&(input, verdict)) = failures.iter().find(is_confirmed).or(failures.first()) else {
        return Ok(None);
    };
    let mut text =
        format!("On {}: {}", describe(input), verdict.remark.as_deref().unwrap_or_default());
    if verdict.names_mistakes {
        text += &match agrees((input, verdict)) {
            Some(second) => format!("\nA second input, {}, confirms that.", describe(second)),
            None => "\nNo second input confirms that, so take it only as likely.".to_owned(),
        };
    }
    Ok(Some(text))
}

/// Tries `text` with the odd bytes of `smallest`, and then with each number of bits in the last byte.
fn make_fail(lab: &mut Lab, text: &[u8], smallest: &[u8], clock: &Clock) -> Result<()> {
    let odd_bytes = alphabet(smallest).into_iter().filter(|byte| !byte.is_ascii_lowercase());
    let mut input =
        Vec::from_iter(text[..4].iter().copied().chain(odd_bytes).chain(text[4..].iter().copied()));
    while input.len() < smallest.len() {
        input.extend(text);
    }
    for &byte in &text[..8] {
        if lab.fails(&input, clock)? != Some(false) {
            break;
        }
        input.push(byte);
    }
    Ok(())
}
