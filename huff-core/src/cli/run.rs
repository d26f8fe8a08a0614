//! One run of a binary: from the command line, over each file, to the exit status.

use super::messages::{advice, say, warning_advice};
use super::progress::Progress;
use super::system::Identity;
use super::{Common, Input, Output, Target, Usage, cleanup, names, quote};
use crate::report::Form;
use crate::{Codec, Error, Format, Kernel, Outcome};
use anyhow::{Context, Result, bail};
use clap_complete::Shell;
use std::collections::HashSet;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// Parses the command line, and hands it to `work`.
pub fn main<Args>(work: impl FnOnce(&Args, &mut Run) -> Result<()>) -> ExitCode
where
    Args: clap::Parser + AsRef<Common>,
{
    let (args, command) = (Args::parse(), Args::command());
    let (common, program) = (args.as_ref(), command.get_name().to_owned());
    let finished = match &common.generate {
        Some(what) => generate(what, command).map(|()| 0),
        None => Run::new(&program, common)
            .and_then(|mut run| work(&args, &mut run).map(|()| run.status)),
    };
    ExitCode::from(finished.unwrap_or_else(|error| report(&program, &error)))
}

fn generate(what: &str, mut command: clap::Command) -> Result<()> {
    let (mut text, name) = (Vec::new(), command.get_name().to_owned());
    match what.parse::<Shell>() {
        Ok(shell) => clap_complete::generate(shell, &mut command, name, &mut text),
        Err(_) => clap_mangen::Man::new(command).render(&mut text)?,
    }
    io::stdout().write_all(&text).context("standard output")
}

/// Prints one line, and returns the exit status.
pub(super) fn report(program: &str, error: &anyhow::Error) -> u8 {
    let cause = error.root_cause();
    let io_error = match cause.downcast_ref() {
        Some(Error::Write(error)) => Some(error),
        _ => cause.downcast_ref::<io::Error>(),
    };
    io_error.inspect(|error| cleanup::exit_if_pipe_closed(error));
    let advice = advice(cause).map_or(String::new(), |advice| format!("; {advice}"));
    say(format_args!("{program}: {error:#}{advice}"));
    if cause.is::<Usage>() { 2 } else { 1 }
}

pub struct Run<'a> {
    program: &'a str,
    common: &'a Common,
    kernel: Kernel,
    /// The outputs so far. Two inputs can have one default output, and `-f` must not lose the first.
    written: HashSet<Identity>,
    status: u8,
}

impl<'a> Run<'a> {
    fn new(program: &'a str, common: &'a Common) -> Result<Self> {
        if common.output.is_some() && common.files.len() > 1 {
            bail!(Usage(
                "-o names the output of a single input; give one FILE, or leave -o out".into()
            ));
        }
        let kernel = Kernel::from_env().context("HUFF_KERNEL")?;
        cleanup::install().context("cannot watch for signals")?;
        Ok(Self { program, common, kernel, written: HashSet::new(), status: 0 })
    }

    /// A codec with the settings that both binaries have.
    pub fn codec(&self, format: Format) -> Codec {
        let codec = Codec::new(format).kernel(self.kernel).threads(self.common.threads);
        Codec { ties: self.common.ties, ..codec }
    }

    /// Refuses `PROGRAM in out`, as many course programs are run, where `out` is no input.
    pub fn refuse_output_as_argument(&self, could_be_input: impl Fn(&Path) -> bool) -> Result<()> {
        match &self.common.files[..] {
            [first, second]
                if !self.common.stdout
                    && is_there(first)
                    && !is_there(second)
                    && !could_be_input(second) =>
            {
                let (program, first, second) = (self.program, quote(first), quote(second));
                bail!(Usage(format!(
                    "{second} does not exist; to name the output, use -o: {program} {first} -o {second}"
                )))
            }
            _ => Ok(()),
        }
    }

    /// Does `work` on each input. One that fails does not stop the others.
    pub fn for_each_input(&mut self, mut work: impl FnMut(&mut Self, Input) -> Result<()>) {
        let stdin = [PathBuf::from("-")];
        let files = &self.common.files;
        for path in if files.is_empty() { &stdin[..] } else { files } {
            if let Err(error) = Input::open(path).and_then(|input| work(self, input)) {
                self.status = self.status.max(report(self.program, &error));
            }
        }
    }

    /// Says which file the next text report is about, if there are several.
    pub fn heading(&self, input: &Input) -> Result<()> {
        if self.common.files.len() > 1 && matches!(self.common.form, None | Some(Form::Text)) {
            writeln!(io::stdout(), "==> {} <==", input.name).context("standard output")?;
        }
        Ok(())
    }

    /// Makes the exit status 1, for a failure that a report has already described.
    pub fn fail(&mut self) {
        self.status = self.status.max(1);
    }

    pub fn warn(&self, name: &str, warning: impl std::fmt::Display) {
        if !self.common.quiet {
            say(format_args!("{}: {name}: warning: {warning}", self.program));
        }
    }

    /// Where the result for `input` goes: as the options say, or else to `default` of its path.
    pub fn target(
        &self,
        input: &Input,
        default: impl FnOnce(&Path) -> Result<PathBuf>,
    ) -> Result<Target> {
        Ok(match (self.common.target(), &input.path) {
            (Some(target), _) => target,
            (None, Some(path)) => Target::Path(default(path)?),
            (None, None) => Target::Stdout,
        })
    }

    /// Where the side file of `target` goes, in a format that has one.
    pub fn side_target(&self, target: &Target, format: Format) -> Result<Option<Target>> {
        if format.side_extension().is_none() {
            return Ok(None);
        }
        match (&self.common.codes, target) {
            (Some(path), _) => Ok(Some(Target::named(path))),
            (None, Target::Path(path)) if !super::output::is_in_device_folder(path) => {
                Ok(names::side_file(path, format).map(Target::Path))
            }
            _ => bail!(Usage(format!(
                "{format} needs a side file, and a stream gives it no name; pass --codes PATH"
            ))),
        }
    }

    /// Opens an output that must be none of `inputs`.
    pub fn open(&self, target: &Target, inputs: &[&Input]) -> Result<Output> {
        Output::open(target, self.common.force, |file| {
            if inputs.iter().any(|input| input.identity().as_ref() == Some(file)) {
                return Some("is the same file as the input");
            }
            self.written.contains(file).then_some("was written for an earlier input of this run")
        })
    }

    /// Shows how far `input` has been read, unless that would get in the way.
    pub fn progress(&self, input: &Input, prints_meanwhile: bool) -> Progress {
        let is_wanted = !self.common.quiet && !prints_meanwhile && !input.is_terminal();
        if is_wanted && io::stderr().is_terminal() { input.progress() } else { Progress::hidden() }
    }

    /// Puts the name of the file that is to blame on a coding's error.
    pub fn blame<T>(result: crate::Result<T>, input: &str, output: &str) -> Result<T> {
        result.map_err(|error| {
            let name = if matches!(error, Error::Write(_)) { output } else { input };
            anyhow::Error::new(error).context(name.to_owned())
        })
    }

    /// Prints the warnings of a coding, and its sizes if those are asked for.
    pub fn tell(&self, input: &Input, outcome: &Outcome) {
        for warning in &outcome.warnings {
            self.warn(&input.name, format_args!("{warning}; {}", warning_advice(warning)));
        }
        if self.common.verbose {
            let (original, compressed) = (outcome.sizes.original, outcome.sizes.compressed);
            say(format_args!(
                "{}: {original} bytes original, {compressed} compressed ({})",
                input.name,
                Self::percent(outcome)
            ));
        }
    }

    /// The compressed size as a share of the original.
    pub fn percent(outcome: &Outcome) -> String {
        match outcome.sizes.original {
            0 => "-".to_owned(),
            original => {
                format!("{:.1}%", 100.0 * outcome.sizes.compressed as f64 / original as f64)
            }
        }
    }

    /// Makes the outputs appear, then honours `--rm` unless they are in `doubt`.
    pub fn finish(&mut self, input: &Input, outputs: Vec<Output>, in_doubt: bool) -> Result<()> {
        let is_asked = self.common.rm && input.path.is_some();
        let obstacle = if !outputs.iter().all(Output::is_file) {
            Some("the output is not a file")
        } else if input.attributes().is_none() {
            Some("it is not a regular file")
        } else {
            in_doubt.then_some("the output may not hold all of it")
        };
        let removes = is_asked && obstacle.is_none();
        self.written.extend(Output::commit_all(outputs, input.attributes(), removes)?);
        if let Some(obstacle) = obstacle.filter(|_| is_asked) {
            self.warn(&input.name, format_args!("not removed, because {obstacle}"));
        }
        if removes {
            let _no_signal_has_come = cleanup::lock();
            input.remove()?;
        }
        Ok(())
    }
}

fn is_there(path: &Path) -> bool {
    path == Path::new("-") || path.symlink_metadata().is_ok()
}
