//! From a folder or a ZIP file to programs that can be run.

mod includes;
mod java;
mod java_source;
mod shell;
mod unpack;

use crate::clock::Clock;
use crate::process::{Fault, Limits, Script, require};
use crate::recipe::{Language, Recipe};
use crate::role::Role;
use crate::scratch::{Scratch, write_with_folders};
use crate::sheet::Cause;
use anyhow::{Context, Result, bail};
use huff_cli::quote;
use std::path::{Path, PathBuf};
use unpack::{Files, Refusal};

pub(crate) use unpack::is_junk;

const DRIVERS: [(&str, &str); 3] = [
    ("Call.java", include_str!("../drivers/huffgrade/Call.java")),
    ("Methods.java", include_str!("../drivers/huffgrade/Methods.java")),
    ("cs133.cpp", include_str!("../drivers/cs133.cpp")),
];

const NO_BUILD: Cause = Cause { name: "does_not_build", summary: "The submission does not build" };
const NO_SOURCE: Cause =
    Cause { name: "no_source", summary: "The sources are missing, or cannot be unpacked" };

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

#[derive(Default)]
pub(crate) struct Programs {
    /// By [`Role`].
    pub roles: [Program; 2],
    /// Runs one of Rutgers' methods alone.
    pub method: Option<Script>,
    pub notes: Vec<String>,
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

    fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}

/// How one program's build went.
#[derive(Clone)]
enum Built {
    NotFound,
    /// With the compiler's words.
    Failed(String),
    /// A script without a command yet: what comes before that, and its variables.
    Ready(Script),
}

/// What all submissions are built with.
pub(crate) struct Builder<'a> {
    recipe: &'a Recipe,
    libraries: Vec<Files>,
    java: Option<java::Toolchain>,
    scratch: Scratch,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(recipe: &'a Recipe, libraries: &[PathBuf]) -> Result<Self> {
        if recipe.roles().is_empty() {
            bail!(
                "there is no command to run a submission with; pass --format cs245, duke, bc, cs133 or rutgers, or a --recipe with `encode` or `decode`"
            );
        }
        recipe.needs.iter().try_for_each(|program| require(program))?;
        let scratch = Scratch::new()?;
        for (name, text) in DRIVERS {
            write_with_folders(&scratch.join("drivers").join(name), text)?;
        }
        let mut unpacked = Vec::new();
        for (index, path) in libraries.iter().enumerate() {
            let files = Files::unpack(path, scratch.join(format!("lib-{index}")));
            unpacked.push(files.with_context(|| quote(path))?);
        }
        let java = match recipe.language {
            Some(Language::Java) => Some(java::Toolchain::new(scratch.path(), &unpacked)?),
            None => shell::require_tools(recipe).map(|()| None)?,
        };
        Ok(Self { recipe, libraries: unpacked, java, scratch })
    }

    /// Whatever is the student's fault is in the result; an error is the grader's.
    pub(crate) fn build(&self, path: &Path, clock: &Clock) -> Result<Programs> {
        let (scratch, mut programs) = (Scratch::new()?, Programs::default());
        let built = match self.unpack_and_build(path, &scratch, clock, &mut programs) {
            Err(error) if error.is::<Refusal>() => {
                return Ok(self.without_sources(format!("The submission {error}.")));
            }
            other => other?,
        };
        if built.iter().all(|(_, outcome)| matches!(outcome, Built::NotFound)) {
            return Ok(self.without_sources(format!(
                "The submission holds no source of {}. Hand in the source files, as a folder or a ZIP file.",
                self.wanted(&self.recipe.roles())
            )));
        }
        for (role, built) in built {
            programs.roles[role as usize] = self.finish(role, built, &mut programs);
        }
        Ok(Programs { scratch: Some(scratch), ..programs })
    }

    fn unpack_and_build(
        &self,
        path: &Path,
        scratch: &Scratch,
        clock: &Clock,
        programs: &mut Programs,
    ) -> Result<Vec<(Role, Built)>> {
        let mut files = Files::unpack(path, scratch.join("files"))?;
        let mut build = |files: &Files| match &self.java {
            Some(java) => java.build(self.recipe, files, scratch.path(), clock, programs),
            None => shell::build(self, files, clock, programs),
        };
        let built = build(&files)?;
        // A course site hands over a folder for each student, with their ZIP file in it.
        if built.iter().all(|(_, outcome)| matches!(outcome, Built::NotFound))
            && files.unpack_inner()?
        {
            return build(&files);
        }
        Ok(built)
    }

    fn finish(&self, role: Role, built: Built, programs: &mut Programs) -> Program {
        match built {
            Built::NotFound => {
                let (wanted, role) = (self.wanted(&[role]), role.name());
                programs.note(format!("There is no {wanted}, so the {role} is not scored."));
                Program::Absent
            }
            Built::Failed(words) => {
                let lacks_files = ["does not exist", "cannot find symbol", "No such file"];
                let may_lack = self.libraries.is_empty()
                    && lacks_files.iter().any(|complaint| words.contains(complaint));
                let hint = if may_lack {
                    "\nIf it relies on the course's files, the grader needs them as --lib."
                } else {
                    ""
                };
                programs.note(format!("The build failed:\n{words}{hint}"));
                Program::Broken(NO_BUILD)
            }
            Built::Ready(start) => {
                let script =
                    |command: &str| Script { text: start.text.clone() + command, ..start.clone() };
                if role == Role::Encoder {
                    programs.method = self.recipe.method.as_deref().map(script);
                }
                Program::Ready(script(self.recipe.command(role).unwrap_or_default()))
            }
        }
    }

    fn wanted(&self, roles: &[Role]) -> String {
        let mut names = Vec::from_iter(
            roles.iter().filter_map(|&role| self.recipe.sources(role).first()).map(quote),
        );
        names.dedup();
        if names.is_empty() { "a program".to_owned() } else { names.join(" or ") }
    }

    fn without_sources(&self, note: String) -> Programs {
        let roles = Role::BOTH.map(|role| match self.recipe.command(role) {
            Some(_) => Program::Broken(NO_SOURCE),
            None => Program::Absent,
        });
        Programs { roles, notes: vec![note], ..Programs::default() }
    }
}

/// Runs a build in `folder`. Gives the compiler's words if it fails.
fn run_build(script: &Script, folder: &Path, clock: &Clock) -> Result<Option<String>> {
    let limits = Limits { time: clock.build(), bytes: unpack::MAX_BYTES, lines: 30 };
    let ending = script.run(folder, &limits, clock)?;
    Ok(ending.fault.map(|fault| match ending.printed() {
        words if matches!(fault, Fault::Exit(_)) && !words.is_empty() => words,
        words => format!("It {fault}.\n{words}").trim_end().to_owned(),
    }))
}
