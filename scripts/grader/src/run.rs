//! One run of the grader: from its options to the marks.

use crate::command::Command;
use crate::marking::{self, Grader};
use crate::results;
use anyhow::{Context, Result, bail};
use clap::Parser;
use huff_cli::{Durability, Existing, FormatParser, Input, Output, STDOUT, Status, Target, Usage};
use huff_cli::{cleanup, quote, stdout, ties_parser};
use huff_core::{Codec, Kernel, Ties};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  scripts/grade.sh                     Round-trip the samples through huff's own binaries
  scripts/grade.sh --format duke --encode 'java -cp bin Huff' --decode 'java -cp bin Puff' a.txt
  scripts/grade.sh --format cs245 --encode ./encode --decode ./decode --results results.json";

/// Grade an encoder and a decoder: 13 points for each file. Exits 0 only on full marks.
#[derive(Parser)]
#[command(name = "huff-grade", version, after_help = EXAMPLES)]
struct Args {
    /// The files to grade on; the default is the samples in testdata/
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The format that the programs must write and read
    #[arg(long, value_name = "NAME", default_value = "huff", value_parser = FormatParser)]
    format: Codec,
    /// The tie rule of bc that the reference uses
    #[arg(long, value_name = "RULE", ignore_case = true, value_parser = ties_parser())]
    ties: Option<Ties>,
    /// The encoder, run by sh with the input's and the output's path added; the default is ours
    #[arg(long, value_name = "CMD")]
    encode: Option<String>,
    /// The decoder, run likewise
    #[arg(long, value_name = "CMD")]
    decode: Option<String>,
    /// Also write the scores to this file, for Gradescope
    #[arg(long, value_name = "FILE")]
    results: Option<PathBuf>,
    /// How long one step may take; the default is 10, and 2 more for each MB of the file
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..))]
    timeout: Option<u32>,
    /// The folder whose files are graded when none is named
    #[arg(long, hide = true)]
    samples: Option<PathBuf>,
}

pub fn main() -> ExitCode {
    let status = match grade(&Args::parse()) {
        Ok(true) => Status::Success,
        Ok(false) => Status::Failure,
        Err(error) => huff_cli::report("huff-grade", &error),
    };
    status.into()
}

/// Returns whether the marks are full.
fn grade(args: &Args) -> Result<bool> {
    if args.ties.is_some() && !args.format.takes_ties() {
        bail!(Usage("--ties is for the bc format; pass --format bc or leave it out".into()));
    }
    let files = match &args.samples {
        Some(folder) if args.files.is_empty() => files_in(folder).with_context(|| quote(folder))?,
        _ => args.files.clone(),
    };
    if files.is_empty() {
        bail!(Usage("there is nothing to grade on; name a FILE".into()));
    }
    cleanup::install().context("cannot watch for signals")?;
    let results_target = args.results.as_deref().map(Target::named);
    for file in &files {
        if !std::fs::metadata(file).with_context(|| quote(file))?.is_file() {
            bail!("{}: is not a regular file; name the files to grade on", quote(file));
        }
        if let Some(target) = &results_target
            && Output::would_overwrite(target, &Input::open(file)?)
        {
            bail!(
                "{}: is one of the files to grade on; choose another name for the output",
                target.name()
            );
        }
    }
    let open = |target: Target| Output::open(&target, Existing::Replace, &[]);
    let results_file = results_target.map(open).transpose()?;

    let command = |given: &Option<String>, ours: &str| match given {
        Some(line) => Command::given(line),
        None => Command::ours(ours, &args.format, args.ties),
    };
    let kernel = Kernel::from_env().context("HUFF_KERNEL")?;
    let mut reference = args.format.clone().kernel(kernel);
    if let Some(ties) = args.ties {
        reference = reference.ties(ties);
    }
    let grader = Grader {
        reference,
        encoder: command(&args.encode, "huff-encoder")?,
        decoder: command(&args.decode, "huff-decoder")?,
        timeout: args.timeout.map(|seconds| Duration::from_secs(seconds.into())),
    };
    let mark = |file: &PathBuf| grader.mark(file).with_context(|| quote(file));
    let sheets = files.iter().map(mark).collect::<Result<Vec<_>>>()?;

    if let Some(mut file) = results_file {
        writeln!(file, "{:#}", results::gradescope(&sheets)).with_context(|| file.name.clone())?;
        Output::commit_all(vec![file], None, Durability::Cached)?;
    }
    let mut out = stdout();
    results::write_table(&sheets, &mut out).and_then(|()| out.flush()).context(STDOUT)?;
    Ok(sheets.iter().all(marking::Sheet::is_full))
}

fn files_in(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let here = std::env::current_dir()?;
    let mut files = Vec::new();
    for entry in folder.read_dir()? {
        let path = entry?.path();
        files.extend(path.is_file().then(|| path.strip_prefix(&here).unwrap_or(&path).to_owned()));
    }
    files.sort();
    Ok(files)
}
