//! What the user has chosen on the page: a format, and files.

use crate::refusal::{Result, blame, explain_refusal};
use huff_core::choose::{Choice, Clues, OtherFiles, choose_format};
use huff_core::{Codec, Description, Format, Ties};
use std::collections::HashMap;
use std::ffi::OsStr;
use std::io::{self, Cursor, ErrorKind, Read};

/// For each file, and for what one decodes to. A page holds all of them in memory.
pub(crate) const MAX_LEN: u64 = 256 << 20;

pub(crate) struct File {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl File {
    pub(crate) fn reader(&self) -> Cursor<&[u8]> {
        Cursor::new(&self.bytes)
    }
}

pub(crate) struct Request {
    /// A name, `custom` for the description, or empty if the file is to tell.
    pub format: String,
    pub ties: String,
    /// By role: `original`, `compressed`, `side`, `decoded` or `description`.
    pub files: HashMap<String, File>,
}

impl Request {
    pub(crate) fn file(&self, role: &str) -> Option<&File> {
        self.files.get(role)
    }

    pub(crate) fn need(&self, role: &str) -> Result<&File> {
        self.file(role).ok_or_else(|| format!("Add the {role} file."))
    }

    /// The format that was chosen, if one was.
    pub(crate) fn chosen(&self) -> Result<Option<Codec>> {
        let codec = match self.format.as_str() {
            "" => return Ok(None),
            "custom" => {
                let file = self.need("description")?;
                Codec::from_description(Description::parse(&file.bytes).map_err(blame(&file.name))?)
            }
            name => Codec::new(name.parse().map_err(blame("The course"))?),
        };
        Ok(Some(match self.ties.parse::<Ties>() {
            Ok(ties) => codec.ties(ties),
            Err(_) => codec,
        }))
    }

    /// Chooses how to decode the compressed file, and compares it with `original` if that is given.
    pub(crate) fn choose(&self, original: Option<&File>) -> Result<Choice> {
        let file = self.need("compressed")?;
        let side = self.file("side");
        let mut codes_from = CodesFrom(side.or(self.file("original")));
        let mut original_reader = original.map(File::reader);
        let mut clues = Clues::named(&file.name);
        clues.format = self.chosen()?;
        clues.other_files = Some(&mut codes_from);
        clues.side_file = side.map(|side| side.name.as_ref());
        if let (Some(original), Some(reader)) = (original, &mut original_reader) {
            clues.original = Some(reader);
            clues.original_name = original.name.as_ref();
        } else {
            // Only a decoding keeps what comes out.
            clues.settings = Codec::new(Format::Huff).max_size(MAX_LEN);
            let tree_from = self.file("original").filter(|_| side.is_none());
            clues.tree_from = tree_from.map(|original| original.name.as_ref());
        }
        choose_format(file.reader(), clues).map_err(|refusal| explain_refusal(refusal, &file.name))
    }
}

/// The one file that the codes may come from. Nothing lies beside a file on the page.
struct CodesFrom<'a>(Option<&'a File>);

impl OtherFiles for CodesFrom<'_> {
    fn has(&self, _: &OsStr) -> bool {
        false
    }

    fn open(&mut self, _: &OsStr) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(self.0.ok_or(ErrorKind::NotFound)?.reader()))
    }
}

#[cfg(test)]
pub(crate) fn with_files(format: &str, files: &[(&str, &str, &[u8])]) -> Request {
    let entry = |&(role, name, bytes): &(&str, &str, &[u8])| {
        (role.to_owned(), File { name: name.to_owned(), bytes: bytes.to_vec() })
    };
    Request {
        format: format.to_owned(),
        ties: String::new(),
        files: files.iter().map(entry).collect(),
    }
}
