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
    if input.path.is_none() && original.path.is_none() {
        bail!(Usage("standard input cannot be both files; pass --compare ORIGINAL FILE".into()));
    }
    let progress = console.progress(&input);
    original.make_seekable();
    input.make_seekable();
    let comparison = in_any_format(args, original, &mut input);
    if !comparison.as_ref().is_ok_and(|it| it.matches) && are_swapped(args, original, &mut input)? {
        let (compressed, original) = (&original.name, &input.name);
        bail!(
            "{compressed} is the compressed file and {original} the original, so they are swapped; pass --compare {original} {compressed}"
        );
    }
    let comparison = comparison?;
    drop(progress);
    console.heading(&input)?;
    comparison.write(view, stdout()).context(STDOUT)?;
    if comparison.matches { Ok(()) } else { bail!(Reported) }
}

fn in_any_format(args: &Args, original: &mut Input, input: &mut Input) -> Result<Comparison> {
    let error = match args.identify(input) {
        Ok(it) => {
            return report::compare(&it.codec, original, &mut *input).context(input.name.clone());
        }
        Err(error) => error,
    };
    let cause = error.root_cause();
    let is_text = cause.is::<PlainText>();
    if !is_text && !matches!(cause.downcast_ref(), Some(Error::Unrecognised)) {
        return Err(error);
    }
    // With the original at hand, a format shows itself by explaining the file.
    let tried = Format::ALL.iter().filter_map(|&format| {
        report::compare(&args.codec(Codec::new(format), input), &mut *original, &mut *input).ok()
    });
    let explained = tried.filter(|it| it.mistake != Some(Mistake::Unknown));
    explained.min_by_key(|it| (!it.matches, it.size.abs_diff(it.optimal_size))).ok_or(error)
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
    Ok(in_any_format(args, input, original).is_ok_and(|it| it.matches))
}
