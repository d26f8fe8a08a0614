//! `--failures`: each smallest failing input, with the files and the command to try it again.

use super::{open, refuse_to_overwrite, save as save_file};
use crate::experiments::{Lead, Retry};
use crate::role::Role;
use crate::submission::{Files, Room};
use anyhow::{Context, Result};
use huff_cli::{Target, quote};
use std::fs;
use std::path::Path;

/// The endings of the files that a role may have.
const ENDINGS: [&str; 6] = ["input", "compressed", "side", "output", "expected", "sh"];

/// Fills one submission's `folder`. What an earlier run put there is removed.
pub(crate) fn save(folder: &Path, leads: &[Lead], retry: &Retry) -> Result<()> {
    let path_of = |role: Role, ending: &str| folder.join(format!("{}.{ending}", role.name()));
    let is_an_input =
        |path: &Path| refuse_to_overwrite(&Target::Path(path.to_owned()), retry.args.inputs());
    for path in Role::BOTH.into_iter().flat_map(|role| ENDINGS.map(|ending| path_of(role, ending)))
    {
        if path.is_file() && is_an_input(&path).is_ok() {
            fs::remove_file(&path).with_context(|| format!("{}: cannot replace", quote(&path)))?;
        }
    }
    if leads.is_empty() {
        return Ok(());
    }
    fs::create_dir_all(folder).with_context(|| format!("{}: cannot create", quote(folder)))?;
    let mut copy = None;
    if let Some(submission) = retry.submission.filter(|submission| submission.is_temporary) {
        let path = copy.insert(folder.join("submission"));
        let _ = fs::remove_dir_all(&path);
        Files::unpack(&submission.path, path.clone(), Room::SUBMISSION)
            .with_context(|| quote(&path))?;
    }
    for lead in leads {
        let script = retry.script(&path_of(lead.role, "input"), copy.as_deref())?;
        let files = lead.files.iter().map(|(ending, bytes)| (*ending, bytes));
        for (ending, bytes) in files.chain([("sh", &script)]) {
            let path = path_of(lead.role, ending);
            is_an_input(&path)?;
            save_file(open(&Target::Path(path))?, bytes)?;
        }
    }
    Ok(())
}
