//! One run of the grader: from its options to the exit status.

use crate::args::{Args, salvage_results};
use crate::class::{self, Class, Submission};
use crate::grading::{COMMANDS, Grading};
use crate::marking::{Grader, variants_of};
use crate::output::gradebook::{self, Row};
use crate::output::gradescope::Results;
use crate::output::{self, table};
use crate::recipe::Recipe;
use crate::rubric::{Rubric, Scheme};
use crate::submission::{Builder, Programs};
use crate::{command, selection};
use anyhow::{Context, Result, bail};
use clap::{CommandFactory, Parser};
use huff_cli::{Output, STDOUT, Target, cleanup, quote, stdout};
use huff_core::Kernel;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

/// The exit status. A worse one is greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    FullMarks = 0,
    LostPoints = 1,
    NotGraded = 2,
}

pub(crate) fn main() -> ExitCode {
    let args = Args::try_parse().unwrap_or_else(|error| {
        if let Some((path, others)) = salvage_results().filter(|_| error.use_stderr()) {
            let _ = Results::start(&path, &others, false)
                .and_then(|results| results.fail("Its command line is wrong."));
        }
        error.exit()
    });
    let status = run(&args).unwrap_or_else(|error| {
        huff_cli::report("huff-grade", &error);
        Status::NotGraded
    });
    ExitCode::from(status as u8)
}

fn run(args: &Args) -> Result<Status> {
    if let Some(what) = &args.generate {
        return huff_cli::generate(what, Args::command()).map(|_| Status::FullMarks);
    }
    if args.formats {
        return huff_cli::print_formats().map(|_| Status::FullMarks);
    }
    if args.describe {
        let recipe = Recipe::built_in(args.format.codec.format()).with_context(|| {
            format!("that format has no recipe; pass --format {}", Recipe::built_in_names())
        })?;
        return print(|out| out.write_all(recipe.as_bytes())).map(|()| Status::FullMarks);
    }
    cleanup::install().context("cannot watch for signals")?;
    let start = |path: &Path| Results::start(path, args.inputs(), !args.hidden.is_empty());
    let results = args.results.as_deref().map(start).transpose()?;
    let tell_of = |error: &anyhow::Error| {
        let _ = results.as_ref().map(|results| results.fail(&format!("{error:#}")));
    };
    let (recipe, grader, csv) = prepare(args).inspect_err(tell_of)?;
    let grading = Grading { args, grader: &grader, results: results.as_ref() };
    let (rows, remarks) = match &args.class {
        Some(path) => grade_class(path, &recipe, &grading)?,
        None => (vec![grade_one(&recipe, &grading).inspect_err(tell_of)?], Vec::new()),
    };

    if let Some(file) = csv {
        output::save(file, &gradebook::csv(&rows, &grader.rubric, args.excel)?)?;
    }
    match (&args.class, &rows[0].sheet) {
        (None, Ok(sheet)) => print(|out| table::write(sheet, out))?,
        _ => print(|out| gradebook::write_table(&rows, &remarks, out))?,
    }
    let status_of = |row: &Row| match &row.sheet {
        Ok(sheet) if sheet.total().is_full() => Status::FullMarks,
        Ok(_) => Status::LostPoints,
        Err(_) => Status::NotGraded,
    };
    Ok(rows.iter().map(status_of).max().unwrap_or(Status::NotGraded))
}

/// Checks all that can be checked before a program is run.
fn prepare(args: &Args) -> Result<(Recipe, Grader, Option<Output>)> {
    if args.ties.is_some() && !args.format.codec.takes_ties() {
        bail!("--ties is for the bc format; pass --format bc or leave it out");
    }
    if !args.lib.is_empty() && !args.has_submissions() {
        bail!("--lib is for building; pass --submission or --class, or leave it out");
    }
    if !args.starter.is_empty() && !args.has_submissions() {
        bail!("--starter is for submissions; pass --submission or --class, or leave it out");
    }
    let recipe = Recipe::choose(args.recipe.as_deref(), &args.format)?;
    let has_half = match args.has_submissions() {
        true => recipe.roles().len() == 1,
        false => args.encode.is_some() != args.decode.is_some(),
    };
    if args.format.is_any && has_half {
        bail!("--format any judges the round trip, so it needs both an encoder and a decoder");
    }
    let rubric = rubric(args, &recipe)?;
    let samples = selection::choose(args, &recipe, &rubric)?;
    let reference = args.format.codec.clone().kernel(Kernel::from_env().context("HUFF_KERNEL")?);
    let (variants, reference) = match args.ties {
        Some(ties) => (vec![reference.clone().ties(ties)], reference.ties(ties)),
        None => (variants_of(&reference), reference),
    };
    let open_csv = |target: Target| {
        output::refuse_to_overwrite(&target, args.inputs().chain(&args.results))?;
        output::open(&target)
    };
    let csv = args.csv.as_deref().map(Target::named).map(open_csv).transpose()?;
    let grader = Grader { reference, variants, size_slack: recipe.size_slack, rubric, samples };
    Ok((recipe, grader, csv))
}

/// Commands get CS 245's rubric, whatever the course, unless a teacher's recipe names one that fits.
fn rubric(args: &Args, recipe: &Recipe) -> Result<Rubric> {
    let is_recipes =
        args.has_submissions() || args.recipe.is_some() && recipe.rubric != Scheme::Rutgers;
    let mut rubric =
        Rubric::new(if is_recipes { recipe.rubric } else { Scheme::Cs245 }, args.format.is_any);
    for (part, &points) in recipe.weights.iter().filter(|_| is_recipes) {
        rubric
            .set_weight(part, points)
            .with_context(|| quote(args.recipe.clone().unwrap_or_default()))?;
    }
    for (part, points) in &args.weights {
        rubric.set_weight(part, *points).context("--weights")?;
    }
    Ok(rubric)
}

/// Gives the rows, and what there is to say of the class as a whole.
fn grade_class<'a>(
    path: &Path,
    recipe: &Recipe,
    grading: &Grading<'a, '_>,
) -> Result<(Vec<Row<'a>>, Vec<String>)> {
    let args = grading.args;
    let class = Class::list(path, args, recipe).with_context(|| quote(path))?;
    let builder = Builder::new(recipe, args, &[secrets(args), class.secrets.clone()].concat())?;
    let grader = grading.grader;
    let grade_one =
        |one: &Submission| Grading { args, grader, results: None }.submission(one, &builder);
    let mut rows = class::grade(&class.submissions, args, grade_one)?;
    let mut remarks = class::note_shared_programs(&mut rows);
    let skip = |name| format!("{name}: skipped, since it is taken for a file of the teacher's.");
    remarks.extend(class.skipped.iter().map(skip));
    Ok((rows, remarks))
}

fn grade_one<'a>(recipe: &Recipe, grading: &Grading<'a, '_>) -> Result<Row<'a>> {
    let args = grading.args;
    let (name, sheet) = match &args.submission {
        Some(path) => {
            let builder = Builder::new(recipe, args, &secrets(args))?;
            let submission = Submission::at(path);
            (quote(&submission.name), grading.submission(&submission, &builder)?)
        }
        None => (COMMANDS.to_owned(), grading.commands(&commands(args)?)?),
    };
    grading.results.map_or(Ok(()), |results| results.finish(&sheet))?;
    Ok(Row { name, sheet: Ok(sheet) })
}

/// The hidden files and all that the grader writes, also to a file in place of the terminal.
fn secrets(args: &Args) -> Vec<PathBuf> {
    let is_device = |path: &Path| path.exists() && !path.is_file() && !path.is_dir();
    let streams = ["/dev/stdout", "/dev/stderr"].map(PathBuf::from);
    let named = args.hidden.iter().chain(args.outputs()).filter(|path| !is_device(path));
    named.chain(streams.iter().filter(|path| path.is_file())).cloned().collect()
}

fn commands(args: &Args) -> Result<Programs> {
    let script = |given: &Option<String>, ours: &str| match given {
        Some(line) => command::given(line).map(Some),
        None if args.has_commands() => Ok(None),
        None => command::ours(ours, &args.format.codec, args.ties).map(Some),
    };
    Ok(Programs::of_commands([
        script(&args.encode, "huff-encoder")?,
        script(&args.decode, "huff-decoder")?,
    ]))
}

fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = stdout();
    write(&mut out).and_then(|()| out.flush()).context(STDOUT)
}
