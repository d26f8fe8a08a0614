//! One submission's marks as text.

use crate::rubric::Scheme;
use crate::sheet::{Mark, Score, Sheet, Symptom};
use std::collections::{BTreeMap, HashMap};
use std::io::{Result, Write};

pub(crate) fn write(sheet: &Sheet, out: &mut dyn Write) -> Result<()> {
    for note in sheet.leads.iter().chain(&sheet.notes) {
        writeln!(out, "{}\n", note.replace('\n', "\n    "))?;
    }
    let mut losses = Losses { sheet, given: HashMap::new() };
    match sheet.rubric.scheme {
        Scheme::Cs245 => write_by_file(&mut losses, out)?,
        _ => write_by_part(&mut losses, out)?,
    }
    write_not_run(sheet, out)?;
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
    /// Each reason that was given, with the check that it stands at.
    given: HashMap<String, String>,
}

impl Losses<'_> {
    fn write(&mut self, mark: &Mark, title: &str, out: &mut dyn Write) -> Result<()> {
        const SHORT: usize = 100;
        let (score, verdict) = (self.sheet.score_of(mark), &mark.verdict);
        let is_told = !score.is_full() && verdict.symptom != Symptom::NotRun;
        let Some(remark) = verdict.remark.as_deref().filter(|_| is_told) else { return Ok(()) };
        let lost = score.max_points() - score.points();
        let summaries = Vec::from_iter(verdict.causes.iter().map(|cause| cause.summary)).join(". ");
        let reason = match &verdict.symptom {
            Symptom::Stopped { role, how } => format!("{} {how} {summaries}", role.name()),
            _ if verdict.names_mistakes => summaries.clone(),
            _ => remark.to_owned(),
        };
        match self.given.get(&reason) {
            Some(check) if remark.len() > SHORT || remark.contains('\n') => {
                writeln!(out, "    -{lost:.2} {title}: {summaries}, as under \"{check}\".")
            }
            _ => {
                self.given.entry(reason).or_insert_with(|| mark.check.name.clone());
                writeln!(out, "    -{lost:.2} {title}: {}", remark.replace('\n', "\n          "))
            }
        }
    }
}

/// One line for all the checks that were not run for the same reason.
fn write_not_run(sheet: &Sheet, out: &mut dyn Write) -> Result<()> {
    let mut losses: BTreeMap<&str, (usize, u64)> = BTreeMap::new();
    for mark in sheet.marks.iter().filter(|mark| mark.verdict.symptom == Symptom::NotRun) {
        let (count, lost) =
            losses.entry(mark.verdict.remark.as_deref().unwrap_or_default()).or_default();
        *count += 1;
        *lost += mark.check.hundredths;
    }
    for (why, (count, lost)) in losses.into_iter().filter(|&(_, (_, lost))| lost > 0) {
        let checks = if count == 1 { "check" } else { "checks" };
        writeln!(out, "    -{:.2} for {count} {checks}: {why}", lost as f64 / 100.0)?;
    }
    Ok(())
}
