//! The marks as text, as a gradebook, and for Gradescope.

pub(crate) mod failures;
pub(crate) mod gradebook;
pub(crate) mod gradescope;
pub(crate) mod table;

use anyhow::{Context, Result, bail};
use huff_cli::{Durability, Existing, Input, Output, Target};
use std::io::Write;
use std::path::PathBuf;

/// Fails if `target` is one of `inputs`, under any name.
pub(crate) fn refuse_to_overwrite<'a>(
    target: &Target,
    inputs: impl IntoIterator<Item = &'a PathBuf>,
) -> Result<()> {
    let mut files =
        inputs.into_iter().filter(|path| path.is_file()).filter_map(|path| Input::open(path).ok());
    if files.any(|file| Output::would_overwrite(target, &file)) {
        bail!(
            "{}: is one of the files to grade on, or another output; choose another name",
            target.name()
        );
    }
    Ok(())
}

pub(crate) fn open(target: &Target) -> Result<Output> {
    Output::open(target, Existing::Replace, &[])
}

/// Makes `bytes` appear whole, in place of what was there.
pub(crate) fn save(mut file: Output, bytes: &[u8]) -> Result<()> {
    file.write_all(bytes).with_context(|| file.name.clone())?;
    Output::commit_all(vec![file], None, Durability::Cached)
}
