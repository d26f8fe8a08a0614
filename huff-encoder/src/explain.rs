//! `--explain` and `--describe`: how a file would be coded, and how a format is laid out.

use crate::args::Args;
use anyhow::{Context, Result, bail};
use huff_cli::{Console, Input, STDOUT, Status, Usage, blame, stdout};
use huff_core::report::{self, View};
use std::io::Write;

pub(crate) fn describe(args: &Args) -> Result<Status> {
    let (codec, mut out) = (args.format(), stdout());
    let Some(description) = codec.description() else {
        bail!(Usage("only a course's format has a description; pass --format NAME".into()));
    };
    write!(out, "{description}").and_then(|()| out.flush()).context(STDOUT)?;
    Ok(Status::Success)
}

pub(crate) fn explain(args: &Args, console: &Console, mut input: Input, view: &View) -> Result<()> {
    let codec = args.common.codec(args.format(), &input);
    let progress = console.progress(&input);
    let explanation = report::explain(&codec, &mut input);
    drop(progress);
    console.heading(&input)?;
    let written = explanation.and_then(|explanation| explanation.write(view, stdout()));
    blame(written, &input.name, STDOUT)
}
