//! One run of a binary: from the command line, over each file, to the exit status.

use crate::args::Common;
use crate::console::Console;
use crate::input::Input;
use crate::messages::{Reported, STDOUT, Usage, advice, say};
use crate::waiting::stdout;
use crate::{cleanup, format, habits, system};
use anyhow::{Context, Result, bail};
use clap_complete::Shell;
use huff_core::{Error, Kernel};
use std::io::{self, Write};
use std::process::ExitCode;

/// More than coding on one thread allocates. Running out half-way would abort the process.
const WORKING_MEMORY: usize = 12 << 20;

/// How a run ends. A worse status is greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    Failure = 1,
    WrongUsage = 2,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

/// Parses the command line, and hands it to `work`.
pub fn main<Args>(work: impl FnOnce(&Args, &Console) -> Result<Status>) -> ExitCode
where
    Args: clap::Parser + AsMut<Common>,
{
    let program = Args::command().get_name().to_owned();
    let run = || {
        let mut args: Args = habits::parse()?;
        let common = args.as_mut();
        if let Some(what) = &common.generate {
            return generate(what, Args::command());
        }
        if common.formats {
            return print_formats();
        }
        prepare(common)?;
        let console = Console::new(&program, common);
        work(&args, &console)
    };
    run().unwrap_or_else(|error| report(&program, &error)).into()
}

fn prepare(common: &mut Common) -> Result<()> {
    system::expand_wildcards(&mut common.files);
    habits::refuse_stray_values(common)?;
    if common.output.is_some() && common.files.len() > 1 {
        bail!(Usage(
            "-o names the output of a single input; give one FILE, or leave -o out".into()
        ));
    }
    common.kernel = Kernel::from_env().context("HUFF_KERNEL")?;
    let mut room = Vec::<u8>::new();
    room.try_reserve_exact(WORKING_MEMORY + cleanup::MEMORY)
        .map_err(io::Error::from)
        .context("cannot start")?;
    drop(std::hint::black_box(room));
    cleanup::install().context("cannot watch for signals")
}

/// Prints the manual page, or a shell's completions.
pub fn generate(what: &str, mut command: clap::Command) -> Result<Status> {
    let (mut text, name) = (Vec::new(), command.get_name().to_owned());
    match what.parse::<Shell>() {
        Ok(shell) => clap_complete::generate(shell, &mut command, name, &mut text),
        Err(_) => clap_mangen::Man::new(command).render(&mut text)?,
    }
    print(&text)
}

/// Prints the table of formats.
pub fn print_formats() -> Result<Status> {
    print(format::table().as_bytes())
}

fn print(text: &[u8]) -> Result<Status> {
    let mut out = stdout();
    out.write_all(text).and_then(|()| out.flush()).context(STDOUT)?;
    Ok(Status::Success)
}

/// Does `work` on each input. One that fails does not stop the others.
pub fn for_each_input(
    common: &Common,
    console: &Console,
    mut work: impl FnMut(Input) -> Result<()>,
) -> Status {
    let mut status = Status::Success;
    for path in common.inputs() {
        if let Err(error) = Input::open(path).and_then(&mut work) {
            status = status.max(report(&console.program, &error));
        }
    }
    status
}

/// Prints an error as one line, with what to do about it.
pub fn report(program: &str, error: &anyhow::Error) -> Status {
    let cause = error.root_cause();
    let io_error = match cause.downcast_ref() {
        Some(Error::Write(error)) => Some(error),
        _ => cause.downcast_ref::<io::Error>(),
    };
    if let Some(error) = io_error {
        cleanup::exit_if_pipe_closed(error);
    }
    if !cause.is::<Reported>() {
        let advice = advice(cause).map_or(String::new(), |advice| format!("; {advice}"));
        say(format_args!("{program}: {error:#}{advice}"));
    }
    if cause.is::<Usage>() { Status::WrongUsage } else { Status::Failure }
}
