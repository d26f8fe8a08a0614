//! Running a shell script within limits.

use crate::clock::Clock;
use crate::printed::excerpt;
use crate::scratch::size_of_folder;
use crate::sheet::Cause;
use anyhow::{Context, Result};
use huff_cli::cleanup;
use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;
use std::ffi::OsString;
use std::fmt;
use std::fs::File;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

const POLL: Duration = Duration::from_millis(2);
const POLLS_BETWEEN_SIZES: u32 = 16;

/// The exit status by which a driver reports an exception that nobody meant to throw.
const ACCIDENT: i32 = 70;

pub(crate) struct Limits {
    pub time: Duration,
    /// For all that the script writes or prints.
    pub bytes: u64,
    /// How many lines of what it prints are kept.
    pub lines: usize,
}

/// How a script went wrong.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Fault {
    Exit(i32),
    Accident,
    Signal(Signal),
    TimedOut(Duration),
    OverBudget,
    Flooded(u64),
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exit(status) => write!(f, "failed with exit status {status}"),
            Self::Accident => write!(f, "crashed"),
            Self::Signal(signal) => write!(f, "crashed with {signal}"),
            Self::TimedOut(time) => write!(f, "timed out after {} seconds", time.as_secs()),
            Self::OverBudget => write!(f, "was stopped, because the time budget ran out"),
            Self::Flooded(bytes) => {
                write!(f, "flooded its output, with more than {} MiB", bytes >> 20)
            }
        }
    }
}

impl Fault {
    pub(crate) fn cause(self) -> Cause {
        let (name, summary) = match self {
            Self::Exit(_) => ("fails", "The program throws, or exits with an error"),
            Self::Accident | Self::Signal(_) => ("crashes", "The program crashes"),
            Self::TimedOut(_) | Self::OverBudget | Self::Flooded(_) => {
                ("does_not_end", "The program does not end")
            }
        };
        Cause { name, summary }
    }
}

pub(crate) struct Ending {
    pub fault: Option<Fault>,
    errors: File,
    output: File,
    lines: usize,
}

impl Ending {
    /// The telling lines of its standard error, or else of its standard output.
    pub(crate) fn printed(&self) -> String {
        let errors = excerpt(&self.errors, self.lines);
        if errors.is_empty() { excerpt(&self.output, self.lines) } else { errors }
    }
}

/// A script for `sh`, and the variables that it is given.
#[derive(Clone, Default)]
pub(crate) struct Script {
    pub text: String,
    pub variables: Vec<(&'static str, OsString)>,
}

impl Script {
    pub(crate) fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), variables: Vec::new() }
    }

    pub(crate) fn with(mut self, name: &'static str, value: impl Into<OsString>) -> Self {
        self.variables.push((name, value.into()));
        self
    }

    /// Runs in `folder`. Nothing that it started is left running.
    pub(crate) fn run(&self, folder: &Path, limits: &Limits, clock: &Clock) -> Result<Ending> {
        let (errors, output) = (tempfile::tempfile()?, tempfile::tempfile()?);
        let allowed = size_of_folder(folder) + limits.bytes;
        // The limit is in blocks of 512 bytes. It stops a flood between two polls.
        let blocks = limits.bytes / 512 + 2;
        let mut command = Command::new("/bin/sh");
        command
            .arg("-c")
            .arg(format!("ulimit -c 0; ulimit -f {blocks} 2>/dev/null\n{}", self.text));
        command.arg("sh").envs(self.variables.iter().cloned()).env_remove("OLDPWD");
        command.current_dir(folder).process_group(0);
        command.stdin(Stdio::null()).stdout(output.try_clone()?).stderr(errors.try_clone()?);

        let mut litter = cleanup::lock();
        let mut child = command.spawn().context("cannot start sh")?;
        let group = Pid::from_raw(child.id() as i32);
        litter.groups.push(group);
        drop(litter);

        let (start, mut polls) = (Instant::now(), 0);
        let len = |file: &File| file.metadata().map_or(0, |metadata| metadata.len());
        let fault = loop {
            let status = child.try_wait()?;
            polls += 1;
            if (status.is_some() || polls % POLLS_BETWEEN_SIZES == 0)
                && size_of_folder(folder) + len(&errors) + len(&output) > allowed
            {
                break Some(Fault::Flooded(limits.bytes));
            }
            match status {
                Some(status) => break fault_of(status),
                None if clock.is_up() => break Some(Fault::OverBudget),
                None if start.elapsed() > limits.time => break Some(Fault::TimedOut(limits.time)),
                None => std::thread::sleep(POLL),
            }
        };
        let _ = killpg(group, Signal::SIGKILL);
        let _ = child.kill();
        child.wait()?;
        cleanup::lock().groups.retain(|&other| other != group);
        Ok(Ending { fault, errors, output, lines: limits.lines })
    }
}

fn fault_of(status: ExitStatus) -> Option<Fault> {
    // A shell reports a child's signal as 128 more.
    let signal = status.signal().or(status.code().map(|code| code - 128));
    match (status.code(), signal.and_then(|number| Signal::try_from(number).ok())) {
        (Some(0), _) => None,
        (Some(ACCIDENT), _) => Some(Fault::Accident),
        (_, Some(signal)) => Some(Fault::Signal(signal)),
        (code, None) => Some(Fault::Exit(code.unwrap_or(-1))),
    }
}

/// Fails unless `sh` knows `program`. Its absence is no student's fault.
pub(crate) fn require(program: &str) -> Result<()> {
    let mut command = Command::new("/bin/sh");
    command.args(["-c", r#"command -v -- "$0""#, program]).stdout(Stdio::null());
    if !command.status().context("cannot start sh")?.success() {
        let what = if program.starts_with("java") { "a JDK" } else { "it" };
        anyhow::bail!(
            "{} is not on PATH, so nothing was graded; install {what}",
            huff_cli::quote(program)
        );
    }
    Ok(())
}

/// Requires the program that starts `line`, if that is a plain name.
pub(crate) fn require_first_word(line: &str) -> Result<()> {
    let is_plain =
        |word: &&str| word.chars().all(|c| c.is_ascii_alphanumeric() || "+-_.".contains(c));
    line.split_whitespace().next().filter(is_plain).map_or(Ok(()), require)
}
