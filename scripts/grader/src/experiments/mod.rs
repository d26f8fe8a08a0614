//! Asking a program that fails for more, after the marks are made.
//!
//! For each of the encoder and the decoder:
//!
//! 1. `shrink` makes the input of a failed check smaller, while `lab` sees it fail in the same way.
//! 2. `confirm` diagnoses a wrong output on a small input, and checks the result on a second one.
//! 3. `locate` finds the line of a crash or of an endless loop.
//! 4. `lead` puts that into the words with which the feedback opens.

mod confirm;
mod lab;
mod lead;
mod locate;
mod retry;
mod shrink;
mod spelling;

pub(crate) use lead::Lead;
pub(crate) use retry::Retry;

use crate::clock::Clock;
use crate::marking::Grader;
use crate::role::Role;
use crate::rubric::Question;
use crate::sheet::{Mark, Sheet, Symptom};
use crate::submission::{Programs, Purpose};
use anyhow::Result;
use lab::Lab;
use std::collections::BTreeMap;
use std::io::Read;
use std::time::Duration;

/// For one submission. What is left of a minute is for a diagnosis that is under way.
const TIME: Duration = Duration::from_secs(52);
/// Of a larger file, only this much is tried.
const MAX_INPUT_LEN: u64 = 1 << 20;

/// Builds the submission once more.
pub(crate) type Rebuild<'a> = &'a dyn Fn(Purpose, &Clock) -> Result<Programs>;

pub(crate) fn run(
    grader: &Grader,
    sheet: &Sheet,
    programs: &Programs,
    rebuild: Option<Rebuild>,
    retry: &Retry,
    clock: &Clock,
) -> Result<Vec<Lead>> {
    let mut starts = Vec::new();
    for role in Role::BOTH {
        starts.extend(start_for(role, sheet)?.map(|(mark, input)| (role, mark, input)));
    }
    let clock = clock.within(TIME);
    if starts.is_empty() || clock.is_up() {
        return Ok(Vec::new());
    }
    // A program may have kept a hidden file. A confined one loses it with its folder.
    let has_seen_hidden = grader.samples.iter().any(|sample| sample.is_hidden);
    let fresh = rebuild
        .filter(|_| has_seen_hidden)
        .map(|build| build(Purpose::Marking, &clock))
        .transpose()?;
    let programs = fresh.as_ref().unwrap_or(programs);
    let may_quote = !has_seen_hidden || programs.confinement.is_some();

    let mut leads = Vec::new();
    let count = starts.len() as u32;
    for (done, (role, mark, start)) in (0..).zip(starts) {
        let clock = clock.within(clock.time_left() / (count - done));
        let mut lab = Lab {
            grader,
            programs,
            question: mark.check.question,
            variant: sheet.variant,
            start,
            failure: &mark.verdict,
            tried: BTreeMap::new(),
        };
        leads.extend(lead::find(&mut lab, role, rebuild, retry, may_quote, &clock)?);
    }
    Ok(leads)
}

/// The failed check that says most of `role`, with its input. It is never a hidden one.
fn start_for<'a>(role: Role, sheet: &'a Sheet) -> Result<Option<(&'a Mark, Vec<u8>)>> {
    let has_wrong_file = |mark: &Mark| {
        let is_its_reading = |other: &&Mark| {
            other.check.sample == mark.check.sample
                && other.check.question == Question::ReferenceDecodes
        };
        sheet
            .marks
            .iter()
            .find(is_its_reading)
            .is_some_and(|other| !sheet.score_of(other).is_full())
    };
    let rank_of = |mark: &Mark| match (mark.check.question, &mark.verdict.symptom) {
        (Question::Refuses(_), _) | (_, Symptom::None | Symptom::NotRun) => None,
        // What a decoder does with a wrong file says nothing of the decoder.
        (Question::DecodesOwn | Question::OwnSize, _) if has_wrong_file(mark) => None,
        (Question::Size | Question::OwnSize | Question::Compresses, Symptom::TooLarge) => {
            Some((Role::Encoder, 2))
        }
        (Question::Size | Question::OwnSize, _) => None,
        (Question::DecodesOwn, Symptom::Stopped { role, .. }) => Some((*role, 1)),
        (Question::DecodesOwn, _) => Some((Role::Decoder, 1)),
        (question, _) => Some((question.roles()[0], 0)),
    };
    let mut starts = Vec::new();
    for mark in
        sheet.marks.iter().filter(|mark| !mark.check.is_hidden && !sheet.score_of(mark).is_full())
    {
        if let Some((_, rank)) = rank_of(mark).filter(|&(blamed, _)| blamed == role) {
            let len = sheet.sizes[&mark.check.sample].original;
            starts.push((rank, len, mark));
        }
    }
    starts.sort_by_key(|&(rank, len, _)| (rank, len));
    // A failure on one letter is a special case, and is taken only if there is no other.
    let mut special = None;
    for (_, _, mark) in starts {
        let mut input = Vec::new();
        sheet.samples[mark.check.sample].open()?.take(MAX_INPUT_LEN).read_to_end(&mut input)?;
        if shrink::alphabet(&input).len() >= 2 {
            return Ok(Some((mark, input)));
        }
        special.get_or_insert((mark, input));
    }
    Ok(special)
}
