//! Files that appear whole or not at all.
//!
//! A file is written under a temporary name in its own folder, and renamed when it is complete.
//! Until then the old file of that name, if there is one, is untouched.

use crate::messages::quote;
use crate::sameness::{folder_of, temporary_name};
use crate::{cleanup, system};
use anyhow::{Context, Result};
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// What to do about a file that already has an output's name.
#[derive(Clone, Copy, PartialEq)]
pub enum Existing {
    Keep,
    Replace,
}

/// A temporary file, and the name that it is to take. Dropping it removes the file.
pub(crate) struct Staged {
    temporary: PathBuf,
    pub path: PathBuf,
    existing: Existing,
}

impl Staged {
    pub(crate) fn create(path: &Path, existing: Existing) -> io::Result<(Self, File)> {
        let temporary = folder_of(path).join(temporary_name());
        let mut litter = cleanup::lock();
        let file = system::create_private(&temporary)?;
        litter.paths.push(temporary.clone());
        Ok((Self { temporary, path: path.to_owned(), existing }, file))
    }

    fn rename(&self) -> io::Result<()> {
        match self.existing {
            Existing::Replace => system::rename(&self.temporary, &self.path),
            Existing::Keep => rename_unless_taken(&self.temporary, &self.path),
        }
    }

    /// Renames the file, but keeps what it replaces under a temporary name, which it returns.
    fn rename_undoably(&self) -> io::Result<Option<PathBuf>> {
        let is_in_the_way = self.path.symlink_metadata().is_ok_and(|metadata| !metadata.is_dir());
        if self.existing == Existing::Keep || !is_in_the_way {
            return self.rename().map(|()| None);
        }
        let old = folder_of(&self.path).join(temporary_name());
        system::rename(&self.path, &old)?;
        self.rename().inspect_err(|_| drop(system::rename(&old, &self.path)))?;
        Ok(Some(old))
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        let _ = system::remove_file(&self.temporary);
    }
}

fn rename_unless_taken(from: &Path, to: &Path) -> io::Result<()> {
    // On Windows this way would clear the file's attributes.
    #[cfg(unix)]
    {
        let mut from = tempfile::TempPath::try_from_path(from)?;
        from.disable_cleanup(true);
        match from.persist_noclobber(to) {
            Err(failure) if failure.error.kind() != ErrorKind::AlreadyExists => {}
            result => return result.map_err(|failure| failure.error),
        }
    }
    // A disk that has neither such a rename nor hard links can still reserve a name.
    drop(system::create_private(to).map_err(|error| match to.is_dir() {
        true => ErrorKind::AlreadyExists.into(),
        false => error,
    })?);
    system::rename(from, to).inspect_err(|_| drop(system::remove_file(to)))
}

/// Gives all of `files` their names, or none. The first is renamed last.
pub(crate) fn rename_all(files: &[Staged]) -> Result<()> {
    let mut litter = cleanup::lock();
    rename_from_the_back(files)?;
    litter.paths.retain(|path| files.iter().all(|file| file.temporary != *path));
    Ok(())
}

fn rename_from_the_back(files: &[Staged]) -> Result<()> {
    let Some((last, others)) = files.split_last() else { return Ok(()) };
    let failed = || format!("{}: cannot create", quote(&last.path));
    if others.is_empty() {
        return last.rename().with_context(failed);
    }
    let old = last.rename_undoably().with_context(failed)?;
    let result = rename_from_the_back(others);
    let _ = match (&result, old) {
        (Ok(()), None) => Ok(()),
        (Ok(()), Some(old)) => system::remove_file(old),
        (Err(_), None) => system::remove_file(&last.path),
        (Err(_), Some(old)) => system::rename(old, &last.path),
    };
    result
}
