//! One submission's marks as text.

use crate::rubric::Scheme;
use crate::sheet::{Mark, Score, Sheet};
use std::collections::HashSet;
use std::io::{Result, Write};

pub(crate) fn write(sheet: &Sheet, out: &mut dyn Write) -> Result<()> {
    for note in &sheet.notes {
        writeln!(out, "{}\n", note.replace('\n', "\n    "))?;
    }
    let mut losses = Losses { sheet, given: HashSet::new() };
    match sheet.rubric.scheme {
        Scheme::Cs245 => write_by_file(&mut losses, out)?,
        _ => write_by_part(&mut losses, out)?,
    }
    writeln!(out, "{}", summary(sheet))
}

pub(crate) fn summary(sheet: &Sheet) -> String {
    let letter = sheet.letter().map_or(String::new(), |letter| format!("grade: {letter}\n"));
    format!("{letter}total: {}", sheet.total())
}

fn verdict(score: Score) -> &'static str {
    if score.is_full() { "ok" } else { "FAIL" }
}

fn write_by_file(losses: &mut Losses, out: &mut dyn Write) -> Result<()> {
    let sheet = losses.sheet;
    writeln!(
        out,
        "  original   encoded reference  ref-reads reads-own reads-ref  size  points  verdict  file"
    )?;
    for (index, sample) in sheet.samples.iter().enumerate() {
        let marks = Vec::from_iter(sheet.marks.iter().filter(|mark| mark.check.sample == index));
        let sizes = sheet.sizes.get(&index).map_or([None; 3], |sizes| {
            [Some(sizes.original), sizes.encoded, Some(sizes.reference)]
        });
        for size in sizes {
            write!(out, "{:>10}", size.map_or("-".to_owned(), |size| size.to_string()))?;
        }
        for (part, width) in [11, 10, 10, 6].into_iter().enumerate() {
            let mark = marks.iter().find(|mark| mark.check.part == part);
            let points =
                mark.map_or("-".to_owned(), |mark| format!("{:.2}", sheet.score_of(mark).points()));
            write!(out, " {points:>0$}", width - 1)?;
        }
        let score = sheet.score_where(|check| check.sample == index);
        writeln!(out, "{:>8.2}  {:<7}  {}", score.points(), verdict(score), sample.name)?;
        for mark in marks {
            losses.write(mark, sheet.rubric.parts[mark.check.part].title, out)?;
        }
    }
    Ok(())
}

fn write_by_part(losses: &mut Losses, out: &mut dyn Write) -> Result<()> {
    let sheet = losses.sheet;
    writeln!(out, "        points  verdict  part")?;
    for (index, part) in sheet.rubric.parts.iter().enumerate() {
        let Some(score) = sheet.part(index) else { continue };
        writeln!(out, "{score:>14}  {:<7}  {}", verdict(score), part.title)?;
        for mark in sheet.marks.iter().filter(|mark| mark.check.part == index) {
            let name = &mark.check.name;
            losses.write(
                mark,
                name.strip_suffix(&format!(": {}", part.title)).unwrap_or(name),
                out,
            )?;
        }
    }
    Ok(())
}

/// Writes each loss with its reason, but a long reason only once.
struct Losses<'a> {
    sheet: &'a Sheet<'a>,
    given: HashSet<String>,
}

impl Losses<'_> {
    fn write(&mut self, mark: &Mark, title: &str, out: &mut dyn Write) -> Result<()> {
        const SHORT: usize = 100;
        let score = self.sheet.score_of(mark);
        let Some(remark) = mark.verdict.remark.as_deref().filter(|_| !score.is_full()) else {
            return Ok(());
        };
        let lost = score.max_points() - score.points();
        let summaries =
            Vec::from_iter(mark.verdict.causes.iter().map(|cause| cause.summary)).join(". ");
        let is_diagnosed = mark.verdict.report.is_some() && !summaries.is_empty();
        let is_new =
            self.given.insert(if is_diagnosed { summaries.clone() } else { remark.to_owned() });
        if !is_new && remark.len() > SHORT && !summaries.is_empty() {
            return writeln!(out, "    -{lost:.2} {title}: {summaries}, as above.");
        }
        writeln!(out, "    -{lost:.2} {title}: {}", remark.replace('\n', "\n          "))
    }
}
