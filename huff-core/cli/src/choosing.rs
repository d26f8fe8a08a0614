//! The library's choice of a format, for files on a disk, with advice for a command line.

use crate::input::Input;
use crate::messages::quote;
use anyhow::{Result, anyhow};
use huff_core::choose::{Choice, Clues, OtherFiles, Refusal, choose_format};
use huff_core::{Codec, Error};
use std::ffi::OsStr;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

/// What the command line says about an input.
#[derive(Default)]
pub struct Hints<'a> {
    pub format: Option<&'a Codec>,
    /// A codec with the kernel, the threads, the limit and the tie rule.
    pub settings: Option<Codec>,
    pub codes: Option<&'a Path>,
    pub tree_from: Option<&'a Path>,
    /// It must have been made seekable.
    pub original: Option<&'a mut Input>,
}

/// The files that a choice has opened, and why the last one could not be.
#[derive(Default)]
struct Disk {
    opened: Vec<Input>,
    failure: Option<anyhow::Error>,
}

impl OtherFiles for Disk {
    fn has(&self, name: &OsStr) -> bool {
        let path = Path::new(name);
        path.exists() && !path.is_dir()
    }

    fn open(&mut self, name: &OsStr) -> io::Result<Box<dyn Read + '_>> {
        self.failure = None;
        match Input::open(Path::new(name)) {
            Ok(input) => self.opened.push(input),
            Err(error) => {
                self.failure = Some(error);
                return Err(ErrorKind::Other.into());
            }
        }
        Ok(Box::new(self.opened.last_mut().expect("it was just added")))
    }
}

/// Chooses how to decode `input`. Also returns the other files that were read for it.
pub fn choose(input: &mut Input, hints: Hints) -> Result<(Choice, Vec<Input>)> {
    let path = input.path.clone().unwrap_or_default();
    let original_path = hints.original.as_ref().and_then(|original| original.path.clone());
    let original_name = hints.original.as_ref().map(|original| original.name.clone());
    let mut disk = Disk::default();

    let mut clues = Clues::named(&path);
    clues.format = hints.format.cloned();
    clues.settings = hints.settings.unwrap_or(clues.settings);
    clues.is_pipe = !input.is_file();
    clues.other_files = Some(&mut disk);
    clues.side_file = hints.codes.map(Path::as_os_str);
    clues.tree_from = hints.tree_from.map(Path::as_os_str);
    clues.original_name = original_path.as_deref().map(Path::as_os_str).unwrap_or_default();
    if let Some(original) = hints.original {
        clues.original = Some(original);
    }
    let chosen = input.peek(|input| Ok(choose_format(input, clues)));
    match chosen.map_err(Refusal::File).and_then(|choice| choice) {
        Ok(choice) => Ok((choice, disk.opened)),
        Err(refusal) => Err(match (refusal, disk.failure) {
            (Refusal::OtherFile { .. }, Some(failure)) => failure,
            (refusal, _) => with_advice(refusal, &input.name, &original_name.unwrap_or_default()),
        }),
    }
}

fn with_advice(refusal: Refusal, file: &str, original: &str) -> anyhow::Error {
    let name_of = |name: &OsStr| Input::name_of(Path::new(name));
    match refusal {
        Refusal::File(error) => anyhow!(error).context(file.to_owned()),
        Refusal::OtherFile { name, error, .. } => anyhow!(error).context(name_of(&name)),
        Refusal::Empty => anyhow!(Error::Unrecognised).context(format!("{file}: is empty")),
        Refusal::PlainText { .. } => anyhow!("{file}: {refusal}; to compress it, run huff-encoder"),
        Refusal::IsSideFile { format, .. } => {
            let extension = format.extension();
            anyhow!("{file}: {refusal}; name the data file that goes with it, usually .{extension}")
        }
        Refusal::OtherFormat { .. } => anyhow!("{file}: {refusal}; leave out --format"),
        Refusal::NoSideFile { ref usual, .. } => {
            let missing =
                usual.as_ref().map(|name| format!(": there is no side file {}", quote(name)));
            let missing = missing.unwrap_or_default();
            anyhow!("{file}{missing}: {refusal}; pass --codes PATH or --tree-from ORIGINAL")
        }
        Refusal::WrongSideFile { ref name, .. } => {
            anyhow!("{}: {refusal}; pass the right one with --codes", name_of(name))
        }
        Refusal::Swapped => anyhow!(
            "{original} is the compressed file and {file} the original, so they are swapped; pass --compare {file} {original}"
        ),
        _ => anyhow!("{file}: {refusal}"),
    }
}
