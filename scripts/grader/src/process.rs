//! Running a shell script within limits.

use crate::clock::Clock;
use crate::printed::{excerpt, last_words, lines};
use crate::sandbox::Confinement;
use crate::scratch::{Scratch, size_of_folder};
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

/// The exit status by which a driver says that it cannot call a class, and how its last line starts.
pub(crate) const MISFIT: Fault = Fault::Exit(69);
const MISFIT_MARK: &str = "huffgrade: ";

/// How long a program that is about to be killed has to print its stack.
const TIME_FOR_STACK: Duration = Duration::from_millis(700);

pub(crate) struct Limits<'a> {
    pub time: Duration,
    /// For all that the script writes or prints.
    pub bytes: u64,
    /// How many lines of what it prints are kept.
    pub lines: usize,
    pub confinement: Option<&'a Confinement>,
    /// The signal on which it prints its stack. It gets that before it is stopped.
    pub stack_signal: Option<Signal>,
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
            Self::TimedOut(time) if time.as_secs() == 1 => write!(f, "timed out after 1 second"),
            Self::TimedOut(time) => write!(f, "timed out after {} seconds", time.as_secs()),
            Self::OverBudget => write!(f, "was stopped, because the time budget ran out"),
            Self::Flooded(bytes) => {
                write!(f, "flooded its output, with more than {} MiB", bytes >> 20)
            }
        }
    }
}

pub(crate) const ENDLESS: Cause =
    Cause { name: "does_not_end", summary: "The program does not end" };

impl Fault {
    pub(crate) fn cause(self) -> Cause {
        match self {
            Self::Exit(_) => {
                Cause { name: "fails", summary: "The program throws, or exits with an error" }
            }
            Self::Accident | Self::Signal(_) => {
                Cause { name: "crashes", summary: "The program crashes" }
            }
            Self::TimedOut(_) | Self::OverBudget | Self::Flooded(_) => ENDLESS,
        }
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
    pub(crate) fn complaint(&self) -> String {
        let errors = excerpt(&self.errors, self.lines);
        if errors.is_empty() { excerpt(&self.output, self.lines) } else { errors }
    }

    /// The telling lines of both.
    pub(crate) fn printed(&self) -> String {
        let errors = excerpt(&self.errors, self.lines);
        let output = last_words(&self.output, self.lines / 2);
        if errors.is_empty() || output.is_empty() {
            return errors + &output;
        }
        format!("{errors}\nand on standard output:\n{output}")
    }

    /// Why the grader's driver could not call the submission, if that is what ended it.
    pub(crate) fn misfit(&self) -> Option<String> {
        let last = (self.fault == Some(MISFIT)).then(|| lines(&self.errors).last())??;
        last.strip_prefix(MISFIT_MARK).map(String::from)
    }

    /// The lines of its standard error, and then those of its standard output.
    pub(crate) fn lines(&self) -> impl Iterator<Item = String> + use<> {
        lines(&self.errors).chain(lines(&self.output))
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
        let temporary = Scratch::new()?;
        // They lie where the script may write, so that it can open /dev/stdout.
        let errors = tempfile::tempfile_in(temporary.path())?;
        let output = tempfile::tempfile_in(temporary.path())?;
        let stored = || size_of_folder(folder) + size_of_folder(temporary.path());
        let allowed = stored() + limits.bytes;
        // The limit is in blocks of 512 bytes. It stops a flood between two polls.
        let blocks = limits.bytes / 512 + 2;
        let mut command = Command::new("/bin/sh");
        // It waits for the end of its input, by when the thread that confined it is gone.
        let start = "read -r nothing; exec </dev/null; ulimit -c 0";
        command.arg("-c").arg(format!("{start}; ulimit -f {blocks} 2>/dev/null\n{}", self.text));
        command.arg("sh").envs(self.variables.iter().cloned()).env_remove("OLDPWD");
        command.current_dir(folder).process_group(0);
        command.stdin(Stdio::piped()).stdout(output.try_clone()?).stderr(errors.try_clone()?);

        let mut litter = cleanup::lock();
        let mut child = match limits.confinement {
            Some(confinement) => confinement.spawn(&mut command, folder, temporary.path())?,
            None => command.spawn().context("cannot start sh")?,
        };
        drop(child.stdin.take());
        let group = Pid::from_raw(child.id() as i32);
        litter.groups.push(group);
        drop(litter);

        let (start, mut polls) = (Instant::now(), 0);
        let len = |file: &File| file.metadata().map_or(0, |metadata| metadata.len());
        let fault = loop {
            let status = child.try_wait()?;
            polls += 1;
            if (status.is_some() || polls % POLLS_BETWEEN_SIZES == 0)
                && stored() + len(&errors) + len(&output) > allowed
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
        if let (Some(signal), Ok(None)) = (limits.stack_signal, child.try_wait()) {
            let _ = killpg(group, signal);
            std::thread::sleep(TIME_FOR_STACK.min(clock.time_left()));
        }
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

/// Whether `sh` knows `program`.
pub(crate) fn is_installed(program: &str) -> Result<bool> {
    let mut command = Command::new("/bin/sh");
    command.args(["-c", r#"command -v -- "$0""#, program]).stdout(Stdio::null());
    Ok(command.status().context("cannot start sh")?.success())
}

/// Fails unless it does. The absence of a tool is no student's fault.
pub(crate) fn require(program: &str) -> Result<()> {
    if !is_installed(program)? {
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

/// Whether `command` uses the variable `name`.
pub(crate) fn uses(command: &str, name: &str) -> bool {
    command.contains(&format!("${name}")) || command.contains(&format!("${{{name}"))
}

/// `command` with the values of some variables in their place, for a person to read.
pub(crate) fn expand(command: &str, variables: &[(&str, &str)]) -> String {
    variables.iter().fold(command.to_owned(), |command, (name, value)| {
        command.replace(&format!("${{{name}}}"), value).replace(&format!("${name}"), value)
    })
}
