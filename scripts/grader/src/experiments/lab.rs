//! Putting one question to a program again and again, with other inputs.

use super::shrink::alphabet;
use crate::clock::Clock;
use crate::marking::{Grader, Record, Steps, Trial, copy_of};
use crate::process::Fault;
use crate::rubric::Question;
use crate::samples::{Kind, Sample};
use crate::sheet::{Symptom, Verdict};
use crate::submission::Programs;
use anyhow::Result;
use std::collections::BTreeMap;
use std::fs::File;
use std::time::Duration;

/// More would find little, and a quick program would fill its whole minute with them.
const MAX_RUNS: usize = 250;
/// The inputs are small, so a program that needs longer is taken to hang until that is checked.
const QUICK_STEP: Duration = Duration::from_secs(1);

/// One question about one input.
pub(super) struct Run {
    pub verdict: Verdict,
    /// Its last step.
    pub record: Record,
    /// The reference's file.
    pub reference: File,
}

pub(super) struct Lab<'a> {
    pub grader: &'a Grader,
    pub programs: &'a Programs,
    pub question: Question,
    pub variant: usize,
    /// The input that failed in the marking, and how.
    pub start: Vec<u8>,
    pub failure: &'a Verdict,
    pub tried: BTreeMap<Vec<u8>, Verdict>,
}

impl Lab<'_> {
    /// `None` if the time is up.
    pub(super) fn run(&self, input: &[u8], mut steps: Steps) -> Result<Option<Run>> {
        let mut trial = Trial::new(self.grader, copy_of(input)?)?;
        trial.variant = self.variant;
        let verdict = trial.ask(self.question, &mut steps)?;
        let is_judged = |record: &Record| {
            record.ending.fault != Some(Fault::OverBudget) && verdict.symptom != Symptom::NotRun
        };
        let record = steps.last.filter(is_judged);
        Ok(record.map(|record| Run { verdict, record, reference: trial.case.reference.data }))
    }

    /// Whether `input` fails as the first one did, or `None` if there is no time or run left.
    pub(super) fn fails(&mut self, input: &[u8], clock: &Clock) -> Result<Option<bool>> {
        if clock.is_up() || self.tried.len() >= MAX_RUNS && !self.tried.contains_key(input) {
            return Ok(None);
        }
        if !self.is_fair(input) {
            return Ok(Some(false));
        }
        if !self.tried.contains_key(input) {
            let time = QUICK_STEP * (1 + input.len() as u32 / 100_000);
            let steps = Steps::new(self.grader, self.programs, clock.with_steps_of(time));
            let Some(run) = self.run(input, steps)? else { return Ok(None) };
            self.tried.insert(input.to_vec(), run.verdict);
        }
        Ok(Some(is_same_failure(self.failure, &self.tried[input])))
    }

    /// Programs have special cases for an empty input and for one letter, and so other bugs there.
    /// Nor may an input be one that the course's own programs cannot read.
    fn is_fair(&self, input: &[u8]) -> bool {
        let objects = |input: &[u8]| {
            let sample = Sample::made("", Kind::Text, input.to_vec());
            !matches!(sample.objection(&self.grader.reference), Ok(None))
        };
        alphabet(input).len() >= alphabet(&self.start).len().min(2)
            && (!objects(input) || objects(&self.start))
    }
}

/// A small input may prove too little to name a mistake, but must not prove another.
pub(super) fn is_same_failure(first: &Verdict, next: &Verdict) -> bool {
    let shares_a_cause = next.causes.iter().any(|cause| first.causes.contains(cause));
    first.symptom == next.symptom
        && (shares_a_cause || !first.names_mistakes || !next.names_mistakes)
}
