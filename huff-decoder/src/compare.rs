//! `--compare`: holding a file against its original.

use crate::args::Args;
use anyhow::{Context, Result, bail};
use huff_cli::{Console, Input, PlainText, Reported, STDOUT, Usage, stdout};
use huff_core::report::{self, Comparison, Mistake, View};
use huff_core::{Codec, Error, Format};
use std::io::Seek;

pub fn compare(
    args: &Args,
    console: &Console,
    original: &mut Input,
    mut input: Input,
    view: &View,
) -> Result<()> {
    args.refuse_terminal(&input)?;
    let mut output = args.decoded.as_deref().map(Input::open).transpose()?;
    if [&input, original].into_iter().chain(&output).filter(|it| it.path.is_none()).count() > 1 {
        bail!(Usage("standard input cannot be both files; pass --compare ORIGINAL FILE".into()));
    }
    let progress = console.progress(&input);
    original.make_seekable();
    input.make_seekable();
    let comparison = in_any_format(args, original, &mut input);
    let is_explained =
        |it: &(Comparison, Codec)| it.0.matches || it.0.mistake != Some(Mistake::Unknown);
    if !comparison.as_ref().is_ok_and(is_explained) && are_swapped(args, original, &mut input)? {
        let (compressed, original) = (&original.name, &input.name);
        bail!(
            "{compressed} is the compressed file and {original} the original, so they are swapped; pass --compare {original} {compressed}"
        );
    }
    let (mut comparison, codec) = comparison?;
    if let Some(output) = &mut output {
        output.make_seekable();
        comparison = report::compare_decoded(&codec, original, &mut input, &mut *output)
            .context(output.name.clone())?;
    }
    drop(progress);
    console.heading(&input)?;
    comparison.write(view, stdout()).context(STDOUT)?;
    if comparison.matches { Ok(()) } else { bail!(Reported) }
}

/// The comparison, and the codec that it was made with.
fn in_any_format(
    args: &Args,
    original: &mut Input,
    input: &mut Input,
) -> Result<(Comparison, Codec)> {
    let identified = args.identify(input);
    let by_name = Format::from_name(input.argument());
    let codecs = all_formats(args, input);
    let mut compare = |codec: Codec| {
        let comparison = report::compare(&codec, &mut *original, &mut *input);
        comparison.map(|it| (it, codec))
    };
    let (first, error) = match identified {
        Ok(it) => (Some(compare(it.codec)), None),
        Err(error) => (None, Some(error)),
    };
    let cause = error.as_ref().map(anyhow::Error::root_cause);
    let is_foreign = matches!(cause.and_then(|it| it.downcast_ref()), Some(Error::Foreign { .. }));
    let is_unrecognised = cause.is_some_and(|it| {
        it.is::<PlainText>() || matches!(it.downcast_ref(), Some(Error::Unrecognised))
    });
    match (first, error) {
        (Some(Ok(it)), _) if it.0.matches || args.common.format.is_some() => Ok(it),
        (Some(Err(error)), _) => Err(error).context(input.name.clone()),
        (None, Some(error)) if !is_foreign && !is_unrecognised => Err(error),
        (first, error) => {
            // With the original at hand, a format shows itself by explaining the file.
            let first = first.and_then(Result::ok);
            let could_be = |format: &Format| match &first {
                Some((it, codec)) => {
                    *format != it.format
                        && format.extension() == codec.extension()
                        && it.mistake == Some(Mistake::Unknown)
                }
                None => !is_foreign || Some(*format) == by_name.or(Some(Format::Huff)),
            };
            let others = codecs.into_iter().filter(|it| could_be(&it.format()));
            let best = report::compare_each(others, original, input);
            best.or(first).ok_or_else(|| error.expect("there is a comparison or an error"))
        }
    }
}

fn all_formats(args: &Args, input: &Input) -> Vec<Codec> {
    Format::ALL.iter().map(|&format| args.codec(Codec::new(format), input).threads(1)).collect()
}

/// An original may itself be compressed, so the file must also be text, or match the other way.
fn are_swapped(args: &Args, original: &mut Input, input: &mut Input) -> Result<bool> {
    let head_of =
        |it: &mut Input| it.rewind().with_context(|| it.name.clone()).and_then(|()| it.head());
    let (original_head, head) = (head_of(original)?, head_of(input)?);
    let looks_compressed = |it: &Input, head: &[u8]| {
        Format::recognise(head).is_ok() || Format::from_name(it.argument()).is_some()
    };
    if looks_compressed(input, &head)
        || huff_cli::is_plain_text(&original_head) && !looks_compressed(original, &original_head)
    {
        return Ok(false);
    }
    if looks_compressed(original, &original_head) && huff_cli::is_plain_text(&head) {
        return Ok(true);
    }
    // A name can suggest the wrong one of two formats.
    let identified = args.identify(original).ok().map(|it| it.codec);
    let mut codecs = identified.into_iter().chain(all_formats(args, original));
    Ok(codecs.any(|it| report::matches(&it, &mut *input, &mut *original).unwrap_or(false)))
}
