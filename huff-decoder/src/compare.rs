//! `--compare`: holding a file against its original.

use crate::args::Args;
use anyhow::{Context, Result, bail};
use huff_cli::{Console, Input, Reported, STDOUT, Usage, stdout};
use huff_core::report::{self, View};

pub(crate) fn compare(
    args: &Args,
    console: &Console,
    original: &mut Input,
    mut input: Input,
    view: &View,
) -> Result<()> {
    let mut output = args.decoded.as_deref().map(Input::open).transpose()?;
    let files = [&input, original].into_iter().chain(&output);
    if files.filter(|file| file.path.is_none()).count() > 1 {
        bail!(Usage("standard input cannot be both files; pass --compare ORIGINAL FILE".into()));
    }
    let progress = console.progress(&input);
    original.make_seekable();
    input.make_seekable();
    let (choice, _) = args.choose(&mut input, Some(original))?;
    let mut comparison = choice.comparison.expect("an original was given");
    if let Some(output) = &mut output {
        output.make_seekable();
        comparison = report::compare_decoded(&choice.codec, original, &mut input, &mut *output)
            .context(output.name.clone())?;
    }
    drop(progress);
    console.heading(&input)?;
    comparison.write(view, stdout()).context(STDOUT)?;
    if comparison.matches { Ok(()) } else { bail!(Reported) }
}
