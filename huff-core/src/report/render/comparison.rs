//! A comparison as text or JSON.

use super::{Form, View, json};
use crate::error::{Error, Result};
use crate::report::Comparison;
use std::io::{self, Write};

impl Comparison {
    /// Writes the comparison as text or JSON.
    pub fn write(&self, view: &View, mut out: impl Write) -> Result<()> {
        let written = match view.form {
            Form::Text => self.write_text(&mut out),
            Form::Json => json::write_line(self, &mut out),
            Form::Dot | Form::Svg => {
                return Err(Error::Unsupported("a comparison has no tree to draw"));
            }
        };
        written.and_then(|()| out.flush()).map_err(Error::Write)
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut line = |key: &str, value: &dyn std::fmt::Display| writeln!(out, "{key:<18}{value}");
        line(
            "result",
            &if self.matches { "matches the original" } else { "does NOT match the original" },
        )?;
        let ties = self.ties.map_or(String::new(), |ties| format!(", tie rule {ties}"));
        line("format", &format_args!("{}{ties}", self.format))?;
        // Rounded down, so that only all of it reads as 100.
        let percent = (self.recovered_percent * 100.0).floor() / 100.0;
        let longer = self.original_size.max(self.decoded_size);
        line(
            "recovered",
            &format_args!("{percent:.2}% ({} of {longer} bytes)", self.recovered_bytes),
        )?;
        line(
            "size",
            &format_args!("{} bytes; the optimal size is {}", self.size, self.optimal_size),
        )?;
        if let Some(is_optimal) = self.optimal_code {
            line("code", &if is_optimal { "optimal" } else { "not optimal for this original" })?;
        }
        self.first_difference.iter().try_for_each(|it| line("first difference", it))?;
        self.warnings.iter().try_for_each(|it| line("warning", it))?;
        self.fault.iter().try_for_each(|it| line("fault", it))?;
        self.diagnosis.iter().try_for_each(|it| line("diagnosis", it))
    }
}
