//! `-t`, `-l` and `--explain`: looking into a file without writing one.

use crate::args::Args;
use anyhow::{Context, Result};
use huff_cli::{Console, Input, STDOUT, blame, percent, stdout};
use huff_core::report::{self, View};
use huff_core::{Format, Sizes};
use std::io::{self, IsTerminal, Write};

fn check(args: &Args, console: &Console, input: &mut Input) -> Result<(Format, Sizes)> {
    let progress = console.progress(input);
    let codec = args.choose(input, None)?.0.codec;
    let outcome = blame(codec.verify(&mut *input), &input.name, STDOUT)?;
    drop(progress);
    console.tell(&input.name, &outcome);
    Ok((codec.format(), outcome.sizes))
}

pub(crate) fn test(args: &Args, console: &Console, mut input: Input) -> Result<()> {
    check(args, console, &mut input)?;
    Ok(())
}

pub(crate) fn print_list_heading() -> Result<()> {
    print_row(["format", "compressed", "original", "ratio", "name"])
}

pub(crate) fn list(args: &Args, console: &Console, mut input: Input) -> Result<()> {
    let (format, sizes) = check(args, console, &mut input)?;
    let (compressed, original) = (sizes.compressed.to_string(), sizes.original.to_string());
    print_row([format.name(), &compressed, &original, &percent(sizes), &input.name])
}

fn print_row([format, compressed, original, ratio, name]: [&str; 5]) -> Result<()> {
    let mut out = stdout();
    let written = writeln!(out, "{format:<8} {compressed:>12} {original:>13} {ratio:>8}  {name}");
    written.and_then(|()| out.flush()).context(STDOUT)
}

pub(crate) fn explain(args: &Args, console: &Console, mut input: Input, view: &View) -> Result<()> {
    let codec = args.choose(&mut input, None)?.0.codec;
    console.heading(&input)?;
    let _progress = if io::stdout().is_terminal() { None } else { console.progress(&input) };
    input.make_seekable();
    let written = report::write_annotation(&codec, &mut input, view, stdout());
    match blame(written, &input.name, STDOUT)?.fault {
        Some(fault) => Err(fault).context(input.name),
        None => Ok(()),
    }
}
