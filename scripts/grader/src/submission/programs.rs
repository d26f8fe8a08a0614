//! What comes of a submission's build.

use super::products::Fingerprint;
use crate::process::Script;
use crate::role::Role;
use crate::sandbox::Confinement;
use crate::scratch::Scratch;
use crate::sheet::Cause;
use crate::sources::Source;
use nix::sys::signal::Signal;

#[derive(Clone, Default)]
pub(crate) enum Program {
    /// It was not handed in, and so is not scored.
    #[default]
    Absent,
    /// It scores 0, and a note says why.
    Broken(Cause),
    /// A script that has still to be told `$input` and `$output`.
    Ready(Script),
}

/// How one program's build went.
#[derive(Clone)]
pub(super) enum Built {
    NotFound,
    /// With the compiler's words.
    Failed(String),
    /// A script without a command yet: what comes before that, and its variables.
    Ready(Script),
}

#[derive(Default)]
pub(crate) struct Programs {
    /// By [`Role`], as are the next two.
    pub roles: [Program; 2],
    pub sources: [Vec<Source>; 2],
    /// The recipe's command, as the student would type it beside the sources.
    pub commands: [Option<String>; 2],
    /// Runs one of Rutgers' methods alone.
    pub method: Option<Script>,
    pub notes: Vec<String>,
    /// The compiler's, a line each.
    pub warnings: Vec<String>,
    /// The programs that were not built from sources, each with its name.
    pub prebuilt: Vec<(Fingerprint, String)>,
    /// The signal on which they print their stack.
    pub stack_signal: Option<Signal>,
    pub confinement: Option<Confinement>,
    /// Where they were built, if they were.
    pub scratch: Option<Scratch>,
}

impl Programs {
    pub(crate) fn of_commands(scripts: [Option<Script>; 2]) -> Self {
        Self {
            roles: scripts.map(|script| script.map_or(Program::Absent, Program::Ready)),
            ..Self::default()
        }
    }

    /// The programs to score.
    pub(crate) fn given(&self) -> Vec<Role> {
        let is_given = |&role: &Role| !matches!(self.roles[role as usize], Program::Absent);
        Role::BOTH.into_iter().filter(is_given).collect()
    }

    pub(crate) fn has_c(&self, role: Role) -> bool {
        self.sources[role as usize].iter().any(|source| super::names::is_c(source.name.as_ref()))
    }

    pub(super) fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}
