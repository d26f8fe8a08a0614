//! A private copy of a folder, an archive or a single file.
//!
//! A file that cannot be copied is left out, since a report or a test must not cost a student the mark.

use super::archive::{self, Entry, Kind, Unreadable, has_extension, is_archive};
use super::names::{inside, is_junk, is_source};
use anyhow::{Context, Result, bail};
use huff_cli::quote;
use std::cmp::Reverse;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Read};
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};
use walkdir::WalkDir;

/// In a folder, a larger file is the student's test data.
const MAX_LOOSE_LEN: u64 = 16 << 20;
/// A smaller file may be one that a build needs, whatever its name.
const SMALL_LEN: u64 = 8 << 10;

/// How much is copied. Half of it is kept for the sources.
#[derive(Clone, Copy)]
pub(crate) struct Room {
    pub bytes: u64,
    files: usize,
}

impl Room {
    pub(crate) const SUBMISSION: Self = Self { bytes: 256 << 20, files: 20_000 };
    pub(crate) const CLASS: Self = Self { bytes: 32 << 30, files: 1_000_000 };
}

/// What is wrong with a submission as it was handed in, and what to do.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Refusal(String);

/// An archive among the files.
struct Inner {
    path: PathBuf,
    /// One in a folder is read where it lies, so it may have any size.
    location: PathBuf,
}

pub(crate) struct Files {
    pub root: PathBuf,
    /// From the root. Those of the latest inner archive come first, and of equals the shallowest.
    pub paths: Vec<PathBuf>,
    /// The one folder that an archive often has around all that it holds. Otherwise empty.
    pub wrapper: PathBuf,
    /// The files that are not here, each with the reason.
    pub left_out: Vec<(PathBuf, String)>,
    /// The inner archives of a kind that the grader cannot read.
    pub unread: Vec<String>,
    packed: Vec<Inner>,
    /// The folders of the inner archives, the latest first.
    versions: Vec<PathBuf>,
    room: Room,
    bytes: u64,
}

impl Files {
    /// Copies `from` into the new folder `root`. Links are left out, since they could lead anywhere.
    pub(crate) fn unpack(from: &Path, root: PathBuf, room: Room) -> Result<Self> {
        let metadata = fs::metadata(from)?;
        fs::create_dir(&root)?;
        let mut files = Self {
            root,
            paths: Vec::new(),
            wrapper: PathBuf::new(),
            left_out: Vec::new(),
            unread: Vec::new(),
            packed: Vec::new(),
            versions: Vec::new(),
            room,
            bytes: 0,
        };
        if metadata.is_dir() {
            files.add_folder(from)?;
        } else if !metadata.is_file() {
            bail!("is neither a folder nor a regular file; name a folder or a ZIP file");
        } else if is_archive(from) {
            files.add_outer_archive(File::open(from)?)?;
            files.wrapper = files.only_folder().unwrap_or_default();
        } else {
            files.add_file(from.file_name().unwrap_or_default().as_ref(), from, room.bytes)?;
        }
        files.sort();
        Ok(files)
    }

    /// Unpacks the archives that it holds. False if that adds nothing.
    pub(crate) fn unpack_inner(&mut self) -> Result<bool> {
        let before = self.paths.len();
        let mut versions = Vec::new();
        for Inner { path, location } in std::mem::take(&mut self.packed) {
            let file = File::open(location)?;
            let mut folder = path.clone().into_os_string();
            folder.push(".unpacked");
            match Kind::of(&file) {
                // Boston College's compressed files are called `.zip` too.
                None => {}
                Some(Kind::Other(name)) => {
                    self.unread.push(format!("{} is a {name} file", quote(path)))
                }
                Some(kind) => match self.add_archive(kind, file, folder.as_ref()) {
                    Ok(time) => versions.push((time, PathBuf::from(folder))),
                    Err(error) if error.is::<Unreadable>() => {
                        self.left_out.push((path, error.to_string()));
                    }
                    Err(error) => return Err(error),
                },
            }
        }
        // Of `hw.zip` and `hw_final.zip`, with files of the same age, the longer name came later.
        versions.sort_by_key(|(time, folder)| {
            Reverse((*time, folder.as_os_str().len(), folder.clone()))
        });
        self.versions.splice(..0, versions.into_iter().map(|(_, folder)| folder));
        self.sort();
        Ok(self.paths.len() > before)
    }

    /// The place, from the latest on, of the inner archive that `path` is from.
    pub(crate) fn version_of(&self, path: &Path) -> usize {
        let place = self.versions.iter().position(|folder| path.starts_with(folder));
        place.unwrap_or(self.versions.len())
    }

    pub(crate) fn with_extension(&self, extension: &str) -> impl Iterator<Item = &PathBuf> {
        self.paths.iter().filter(move |path| has_extension(path, extension))
    }

    pub(crate) fn remove(&mut self, path: &Path) -> io::Result<()> {
        self.packed.retain(|inner| inner.path != path);
        let Some(index) = self.paths.iter().position(|other| other == path) else { return Ok(()) };
        fs::remove_file(self.root.join(self.paths.remove(index)))
    }

    fn only_folder(&self) -> Option<PathBuf> {
        let top = self.paths.first()?.parent()?.iter().next()?;
        self.paths.iter().all(|path| path.starts_with(top)).then(|| top.into())
    }

    fn sort(&mut self) {
        let mut paths = std::mem::take(&mut self.paths);
        paths.sort_by_cached_key(|path| (self.version_of(path), path.iter().count(), path.clone()));
        paths.dedup();
        self.paths = paths;
    }

    fn add_folder(&mut self, folder: &Path) -> Result<()> {
        // The scratch folder may lie inside the submission.
        let copy = self.root.canonicalize()?;
        let folder = folder.canonicalize()?;
        let walk = WalkDir::new(&folder).min_depth(1).sort_by_file_name().into_iter();
        for entry in walk.filter_entry(|entry| !is_junk(entry.file_name()) && entry.path() != copy)
        {
            let entry = entry?;
            if entry.file_type().is_file() {
                self.add_file(entry.path().strip_prefix(&folder)?, entry.path(), MAX_LOOSE_LEN)?;
            }
        }
        Ok(())
    }

    fn add_file(&mut self, path: &Path, location: &Path, max_len: u64) -> Result<()> {
        let mut file = File::open(location).with_context(|| quote(location))?;
        let metadata = file.metadata()?;
        if is_archive(path) {
            self.packed
                .push(Inner { path: inside(path.as_os_str()), location: location.to_owned() });
        }
        let (len, mode) = (metadata.len(), metadata.permissions().mode());
        if len <= max_len {
            let content = Ok(&mut file as &mut dyn Read);
            self.add(path, Entry { name: path.as_os_str(), len, mode, time: 0, content })?;
        }
        Ok(())
    }

    fn add_outer_archive(&mut self, file: File) -> Result<()> {
        let kind = Kind::of(&file).unwrap_or(Kind::Zip);
        if let Kind::Other(name) = kind {
            bail!(
                "is a {name} file, which the grader cannot read; unpack it, and grade the folder"
            );
        }
        match self.add_archive(kind, file, Path::new("")) {
            Err(why) if why.is::<Unreadable>() => {
                bail!(Refusal(format!(
                    "cannot be unpacked ({why}); make a plain ZIP file of it again"
                )))
            }
            other => other.map(drop),
        }
    }

    /// Gives the time of its latest source.
    fn add_archive(&mut self, kind: Kind, file: File, folder: &Path) -> Result<u64> {
        let mut latest = 0;
        archive::for_each_entry(kind, file, 8 * self.room.bytes, |entry| {
            let path = folder.join(inside(entry.name));
            if path.iter().any(is_junk) {
                return Ok(());
            }
            if is_source(&path) {
                latest = latest.max(entry.time);
            }
            if self.add(&path, entry)? && is_archive(&path) {
                self.packed.push(Inner { location: self.root.join(&path), path });
            }
            Ok(())
        })?;
        Ok(latest)
    }

    /// False if it is left out.
    fn add(&mut self, path: &Path, entry: Entry) -> Result<bool> {
        let Room { bytes, files } = self.room;
        let total = self.bytes.saturating_add(entry.len);
        let fits = total <= bytes && self.paths.len() < files;
        let leaves_room =
            (total <= bytes / 2 || entry.len <= SMALL_LEN) && self.paths.len() < files / 2;
        let is_needed = is_source(path) || has_extension(path, "jar");
        let outcome = if fits && (is_needed || leaves_room) {
            self.copy(path, entry)
        } else if is_needed && entry.len <= MAX_LOOSE_LEN {
            bail!(self.too_large());
        } else {
            Err(io::Error::other(format!(
                "the submission would hold more than {} MiB, or too many files",
                bytes >> 21
            )))
        };
        match outcome {
            Ok(()) => self.paths.push(path.to_owned()),
            Err(error) if is_our_disk(&error) => return Err(error.into()),
            Err(_) if self.left_out.len() >= 5 * self.room.files => bail!(self.too_large()),
            Err(error) => {
                self.left_out.push((path.to_owned(), quote(error.to_string())));
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn copy(&mut self, path: &Path, entry: Entry) -> io::Result<()> {
        let (content, target) = (entry.content?, self.root.join(path));
        target.parent().map_or(Ok(()), fs::create_dir_all)?;
        let mut options = OpenOptions::new();
        options.write(true).create(true).truncate(true).mode(0o600 | entry.mode & 0o100);
        let mut file = options.open(&target)?;
        self.bytes += entry.len;
        // An archive can lie about the length.
        let outcome = match io::copy(&mut content.take(entry.len + 1), &mut file) {
            Ok(len) if len > entry.len => {
                Err(io::Error::other("it is longer than its header says"))
            }
            other => other.map(drop),
        };
        outcome.inspect_err(|_| drop(fs::remove_file(&target)))
    }

    fn too_large(&self) -> Refusal {
        let (mebibytes, files) = (self.room.bytes >> 20, self.room.files);
        Refusal(format!(
            "holds more than {mebibytes} MiB or {files} files; leave out all but the sources"
        ))
    }
}

fn is_our_disk(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded)
}
