//! What a run tells the user beside its results: warnings, sizes and progress.

use crate::args::Common;
use crate::input::Input;
use crate::messages::{STDOUT, say, warning_advice};
use crate::progress::Progress;
use crate::waiting::stdout;
use anyhow::{Context, Result};
use huff_core::report::Form;
use huff_core::{Outcome, Sizes};
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

pub struct Console {
    pub(crate) program: String,
    is_quiet: bool,
    is_verbose: bool,
    has_headings: bool,
}

impl Console {
    pub(crate) fn new(program: &str, common: &Common) -> Self {
        Self {
            program: program.to_owned(),
            is_quiet: common.quiet,
            is_verbose: common.verbose,
            has_headings: common.files.len() > 1 && matches!(common.form, None | Some(Form::Text)),
        }
    }

    /// Says which file the next text report is about, if there are several.
    pub fn heading(&self, input: &Input) -> Result<()> {
        if self.has_headings {
            let mut out = stdout();
            writeln!(out, "==> {} <==", input.name).and_then(|()| out.flush()).context(STDOUT)?;
        }
        Ok(())
    }

    pub fn warn(&self, name: &str, warning: impl Display) {
        if !self.is_quiet {
            say(format_args!("{}: {name}: warning: {warning}", self.program));
        }
    }

    /// Prints the warnings of a coding, and its sizes if those are asked for.
    pub fn tell(&self, name: &str, outcome: &Outcome) {
        for warning in &outcome.warnings {
            self.warn(name, format_args!("{warning}; {}", warning_advice(warning)));
        }
        if self.is_verbose {
            let (original, compressed) = (outcome.sizes.original, outcome.sizes.compressed);
            let share = percent(outcome.sizes);
            say(format_args!(
                "{name}: {original} bytes original, {compressed} compressed ({share})"
            ));
        }
    }

    /// Shows how far `input` has been read, until the result is dropped. Not for work that prints
    /// to the terminal meanwhile.
    pub fn progress(&self, input: &Input) -> Option<Progress> {
        let is_wanted = !self.is_quiet && !input.is_terminal() && io::stderr().is_terminal();
        is_wanted.then(|| input.progress())
    }
}

/// The compressed size as a share of the original.
pub fn percent(sizes: Sizes) -> String {
    match sizes.original {
        0 => "-".to_owned(),
        original => format!("{:.1}%", 100.0 * sizes.compressed as f64 / original as f64),
    }
}
