//! One request of the page: its files, its format, and the files that come of it.

use crate::refusal::{Result, USE_THE_PROGRAMS, blame};
use crate::{check, convert, learn};
use huff_core::{Codec, Codes, Description, Format, Ties};
use std::collections::HashMap;
use std::io::Cursor;
use wasm_bindgen::prelude::wasm_bindgen;

/// For each file, and for what one decodes to. A page holds all of them in memory.
pub const MAX_LEN: u64 = 256 << 20;

pub struct File {
    pub name: String,
    pub bytes: Vec<u8>,
}

impl File {
    pub fn reader(&self) -> Cursor<&[u8]> {
        Cursor::new(&self.bytes)
    }
}

/// What the user has chosen.
#[wasm_bindgen]
pub struct Job {
    format: String,
    ties: String,
    /// By role: `original`, `compressed`, `side`, `decoded` or `description`.
    files: HashMap<String, File>,
    outputs: Vec<Vec<u8>>,
}

#[wasm_bindgen]
impl Job {
    /// `format` is a name, `custom` for the description, or empty if the file is to tell.
    #[wasm_bindgen(constructor)]
    pub fn new(format: String, ties: String) -> Self {
        Self { format, ties, files: HashMap::new(), outputs: Vec::new() }
    }

    /// Refuses a file that is too large, before it is read.
    pub fn admit(&self, name: &str, len: f64) -> Result<()> {
        if len > MAX_LEN as f64 {
            let (size, limit) = ((len / f64::from(1 << 20)).ceil(), MAX_LEN >> 20);
            return Err(format!(
                "{name}: is too large, at {size} MiB. This page takes up to {limit} MiB; {USE_THE_PROGRAMS}."
            ));
        }
        Ok(())
    }

    /// Gives the file for a role.
    pub fn add(&mut self, role: String, name: String, bytes: Vec<u8>) {
        self.files.insert(role, File { name, bytes });
    }

    /// Does `learn`, `check`, `encode` or `decode`, and gives its report.
    pub fn run(&mut self, action: &str) -> Result<String> {
        let (report, outputs) = match action {
            "learn" => (serde_json::to_string(&learn::lesson(self)?), Vec::new()),
            "check" => (serde_json::to_string(&check::check(self)?), Vec::new()),
            "encode" => convert::encode(self)?.split(),
            "decode" => convert::decode(self)?.split(),
            _ => return Err(format!("There is no action \"{action}\".")),
        };
        self.outputs = outputs;
        report.map_err(|error| error.to_string())
    }

    /// The next of the files that the report lists.
    #[wasm_bindgen(js_name = takeOutput)]
    pub fn take_output(&mut self) -> Option<Vec<u8>> {
        (!self.outputs.is_empty()).then(|| self.outputs.remove(0))
    }
}

impl Job {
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

    /// The formats that the compressed file may be in, likeliest first, each with the side file's codes.
    pub(crate) fn candidates(&self) -> Result<Vec<Codec>> {
        let (file, side) = (self.need("compressed")?, self.file("side"));
        let mut codecs = match self.chosen()? {
            Some(codec) => vec![codec],
            None => guess(file, side),
        };
        if let Some(side) = side.filter(|_| codecs.iter().any(|it| it.side_extension().is_some())) {
            let codes = Codes::parse(&side.bytes).map_err(blame(&side.name))?;
            codecs.sort_by_key(|codec| !codes.suit(codec));
            codecs = codecs.into_iter().map(|codec| codec.codes(codes.clone())).collect();
        }
        Ok(codecs.into_iter().map(|codec| codec.max_size(MAX_LEN)).collect())
    }
}

/// By content, then by name. A file without a header may look like anything, so its side file counts more.
fn guess(file: &File, side: Option<&File>) -> Vec<Codec> {
    let by_content = Format::identify(file.reader());
    let has_extension =
        |file: &File, extension: &str| file.name.to_lowercase().ends_with(&format!(".{extension}"));
    let is_named = |format: &Format| has_extension(file, format.extension());
    let mut formats = Vec::new();
    if let Some(side) = side.filter(|_| !by_content.as_ref().is_ok_and(|it| it.magic().len() >= 4))
    {
        formats.extend(Format::ALL.iter().filter(|it| it.side_extension().is_some()));
        formats.sort_by_key(|it: &Format| {
            (!is_named(it), !has_extension(side, it.side_extension().unwrap_or_default()))
        });
    }
    formats.extend(by_content.as_ref().ok());
    formats.extend(Vec::from_iter(
        Format::ALL.iter().copied().filter(|it| is_named(it) && !formats.contains(it)),
    ));
    formats.into_iter().map(Codec::new).collect()
}

#[cfg(test)]
pub fn with_files(format: &str, files: &[(&str, &str, &[u8])]) -> Job {
    let mut job = Job::new(format.to_owned(), String::new());
    for &(role, name, bytes) in files {
        job.add(role.to_owned(), name.to_owned(), bytes.to_vec());
    }
    job
}
