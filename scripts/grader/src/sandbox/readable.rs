//! Turning what must not be read into what may be. Landlock can only allow.

use crate::scratch;
use std::collections::BTreeSet;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

/// The fewest paths that cover all but `secrets` and the scratch folders, as things are now.
///
/// Those are the entries of each folder on the way to a secret, but for the way itself.
pub(super) fn all_but(secrets: &[PathBuf]) -> Vec<PathBuf> {
    let secrets = BTreeSet::from_iter(secrets.iter().filter_map(|path| resolved(path)));
    let temporary = resolved(&std::env::temp_dir());
    let parents = secrets.iter().filter_map(|path| path.parent()).chain(temporary.as_deref());
    let on_the_way = BTreeSet::from_iter(parents.flat_map(Path::ancestors));
    // A right belongs to the file, so a second name of a secret would open it.
    let identity = |path: &Path| path.symlink_metadata().map(|file| (file.dev(), file.ino())).ok();
    let identities = BTreeSet::from_iter(secrets.iter().filter_map(|path| identity(path)));

    let is_readable = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().as_encoded_bytes();
        let is_scratch =
            path.parent() == temporary.as_deref() && name.starts_with(scratch::PREFIX.as_bytes());
        // What a link leads to is judged where it lies.
        !(is_scratch
            || path.is_symlink()
            || on_the_way.contains(path.as_path())
            || path.ancestors().any(|folder| secrets.contains(folder))
            || identity(path).is_some_and(|identity| identities.contains(&identity)))
    };
    let entries = on_the_way.iter().filter_map(|folder| folder.read_dir().ok()).flatten();
    entries.flatten().map(|entry| entry.path()).filter(is_readable).collect()
}

/// The path without links, even if its end does not exist yet.
fn resolved(path: &Path) -> Option<PathBuf> {
    let whole = std::path::absolute(path).ok()?;
    whole.ancestors().find_map(|start| {
        let mut real = start.canonicalize().ok()?;
        real.extend(whole.strip_prefix(start).ok()?);
        Some(real)
    })
}
