//! Putting a rubric's questions to a submission.

mod any_format;
mod failure;
mod files;
mod methods;
mod reading;
mod refusals;
mod size;
mod steps;
mod ties;
mod trial;

pub(crate) use files::{copy_of, from_start};
pub(crate) use steps::{Record, Steps};
pub(crate) use ties::variants_of;
pub(crate) use trial::Trial;

use crate::clock::Clock;
use crate::role::Role;
use crate::rubric::{Question, Rubric};
use crate::samples::Sample;
use crate::sheet::{Cause, Mark, Sheet, Symptom, Verdict};
use crate::submission::{Program, Programs};
use anyhow::{Context, Result};
use huff_core::{Codec, Description, Format};
use std::collections::BTreeMap;

const HIDDEN: Cause = Cause { name: "hidden_file", summary: "The program fails on a hidden file" };
const STOPPED: Cause = Cause { name: "not_reached", summary: "The grader was stopped" };

/// What is the same for every submission.
pub(crate) struct Grader {
    pub reference: Codec,
    /// The ways in which a correct encoder may break ties, one of which a decoder may expect. The
    /// first is the reference's.
    pub variants: Vec<Codec>,
    pub size_slack: u64,
    pub rubric: Rubric,
    pub samples: Vec<Sample>,
}

impl Grader {
    /// The bytes with which every file of the format starts.
    fn magic(&self) -> &[u8] {
        self.reference.description().map_or(Format::Huff.magic(), Description::magic)
    }

    /// Calls `on_mark` with the sheet so far, on which the checks to come have 0.
    pub(crate) fn mark(
        &self,
        programs: &Programs,
        clock: Clock,
        mut on_mark: impl FnMut(&Sheet) -> Result<()>,
    ) -> Result<Sheet<'_>> {
        let mut sheet = self.blank_sheet(programs);
        on_mark(&sheet)?;
        let mut steps = Steps::new(self, programs, clock);
        let mut tie_rule = ties::Search::new(&self.variants);
        for (index, sample) in self.samples.iter().enumerate() {
            let name = || sample.name.clone();
            let mut trial =
                Trial::new(self, sample.open().with_context(name)?).with_context(name)?;
            for place in 0..sheet.marks.len() {
                let check = &sheet.marks[place].check;
                if check.sample != index {
                    continue;
                }
                let is_broken =
                    |role: &Role| matches!(programs.roles[*role as usize], Program::Broken(_));
                let is_secret = sample.is_hidden && !check.question.roles().iter().all(is_broken);
                let verdict = match check.question {
                    Question::DecodesReference => tie_rule.judge(place, &mut trial, &mut steps),
                    question => trial.ask(question, &mut steps),
                };
                let verdict = verdict.with_context(name)?;
                sheet.marks[place].verdict =
                    if is_secret { without_details(&verdict) } else { verdict };
                on_mark(&sheet)?;
            }
            if !sample.is_hidden {
                sheet.sizes.insert(index, trial.sizes()?);
                // This file may have shown which tie rule the earlier ones are to be judged under.
                sheet.variant = tie_rule.best();
                for (place, verdict) in tie_rule.verdicts() {
                    sheet.marks[place].verdict = verdict.clone();
                }
            }
        }
        if sheet.causes().contains(&failure::MISFIT) {
            sheet.notes.push(
                "The grader could not call a program, so a teacher should check this mark."
                    .to_owned(),
            );
        }
        Ok(sheet)
    }

    fn blank_sheet(&self, programs: &Programs) -> Sheet<'_> {
        let checks = self.rubric.checks(&self.samples, &programs.given(), !self.magic().is_empty());
        let waiting =
            Verdict::zero(Symptom::NotRun, "Not run: the grader was stopped first.", STOPPED);
        Sheet {
            rubric: &self.rubric,
            samples: &self.samples,
            leads: Vec::new(),
            notes: programs.notes.clone(),
            marks: checks
                .into_iter()
                .map(|check| Mark { check, verdict: waiting.clone() })
                .collect(),
            sizes: BTreeMap::new(),
            variant: 0,
            prebuilt: programs.prebuilt.clone(),
        }
    }
}

/// Only the score of a hidden file leaves this module, so no output can let more slip.
fn without_details(verdict: &Verdict) -> Verdict {
    if verdict.is_full() {
        return Verdict::FULL;
    }
    let remark = "Nothing more is shown of a hidden file.";
    Verdict { share: verdict.share, ..Verdict::zero(Symptom::WrongOutput, remark, HIDDEN) }
}
