//! Compressing a file to its output, and its side file if the format has one.

use crate::args::Args;
use anyhow::{Result, bail};
use huff_cli::{
    self, Console, Input, Output, Planned, Target, Usage, blame, plain_decode_restores,
};
use huff_core::{Codec, Error, Format};
use std::io::Write;
use std::path::Path;

/// Refuses a run whose outputs are wrongly named, or would get in each other's way.
pub(crate) fn check_outputs(args: &Args) -> Result<()> {
    let (common, format) = (&args.common, args.format().format());
    if args.bits_as_text && format == Format::Huff {
        bail!(Usage("--bits-as-text is for a course's format; pass --format NAME".into()));
    }
    huff_cli::refuse_output_as_argument(common, "huff-encoder", |_| false)?;
    if common.files.len() > 1 && format != Format::Huff && (common.stdout || common.codes.is_some())
    {
        bail!(Usage(format!(
            "{format} files cannot share an output or a side file; encode one FILE at a time"
        )));
    }
    let mut planned = Vec::new();
    for (path, input) in common.existing_inputs() {
        // An input whose output has no name is refused in its turn.
        let Ok((target, side)) = targets(args, path) else { continue };
        planned.push(Planned { target, input: input.clone(), is_side_file: false });
        planned.extend(side.map(|target| Planned { target, input, is_side_file: true }));
    }
    huff_cli::refuse_shared_outputs(&planned)
}

/// Where the data of `input` goes, and its side file.
fn targets(args: &Args, input: &Path) -> Result<(Target, Option<Target>)> {
    let format = args.format();
    let data = args.common.target(input, |path| Some(format.compressed_name(path)))?;
    let side = match (&args.common.codes, data.ordinary_path()) {
        _ if format.side_extension().is_none() => None,
        (Some(path), _) => Some(Target::named(path)),
        (None, Some(path)) => format.side_file_name(path).map(|name| Target::Path(name.into())),
        (None, None) => bail!(Usage(format!(
            "{} needs a side file, and a stream gives it no name; pass --codes PATH",
            format.format()
        ))),
    };
    Ok((data, side))
}

pub(crate) fn encode(args: &Args, console: &Console, mut input: Input) -> Result<()> {
    let common = &args.common;
    let (target, side_target) = targets(args, input.argument())?;
    let open = |target: &Target| Output::open(target, common.existing(), &[&input]);
    let mut output = open(&target)?;
    if output.is_terminal() && !common.force && !args.bits_as_text {
        bail!(
            "{}: compressed data is not written to a terminal; name a FILE, redirect the output, or pass -f",
            output.name
        );
    }
    let mut side = side_target.as_ref().map(open).transpose()?;
    warn_if_compressed(console, &mut input)?;
    warn_if_misnamed(args, console, &target);

    let codec = common.codec(args.format(), &input);
    if codec.format() != Format::Huff {
        input.make_seekable();
    }
    let progress = if output.is_terminal() { None } else { console.progress(&input) };
    let outcome = huff_cli::coding::encode(&codec, &mut input, &mut output)?;
    drop(progress);
    if let (Some(side), Some(codes)) = (&mut side, &outcome.codes) {
        let written = side.write_all(&codes.to_bytes()).map_err(Error::Write);
        blame(written, &input.name, &side.name)?;
    }

    let (name, outputs) = (input.name.clone(), [output].into_iter().chain(side).collect());
    huff_cli::save(common, console, input, outputs, |original| {
        // A native file needs no option to be read, and is never taken for another.
        let is_restored = codec.format() == Format::Huff
            || target.ordinary_path().is_some_and(|path| plain_decode_restores(path, original));
        (!is_restored).then_some("huff-decoder would not restore it without options")
    })?;
    console.tell(&name, &outcome);
    Ok(())
}

fn warn_if_compressed(console: &Console, input: &mut Input) -> Result<()> {
    if !input.is_file() {
        return Ok(());
    }
    let path = input.argument().to_owned();
    let has_side_file = |format: Format| {
        Codec::new(format).side_file_spellings(&path).iter().any(|name| Path::new(name).exists())
    };
    let format = match (Format::recognise(&input.head()?), Format::from_name(&path)) {
        (Ok(Format::Huff), _) => Format::Huff,
        // The other formats are marked too weakly for their content alone to count.
        (Ok(by_content), _) if Codec::new(by_content).restored_name(&path).is_some() => by_content,
        (_, Some(by_name)) if has_side_file(by_name) => by_name,
        _ => return Ok(()),
    };
    let warning =
        format!("is already compressed, in the {format} format; to restore it, run huff-decoder");
    console.warn(&input.name, warning);
    Ok(())
}

fn warn_if_misnamed(args: &Args, console: &Console, target: &Target) {
    let by_name = target.ordinary_path().and_then(Format::from_name);
    if let (None, Some(course)) =
        (&args.common.format, by_name.filter(|&format| format != Format::Huff))
    {
        let warning = format!(
            "is named like a {course} file, but gets the huff format; for the course's, pass --format {course}"
        );
        console.warn(&target.name(), warning);
    }
}
