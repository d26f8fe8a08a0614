//! The files to grade on.

mod made;

pub(crate) use made::{Kind, Set};

use anyhow::{Result, bail};
use huff_cli::quote;
use huff_core::{Codec, Format, Ties, text};
use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

enum Content {
    Made(Vec<u8>),
    File(PathBuf),
}

pub(crate) struct Sample {
    /// For a hidden one, only its number.
    pub name: String,
    pub kind: Kind,
    pub is_hidden: bool,
    content: Content,
}

impl Sample {
    /// A copy without a name, which no program can find.
    pub(crate) fn open(&self) -> io::Result<File> {
        let mut copy = tempfile::tempfile()?;
        match &self.content {
            Content::Made(bytes) => copy.write_all(bytes)?,
            Content::File(path) => drop(io::copy(&mut File::open(path)?, &mut copy)?),
        }
        copy.rewind().map(|()| copy)
    }

    pub(crate) fn made(name: &str, kind: Kind, bytes: Vec<u8>) -> Self {
        Self { name: name.to_owned(), kind, is_hidden: false, content: Content::Made(bytes) }
    }

    /// The same file, known only by its number among the hidden ones.
    pub(crate) fn hidden(self, number: usize) -> Self {
        Self { name: format!("hidden file {number}"), is_hidden: true, ..self }
    }

    pub(crate) fn of_file(path: &Path) -> Result<Self> {
        if !fs::metadata(path)?.is_file() {
            bail!("is not a regular file; name the files to grade on");
        }
        let mut head = Vec::new();
        File::open(path)?.take(Format::HEAD_LEN as u64).read_to_end(&mut head)?;
        let kind = if head.is_empty() || text::is_plain(&head) { Kind::Text } else { Kind::Binary };
        Ok(Self {
            name: quote(path),
            kind,
            is_hidden: false,
            content: Content::File(path.to_owned()),
        })
    }

    /// Why the course's programs could not be expected to cope with it.
    pub(crate) fn objection(&self, reference: &Codec) -> Result<Option<String>> {
        // Without a rule, `bc` warns of the one that the course's decoder expects.
        let outcome = reference.clone().ties(Ties::Fifo).encode(self.open()?, io::sink())?;
        Ok(outcome.warnings.first().map(ToString::to_string))
    }
}
