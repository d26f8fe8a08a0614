//! The marks as a table, and as Gradescope's `results.json`.

use crate::marking::{Mark, Sheet};
use serde_json::{Value, json};
use std::io::{Result, Write};

fn points(hundredths: u32) -> f64 {
    f64::from(hundredths) / 100.0
}

/// The points earned, and the most there were.
fn total<'a>(marks: impl IntoIterator<Item = &'a Mark>) -> (f64, f64) {
    let (earned, most) = marks
        .into_iter()
        .fold((0, 0), |(earned, most), it| (earned + it.hundredths, most + it.most()));
    (points(earned), points(most))
}

pub fn write_table(sheets: &[Sheet], out: &mut dyn Write) -> Result<()> {
    writeln!(
        out,
        "  original   encoded reference  ref-reads reads-own reads-ref  size  points  verdict  file"
    )?;
    for sheet in sheets {
        let size = sheet.size.map_or("-".to_owned(), |size| size.to_string());
        let [a, b, c, d] = sheet.marks.each_ref().map(|mark| points(mark.hundredths));
        writeln!(
            out,
            "{:>10}{size:>10}{:>10}{a:>11.2}{b:>10.2}{c:>10.2}{d:>6.2}{:>8.2}  {:<7}  {}",
            sheet.original_size,
            sheet.reference_size,
            total(&sheet.marks).0,
            if sheet.is_full() { "ok" } else { "FAIL" },
            sheet.name,
        )?;
        for mark in &sheet.marks {
            if let Some(remark) = &mark.remark {
                let lost = points(mark.most() - mark.hundredths);
                writeln!(out, "    -{lost:.2} {}: {remark}", mark.criterion.description())?;
            }
        }
    }
    let (earned, most) = total(sheets.iter().flat_map(|sheet| &sheet.marks));
    writeln!(out, "total: {earned} / {most}")
}

pub fn gradescope(sheets: &[Sheet]) -> Value {
    let tests = sheets.iter().flat_map(|sheet| {
        sheet.marks.iter().map(|mark| {
            json!({
                "name": format!("{}: {}", sheet.name, mark.criterion.description()),
                "score": points(mark.hundredths),
                "max_score": points(mark.most()),
                "output": mark.remark.as_deref().unwrap_or("Correct."),
                // A submission's own words must not be taken for markup.
                "name_format": "text",
                "output_format": "text",
            })
        })
    });
    json!({ "score": total(sheets.iter().flat_map(|sheet| &sheet.marks)).0, "tests": Vec::from_iter(tests) })
}
