//! Choosing the files to grade on.

use crate::args::Args;
use crate::recipe::Recipe;
use crate::rubric::Rubric;
use crate::samples::{Kind, Sample};
use anyhow::{Context, Result, bail};
use huff_cli::{quote, say};
use std::io;
use std::path::{Path, PathBuf};

/// With a header of the student's own design, only a file of about this size shows the codes' quality.
const OWN_FORMAT_LEN: usize = 16 << 10;

/// What to grade on. Hidden files come last, so that no program can keep one to print it later.
pub(crate) fn choose(args: &Args, recipe: &Recipe, rubric: &Rubric) -> Result<Vec<Sample>> {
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
        named.push(sample.hidden(index + 1));
    }
    for sample in named.iter().filter(|_| !is_ours) {
        if let Some(why) =
            sample.objection(&args.format.codec).with_context(|| sample.name.clone())?
        {
            say(format_args!(
                "huff-grade: {}: a correct program may fail on it: {why}",
                sample.name
            ));
        }
    }

    // A rubric with a part for images needs one, whatever was named.
    let is_wanted = |kind: Kind| {
        files.is_empty()
            || rubric.needs(kind)
                && !named.iter().any(|sample| sample.kind == kind && !sample.is_hidden)
    };
    let mut samples = Vec::new();
    for set in recipe.inputs().iter().filter(|set| is_wanted(set.kind())) {
        for (name, bytes) in set.files(&args.format.codec) {
            let times = if args.format.is_any { OWN_FORMAT_LEN / bytes.len().max(1) } else { 0 };
            // An odd number keeps a last byte from always being full.
            let bytes = bytes.repeat(times | 1);
            let sample = Sample::made(name, set.kind(), bytes);
            if is_ours || matches!(sample.objection(&args.format.codec), Ok(None)) {
                samples.push(sample);
            }
        }
    }
    samples.append(&mut named);
    if samples.is_empty() {
        bail!("the format can hold none of the default inputs; name a FILE to grade on");
    }
    let idle = rubric.parts_without_files(&samples);
    if !idle.is_empty() {
        say(format_args!(
            "huff-grade: there is no file for {}, so the marks are out of fewer points; add \"ascii\" and \"binary\" to the recipe's `inputs`, name such a FILE, or give those parts the weight 0",
            idle.join(" and ")
        ));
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
