//! Grading every submission of a class.

mod downloads;
mod listing;

pub(crate) use listing::{Class, Submission};

use crate::args::Args;
use crate::output::gradebook::Row;
use crate::output::{self, table};
use crate::sheet::Sheet;
use crate::submission::Fingerprint;
use anyhow::{Context, Result};
use huff_cli::{Target, quote, say};
use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fs, thread};

/// One that the grader fails on does not stop the others.
pub(crate) fn grade<'a>(
    submissions: &[Submission],
    args: &Args,
    grade_one: impl Fn(&Submission) -> Result<Sheet<'a>> + Sync,
) -> Result<Vec<Row<'a>>> {
    if let Some(folder) = &args.feedback {
        fs::create_dir_all(folder).with_context(|| format!("{}: cannot create", quote(folder)))?;
    }
    let (next, done) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    let work = || loop {
        let index = next.fetch_add(1, Ordering::Relaxed);
        let Some(submission) = submissions.get(index) else { break };
        let sheet = grade_one(submission).and_then(|sheet| with_feedback(submission, sheet, args));
        let sheet = sheet.map_err(|error| format!("{error:#}"));
        let (name, mut done) = (quote(&submission.name), done.lock().expect("no worker panics"));
        let outcome = sheet
            .as_ref()
            .map_or_else(|why| format!("not graded: {why}"), |sheet| sheet.total().to_string());
        say(format_args!("[{}/{}] {name}: {outcome}", done.len() + 1, submissions.len()));
        done.push((index, Row { name, sheet }));
    };
    let jobs = args.jobs.or(thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    thread::scope(|scope| {
        for _ in 1..jobs.min(submissions.len()) {
            // With fewer threads it only takes longer.
            let _ = thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
    let mut done = done.into_inner().expect("no worker panics");
    done.sort_by_key(|&(index, _)| index);
    Ok(done.into_iter().map(|(_, row)| row).collect())
}

fn with_feedback<'a>(submission: &Submission, sheet: Sheet<'a>, args: &Args) -> Result<Sheet<'a>> {
    if let Some(folder) = &args.feedback {
        let (mut name, mut text) = (submission.name.clone(), Vec::new());
        name.push(".txt");
        let target = Target::Path(folder.join(name));
        output::refuse_to_overwrite(&target, args.inputs())?;
        table::write(&sheet, &mut text)?;
        output::save(output::open(&target)?, &text)?;
    }
    Ok(sheet)
}

/// Notes on each row a built program that others have too, and gives a line on each for the summary.
pub(crate) fn note_shared_programs(rows: &mut [Row]) -> Vec<String> {
    let mut owners: BTreeMap<Fingerprint, (String, Vec<usize>)> = BTreeMap::new();
    for (index, row) in rows.iter().enumerate() {
        for (fingerprint, name) in row.sheet.iter().flat_map(|sheet| &sheet.prebuilt) {
            let (_, indices) = owners.entry(*fingerprint).or_insert((name.clone(), Vec::new()));
            indices.extend(Some(index).filter(|index| !indices.contains(index)));
        }
    }
    let mut lines = Vec::new();
    for (program, indices) in owners.into_values().filter(|(_, indices)| indices.len() > 1) {
        let what = format!("{} submissions share the same {program}", indices.len());
        let names =
            Vec::from_iter(indices.iter().map(|&index| rows[index].name.as_str())).join(", ");
        lines.push(format!("{what}: {names}. If it is the course's own, pass that as --starter."));
        for index in indices {
            rows[index].sheet.iter_mut().for_each(|sheet| sheet.notes.push(format!("{what}.")));
        }
    }
    lines.sort();
    lines
}
