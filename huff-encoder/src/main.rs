//! `huff-encoder`: compresses files, or explains how it would.

use anyhow::{Result, bail};
use clap::Parser;
use huff_core::cli::{self, Common, Input, Run, Usage, names};
use huff_core::report::{self, View};
use huff_core::{Codec, Error, Format};
use std::io::{BufWriter, Write, stdout};
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  # Write notes.txt.huff
  huff-encoder notes.txt
  # Write a file as Duke's course does, and name it
  huff-encoder --format duke notes.txt -o out.hf
  # Show how a file is coded, and draw its tree
  huff-encoder --format cs245 --explain notes.txt
  huff-encoder --format cs245 --explain --as svg notes.txt > t.svg
  # Pack a folder
  tar -I huff-encoder -cf all.tar.huff folder

The exit status is 0 for success, 1 for a failure and 2 for wrong usage.
HUFF_KERNEL=portable|avx2|avx512|neon forces a kernel.";

/// Compress files with Huffman coding: FILE becomes FILE.huff.
#[derive(Parser)]
#[command(name = "huff-encoder", version, after_help = EXAMPLES, args_override_self = true)]
struct Args {
    #[command(flatten)]
    common: Common,

    /// Print how the file is coded, and write no file; PARTS is a list with commas
    #[arg(long, value_name = "PARTS", num_args = 0..=1, require_equals = true, value_delimiter = ',', ignore_case = true,
        value_parser = Common::parts(&["counts", "merges", "tree", "codes", "bits", "stats", "blocks"]))]
    explain: Option<Vec<report::Part>>,
}

impl AsRef<Common> for Args {
    fn as_ref(&self) -> &Common {
        &self.common
    }
}

fn main() -> ExitCode {
    cli::main(|Args { common, explain: parts }, run| {
        let format = common.format.unwrap_or(Format::Huff);
        let codec = run.codec(format);
        common.check_format(format)?;
        if let Some(view) = common.view(parts.as_deref())? {
            run.for_each_input(|run, input| explain(run, input, &codec, &view));
            return Ok(());
        }
        run.refuse_output_as_argument(|_| false)?;
        if common.files.len() > 1
            && format != Format::Huff
            && (common.stdout || common.codes.is_some())
        {
            bail!(Usage(format!(
                "{format} files cannot share an output or a side file; encode one FILE at a time"
            )));
        }
        run.for_each_input(|run, input| encode(run, input, &codec, common.force));
        Ok(())
    })
}

fn explain(run: &Run, mut input: Input, codec: &Codec, view: &View) -> Result<()> {
    let progress = run.progress(&input, false);
    let explanation = report::explain(codec, &mut input);
    drop(progress);
    run.heading(&input)?;
    let written = explanation.and_then(|it| it.write(view, BufWriter::new(stdout())));
    Run::blame(written, &input.name, "standard output")
}

fn encode(run: &mut Run, mut input: Input, codec: &Codec, force: bool) -> Result<()> {
    let target = run.target(&input, |path| Ok(names::compressed(path, codec.format())))?;
    let side_target = run.side_target(&target, codec.format())?;
    let mut output = run.open(&target, &[&input])?;
    if output.is_terminal() && !force {
        bail!(
            "{}: compressed data is not written to a terminal; name a FILE, redirect the output, or pass -f",
            output.name
        );
    }
    let mut side = side_target.map(|target| run.open(&target, &[&input])).transpose()?;
    if side.as_ref().is_some_and(|side| side.collides_with(&output)) {
        bail!(
            "{}: would be both the data file and its side file; pass another name with --codes",
            output.name
        );
    }

    let progress = run.progress(&input, output.is_terminal());
    if codec.format() != Format::Huff {
        input.make_seekable()?;
    }
    let outcome = Run::blame(codec.encode(&mut input, &mut output), &input.name, &output.name)?;
    drop(progress);
    if let (Some(side), Some(codes)) = (&mut side, &outcome.codes) {
        let written = side.write_all(codes.to_string().as_bytes()).map_err(Error::Write);
        Run::blame(written, &input.name, &side.name)?;
    }
    run.finish(&input, [output].into_iter().chain(side).collect(), false)?;
    run.tell(&input, &outcome);
    Ok(())
}
