//! A comparison as text or JSON, and its trees as a picture.

use super::picture::{self, Drawing};
use super::{Form, View, json};
use crate::error::{Error, Result};
use crate::report::explain::is_tree;
use crate::report::{BitDifference, BitRow, Comparison, EvidenceRow, TreeNode, TreePair};
use crate::text::counted;
use std::io::{self, Write};

/// The column at which values start.
const INDENT: usize = 18;

impl Comparison {
    /// Writes the comparison as text or JSON. DOT and SVG show the program's tree beside the right
    /// one, or say that the comparison has found no other tree.
    pub fn write(&self, view: &View, mut out: impl Write) -> Result<()> {
        let written = match view.form {
            Form::Text => self.write_text(&mut out),
            Form::Json => json::write_line(self, &mut out),
            Form::Dot | Form::Svg => picture::write_beside(view.form, &self.drawings()?, &mut out),
        };
        written.and_then(|()| out.flush()).map_err(Error::Write)
    }

    fn drawings(&self) -> Result<Vec<Drawing<'_>>> {
        let Some(TreePair { expected, found }) =
            self.evidence.iter().find_map(|evidence| evidence.trees.as_ref())
        else {
            let why = if self.matches {
                "it matches the original"
            } else {
                "no other tree was found; see the report as text"
            };
            return Ok(vec![Drawing::new(format!("There are no trees to compare: {why}."), &[])]);
        };
        if !is_tree(expected) || !is_tree(found) {
            return Err(Error::Unsupported("the report's nodes do not make a tree in pre-order"));
        }
        let right_codes = codes_of(expected);
        let moved = codes_of(found).into_iter().filter(|code| !right_codes.contains(code));
        let marked = Vec::from_iter(moved.map(|(symbol, _)| symbol));
        let drawing =
            |title: &str, nodes| Drawing { marked: marked.clone(), ..Drawing::new(title, nodes) };
        Ok(vec![
            drawing("The right tree\nMarked leaves have other codes", expected),
            drawing("Your program's tree\nas far as the bits show it", found),
        ])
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
        for evidence in &self.evidence {
            write_line("what was seen", &evidence.text, out)?;
            write_rows(&evidence.rows, out)?;
        }
        let mut line = |key: &str, value: &str| write_line(key, value, out);
        for finding in &self.findings {
            line("bug", &format!("{} ({})", finding.bug, finding.mistake.name()))?;
            line("  where to look", finding.step)?;
            line("  what to change", finding.fix)?;
        }
        if !self.matches && self.findings.is_empty() && !self.evidence.is_empty() {
            line("bug", "No single cause is proven, so start from what was seen")?;
        } else if !self.matches && self.findings.is_empty() {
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

/// Each leaf's symbol, with the bits that lead to it from the leaf up.
fn codes_of(nodes: &[TreeNode]) -> Vec<(u16, Vec<u8>)> {
    let path = |leaf| std::iter::successors(Some(leaf), |node: &&TreeNode| nodes.get(node.parent?));
    let code = |leaf| path(leaf).filter_map(|node| node.bit).collect();
    nodes.iter().filter_map(|node| Some((node.symbol?, code(node)))).collect()
}

/// Writes the first rows of a piece of evidence, under its text.
fn write_rows(rows: &[EvidenceRow], out: &mut dyn Write) -> io::Result<()> {
    const SHOWN: usize = 16;
    if rows.is_empty() {
        return Ok(());
    }
    let shown = rows
        .iter()
        .take(SHOWN)
        .map(|row| [&row.what, &row.expected, &row.found].map(String::as_str));
    let lines = Vec::from_iter([["", "expected", "found"]].into_iter().chain(shown));
    let [first, second] =
        [0, 1].map(|column| lines.iter().map(|line| line[column].len()).max().unwrap_or(0));
    for [what, expected, found] in lines {
        writeln!(out, "{:INDENT$}  {what:<first$}  {expected:<second$}  {found}", "")?;
    }
    if rows.len() > SHOWN {
        writeln!(out, "{:INDENT$}  and {} more", "", rows.len() - SHOWN)?;
    }
    Ok(())
}

/// Writes a key, and its value wrapped to fit a terminal.
fn write_line(key: &str, value: &str, out: &mut dyn Write) -> io::Result<()> {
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
    let cut = |bits: &str| match bits.char_indices().nth(LONGEST) {
        _ if bits.is_empty() => "(nothing)".to_owned(),
        Some((end, _)) => format!("{}...", &bits[..end]),
        None => bits.to_owned(),
    };
    // A count or a length says more in decimal.
    let cells = |row: &BitRow| match (&row.expected_value, &row.found_value) {
        (Some(expected), Some(found)) => [cut(expected), cut(found)],
        (Some(expected), None) if !row.found.is_empty() => [cut(expected), "(cut off)".to_owned()],
        (Some(expected), None) => [cut(expected), cut("")],
        _ => [cut(&row.expected), cut(&row.found)],
    };
    let width = bits.rows.iter().flat_map(cells).map(|cell| cell.len()).fold(9, usize::max);
    writeln!(
        out,
        "\n  {:>9}  {:<width$}  {:<width$}  what belongs there",
        "byte.bit", "expected", "found"
    )?;
    let first_wrong = bits.rows.iter().position(|row| row.expected != row.found);
    for (index, row) in bits.rows.iter().enumerate() {
        let mark = if Some(index) == first_wrong { '>' } else { ' ' };
        let [expected, found] = cells(row);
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
