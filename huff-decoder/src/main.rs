//! `huff-decoder`: restores, checks, explains and compares compressed files.

mod args;

use anyhow::{Context, Result, bail};
use args::Args;
use huff_core::cli::{self, Hints, Input, Run, Usage, names};
use huff_core::report::{self, Form, Mistake, View};
use huff_core::{Codec, Error, Format, Outcome};
use std::io::{self, BufWriter, IsTerminal, Write, stdout};
use std::process::ExitCode;

const STDOUT: &str = "standard output";

fn main() -> ExitCode {
    cli::main(|args: &Args, run| {
        let common = &args.common;
        if let Some(format) = common.format {
            common.check_format(format)?;
            if args.tree_from.is_some() && format.side_extension().is_none() {
                bail!(Usage(format!(
                    "--tree-from is for cs133 and rutgers; a {format} file holds its own tree"
                )));
            }
        }
        if args.compare.is_some() && matches!(common.form, Some(Form::Dot | Form::Svg)) {
            bail!(Usage("a comparison has no tree to draw; pass --as text or --as json".into()));
        }
        let view =
            common.view(args.explain.as_deref().or(args.compare.as_ref().map(|_| &[][..])))?;
        if view.is_none() && !args.test && !args.list {
            run.refuse_output_as_argument(|path| names::format_of(path).is_some())?;
        }
        if args.list {
            print_row(["format", "compressed", "original", "ratio", "name"])?;
        }
        let mut original = args.compare.as_deref().map(Input::open).transpose()?;
        run.for_each_input(|run, input| {
            if input.is_terminal() && !common.force {
                bail!(
                    "{}: compressed data is not read from a terminal; name a FILE, or pass -f",
                    input.name
                );
            }
            match (&view, &mut original) {
                (Some(view), Some(original)) => compare(args, run, input, original, view),
                (Some(view), None) => explain(args, run, input, view),
                _ if args.test || args.list => check(args, run, input),
                _ => restore(args, run, input),
            }
        });
        Ok(())
    })
}

fn settings(args: &Args, run: &Run, format: Format) -> Codec {
    run.codec(format).max_size(args.max_size.unwrap_or(u64::MAX))
}

fn identify(args: &Args, run: &Run, input: &mut Input) -> Result<(Codec, Option<Input>)> {
    let hints = Hints {
        format: args.common.format,
        codes: args.common.codes.as_deref(),
        tree_from: args.tree_from.as_deref(),
        has_original: args.compare.is_some(),
    };
    cli::identify(input, &hints, &settings(args, run, Format::Huff))
}

fn decode(
    codec: &Codec,
    input: &mut Input,
    output: impl Write + Send,
    name: &str,
) -> Result<Outcome> {
    if codec.format() == Format::Bc {
        input.make_seekable()?;
    }
    Run::blame(codec.decode(&mut *input, output), &input.name, name)
}

fn restore(args: &Args, run: &mut Run, mut input: Input) -> Result<()> {
    let (codec, side) = identify(args, run, &mut input)?;
    let unnamed = || {
        format!("{}: its extension gives no name for the output; pass -o NAME or -c", input.name)
    };
    let target = run.target(&input, |path| names::restored(path).with_context(unnamed))?;
    let mut output = run.open(&target, &Vec::from_iter([&input].into_iter().chain(&side)))?;
    let (progress, name) = (run.progress(&input, output.is_terminal()), output.name.clone());
    let outcome = decode(&codec, &mut input, &mut output, &name)?;
    drop(progress);
    run.tell(&input, &outcome);
    run.finish(&input, vec![output], !outcome.warnings.is_empty())
}

fn check(args: &Args, run: &Run, mut input: Input) -> Result<()> {
    let progress = run.progress(&input, false);
    let (codec, _) = identify(args, run, &mut input)?;
    let outcome = decode(&codec, &mut input, io::sink(), STDOUT)?;
    drop(progress);
    run.tell(&input, &outcome);
    if args.list {
        let [compressed, original] =
            [outcome.sizes.compressed, outcome.sizes.original].map(|it| it.to_string());
        print_row([
            codec.format().name(),
            &compressed,
            &original,
            &Run::percent(&outcome),
            &input.name,
        ])?;
    }
    Ok(())
}

fn print_row([format, compressed, original, ratio, name]: [&str; 5]) -> Result<()> {
    writeln!(stdout(), "{format:<8}{compressed:>13} {original:>13} {ratio:>8}  {name}")
        .context(STDOUT)
}

fn explain(args: &Args, run: &Run, mut input: Input, view: &View) -> Result<()> {
    let (codec, _) = identify(args, run, &mut input)?;
    run.heading(&input)?;
    let _progress = run.progress(&input, stdout().is_terminal());
    input.make_seekable()?;
    let written = report::write_annotation(&codec, &mut input, view, BufWriter::new(stdout()));
    let annotation = Run::blame(written, &input.name, STDOUT)?;
    annotation.fault.map_or(Ok(()), Err).context(input.name)
}

fn compare(
    args: &Args,
    run: &mut Run,
    mut input: Input,
    original: &mut Input,
    view: &View,
) -> Result<()> {
    if input.path.is_none() && original.path.is_none() {
        bail!(Usage("standard input cannot be both files; pass --compare ORIGINAL FILE".into()));
    }
    let progress = run.progress(&input, false);
    original.make_seekable()?;
    input.make_seekable()?;
    let (identified, name) = (identify(args, run, &mut input), input.name.clone());
    let mut compare = |codec: &Codec| report::compare(codec, &mut *original, &mut input);
    let comparison = match identified {
        Ok((codec, _)) => compare(&codec).context(name)?,
        // With the original at hand, a format shows itself by explaining the file.
        Err(error) if matches!(error.root_cause().downcast_ref(), Some(Error::Unrecognised)) => {
            let tried =
                Format::ALL.iter().filter_map(|&format| compare(&settings(args, run, format)).ok());
            let explained = tried.filter(|it| it.mistake != Some(Mistake::Unknown));
            explained
                .min_by_key(|it| (!it.matches, it.size.abs_diff(it.optimal_size)))
                .ok_or(error)?
        }
        Err(error) => return Err(error),
    };
    drop(progress);
    run.heading(&input)?;
    comparison.write(view, stdout()).context(STDOUT)?;
    if !comparison.matches {
        run.fail();
    }
    Ok(())
}
