//! An output that appears whole or not at all.
//!
//! A file is written under a temporary name in its own folder, and renamed when it is complete.
//! Until then the old file of that name, if there is one, is untouched.

use super::system::{self, Identity};
use super::{cleanup, quote};
use anyhow::{Context, Result, bail};
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// Where an output is to go.
#[derive(Clone, Debug, PartialEq)]
pub enum Target {
    Stdout,
    Path(PathBuf),
}

impl Target {
    pub fn named(path: &Path) -> Self {
        if path == Path::new("-") { Self::Stdout } else { Self::Path(path.to_owned()) }
    }

    fn name(&self) -> String {
        match self {
            Self::Stdout => "standard output".to_owned(),
            Self::Path(path) => quote(path),
        }
    }
}

pub struct Output {
    /// The name in messages.
    pub name: String,
    file: File,
    /// `None` for a pipe, a device or standard output, which are written in place.
    staged: Option<Staged>,
}

/// A temporary file, and the name that it is to take.
struct Staged {
    temporary: TempPath,
    path: PathBuf,
    may_replace: bool,
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub fn is_in_device_folder(path: &Path) -> bool {
    ["/dev", "/dev/fd", "/proc/self/fd"].map(Path::new).contains(&folder_of(path))
}

fn temporary_names() -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".huff-").suffix(".tmp");
    builder
}

impl Output {
    /// Opens `target`, unless it is a file that `protection` gives a reason to keep.
    pub(super) fn open(
        target: &Target,
        force: bool,
        protection: impl Fn(&Identity) -> Option<&'static str>,
    ) -> Result<Self> {
        let name = target.name();
        let failed = || format!("{name}: cannot create");
        let refuse_protected = |metadata: &Metadata, path: Option<&Path>| {
            let identity = system::identity(metadata, path);
            match identity.as_ref().and_then(&protection) {
                Some(reason) => bail!("{name}: {reason}; choose another name for the output"),
                None => Ok(()),
            }
        };
        let Target::Path(path) = target else {
            let file = system::duplicate(io::stdout()).with_context(failed)?;
            if let Some(metadata) = file.metadata().ok().filter(Metadata::is_file) {
                refuse_protected(&metadata, None)?;
            }
            return Ok(Self { name, file, staged: None });
        };

        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(Metadata::is_dir)
            || path.as_os_str().as_encoded_bytes().ends_with(b"/")
        {
            bail!("{name}: is a directory; name a file for the output");
        }
        if let Some(existing) = &existing {
            refuse_protected(existing, Some(path))?;
            // A name like /dev/stdout stands for an open stream, even if that leads to a file.
            let is_stream_name = path.is_symlink() && is_in_device_folder(path);
            if !existing.is_file() || is_stream_name {
                let file = OpenOptions::new().write(true).append(existing.is_file()).open(path);
                return Ok(Self { file: file.with_context(failed)?, name, staged: None });
            }
        }
        match fs::symlink_metadata(path) {
            Ok(_) if !force => {
                bail!("{name}: already exists; pass -f to replace it, or choose another name")
            }
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                return Err(error).with_context(failed);
            }
            _ => {}
        }
        let mut litter = cleanup::lock();
        // The error would name the temporary file, which means nothing to the user.
        let created =
            temporary_names().tempfile_in(folder_of(path)).map_err(|it| io::Error::from(it.kind()));
        let (file, temporary) = created.with_context(failed)?.into_parts();
        litter.paths.push(temporary.to_path_buf());
        Ok(Self {
            name,
            file,
            staged: Some(Staged { temporary, path: path.clone(), may_replace: force }),
        })
    }

    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    pub(super) fn is_file(&self) -> bool {
        self.staged.is_some()
    }

    /// Whether both would end up in one place.
    pub fn collides_with(&self, other: &Self) -> bool {
        let place = |it: &Staged| {
            (folder_of(&it.path).canonicalize().ok(), it.path.file_name().map(ToOwned::to_owned))
        };
        let stream =
            |it: &Self| system::identity(&it.file.metadata().ok().filter(Metadata::is_file)?, None);
        match (&self.staged, &other.staged) {
            (Some(a), Some(b)) => place(a) == place(b),
            _ => {
                self.name == other.name || stream(self).is_some_and(|it| Some(it) == stream(other))
            }
        }
    }

    /// Gives all of `outputs` their names, or none. Returns what they now are.
    pub(super) fn commit_all(
        outputs: Vec<Self>,
        source: Option<&Metadata>,
        sync: bool,
    ) -> Result<Vec<Identity>> {
        let mut staged = Vec::new();
        for Self { name, file, staged: maybe_staged } in outputs {
            if let Some(one) = maybe_staged {
                seal(file, source, sync).with_context(|| format!("{name}: cannot write"))?;
                staged.push(one);
            }
        }
        let paths: Vec<PathBuf> = staged.iter().map(|it| it.path.clone()).collect();
        let mut litter = cleanup::lock();
        rename_all(staged)?;
        litter.paths.clear();
        drop(litter);
        for path in paths.iter().filter(|_| sync) {
            system::sync_folder(folder_of(path))
                .with_context(|| format!("{}: cannot sync its folder", quote(path)))?;
        }
        Ok(paths
            .iter()
            .filter_map(|path| system::identity(&fs::metadata(path).ok()?, Some(path)))
            .collect())
    }
}

fn seal(file: File, source: Option<&Metadata>, sync: bool) -> io::Result<()> {
    // Some file systems hold no modes or times. The data is what matters, and it stays private.
    if let Some(modified) = source.and_then(|source| source.modified().ok()) {
        let _ = file.set_modified(modified);
    }
    let _ = system::copy_access(&file, source);
    if sync {
        file.sync_all()?;
    }
    system::close(file)
}

/// Renames each file. If one cannot be, puts back what the earlier ones replaced.
fn rename_all(mut staged: Vec<Staged>) -> Result<()> {
    let Some(Staged { temporary, path, may_replace }) = staged.pop() else { return Ok(()) };
    let failed = || format!("{}: cannot create", quote(&path));
    let set_aside =
        |old: &Path| fs::hard_link(&path, old).or_else(|_| fs::copy(&path, old).map(drop));
    let old = match !staged.is_empty() && may_replace && path.symlink_metadata().is_ok() {
        true => Some(temporary_names().make_in(folder_of(&path), set_aside).with_context(failed)?),
        false => None,
    };
    let renamed =
        if may_replace { temporary.persist(&path) } else { temporary.persist_noclobber(&path) };
    renamed.map_err(|failure| failure.error).with_context(failed)?;
    rename_all(staged).inspect_err(|_| match old {
        Some(old) => drop(old.persist(&path).map_err(|failure| failure.file.keep())),
        None => drop(fs::remove_file(&path)),
    })
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Stop here and now: another thread may be waiting for input that is slow to come.
        self.file.write(bytes).inspect_err(cleanup::exit_if_pipe_closed)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}
