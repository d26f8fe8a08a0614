//! An input: a file, a device or a pipe.

use crate::messages::quote;
use crate::pipe::Pipe;
use crate::progress::Progress;
use crate::sameness::Place;
use crate::system;
use anyhow::{Context, Result, bail};
use huff_core::{Error, Format, ReadAt};
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, IsTerminal, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// Whether `path` names an input at all, even one that cannot be opened.
pub(crate) fn is_there(path: &Path) -> bool {
    path == Path::new("-") || path.symlink_metadata().is_ok()
}

/// Reads and seeks as if the input began where it stood when it was opened.
pub struct Input {
    /// The name in messages.
    pub name: String,
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    source: Origin,
    position: Arc<AtomicU64>,
    /// The offset in the file up to which bytes have been seen.
    furthest: AtomicU64,
}

enum Origin {
    File { file: File, start: u64, metadata: Metadata },
    Pipe(Pipe),
}

impl Input {
    /// Opens `path`, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self> {
        let (name, path) = (Self::name_of(path), (path != Path::new("-")).then(|| path.to_owned()));
        let file = match &path {
            Some(path) => File::open(path),
            None => system::duplicate(io::stdin()),
        };
        let is_folder = match &file {
            Ok(file) => file.metadata().is_ok_and(|metadata| metadata.is_dir()),
            // Windows does not open one.
            Err(_) => path.as_deref().is_some_and(Path::is_dir),
        };
        if is_folder {
            bail!("{name}: is a directory; name the files in it, or use tar -I huff-encoder");
        }
        let has_wildcard = cfg!(windows) && name.contains(['*', '?']);
        let mut file = match file {
            Err(_) if has_wildcard => bail!("{name}: no file matches; check the path"),
            file => file.with_context(|| format!("{name}: cannot open"))?,
        };
        let regular = system::regular_metadata(&file)
            .and_then(|metadata| Some((metadata, file.stream_position().ok()?)));
        let source = match regular {
            Some((metadata, start)) => Origin::File { file, start, metadata },
            None => Origin::Pipe(Pipe::new(file)),
        };
        Ok(Self { name, path, source, position: Arc::default(), furthest: AtomicU64::new(0) })
    }

    /// What messages call the input that `path` names.
    pub fn name_of(path: &Path) -> String {
        if path == Path::new("-") { "standard input".to_owned() } else { quote(path) }
    }

    /// What the command line calls it.
    pub fn argument(&self) -> &Path {
        self.path.as_deref().unwrap_or(Path::new("-"))
    }

    fn file(&self) -> &File {
        match &self.source {
            Origin::File { file, .. } => file,
            Origin::Pipe(pipe) => pipe.file(),
        }
    }

    pub fn is_terminal(&self) -> bool {
        self.file().is_terminal()
    }

    /// Whether it is a regular file, which never makes a reader wait.
    pub fn is_file(&self) -> bool {
        matches!(self.source, Origin::File { .. })
    }

    /// Whether it is a regular file with work for several threads. Those of /proc claim to be empty.
    pub(crate) fn is_long_file(&self) -> bool {
        matches!(&self.source, Origin::File { metadata, .. } if metadata.len() > 1 << 20)
    }

    /// How many of `wanted` threads may read it. A thread that cannot stop waiting for a pipe would
    /// keep another's error from being told.
    pub fn threads(&self, wanted: usize) -> usize {
        if self.is_file() || system::PIPE_READS_TIME_OUT { wanted } else { 1 }
    }

    /// What an output must not be. A socket may well be both standard streams.
    pub(crate) fn place(&self) -> Place {
        match &self.path {
            Some(path) => Place { identity: system::identity(self.file()), ..Place::at(path) },
            None if self.is_file() => Place::of(self.file()),
            None => Place::default(),
        }
    }

    /// The mode and times for an output to take. A pipe has none to give.
    pub(crate) fn attributes(&self) -> Option<&Metadata> {
        match &self.source {
            Origin::File { metadata, .. } if self.path.is_some() => Some(metadata),
            _ => None,
        }
    }

    /// Lets `look` read and seek, and then starts again. Call it before reading.
    pub fn peek<T>(
        &mut self,
        look: impl FnOnce(&mut Self) -> huff_core::Result<T>,
    ) -> huff_core::Result<T> {
        let was_recording = self.record(true);
        let seen = look(self);
        let rewound = self.rewind().map_err(Error::Read);
        self.record(was_recording);
        rewound.and(seen)
    }

    /// The first bytes, which stay to be read. A pipe is waited for until it has given them all.
    pub fn head(&mut self) -> Result<Vec<u8>> {
        let mut head = Vec::new();
        let read = self.peek(|input| {
            input.take(Format::HEAD_LEN as u64).read_to_end(&mut head).map_err(Error::Read)
        });
        read.with_context(|| self.name.clone())?;
        Ok(head)
    }

    /// Lets a pipe be read more than once, by keeping a copy of it. Call it before reading.
    pub fn make_seekable(&mut self) {
        self.record(true);
    }

    /// Returns the setting as it was.
    fn record(&mut self, is_recording: bool) -> bool {
        match &mut self.source {
            Origin::Pipe(pipe) => std::mem::replace(&mut pipe.is_recording, is_recording),
            Origin::File { .. } => false,
        }
    }

    pub(crate) fn progress(&self) -> Progress {
        let len = match &self.source {
            Origin::File { metadata, .. } if metadata.len() > 0 => Some(metadata.len()),
            _ => None,
        };
        Progress::start(self.name.clone(), Arc::clone(&self.position), len)
    }

    /// Notes that `got` of `wanted` bytes came from `offset`. An end that a cut has made is an error.
    fn note_read(&self, offset: u64, wanted: usize, got: usize) -> io::Result<()> {
        self.position.fetch_add(got as u64, Ordering::Relaxed);
        let Origin::File { file, start, metadata: before } = &self.source else { return Ok(()) };
        let end = start.saturating_add(offset).saturating_add(got as u64);
        if got > 0 || wanted == 0 {
            self.furthest.fetch_max(end, Ordering::Relaxed);
            return Ok(());
        }
        let now = file.metadata()?;
        // The files of /proc and /sys never hold what they claim, but their claim does not change.
        let is_shorter = now.len() != before.len()
            && now.len() < before.len().max(self.furthest.load(Ordering::Relaxed));
        let has_grown_back = end < before.len() && now.modified().ok() != before.modified().ok();
        if is_shorter || has_grown_back {
            return Err(io::Error::other(
                "it shrank while it was being read; try again when nothing is writing to it",
            ));
        }
        Ok(())
    }

    /// Removes the input, unless it is no longer what was read.
    pub(crate) fn remove(self) -> Result<()> {
        let (Some(path), Origin::File { file, metadata: before, .. }) = (self.path, self.source)
        else {
            return Ok(());
        };
        let kept = || format!("{}: not removed", self.name);
        let now = fs::metadata(&path).with_context(kept)?;
        let is_unchanged = system::identity_at(&path) == system::identity(&file)
            && (now.len(), now.modified().ok()) == (before.len(), before.modified().ok());
        if !is_unchanged {
            return Err(Error::InputChanged).with_context(kept);
        }
        // Network disks and FUSE only hide a file that is still open.
        drop(file);
        system::remove_file(&path).with_context(kept)
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = match &mut self.source {
            Origin::File { file, .. } => file.read(buffer)?,
            Origin::Pipe(pipe) => pipe.read(buffer)?,
        };
        self.note_read(self.position.load(Ordering::Relaxed), buffer.len(), len)?;
        Ok(len)
    }
}

impl ReadAt for Input {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let Origin::File { file, start, .. } = &self.source else {
            return Err(ErrorKind::NotSeekable.into());
        };
        let len = file.read_at(buffer, start.saturating_add(offset))?;
        self.note_read(offset, buffer.len(), len)?;
        Ok(len)
    }
}

impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match (&mut self.source, to) {
            (Origin::Pipe(pipe), _) => pipe.seek(to)?,
            (Origin::File { file, start, .. }, SeekFrom::Start(offset)) => {
                file.seek(SeekFrom::Start(start.saturating_add(offset)))? - *start
            }
            (Origin::File { file, start, .. }, _) => file.seek(to)?.saturating_sub(*start),
        };
        self.position.store(position, Ordering::Relaxed);
        Ok(position)
    }
}
