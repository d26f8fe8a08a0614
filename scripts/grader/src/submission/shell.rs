//! Building with a recipe's own commands.

use super::archive::is_archive;
use super::files::Files;
use super::includes;
use super::names::{is_makefile, is_source};
use super::products::{Fingerprint, clear_stale};
use super::programs::{Built, Programs};
use super::site::{Outcome, Site};
use crate::process::{Script, expand, require_first_word, uses};
use crate::recipe::Recipe;
use crate::role::Role;
use crate::sources::Source;
use anyhow::Result;
use huff_cli::quote;
use huff_core::text;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// How many sources are kept for finding a crash in.
const MAX_SOURCES: usize = 200;

pub(crate) fn require_tools(recipe: &Recipe) -> Result<()> {
    recipe.commands().try_for_each(|(_, command)| require_first_word(command))
}

/// What is the same for every submission.
pub(super) struct Shell<'a> {
    pub recipe: &'a Recipe,
    pub libraries: &'a [Files],
    /// The start of every script.
    pub start: Script,
}

impl Shell<'_> {
    /// Builds each program in the folder that holds its source.
    pub(super) fn build(
        &self,
        files: &mut Files,
        site: &Site,
        programs: &mut Programs,
    ) -> Result<Vec<(Role, Built)>> {
        let roles = self.recipe.roles();
        let entries = Vec::from_iter(roles.iter().map(|&role| self.find(role, files, programs)));
        // A build runs the student's code, so the grader writes among these files only before it.
        self.prepare(&Vec::from_iter(entries.iter().flatten().cloned()), files)?;
        let mut starts = Vec::new();
        for (&role, entry) in roles.iter().zip(&entries) {
            starts.push(entry.as_ref().map(|entry| self.start(role, entry, files, programs)));
        }

        let names_its_program =
            |command: &String| uses(command, "source") || uses(command, "program");
        let is_built_alone = self.recipe.build.iter().any(names_its_program);
        let (mut failures, mut built) = (BTreeMap::new(), Vec::new());
        for ((role, entry), start) in roles.into_iter().zip(entries).zip(starts) {
            let Some((entry, start)) = entry.zip(start) else {
                built.push((role, Built::NotFound));
                continue;
            };
            let folder = folder_of(&entry, files);
            let job = (folder.clone(), is_built_alone.then(|| (entry, self.recipe.program(role))));
            if !failures.contains_key(&job) {
                failures.insert(job.clone(), self.try_each_build(&start, &folder, site, programs)?);
            }
            built.push((role, failures[&job].clone().map_or(Built::Ready(start), Built::Failed)));
        }
        Ok(built)
    }

    /// The first file with the first of the recipe's names that any has. Without names, any file.
    fn find(&self, role: Role, files: &Files, programs: &mut Programs) -> Option<PathBuf> {
        let patterns = self.recipe.sources(role);
        if patterns.is_empty() {
            return files.paths.iter().find(|path| !is_archive(path)).cloned();
        }
        let with_pattern =
            |pattern: &String| files.paths.iter().find(|path| is_named(path, pattern));
        let Some(entry) = patterns.iter().find_map(with_pattern) else {
            return self.makefile_of(role, files);
        };
        let name = entry.file_name()?.to_string_lossy();
        let content = |path: &Path| fs::read(files.root.join(path)).ok();
        let mut namesakes = files.paths.iter().filter(|path| is_named(path, &name));
        if namesakes.any(|other| other != entry && content(other) != content(entry)) {
            let (name, entry) = (quote(&*name), quote(entry));
            programs.note(format!("Several files are called {name}; {entry} is graded."));
        }
        Some(entry.clone())
    }

    /// A handout names the program, and a student may make it of sources with other names.
    fn makefile_of(&self, role: Role, files: &Files) -> Option<PathBuf> {
        self.recipe.build.iter().find(|command| uses(command, "program"))?;
        let program = self.recipe.program(role);
        let has_its_rule = |path: &&PathBuf| {
            let rules = text::decode(&fs::read(files.root.join(path)).unwrap_or_default());
            let is_rule = |line: &str| {
                line.split_once(':').is_some_and(|(target, _)| target.trim() == program)
            };
            rules.lines().any(is_rule) && !rules.contains(&format!("{program}."))
        };
        files.paths.iter().filter(|path| is_makefile(path)).find(has_its_rule).cloned()
    }

    fn prepare(&self, entries: &[PathBuf], files: &mut Files) -> Result<()> {
        if !self.recipe.build.is_empty() && !entries.is_empty() {
            let has_names = Role::BOTH.iter().any(|&role| !self.recipe.sources(role).is_empty());
            clear_stale(files, if has_names { entries } else { &[] })?;
        }
        for entry in entries {
            let folder = folder_of(entry, files);
            add_libraries(self.libraries, &folder)?;
            includes::gather(&folder, files, self.libraries)?;
        }
        Ok(())
    }

    /// The script that the build and the steps of `role` start from.
    fn start(&self, role: Role, entry: &Path, files: &Files, programs: &mut Programs) -> Script {
        let (source, program) = (files.root.join(entry), self.recipe.program(role));
        let name = quote(entry.file_name().unwrap_or_default());
        if !self.recipe.sources(role).is_empty() {
            programs
                .prebuilt
                .extend(Fingerprint::of(&source).map(|fingerprint| (fingerprint, name.clone())));
        }
        programs.sources[role as usize] = sources_beside(entry, files);
        let typed = [("folder", "."), ("source", &name), ("program", program)];
        programs.commands[role as usize] =
            self.recipe.command(role).map(|command| expand(command, &typed));
        let start = self.start.clone().with("folder", folder_of(entry, files));
        start.with("source", source).with("program", program)
    }

    /// Stops at the first command that works. If none does, gives the first one's words.
    fn try_each_build(
        &self,
        start: &Script,
        folder: &Path,
        site: &Site,
        programs: &mut Programs,
    ) -> Result<Option<String>> {
        let mut failed: Vec<Outcome> = Vec::new();
        for command in &self.recipe.build {
            let mut outcome =
                site.run(&Script { text: command.clone(), ..start.clone() }, folder)?;
            programs.warnings.append(&mut outcome.warnings);
            if outcome.failure.is_some() {
                failed.push(outcome);
                continue;
            }
            const OTHER_WAY: &str = "It does not build as it is, so the recipe's other way was used. That costs nothing.";
            let is_said = programs.notes.iter().any(|note| note.starts_with(OTHER_WAY));
            if let Some(words) =
                failed.first().and_then(|first| first.failure.as_ref()).filter(|_| !is_said)
            {
                programs.note(format!("{OTHER_WAY}\n{words}"));
            }
            return Ok(None);
        }
        // A way that lacks a tool says nothing of the submission.
        let telling = failed.iter().find(|outcome| outcome.require_its_tools().is_ok());
        let Some(outcome) = telling.or(failed.first()) else { return Ok(None) };
        outcome.require_its_tools()?;
        Ok(outcome.failure.clone())
    }
}

/// Whether a file has the name `pattern`, in upper or lower case, or the ending of `*.ext`.
pub(super) fn is_named(path: &Path, pattern: &str) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    let pattern = pattern.to_lowercase();
    pattern.strip_prefix('*').map_or(name == pattern, |ending| name.ends_with(ending))
}

fn folder_of(entry: &Path, files: &Files) -> PathBuf {
    files.root.join(entry).parent().unwrap_or(&files.root).to_owned()
}

/// The sources in the folder of `entry` and under it.
fn sources_beside(entry: &Path, files: &Files) -> Vec<Source> {
    let folder = entry.parent().unwrap_or(entry);
    let read = |path: &PathBuf| {
        Some(Source {
            name: path.file_name()?.to_str()?.to_owned(),
            path: quote(path),
            text: text::decode(&fs::read(files.root.join(path)).ok()?),
        })
    };
    let paths = files.paths.iter().filter(|path| path.starts_with(folder) && is_source(path));
    paths.filter_map(read).take(MAX_SOURCES).collect()
}

/// Puts the course's files beside the student's, which win.
fn add_libraries(libraries: &[Files], folder: &Path) -> Result<()> {
    for library in libraries {
        for path in &library.paths {
            let target = folder.join(path.strip_prefix(&library.wrapper)?);
            // The student may have a file where the course has a folder.
            if !target.exists()
                && target.parent().is_some_and(|parent| fs::create_dir_all(parent).is_ok())
            {
                fs::copy(library.root.join(path), target)?;
            }
        }
    }
    Ok(())
}
