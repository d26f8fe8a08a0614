//! The marks of many submissions, as a table and as CSV.

use crate::rubric::Rubric;
use crate::sheet::{Cause, Sheet};
use anyhow::Result;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};

const COMMONEST: usize = 8;

pub(crate) struct Row<'a> {
    /// Fit for a terminal.
    pub name: String,
    /// Or why the grader could not make it.
    pub sheet: Result<Sheet<'a>, String>,
}

fn mistakes(sheet: &Sheet) -> String {
    Vec::from_iter(sheet.causes().iter().map(|cause| cause.name)).join(" ")
}

/// The first line of each note.
fn notes(sheet: &Sheet) -> String {
    let lines = sheet.notes.iter().filter_map(|note| note.lines().next());
    Vec::from_iter(
        lines.map(|line| {
            line.strip_suffix(':').map_or(line.to_owned(), |start| format!("{start}."))
        }),
    )
    .join(" ")
}

/// `remarks` are on the class as a whole.
pub(crate) fn write_table(rows: &[Row], remarks: &[String], out: &mut dyn Write) -> io::Result<()> {
    let width = rows.iter().map(|row| row.name.chars().count()).fold(10, usize::max).min(40);
    let sheets = || rows.iter().filter_map(|row| row.sheet.as_ref().ok());
    let letter_width = if sheets().any(|sheet| sheet.letter().is_some()) { 7 } else { 0 };
    let mut line = |name: &str, points: &str, letter: &str, remarks: &str| {
        let line =
            format!("{name:<width$}  {points:>14}  {letter:<letter_width$.letter_width$}{remarks}");
        writeln!(out, "{}", line.trim_end())
    };
    line("submission", "points", "grade", "remarks")?;
    for Row { name, sheet } in rows {
        match sheet {
            Ok(sheet) => {
                let remarks = format!("{} {}", notes(sheet), mistakes(sheet));
                line(
                    name,
                    &sheet.total().to_string(),
                    sheet.letter().unwrap_or(""),
                    remarks.trim(),
                )?;
            }
            Err(why) => line(name, "not graded", "", why)?,
        }
    }
    let full = sheets().filter(|sheet| sheet.total().is_full()).count();
    writeln!(out, "\n{full} of {} have full marks.", rows.len())?;
    remarks.iter().try_for_each(|remark| writeln!(out, "{remark}"))?;

    let mut counts: BTreeMap<Cause, usize> = BTreeMap::new();
    for cause in sheets().flat_map(Sheet::causes) {
        *counts.entry(cause).or_default() += 1;
    }
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(_, count)| Reverse(count));
    if !counts.is_empty() {
        writeln!(out, "\nThe commonest mistakes, by the number of submissions:")?;
    }
    for (cause, count) in counts.into_iter().take(COMMONEST) {
        writeln!(out, "{count:>5}  {} ({})", cause.summary, cause.name)?;
    }
    Ok(())
}

/// Without a byte-order mark, Excel reads a file in the system's old encoding. With one, some other
/// programs take the mark for a part of the first column's name.
pub(crate) fn csv(rows: &[Row], rubric: &Rubric, is_for_excel: bool) -> Result<Vec<u8>> {
    let start = if is_for_excel { "\u{feff}" } else { "" };
    let mut csv = csv::Writer::from_writer(start.as_bytes().to_vec());
    let keys = rubric.parts.iter().map(|part| part.key);
    let head = Vec::from_iter(
        ["submission", "points", "max_points", "grade"]
            .into_iter()
            .chain(keys)
            .chain(["mistakes", "notes", "percent"]),
    );
    csv.write_record(&head)?;
    for Row { name, sheet } in rows {
        let mut cells = vec![as_text(name)];
        match sheet {
            Ok(sheet) => {
                let total = sheet.total();
                cells.extend([total.points(), total.max_points()].map(|points| points.to_string()));
                cells.push(sheet.letter().unwrap_or("").to_owned());
                let parts = (0..rubric.parts.len()).map(|part| sheet.part(part));
                cells.extend(
                    parts.map(|score| {
                        score.map_or(String::new(), |score| score.points().to_string())
                    }),
                );
                cells.extend([mistakes(sheet), as_text(&notes(sheet))]);
                cells.push(total.percent().map_or(String::new(), |percent| percent.to_string()));
            }
            // No points at all, so that nobody takes them for a zero.
            Err(why) => {
                cells.resize(head.len() - 2, String::new());
                cells.extend([as_text(&format!("Not graded: {why}")), String::new()]);
            }
        }
        csv.write_record(cells)?;
    }
    Ok(csv.into_inner()?)
}

/// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. One that
/// splits at semicolons would start a cell after each.
fn as_text(cell: &str) -> String {
    const FORMULA: [char; 8] = ['=', '+', '-', '@', '\u{ff1d}', '\u{ff0b}', '\u{ff0d}', '\u{ff20}'];
    let guard = |piece: &str| {
        let is_formula =
            piece.trim_start_matches(|c: char| c.is_whitespace() || c == '"').starts_with(FORMULA);
        if is_formula { format!("'{piece}") } else { piece.to_owned() }
    };
    cell.split_inclusive(';').map(guard).collect()
}
