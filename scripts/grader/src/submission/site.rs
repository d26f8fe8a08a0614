//! Running a build's command.

use super::files::Room;
use crate::clock::Clock;
use crate::process::{Fault, Limits, Script, require};
use crate::sandbox::Confinement;
use anyhow::Result;
use std::path::Path;

const MAX_WARNINGS: usize = 200;

/// A Makefile may well call these. Any other that is missing is the student's own choice.
const USUAL_TOOLS: [&str; 11] =
    ["make", "cmake", "cc", "c++", "gcc", "g++", "clang", "clang++", "javac", "java", "python3"];

/// Within what a submission is built.
pub(super) struct Site<'a> {
    pub clock: &'a Clock,
    pub confinement: Option<Confinement>,
}

pub(super) struct Outcome {
    /// The compiler's words, if it failed.
    pub failure: Option<String>,
    pub warnings: Vec<String>,
    /// The usual tools that it called, and did not find.
    missed: Vec<&'static str>,
}

impl Outcome {
    /// Fails if the build needs a usual tool that this machine lacks, which is no student's fault.
    pub(super) fn require_its_tools(&self) -> Result<()> {
        self.missed.iter().try_for_each(|tool| require(tool))
    }
}

impl Site<'_> {
    pub(super) fn run(&self, script: &Script, folder: &Path) -> Result<Outcome> {
        let limits = Limits {
            time: self.clock.build(),
            bytes: Room::SUBMISSION.bytes,
            lines: 30,
            confinement: self.confinement.as_ref(),
            stack_signal: None,
        };
        let ending = script.run(folder, &limits, self.clock)?;
        // A linker gives whole paths, and the student knows nothing of this folder.
        let complaint = ending.complaint().replace(&format!("{}/", folder.display()), "");
        let failure = ending.fault.map(|fault| match complaint {
            words if matches!(fault, Fault::Exit(_)) && !words.is_empty() => words,
            words => format!("It {fault}.\n{words}").trim_end().to_owned(),
        });
        let is_missed = |tool: &&str| {
            let complaints =
                ["not found", "command not found", "Command not found", "No such file"];
            let words = failure.as_deref().unwrap_or_default();
            complaints.iter().any(|complaint| words.contains(&format!(" {tool}: {complaint}")))
        };
        Ok(Outcome {
            missed: USUAL_TOOLS.into_iter().filter(is_missed).collect(),
            warnings: ending
                .lines()
                .filter(|line| line.contains(": warning: "))
                .take(MAX_WARNINGS)
                .collect(),
            failure,
        })
    }
}
