//! A private copy of a folder, a ZIP file or a single file.

use anyhow::{Context, Result, bail};
use huff_cli::quote;
use std::ffi::OsStr;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Read};
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::{Component, Path, PathBuf};
use walkdir::WalkDir;
use zip::ZipArchive;

pub(crate) const MAX_BYTES: u64 = 256 << 20;
const MAX_FILES: usize = 20_000;
/// In a folder, a larger file is the student's test data, and is left behind.
const MAX_SOURCE_LEN: u64 = 16 << 20;

/// What is wrong with a submission as it was handed in, and what to do.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Refusal(String);

/// Whether a name is one that systems and tools leave in a folder.
pub(crate) fn is_junk(name: &OsStr) -> bool {
    name.as_encoded_bytes().starts_with(b".") || name == "__MACOSX"
}

pub(crate) struct Files {
    pub root: PathBuf,
    /// From the root, the shallowest first.
    pub paths: Vec<PathBuf>,
    /// The one folder that a ZIP file often has around all that it holds. Otherwise empty.
    pub wrapper: PathBuf,
    bytes: u64,
}

impl Files {
    /// Copies `from` into the new folder `root`. Links are left out, since they could lead anywhere.
    pub(crate) fn unpack(from: &Path, root: PathBuf) -> Result<Self> {
        let metadata = fs::metadata(from)?;
        fs::create_dir(&root)?;
        let mut files = Self { root, paths: Vec::new(), wrapper: PathBuf::new(), bytes: 0 };
        if metadata.is_dir() {
            files.add_folder(from)?;
        } else if !metadata.is_file() {
            bail!("is neither a folder nor a regular file; name a folder or a ZIP file");
        } else if has_extension(from, "zip") {
            files.add_zip(File::open(from)?, Path::new(""))?;
            files.wrapper = files.only_folder().unwrap_or_default();
        } else {
            files.add(from.file_name().unwrap_or_default().as_ref(), 0, File::open(from)?)?;
        }
        files.sort();
        Ok(files)
    }

    /// Unpacks the ZIP files that it holds. False if there are none.
    pub(crate) fn unpack_inner(&mut self) -> Result<bool> {
        let before = self.paths.len();
        for path in Vec::from_iter(self.with_extension("zip").cloned()) {
            let file = File::open(self.root.join(&path))?;
            // Boston College's compressed files have this extension too.
            if ZipArchive::new(&file).is_ok() {
                self.add_zip(file, &path.with_extension("unzipped"))?;
            }
        }
        self.sort();
        Ok(self.paths.len() > before)
    }

    pub(crate) fn with_extension(&self, extension: &str) -> impl Iterator<Item = &PathBuf> {
        self.paths.iter().filter(move |path| has_extension(path, extension))
    }

    fn only_folder(&self) -> Option<PathBuf> {
        let top = self.paths.first()?.parent()?.iter().next()?;
        self.paths.iter().all(|path| path.starts_with(top)).then(|| top.into())
    }

    fn sort(&mut self) {
        self.paths.sort_by_cached_key(|path| (path.components().count(), path.clone()));
        self.paths.dedup();
    }

    fn add_folder(&mut self, folder: &Path) -> Result<()> {
        // The scratch folder may lie inside the submission.
        let copy = self.root.canonicalize()?;
        let folder = folder.canonicalize()?;
        let walk = WalkDir::new(&folder).min_depth(1).into_iter();
        for entry in walk.filter_entry(|entry| !is_junk(entry.file_name()) && entry.path() != copy)
        {
            let entry = entry?;
            let metadata = entry.metadata()?;
            if metadata.is_file() && metadata.len() <= MAX_SOURCE_LEN {
                let file = File::open(entry.path()).with_context(|| quote(entry.path()))?;
                self.add(entry.path().strip_prefix(&folder)?, metadata.permissions().mode(), file)?;
            }
        }
        Ok(())
    }

    fn add_zip(&mut self, file: File, folder: &Path) -> Result<()> {
        let unreadable = |why: &dyn std::fmt::Display| {
            Refusal(format!(
                "cannot be unpacked ({}); make a plain ZIP file of it again",
                quote(why.to_string())
            ))
        };
        let mut archive = ZipArchive::new(file).map_err(|error| unreadable(&error))?;
        if archive.len() > 5 * MAX_FILES
            || archive.decompressed_size().is_some_and(|size| size > MAX_BYTES.into())
        {
            bail!(too_large());
        }
        for index in 0..archive.len() {
            let entry = archive.by_index(index).map_err(|error| unreadable(&error))?;
            // Some programs on Windows write its own separator.
            let name = entry.name().map_err(|error| unreadable(&error))?.replace('\\', "/");
            let path = inside(&name)?;
            if name.ends_with('/') || !entry.is_file() || path.iter().any(is_junk) {
                continue;
            }
            let mode = entry.unix_mode().unwrap_or(0);
            self.add(&folder.join(path), mode, entry).map_err(|error| {
                match error.downcast_ref() {
                    Some(cause) if !is_our_disk(cause) => unreadable(cause).into(),
                    _ => error,
                }
            })?;
        }
        Ok(())
    }

    /// The bytes are counted as they come, because a ZIP file can lie about them.
    fn add(&mut self, path: &Path, mode: u32, content: impl Read) -> Result<()> {
        let target = self.root.join(path);
        target.parent().map_or(Ok(()), fs::create_dir_all)?;
        let mut options = OpenOptions::new();
        let mut file = options
            .write(true)
            .create(true)
            .truncate(true)
            .mode(0o600 | mode & 0o100)
            .open(target)?;
        self.bytes += io::copy(&mut content.take(MAX_BYTES - self.bytes + 1), &mut file)?;
        self.paths.push(path.to_owned());
        if self.bytes > MAX_BYTES || self.paths.len() > MAX_FILES {
            bail!(too_large());
        }
        Ok(())
    }
}

pub(crate) fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

fn is_our_disk(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded)
}

fn too_large() -> Refusal {
    let mebibytes = MAX_BYTES >> 20;
    Refusal(format!(
        "holds more than {mebibytes} MiB or {MAX_FILES} files; leave out all but the sources"
    ))
}

/// The path of a ZIP file's entry, unless it leads out of the folder.
fn inside(name: &str) -> Result<PathBuf, Refusal> {
    let mut path = PathBuf::new();
    for part in Path::new(name).components() {
        match part {
            Component::Normal(part) => path.push(part),
            Component::CurDir => {}
            Component::RootDir if name == "/" => {}
            _ => {
                let name = quote(name);
                return Err(Refusal(format!(
                    "holds {name}, which lies outside its folder; zip the folder itself"
                )));
            }
        }
    }
    Ok(path)
}
