//! Folders that last for one step, or one submission.

use anyhow::{Context, Result};
use huff_cli::cleanup;
use std::fs;
use std::path::{Path, PathBuf};
use tempfile::TempDir;
use walkdir::WalkDir;

/// How the name of every scratch folder starts.
pub(crate) const PREFIX: &str = "huff-grade-";

/// Removed when it is dropped, or when a signal ends the run.
pub(crate) struct Scratch(TempDir);

impl Scratch {
    pub(crate) fn new() -> Result<Self> {
        let mut litter = cleanup::lock();
        let folder = tempfile::Builder::new().prefix(PREFIX).tempdir();
        let folder = folder.context("cannot make a scratch folder (TMPDIR names the place)")?;
        litter.paths.push(folder.path().to_owned());
        Ok(Self(folder))
    }

    pub(crate) fn path(&self) -> &Path {
        self.0.path()
    }

    pub(crate) fn join(&self, name: impl AsRef<Path>) -> PathBuf {
        self.path().join(name)
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(self.path());
        cleanup::lock().paths.retain(|path| path != self.path());
    }
}

/// How many bytes the files in it hold, counting a block for each so that a flood of empty ones
/// shows too.
pub(crate) fn size_of_folder(folder: &Path) -> u64 {
    let entries = WalkDir::new(folder).min_depth(1).into_iter().flatten();
    entries.filter_map(|entry| entry.metadata().ok()).map(|metadata| metadata.len().max(4096)).sum()
}

/// Writes a file, and the folders that lead to it.
pub(crate) fn write_with_folders(path: &Path, bytes: impl AsRef<[u8]>) -> std::io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(path, bytes)
}
