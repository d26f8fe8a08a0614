//! A folder for one step of a submission.

use anyhow::{Context, Result};
use huff_cli::cleanup;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

/// Removed when it is dropped, or when a signal ends the run.
pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Result<Self> {
        let mut litter = cleanup::lock();
        let folder = tempfile::Builder::new().prefix("huff-grade-").tempdir();
        let folder = folder.context("cannot make a scratch folder (TMPDIR names the place)")?;
        litter.paths.push(folder.path().to_owned());
        Ok(Self(folder))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn join(&self, name: impl AsRef<Path>) -> PathBuf {
        self.path().join(name)
    }

    /// How many bytes the files in it hold, counting a block for each so that a flood of empty
    /// ones shows too.
    pub fn size(&self) -> u64 {
        let (mut size, mut folders) = (0, vec![self.path().to_owned()]);
        while let Some(folder) = folders.pop() {
            for entry in folder.read_dir().into_iter().flatten().flatten() {
                let Ok(metadata) = entry.metadata() else { continue };
                size += metadata.len().max(4096);
                folders.extend(metadata.is_dir().then(|| entry.path()));
            }
        }
        size
    }
}
