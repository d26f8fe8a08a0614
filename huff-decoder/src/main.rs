//! `huff-decoder`: restores, checks, explains and compares compressed files.

mod args;
mod compare;
mod inspect;
mod restore;

use anyhow::Result;
use args::{Args, Job};
use huff_cli::{Console, Input, Status, for_each_input};
use std::process::ExitCode;

fn main() -> ExitCode {
    huff_cli::main(run)
}

fn run(args: &Args, console: &Console) -> Result<Status> {
    let each =
        |work: &mut dyn FnMut(Input) -> Result<()>| for_each_input(&args.common, console, work);
    Ok(match args.job()? {
        Job::Restore => {
            restore::check_outputs(args)?;
            each(&mut |input| restore::restore(args, console, input))
        }
        Job::Test => each(&mut |input| inspect::test(args, console, input)),
        Job::List => {
            inspect::print_list_heading()?;
            each(&mut |input| inspect::list(args, console, input))
        }
        Job::Explain(view) => each(&mut |input| inspect::explain(args, console, input, &view)),
        Job::Compare(original, view) => {
            let mut original = Input::open(original)?;
            each(&mut |input| compare::compare(args, console, &mut original, input, &view))
        }
    })
}
