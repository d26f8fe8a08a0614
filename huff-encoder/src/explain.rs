//! `--explain`: how a file would be coded.

use crate::args::Args;
use anyhow::Result;
use huff_cli::{Console, Input, STDOUT, blame, stdout};
use huff_core::report::{self, View};

pub fn explain(args: &Args, console: &Console, mut input: Input, view: &View) -> Result<()> {
    let codec = args.common.codec(args.format(), &input);
    let progress = console.progress(&input);
    let explanation = report::explain(&codec, &mut input);
    drop(progress);
    console.heading(&input)?;
    let written = explanation.and_then(|it| it.write(view, stdout()));
    blame(written, &input.name, STDOUT)
}
