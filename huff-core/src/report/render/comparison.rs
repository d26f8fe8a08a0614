//! A comparison as text or JSON.

use super::{Form, View, json};
use crate::error::{Error, Result};
use crate::report::{BitDifference, Comparison};
use crate::text::counted;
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
        let mut line = |key: &str, value: &str| write_line(key, value, out);
        line(
            "result",
            if self.matches { "matches the original" } else { "does NOT match the original" },
        )?;
        let ties = self.ties.map_or(String::new(), |ties| format!(", tie rule {ties}"));
        line("format", &format!("{}{ties}", self.format))?;
        for (index, part) in self.right.iter().enumerate() {
            line(if index == 0 { "right" } else { "" }, part)?;
        }
        if let Some(stage) = self.stage {
            line("first wrong part", stage.name())?;
        }
        for finding in &self.findings {
            line("bug", &format!("{} ({})", finding.bug, finding.mistake.name()))?;
            line("  where to look", finding.step)?;
            line("  what to change", finding.fix)?;
        }
        if !self.matches && self.findings.is_empty() {
            line("bug", "Unknown: none that huff knows gives these bits")?;
            // Beside a known cause, the decoder's view of its effects would only distract.
            self.fault.iter().try_for_each(|fault| line("decoder says", fault))?;
        }
        self.notes.iter().try_for_each(|note| {
            line(if self.matches { "larger because" } else { "note" }, note)
        })?;
        if let Some(bits) = &self.bits {
            write_bits(bits, out)?;
        }
        self.write_figures(out)
    }

    fn write_figures(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut line = |key: &str, value: &str| write_line(key, value, out);
        // Rounded down, so that only all of it reads as 100.
        let percent = (self.recovered_percent * 100.0).floor() / 100.0;
        let longer = self.original_size.max(self.decoded_size);
        line(
            "recovered",
            &format!("{percent:.2}% ({} of {})", self.recovered_bytes, counted(longer, "byte")),
        )?;
        self.first_difference
            .iter()
            .try_for_each(|difference| line("first difference", &difference.to_string()))?;
        line(
            "size",
            &format!("{}; the optimal size is {}", counted(self.size, "byte"), self.optimal_size),
        )?;
        if let Some(is_optimal) = self.optimal_code.filter(|&optimal| self.matches || !optimal) {
            line("code", if is_optimal { "optimal" } else { "not optimal for this original" })?;
        }
        self.warnings
            .iter()
            .filter(|_| self.findings.is_empty())
            .try_for_each(|warning| line("warning", warning))
    }
}

/// Writes a key, and its value wrapped to fit a terminal.
fn write_line(key: &str, value: &str, out: &mut dyn Write) -> io::Result<()> {
    const INDENT: usize = 18;
    const WIDTH: usize = 100;
    write!(out, "{key:<INDENT$}")?;
    let mut column = INDENT;
    for (index, word) in value.split(' ').enumerate() {
        if index > 0 && column + 1 + word.len() > WIDTH {
            write!(out, "\n{:INDENT$}", "")?;
            column = INDENT;
        } else if index > 0 {
            write!(out, " ")?;
        }
        write!(out, "{word}")?;
        column += word.len() + 1;
    }
    writeln!(out)
}

fn write_bits(bits: &BitDifference, out: &mut dyn Write) -> io::Result<()> {
    const LONGEST: usize = 32;
    let cut = |bits: &str, if_empty: &str| match bits.char_indices().nth(LONGEST) {
        _ if bits.is_empty() => if_empty.to_owned(),
        Some((end, _)) => format!("{}...", &bits[..end]),
        None => bits.to_owned(),
    };
    let width = bits
        .rows
        .iter()
        .map(|row| cut(&row.expected, "").len().max(row.found.len().min(LONGEST)))
        .fold(9, usize::max);
    writeln!(
        out,
        "\n  {:>9}  {:<width$}  {:<width$}  what belongs there",
        "byte.bit", "expected", "found"
    )?;
    let first_wrong = bits.rows.iter().position(|row| row.expected != row.found);
    for (index, row) in bits.rows.iter().enumerate() {
        let mark = if Some(index) == first_wrong { '>' } else { ' ' };
        let (expected, found) = (cut(&row.expected, "(nothing)"), cut(&row.found, "(nothing)"));
        writeln!(
            out,
            "{mark} {:>7}.{}  {expected:<width$}  {found:<width$}  {}",
            row.position / 8,
            row.position % 8,
            row.meaning
        )?;
    }
    writeln!(out)
}
