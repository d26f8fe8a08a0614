//! Grading every submission in a folder.

use crate::args::Args;
use crate::clock::Clock;
use crate::marking::Grader;
use crate::output::gradebook::Row;
use crate::output::{self, table};
use crate::sheet::Sheet;
use crate::submission::{Builder, is_junk};
use anyhow::{Context, Result, bail};
use huff_cli::{Target, quote, say};
use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fs, thread};

pub(crate) struct Submission {
    pub name: OsString,
    path: PathBuf,
}

impl Submission {
    pub(crate) fn at(path: &Path) -> Self {
        // So that `.` has a name too.
        let whole = std::path::absolute(path).unwrap_or_default();
        let name = if is_zip(path) { whole.file_stem() } else { whole.file_name() };
        Self { name: name.unwrap_or(path.as_os_str()).to_owned(), path: path.to_owned() }
    }
}

fn is_zip(path: &Path) -> bool {
    !path.is_dir()
        && path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip"))
}

/// The folders and ZIP files in `folder`, by name.
pub(crate) fn list(folder: &Path, args: &Args) -> Result<Vec<Submission>> {
    if folder.is_file() {
        bail!("is a file; unpack it, and name the folder that holds the submissions");
    }
    let outputs = args.feedback.iter().chain(&args.csv);
    let ours =
        Vec::from_iter(args.inputs().chain(outputs).filter_map(|path| path.canonicalize().ok()));
    let mut submissions = Vec::new();
    for entry in folder.read_dir()? {
        let path = entry?.path();
        if path.file_name().is_some_and(is_junk)
            || path.canonicalize().is_ok_and(|real| ours.contains(&real))
        {
            continue;
        }
        if path.is_dir() || is_zip(&path) {
            submissions.push(Submission::at(&path));
        } else {
            say(format_args!(
                "huff-grade: {}: skipped, since it is no folder and no ZIP file",
                quote(path)
            ));
        }
    }
    if submissions.is_empty() {
        bail!("holds no folder and no ZIP file; for one student's work, pass --submission");
    }
    let folded = |name: &OsString| name.to_string_lossy().to_lowercase();
    let names = Vec::from_iter(submissions.iter().map(|submission| folded(&submission.name)));
    for Submission { name, path } in &mut submissions {
        if names.iter().filter(|&other| *other == folded(name)).count() > 1 {
            *name = path.file_name().unwrap_or_default().to_owned();
        }
    }
    submissions
        .sort_by_cached_key(|submission| (folded(&submission.name), submission.name.clone()));
    Ok(submissions)
}

/// One that the grader fails on does not stop the others.
pub(crate) fn grade<'a>(
    submissions: &[Submission],
    builder: &Builder,
    grader: &'a Grader,
    args: &Args,
) -> Result<Vec<Row<'a>>> {
    if let Some(folder) = &args.feedback {
        fs::create_dir_all(folder).with_context(|| format!("{}: cannot create", quote(folder)))?;
    }
    let (next, done) = (AtomicUsize::new(0), Mutex::new(Vec::new()));
    let work = || loop {
        let index = next.fetch_add(1, Ordering::Relaxed);
        let Some(submission) = submissions.get(index) else { break };
        let sheet =
            grade_one(submission, builder, grader, args).map_err(|error| format!("{error:#}"));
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

fn grade_one<'a>(
    submission: &Submission,
    builder: &Builder,
    grader: &'a Grader,
    args: &Args,
) -> Result<Sheet<'a>> {
    let clock = Clock::start(args.timeout, args.budget);
    let programs = builder.build(&submission.path, &clock)?;
    let sheet = grader.mark(&programs, clock, |_| Ok(()))?;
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
