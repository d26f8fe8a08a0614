//! The files to grade on.

mod made;

pub use made::Set;

use crate::args::Args;
use crate::recipe::Recipe;
use crate::rubric::{Kind, Rubric};
use anyhow::{Context, Result, bail};
use huff_cli::{is_plain_text, quote, say};
use huff_core::{Codec, Format, Ties};
use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

enum Source {
    Made(Vec<u8>),
    File(PathBuf),
}

pub struct Sample {
    /// For a hidden one, only its number.
    pub name: String,
    pub kind: Kind,
    pub is_hidden: bool,
    source: Source,
}

impl Sample {
    /// A copy without a name, which no program can find.
    pub fn open(&self) -> io::Result<File> {
        let mut copy = tempfile::tempfile()?;
        match &self.source {
            Source::Made(bytes) => copy.write_all(bytes)?,
            Source::File(path) => drop(io::copy(&mut File::open(path)?, &mut copy)?),
        }
        copy.rewind().map(|()| copy)
    }

    fn of_file(path: &Path) -> Result<Self> {
        if !fs::metadata(path)?.is_file() {
            bail!("is not a regular file; name the files to grade on");
        }
        let mut head = Vec::new();
        File::open(path)?.take(Format::HEAD_LEN as u64).read_to_end(&mut head)?;
        let kind = if head.is_empty() || is_plain_text(&head) { Kind::Text } else { Kind::Binary };
        Ok(Self {
            name: quote(path),
            kind,
            is_hidden: false,
            source: Source::File(path.to_owned()),
        })
    }

    /// Why the course's programs could not be expected to cope with it.
    fn objection(&self, reference: &Codec) -> Result<Option<String>> {
        // Without a rule, `bc` warns of the one that the course's decoder expects.
        let outcome = reference.clone().ties(Ties::Fifo).encode(self.open()?, io::sink())?;
        Ok(outcome.warnings.first().map(ToString::to_string))
    }
}

/// What to grade on. Hidden files come last, so that no program can keep one to print it later.
pub fn choose(args: &Args, recipe: &Recipe, rubric: &Rubric) -> Result<Vec<Sample>> {
    let is_ours = !args.has_submissions() && !args.has_commands();
    let files = match &args.samples {
        Some(folder) if is_ours && args.files.is_empty() => {
            files_in(folder).with_context(|| quote(folder))?
        }
        _ => args.files.clone(),
    };
    let mut named = Vec::new();
    for path in &files {
        named.push(Sample::of_file(path).with_context(|| quote(path))?);
    }
    for (index, path) in args.hidden.iter().enumerate() {
        let sample = Sample::of_file(path).with_context(|| quote(path))?;
        named.push(Sample {
            name: format!("hidden file {}", index + 1),
            is_hidden: true,
            ..sample
        });
    }
    for sample in named.iter().filter(|_| !is_ours) {
        if let Some(why) = sample.objection(&args.format).with_context(|| sample.name.clone())? {
            say(format_args!(
                "huff-grade: {}: a correct program may fail on it: {why}",
                sample.name
            ));
        }
    }

    // A rubric with a part for images needs one, whatever was named.
    let is_wanted = |kind: Kind| {
        files.is_empty()
            || rubric.needs(kind) && !named.iter().any(|it| it.kind == kind && !it.is_hidden)
    };
    let mut samples = Vec::new();
    for set in recipe.inputs.iter().filter(|set| is_wanted(set.kind())) {
        for (name, bytes) in set.files(&args.format) {
            let (name, source) = (name.to_owned(), Source::Made(bytes));
            let sample = Sample { name, kind: set.kind(), is_hidden: false, source };
            if is_ours || matches!(sample.objection(&args.format), Ok(None)) {
                samples.push(sample);
            }
        }
    }
    samples.append(&mut named);
    if samples.is_empty() {
        bail!("the format can hold none of the default inputs; name a FILE to grade on");
    }
    Ok(samples)
}

fn files_in(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let here = std::env::current_dir()?;
    let mut files = Vec::new();
    for entry in folder.read_dir()? {
        let path = entry?.path();
        files.extend(path.is_file().then(|| path.strip_prefix(&here).unwrap_or(&path).to_owned()));
    }
    files.sort();
    Ok(files)
}
