//! Putting into words a step that gave no file to look at.

use super::files::Packed;
use crate::printed::is_alarm;
use crate::process::{ENDLESS, Ending, Fault};
use crate::role::Role;
use crate::sandbox;
use crate::sheet::{Cause, Symptom, Verdict};
use crate::sources::places_in;
use crate::submission::Programs;

const NO_OUTPUT: Cause = Cause { name: "no_output", summary: "The program writes no output" };
const WRONG_STATUS: Cause = Cause {
    name: "wrong_exit_status",
    summary: "The output is right, but the exit status is not 0",
};
pub(crate) const MISFIT: Cause =
    Cause { name: "driver_does_not_fit", summary: "The grader cannot call the program" };

pub(crate) struct Failure {
    pub fault: Option<Fault>,
    pub verdict: Verdict,
    /// What it had written when it failed.
    pub left: Option<Packed>,
}

impl Failure {
    pub(super) fn not_run(why: &str, cause: Cause) -> Self {
        let verdict = Verdict::zero(Symptom::NotRun, format!("Not run: {why}."), cause);
        Self { fault: None, verdict, left: None }
    }

    /// `who` has ended with a fault, or else as `otherwise` says.
    pub(super) fn of(
        who: &str,
        role: Role,
        ending: &Ending,
        otherwise: &str,
        programs: &Programs,
    ) -> Self {
        if let Some(why) = ending.misfit() {
            let why = format!(
                "the grader cannot call the {} ({why}). If the class is as the handout says, tell your teacher",
                role.name()
            );
            return Self { fault: ending.fault, ..Self::not_run(&why, MISFIT) };
        }
        let (what, cause) = match ending.fault {
            Some(fault) => (fault.to_string(), fault.cause()),
            None => (otherwise.to_owned(), NO_OUTPUT),
        };
        let printed = ending.printed();
        let is_denied = programs.confinement.is_some() && printed.contains(sandbox::DENIED);
        let remark = match (printed.is_empty(), is_denied) {
            (true, _) => format!("{who} {what}."),
            (false, false) => format!("{who} {what}; it printed:\n{printed}"),
            (false, true) => format!("{who} {what}; it printed:\n{printed}{}", sandbox::HINT),
        };
        // Whether an endless loop runs out of time or of room is a matter of chance.
        let how = match ending.fault {
            Some(_) if cause == ENDLESS => cause.name.to_owned(),
            _ => format!("{what} {}", trace_of(ending, role, programs)),
        };
        let verdict = Verdict::zero(Symptom::Stopped { role, how }, remark, cause);
        Self { fault: ending.fault, verdict, left: None }
    }

    /// The verdict, given that what it left is right.
    pub(super) fn with_right_output(mut self) -> Verdict {
        let start = match self.fault {
            Some(Fault::Exit(_)) => {
                self.verdict.causes = vec![WRONG_STATUS];
                "Its output is right, but a program that has done its work must exit with status 0."
            }
            _ => "Its output is right, so it goes wrong only after that is written.",
        };
        if let Some(remark) = &mut self.verdict.remark {
            *remark += if remark.contains('\n') { "\n" } else { " " };
            *remark += start;
        }
        if let Symptom::Stopped { how, .. } = &mut self.verdict.symptom {
            *how += start;
        }
        self.verdict
    }
}

/// The kind of the exception and its place, without what may change with the input.
fn trace_of(ending: &Ending, role: Role, programs: &Programs) -> String {
    let alarms = ending.lines().filter(|line| is_alarm(line));
    let is_kind = |word: &&str| {
        word.len() > "Exception".len() && (word.ends_with("Exception") || word.ends_with("Error"))
    };
    let kind_in =
        |line: String| line.split(|c: char| !c.is_alphanumeric()).find(is_kind).map(String::from);
    let kind = alarms.filter_map(kind_in).next().unwrap_or_default();
    // An endless recursion stops at any of its lines.
    let is_anywhere =
        ["StackOverflowError", "OutOfMemoryError", "RecursionError"].contains(&&*kind);
    match places_in(ending.lines(), &programs.sources[role as usize]).first() {
        Some(place) if !is_anywhere => format!("{kind} {}:{}", place.name, place.line),
        _ => kind,
    }
}
