//! An input that cannot seek, and a record of it that can.

use crate::messages::quote;
use crate::system;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use tempfile::SpooledTempFile;

/// A longer record goes to a temporary file without a name.
const IN_MEMORY: usize = 1 << 16;

/// A pipe or a device. While it is recorded, it can seek.
pub(crate) struct Pipe {
    file: File,
    /// A terminal would wait if it were read again after its end.
    has_ended: bool,
    /// What was recorded is read before anything new.
    record: SpooledTempFile,
    pub is_recording: bool,
}

impl Pipe {
    pub(crate) fn new(file: File) -> Self {
        Self {
            file,
            has_ended: false,
            record: SpooledTempFile::new(IN_MEMORY),
            is_recording: false,
        }
    }

    pub(crate) fn file(&self) -> &File {
        &self.file
    }
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let replayed = self.record.read(buffer)?;
        if replayed > 0 || self.has_ended || buffer.is_empty() {
            return Ok(replayed);
        }
        let len = system::read_pipe(&self.file, buffer)?;
        self.has_ended = len == 0;
        if self.is_recording {
            self.record.write_all(&buffer[..len]).map_err(|error| {
                let (kind, folder) = (error.kind(), quote(std::env::temp_dir()));
                io::Error::new(
                    kind,
                    format!("cannot keep a copy in {folder} (TMPDIR names the folder): {kind}"),
                )
            })?;
        }
        Ok(len)
    }
}

impl Seek for Pipe {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        if !self.is_recording {
            return Err(ErrorKind::NotSeekable.into());
        }
        let position = self.record.stream_position()?;
        let recorded = self.record.seek(SeekFrom::End(0))?;
        let missing = match to {
            SeekFrom::Start(offset) => offset.saturating_sub(recorded),
            SeekFrom::Current(by) => position.saturating_add_signed(by).saturating_sub(recorded),
            SeekFrom::End(_) => u64::MAX,
        };
        io::copy(&mut self.take(missing), &mut io::sink())?;
        self.record.seek(SeekFrom::Start(position))?;
        self.record.seek(to)
    }
}
