//! `huff-encoder`: compresses files, or explains how it would.

mod args;
mod encode;
mod explain;

use anyhow::Result;
use args::Args;
use huff_cli::{Console, Status, for_each_input};
use std::process::ExitCode;

fn main() -> ExitCode {
    huff_cli::main(run)
}

fn run(args: &Args, console: &Console) -> Result<Status> {
    let common = &args.common;
    common.check_format(&args.format())?;
    if args.describe {
        return explain::describe(args);
    }
    if let Some(view) = common.view(args.explain.as_deref())? {
        return Ok(for_each_input(common, console, |input| {
            explain::explain(args, console, input, &view)
        }));
    }
    encode::check_outputs(args)?;
    Ok(for_each_input(common, console, |input| encode::encode(args, console, input)))
}
