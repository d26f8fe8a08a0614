//! Finding out which names a file system takes for the same.
//!
//! Only it knows whether case counts, or the form of an accent, and on some disks no inode number
//! tells. So it is asked: the names are tried out in an empty folder inside the real one.

use crate::cleanup;
use crate::system::{self, Identity};
use std::collections::HashSet;
use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

pub(crate) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A name for something of ours that is about to be renamed or removed.
pub(crate) fn temporary_name() -> String {
    format!(".huff-{:012x}.tmp", fastrand::u64(..1 << 48))
}

/// A set of names. Dropping it removes what it made.
pub(crate) struct Trial {
    /// The same in every folder, so that two spellings of one folder lead to one place.
    folder_name: String,
    folders: Vec<PathBuf>,
    /// For where no folder can be made: the names, with case ignored to be on the safe side.
    folded: HashSet<(PathBuf, String)>,
}

impl Trial {
    pub(crate) fn new() -> Self {
        Self { folder_name: temporary_name(), folders: Vec::new(), folded: HashSet::new() }
    }

    /// Adds `path`. False if it is there already, in any spelling.
    pub(crate) fn claim(&mut self, path: &Path) -> bool {
        self.try_claim(path).unwrap_or_else(|is_new_when_folded| is_new_when_folded)
    }

    /// The file system's answer, or else a guess.
    fn try_claim(&mut self, path: &Path) -> Result<bool, bool> {
        let guess = self.folded.insert(fold(path));
        let folder = folder_of(path).join(&self.folder_name);
        let mut litter = cleanup::lock();
        if fs::create_dir(&folder).is_ok() {
            litter.paths.push(folder.clone());
            self.folders.push(folder);
        }
        match File::create_new(self.stand_in(path)) {
            Ok(_) => Ok(true),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(false),
            Err(_) => Err(guess),
        }
    }

    fn stand_in(&self, path: &Path) -> PathBuf {
        folder_of(path).join(&self.folder_name).join(path.file_name().unwrap_or_default())
    }
}

impl Drop for Trial {
    fn drop(&mut self) {
        for folder in &self.folders {
            let _ = fs::remove_dir_all(folder);
        }
    }
}

fn fold(path: &Path) -> (PathBuf, String) {
    let folder = folder_of(path);
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    (folder.canonicalize().unwrap_or_else(|_| folder.to_owned()), name)
}

/// Whether both are one name. Only the folder of `output` is written to.
pub(crate) fn is_same_name(output: &Path, other: &Path) -> bool {
    let mut trial = Trial::new();
    match trial.try_claim(output) {
        Ok(_) => trial.stand_in(other).exists(),
        Err(_) => fold(output) == fold(other),
    }
}

/// All that is known of where an existing file is.
#[derive(Default)]
pub(crate) struct Place {
    pub identity: Option<Identity>,
    /// The name of a regular file, with links followed.
    pub path: Option<PathBuf>,
}

impl Place {
    pub(crate) fn at(path: &Path) -> Self {
        // Not every disk on Windows can give a canonical name.
        let real = || path.canonicalize().unwrap_or_else(|_| path.to_owned());
        Self { identity: system::identity_at(path), path: is_regular(path).then(real) }
    }

    pub(crate) fn of(file: &File) -> Self {
        let path = system::regular_metadata(file).and_then(|_| system::path_of(file));
        Self { identity: system::identity(file), path }
    }

    pub(crate) fn has_identity_of(&self, other: &Self) -> bool {
        self.identity.is_some() && self.identity == other.identity
    }
}

fn is_regular(path: &Path) -> bool {
    !(cfg!(windows) && system::is_stream(path)) && path.is_file()
}
