//! Putting a rubric's questions to a submission.

mod methods;
mod steps;
mod trial;

use crate::clock::Clock;
use crate::rubric::Rubric;
use crate::samples::Sample;
use crate::sheet::{Mark, Sheet, Verdict};
use crate::submission::Programs;
use anyhow::{Context, Result};
use huff_core::{Codec, Description, Format, Ties};
use std::collections::BTreeMap;
use steps::Steps;
use trial::Trial;

/// What is the same for every submission.
pub(crate) struct Grader {
    pub reference: Codec,
    /// The other ways in which a correct encoder may break ties, one of which a decoder may expect.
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
        let checks = self.rubric.checks(&self.samples, &programs.given(), !self.magic().is_empty());
        let waiting = Verdict::zero("Not run: the grader was stopped first.", None);
        let mut sheet = Sheet {
            rubric: &self.rubric,
            samples: &self.samples,
            notes: programs.notes.clone(),
            marks: checks
                .into_iter()
                .map(|check| Mark { check, verdict: waiting.clone() })
                .collect(),
            sizes: BTreeMap::new(),
        };
        on_mark(&sheet)?;
        let mut steps = Steps::new(&self.reference, programs, clock);
        for (index, sample) in self.samples.iter().enumerate() {
            let mut trial = Trial::new(self, sample).with_context(|| sample.name.clone())?;
            for at in 0..sheet.marks.len() {
                let Mark { check, verdict } = &mut sheet.marks[at];
                if check.sample == index {
                    let answer = trial
                        .ask(check.question, &mut steps)
                        .with_context(|| sample.name.clone())?;
                    *verdict = if sample.is_hidden { without_details(&answer) } else { answer };
                    on_mark(&sheet)?;
                }
            }
            if !sample.is_hidden {
                sheet.sizes.insert(index, trial.sizes()?);
            }
        }
        Ok(sheet)
    }
}

/// Each tie rule, with the leaves in the format's order and in that of the map that most students use.
pub(crate) fn variants_of(reference: &Codec) -> Vec<Codec> {
    let Some(description) = reference.description().filter(|_| reference.takes_ties()) else {
        return Vec::new();
    };
    let by_map = Description::parse(format!("leaf_order = 'java_map'\n{description}").as_bytes());
    let orders = [reference.clone()].into_iter().chain(by_map.map(Codec::from_description));
    orders.flat_map(|codec| Ties::ALL.iter().map(move |&ties| codec.clone().ties(ties))).collect()
}

/// Only the score of a hidden file leaves this module, so no output can let more slip.
fn without_details(verdict: &Verdict) -> Verdict {
    let remark = (!verdict.is_full()).then(|| "Nothing more is shown of a hidden file.".to_owned());
    Verdict { share: verdict.share, remark, ..Verdict::FULL }
}
