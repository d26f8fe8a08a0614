//! Building with a recipe's own commands.

use super::unpack::Files;
use super::{Builder, Built, Programs, includes, run_build};
use crate::clock::Clock;
use crate::process::{Script, require_first_word};
use crate::recipe::Recipe;
use crate::role::Role;
use anyhow::Result;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

pub(crate) fn require_tools(recipe: &Recipe) -> Result<()> {
    let commands = Role::BOTH.into_iter().filter_map(|role| recipe.command(role));
    recipe.build.iter().map(String::as_str).chain(commands).try_for_each(require_first_word)
}

/// Builds each program in the folder that holds its source.
pub(super) fn build(
    builder: &Builder,
    files: &Files,
    clock: &Clock,
    programs: &mut Programs,
) -> Result<Vec<(Role, Built)>> {
    let (mut by_folder, mut roles) = (BTreeMap::new(), Vec::new());
    for role in builder.recipe.roles() {
        let Some(source) = find(files, builder.recipe.sources(role)) else {
            roles.push((role, Built::NotFound));
            continue;
        };
        let source = files.root.join(source);
        let folder = source.parent().unwrap_or(&files.root).to_owned();
        let start = Script::default().with("folder", &folder).with("source", source);
        let start = start.with("drivers", builder.scratch.join("drivers"));
        if !by_folder.contains_key(&folder) {
            add_libraries(&builder.libraries, &folder)?;
            includes::gather(&folder, files, &builder.libraries)?;
            let failure = try_each_build(&builder.recipe.build, &start, &folder, clock, programs)?;
            by_folder.insert(folder.clone(), failure);
        }
        roles.push((role, by_folder[&folder].clone().map_or(Built::Ready(start), Built::Failed)));
    }
    Ok(roles)
}

/// The shallowest file with the first of `patterns` that any has. Without patterns, any but a ZIP file.
fn find<'a>(files: &'a Files, patterns: &[String]) -> Option<&'a PathBuf> {
    if patterns.is_empty() {
        return files.paths.iter().find(|path| !super::unpack::has_extension(path, "zip"));
    }
    patterns.iter().find_map(|pattern| {
        let pattern = pattern.to_lowercase();
        files.paths.iter().find(|path| {
            let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
            pattern.strip_prefix('*').map_or(name == pattern, |ending| name.ends_with(ending))
        })
    })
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

/// Stops at the first command that works. If none does, gives the first one's words.
fn try_each_build(
    commands: &[String],
    start: &Script,
    folder: &Path,
    clock: &Clock,
    programs: &mut Programs,
) -> Result<Option<String>> {
    let mut first_failure = None;
    for command in commands {
        match run_build(&Script { text: command.clone(), ..start.clone() }, folder, clock)? {
            Some(words) => drop(first_failure.get_or_insert(words)),
            None => {
                if let Some(words) = first_failure {
                    programs.note(format!("It does not build as it is, so the recipe's other way was used. That costs nothing.\n{words}"));
                }
                return Ok(None);
            }
        }
    }
    Ok(first_failure)
}
