//! From a folder or an archive to programs that can be run.

mod archive;
mod files;
mod includes;
mod java;
mod java_source;
mod names;
mod products;
mod programs;
mod shell;
mod site;
mod tools;

use crate::args::Args;
use crate::clock::Clock;
use crate::process::{Script, require};
use crate::recipe::{Language, Recipe};
use crate::role::Role;
use crate::sandbox::{self, Confinement};
use crate::scratch::Scratch;
use crate::sheet::Cause;
use anyhow::{Context, Result, bail};
use files::Refusal;
use huff_cli::quote;
use nix::sys::signal::Signal;
use programs::Built;
use shell::Shell;
use site::Site;
use std::path::{Path, PathBuf};

pub(crate) use archive::{has_extension, is_archive, stem};
pub(crate) use files::{Files, Room};
pub(crate) use names::is_junk;
pub(crate) use products::Fingerprint;
pub(crate) use programs::{Program, Programs};

/// How deep an archive may lie in others.
const MAX_NESTING: usize = 3;

const NO_BUILD: Cause = Cause { name: "does_not_build", summary: "The submission does not build" };
pub(crate) const NO_SOURCE: Cause =
    Cause { name: "no_source", summary: "The sources are missing, or cannot be unpacked" };

/// What a build is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Marking,
    /// C and C++ are built with sanitizers, which say where a program goes wrong.
    Locating,
}

/// What all submissions are built with.
pub(crate) struct Builder<'a> {
    recipe: &'a Recipe,
    libraries: Vec<Files>,
    /// The built programs that the course handed out.
    handed_out: Vec<Fingerprint>,
    java: Option<java::Toolchain>,
    confinement: Option<Confinement>,
    /// Whether each student has designed the format, so that only a round trip can be judged.
    is_any_format: bool,
    scratch: Scratch,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(recipe: &'a Recipe, args: &Args, secrets: &[PathBuf]) -> Result<Self> {
        if recipe.roles().is_empty() {
            bail!(
                "there is no command to run a submission with; pass --format {}, or a --recipe with `encode` or `decode`",
                Recipe::built_in_names()
            );
        }
        recipe.needs.iter().try_for_each(|program| require(program))?;
        let scratch = Scratch::new()?;
        tools::write_drivers(recipe, &scratch.join("drivers"))?;
        let mut libraries = Vec::new();
        for (index, path) in args.lib.iter().enumerate() {
            let files = unpack_without(&args.hidden, path, scratch.join(format!("lib-{index}")));
            libraries.push(files.with_context(|| quote(path))?);
        }
        let mut handed_out = Vec::new();
        for path in &args.starter {
            handed_out.extend(built_programs_in(path).with_context(|| quote(path))?);
        }
        let java = match recipe.language {
            Some(Language::Java) => Some(java::Toolchain::new(scratch.path(), &libraries)?),
            None => {
                shell::require_tools(recipe)?;
                tools::write_compilers(&scratch.join("sanitizers")).map(|()| None)?
            }
        };
        let confinement = if args.no_sandbox { None } else { Confinement::hiding(secrets) };
        Ok(Self {
            recipe,
            libraries,
            handed_out,
            java,
            confinement: confinement.map(|confinement| confinement.reading(scratch.path())),
            is_any_format: args.format.is_any,
            scratch,
        })
    }

    /// Whatever is the student's fault is in the result; an error is the grader's.
    pub(crate) fn build(&self, path: &Path, purpose: Purpose, clock: &Clock) -> Result<Programs> {
        let (scratch, mut programs) = (Scratch::new()?, Programs::default());
        let built = match self.unpack_and_build(path, &scratch, purpose, clock, &mut programs) {
            Err(error) if error.is::<Refusal>() => {
                programs.note(format!("The submission {error}."));
                Vec::new()
            }
            other => other?,
        };
        if is_nothing(&built) {
            for role in self.recipe.roles() {
                programs.roles[role as usize] = Program::Broken(NO_SOURCE);
            }
            return Ok(programs);
        }
        for (role, built) in built {
            programs.roles[role as usize] = self.finish(role, built, &mut programs);
        }
        // Otherwise an encoder could leave the original for its decoder to copy.
        let confinement = self.confinement.clone().map(|confinement| match self.is_any_format {
            true => confinement.reading(scratch.path()),
            false => confinement.writing(scratch.path()),
        });
        Ok(Programs { confinement, scratch: Some(scratch), ..programs })
    }

    fn unpack_and_build(
        &self,
        path: &Path,
        scratch: &Scratch,
        purpose: Purpose,
        clock: &Clock,
        programs: &mut Programs,
    ) -> Result<Vec<(Role, Built)>> {
        let mut files = Files::unpack(path, scratch.join("files"), Room::SUBMISSION)?;
        let confinement = self.confinement.clone();
        let site =
            Site { clock, confinement: confinement.map(|rules| rules.writing(scratch.path())) };
        // A course site hands over a folder for each student, with their archive in it.
        for depth in 0..=MAX_NESTING {
            let has_source = files.paths.iter().any(|path| names::is_source(path));
            if !has_source && depth < MAX_NESTING && files.unpack_inner()? {
                continue;
            }
            programs.notes.clear();
            self.remove_handed_out(&mut files, programs)?;
            let built = match &self.java {
                Some(java) => java.build(self.recipe, &files, scratch.path(), &site, programs)?,
                None => self.shell(purpose, programs).build(&mut files, &site, programs)?,
            };
            if !is_nothing(&built) {
                let is_whole = built.iter().all(|(_, built)| matches!(built, Built::Ready(_)));
                note_left_out(&files, is_whole, programs);
                return Ok(built);
            }
            if !files.unpack_inner()? {
                break;
            }
        }
        if let Some(what) = files.unread.first() {
            bail!("{what}, which the grader cannot read; unpack it, and grade the folder");
        }
        programs.note(format!(
            "The submission holds no source of {}. Hand in the source files, as a folder or a ZIP file.",
            self.wanted(&self.recipe.roles())
        ));
        note_left_out(&files, false, programs);
        Ok(Vec::new())
    }

    fn shell(&self, purpose: Purpose, programs: &mut Programs) -> Shell<'_> {
        let mut start = Script::default().with("drivers", self.scratch.join("drivers"));
        if purpose == Purpose::Locating {
            start = tools::with_sanitizers(start, &self.scratch.join("sanitizers"));
            programs.stack_signal = Some(Signal::SIGABRT);
        }
        Shell { recipe: self.recipe, libraries: &self.libraries, start }
    }

    /// Takes out each program that would be run, and is the course's own.
    fn remove_handed_out(&self, files: &mut Files, programs: &mut Programs) -> Result<()> {
        let would_be_run = |path: &Path| {
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            let mut patterns = Role::BOTH.iter().flat_map(|&role| self.recipe.sources(role));
            let is_in =
                |command: &str| command.split(['/', '"', '\'', ' ']).any(|word| word == name);
            patterns.any(|pattern| {
                shell::is_named(path, pattern) || shell::is_named(path, &format!("{pattern}.jar"))
            }) || self.java.is_none()
                && self
                    .recipe
                    .roles()
                    .iter()
                    .filter_map(|&role| self.recipe.command(role))
                    .any(|command| is_in(command) && !command.contains("$source"))
        };
        let is_handed_out = |path: &&PathBuf| {
            !self.handed_out.is_empty()
                && would_be_run(path)
                && Fingerprint::of(&files.root.join(path))
                    .is_some_and(|own| self.handed_out.contains(&own))
        };
        for path in Vec::from_iter(files.paths.iter().filter(is_handed_out).cloned()) {
            programs
                .note(format!("{} is the course's own program, and is not graded.", quote(&path)));
            files.remove(&path)?;
        }
        Ok(())
    }

    fn finish(&self, role: Role, built: Built, programs: &mut Programs) -> Program {
        match built {
            Built::NotFound if self.is_any_format => {
                programs.note(format!(
                    "There is no {}, so no file makes the round trip.",
                    self.wanted(&[role])
                ));
                Program::Broken(NO_SOURCE)
            }
            Built::NotFound => {
                let (wanted, role) = (self.wanted(&[role]), role.name());
                programs.note(format!("There is no {wanted}, so the {role} is not scored."));
                Program::Absent
            }
            Built::Failed(words) => {
                let lacks_files = ["does not exist", "cannot find symbol", "No such file"];
                let may_lack = self.libraries.is_empty()
                    && lacks_files.iter().any(|complaint| words.contains(complaint));
                let hint = match &self.confinement {
                    Some(_) if words.contains(sandbox::DENIED) => sandbox::HINT,
                    _ if may_lack => {
                        "\nIf it relies on the course's files, the grader needs them as --lib."
                    }
                    _ => "",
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
}

fn is_nothing(built: &[(Role, Built)]) -> bool {
    built.iter().all(|(_, outcome)| matches!(outcome, Built::NotFound))
}

/// Names what is not there. If all was built, only a source matters.
fn note_left_out(files: &Files, is_whole: bool, programs: &mut Programs) {
    const SHOWN: usize = 3;
    let mut left_out = Vec::from_iter(
        files.left_out.iter().filter(|(path, _)| !is_whole || names::is_source(path)),
    );
    left_out.sort_by_key(|(path, _)| !names::is_source(path));
    for (path, why) in left_out.into_iter().take(SHOWN) {
        programs.note(format!("{} cannot be unpacked ({why}), and is left out.", quote(path)));
    }
}

/// A hidden file may lie among the course's files, which every program gets a copy of.
fn unpack_without(hidden: &[PathBuf], from: &Path, root: PathBuf) -> Result<Files> {
    let (mut files, folder) = (Files::unpack(from, root, Room::SUBMISSION)?, from.canonicalize()?);
    for path in hidden.iter().filter_map(|path| path.canonicalize().ok()) {
        path.strip_prefix(&folder).map_or(Ok(()), |inside| files.remove(inside))?;
    }
    Ok(files)
}

fn built_programs_in(starter: &Path) -> Result<Vec<Fingerprint>> {
    let scratch = Scratch::new()?;
    let mut files = Files::unpack(starter, scratch.join("files"), Room::SUBMISSION)?;
    files.unpack_inner()?;
    Ok(files.paths.iter().filter_map(|path| Fingerprint::of(&files.root.join(path))).collect())
}
