//! All that is done to one submission: the build, the marking and the experiments.

use crate::args::Args;
use crate::class::Submission;
use crate::clock::Clock;
use crate::experiments::{self, Rebuild, Retry};
use crate::marking::Grader;
use crate::output::failures;
use crate::output::gradescope::Results;
use crate::sheet::Sheet;
use crate::submission::{Builder, Programs, Purpose};
use anyhow::{Context, Result};
use huff_cli::{quote, say};

/// What stands for a submission's name under `--encode` and `--decode`.
pub(crate) const COMMANDS: &str = "commands";

pub(crate) struct Grading<'a, 'r> {
    pub args: &'r Args,
    pub grader: &'a Grader,
    pub results: Option<&'r Results>,
}

impl<'a> Grading<'a, '_> {
    pub(crate) fn submission(
        &self,
        submission: &Submission,
        builder: &Builder,
    ) -> Result<Sheet<'a>> {
        let clock = self.start_clock();
        let build =
            |purpose: Purpose, clock: &Clock| builder.build(&submission.path, purpose, clock);
        let mut programs =
            build(Purpose::Marking, &clock).with_context(|| match submission.is_temporary {
                true => quote(&submission.name),
                false => quote(&submission.path),
            })?;
        programs.notes.splice(..0, submission.note.clone());
        self.programs(&programs, Some((submission, &build)), clock)
    }

    pub(crate) fn commands(&self, programs: &Programs) -> Result<Sheet<'a>> {
        self.programs(programs, None, self.start_clock())
    }

    fn start_clock(&self) -> Clock {
        Clock::start(self.args.timeout, self.args.budget)
    }

    fn programs(
        &self,
        programs: &Programs,
        origin: Option<(&Submission, Rebuild)>,
        clock: Clock,
    ) -> Result<Sheet<'a>> {
        let update = |sheet: &Sheet| self.results.map_or(Ok(()), |results| results.update(sheet));
        let mut sheet = self.grader.mark(programs, clock.clone(), update)?;
        let (submission, rebuild) = origin.unzip();
        let retry = Retry { args: self.args, submission };
        let name = submission.map_or(COMMANDS.as_ref(), |submission| submission.name.as_os_str());
        // The marks stand, whatever becomes of the experiments.
        let leads = experiments::run(self.grader, &sheet, programs, rebuild, &retry, &clock);
        let leads = leads.unwrap_or_else(|error| {
            say(format_args!(
                "huff-grade: {}: no smaller input was looked for: {error:#}",
                quote(name)
            ));
            Vec::new()
        });
        if let Some(folder) = &self.args.failures {
            failures::save(&folder.join(name), &leads, &retry)?;
        }
        sheet.leads = leads.into_iter().map(|lead| lead.text).collect();
        Ok(sheet)
    }
}
