//! One run of the grader: from its options to the exit status.

use crate::args::{Args, salvage_results};
use crate::class::{self, Submission};
use crate::clock::Clock;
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
use std::path::Path;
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
        let recipe = Recipe::built_in(args.format.format());
        let recipe = recipe.context(
            "that format has no recipe; pass --format cs245, duke, bc, cs133 or rutgers",
        )?;
        return print(|out| out.write_all(recipe.as_bytes())).map(|()| Status::FullMarks);
    }
    cleanup::install().context("cannot watch for signals")?;
    let start = |path: &Path| Results::start(path, args.inputs(), !args.hidden.is_empty());
    let results = args.results.as_deref().map(start).transpose()?;
    let tell_of = |error: &anyhow::Error| {
        let _ = results.as_ref().map(|results| results.fail(&format!("{error:#}")));
    };
    let (recipe, grader, csv) = prepare(args).inspect_err(tell_of)?;
    let rows = match &args.class {
        Some(folder) => {
            let submissions = class::list(folder, args).with_context(|| quote(folder))?;
            class::grade(&submissions, &Builder::new(&recipe, &args.lib)?, &grader, args)?
        }
        None => vec![grade_one(args, &recipe, &grader, results.as_ref()).inspect_err(tell_of)?],
    };

    if let Some(file) = csv {
        output::save(file, &gradebook::csv(&rows, &grader.rubric)?)?;
    }
    match (&args.class, &rows[0].sheet) {
        (None, Ok(sheet)) => print(|out| table::write(sheet, out))?,
        _ => print(|out| gradebook::write_table(&rows, out))?,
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
    if args.ties.is_some() && !args.format.takes_ties() {
        bail!("--ties is for the bc format; pass --format bc or leave it out");
    }
    if !args.lib.is_empty() && !args.has_submissions() {
        bail!("--lib is for building; pass --submission or --class, or leave it out");
    }
    let recipe = Recipe::choose(args.recipe.as_deref(), &args.format)?;
    let rubric = rubric(args, &recipe)?;
    let samples = selection::choose(args, &recipe, &rubric)?;
    let reference = args.format.clone().kernel(Kernel::from_env().context("HUFF_KERNEL")?);
    let (variants, reference) = match args.ties {
        Some(ties) => (Vec::new(), reference.ties(ties)),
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
    let mut rubric = Rubric::new(if is_recipes { recipe.rubric } else { Scheme::Cs245 });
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

fn grade_one<'a>(
    args: &Args,
    recipe: &Recipe,
    grader: &'a Grader,
    results: Option<&Results>,
) -> Result<Row<'a>> {
    let clock = Clock::start(args.timeout, args.budget);
    let builder = args.submission.as_ref().map(|_| Builder::new(recipe, &args.lib)).transpose()?;
    let (name, programs) = match args.submission.as_deref().zip(builder.as_ref()) {
        Some((path, builder)) => (
            quote(Submission::at(path).name),
            builder.build(path, &clock).with_context(|| quote(path))?,
        ),
        None => ("commands".to_owned(), commands(args)?),
    };
    let sheet = grader
        .mark(&programs, clock, |sheet| results.map_or(Ok(()), |results| results.update(sheet)))?;
    results.map_or(Ok(()), |results| results.finish(&sheet))?;
    Ok(Row { name, sheet: Ok(sheet) })
}

fn commands(args: &Args) -> Result<Programs> {
    let script = |given: &Option<String>, ours: &str| match given {
        Some(line) => command::given(line).map(Some),
        None if args.has_commands() => Ok(None),
        None => command::ours(ours, &args.format, args.ties).map(Some),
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
