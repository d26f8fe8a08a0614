//! Only Linux has Landlock.

use anyhow::{Result, bail};
use std::path::PathBuf;

pub(super) fn gaps() -> Option<Vec<&'static str>> {
    None
}

pub(super) fn confine_thread<'a>(
    _readable: impl Iterator<Item = &'a PathBuf>,
    _writable: &[PathBuf],
) -> Result<()> {
    bail!("this system has no Landlock")
}
