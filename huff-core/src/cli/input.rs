//! An input: a file, a device or a pipe.

use super::progress::Progress;
use super::quote;
use super::system::{self, Identity};
use crate::buffer::read_up_to;
use crate::{Error, Format};
use anyhow::{Context, Result, bail};
use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// Reads and seeks as if the input began where it stood when it was opened.
pub struct Input {
    /// The name in messages.
    pub name: String,
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    metadata: Metadata,
    file: File,
    /// Where the input begins in `file`, if that can seek.
    start: Option<u64>,
    /// Bytes that `head` took from a pipe, and whether the pipe ended with them.
    unread: io::Cursor<Vec<u8>>,
    has_ended: bool,
    position: Arc<AtomicU64>,
}

impl Input {
    /// Opens `path`, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self> {
        let path = (path != Path::new("-")).then(|| path.to_owned());
        let name = path.as_ref().map_or("standard input".to_owned(), quote);
        let file = path.as_ref().map_or_else(|| system::duplicate(io::stdin()), File::open);
        let mut file = file.with_context(|| format!("{name}: cannot open"))?;
        let metadata = file.metadata().with_context(|| name.clone())?;
        if metadata.is_dir() {
            bail!("{name}: is a directory; name the files in it, or use tar -I huff-encoder");
        }
        let start = file.stream_position().ok().filter(|_| metadata.is_file());
        let (unread, position) = Default::default();
        Ok(Self { name, path, metadata, file, start, unread, has_ended: false, position })
    }

    pub fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// What an output must not be. A terminal or a socket may well be both.
    pub(super) fn identity(&self) -> Option<Identity> {
        let is_two_way = self.path.is_none() && !self.metadata.is_file();
        system::identity(&self.metadata, self.path.as_deref()).filter(|_| !is_two_way)
    }

    /// The mode and times for an output to take. A pipe has none to give.
    pub(super) fn attributes(&self) -> Option<&Metadata> {
        Some(&self.metadata).filter(|metadata| metadata.is_file() && self.path.is_some())
    }

    /// The first bytes, which stay to be read. Call it before reading.
    pub fn head(&mut self) -> Result<Vec<u8>> {
        let mut head = vec![0; Format::HEAD_LEN];
        let len = read_up_to(self, &mut head).with_context(|| self.name.clone())?;
        head.truncate(len);
        if self.start.is_some() {
            self.rewind().with_context(|| self.name.clone())?;
        } else {
            (self.unread, self.has_ended) = (io::Cursor::new(head.clone()), len < Format::HEAD_LEN);
        }
        Ok(head)
    }

    /// Copies a pipe to a temporary file without a name, so that it can be read more than once.
    pub fn make_seekable(&mut self) -> Result<()> {
        if self.start.is_some() {
            return Ok(());
        }
        let (name, folder) = (self.name.clone(), quote(std::env::temp_dir()));
        let spooling =
            || format!("{name}: cannot keep a copy in {folder} (TMPDIR names the folder)");
        let mut spool = tempfile::tempfile().with_context(spooling)?;
        let mut buffer = vec![0; 1 << 17];
        while let len @ 1.. = read_up_to(self, &mut buffer).with_context(|| name.clone())? {
            spool.write_all(&buffer[..len]).with_context(spooling)?;
            self.has_ended |= len < buffer.len();
        }
        (self.file, self.start, self.has_ended) = (spool, Some(0), false);
        self.rewind().with_context(spooling)
    }

    pub(super) fn progress(&self) -> Progress {
        let len = Some(self.metadata.len()).filter(|&len| len > 0 && self.metadata.is_file());
        Progress::start(self.name.clone(), Arc::clone(&self.position), len)
    }

    /// Removes the input, unless it is no longer what was read.
    pub(super) fn remove(&self) -> Result<()> {
        let Some(path) = &self.path else { return Ok(()) };
        let state =
            |it: &Metadata| (system::identity(it, Some(path)), it.len(), it.modified().ok());
        let kept = || format!("{}: not removed", self.name);
        if state(&fs::metadata(path).with_context(kept)?) != state(&self.metadata) {
            return Err(Error::InputChanged).with_context(kept);
        }
        fs::remove_file(path).with_context(kept)
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.unread.read(buffer)? {
            // A terminal would wait if it were read again after its end.
            0 if !self.has_ended => {
                let len = self.file.read(buffer)?;
                self.position.fetch_add(len as u64, Ordering::Relaxed);
                Ok(len)
            }
            len => Ok(len),
        }
    }
}

impl Seek for Input {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let start = self.start.ok_or(io::ErrorKind::NotSeekable)?;
        let to =
            if let SeekFrom::Start(offset) = to { SeekFrom::Start(start + offset) } else { to };
        let position = self.file.seek(to)?.saturating_sub(start);
        self.position.store(position, Ordering::Relaxed);
        Ok(position)
    }
}
