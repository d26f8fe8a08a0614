//! Decoding a file to its output.

use crate::args::Args;
use anyhow::Result;
use huff_cli::{Console, Input, Output, Planned};

/// Refuses a run whose outputs are wrongly named, or would get in each other's way.
pub(crate) fn check_outputs(args: &Args) -> Result<()> {
    let common = &args.common;
    huff_cli::refuse_output_as_argument(common, "huff-decoder", |path| {
        args.restored_name(path).is_some()
    })?;
    let mut planned = Vec::new();
    for (path, input) in common.existing_inputs() {
        // An input whose output has no name is refused in its turn.
        if let Ok(target) = common.target(path, |path| args.restored_name(path)) {
            planned.push(Planned { target, input, is_side_file: false });
        }
    }
    huff_cli::refuse_shared_outputs(&planned)
}

pub(crate) fn restore(args: &Args, console: &Console, mut input: Input) -> Result<()> {
    let common = &args.common;
    let (choice, other_inputs) = args.choose(&mut input, None)?;
    let target = common.target(input.argument(), |path| args.restored_name(path))?;
    let inputs: Vec<&Input> = [&input].into_iter().chain(&other_inputs).collect();
    let mut output = Output::open(&target, common.existing(), &inputs)?;

    let progress = if output.is_terminal() { None } else { console.progress(&input) };
    let outcome = huff_cli::coding::decode(&choice.codec, &mut input, &mut output)?;
    drop(progress);
    console.tell(&input.name, &outcome);
    let doubt = (!outcome.warnings.is_empty()).then_some("the output may not hold all of it");
    huff_cli::save(common, console, input, vec![output], |_| doubt)
}
