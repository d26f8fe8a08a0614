//! The end of a file's work: its outputs appear, and `--rm` takes the input away.

use crate::args::Common;
use crate::cleanup;
use crate::console::Console;
use crate::input::Input;
use crate::output::{Durability, Output};
use anyhow::Result;

/// Whether the outputs are known to hold all of the input.
#[derive(Clone, Copy, PartialEq)]
pub enum Certainty {
    Sure,
    InDoubt,
}

/// Makes the outputs appear, then honours `--rm` if that loses nothing.
pub fn save(
    common: &Common,
    console: &Console,
    input: Input,
    outputs: Vec<Output>,
    certainty: Certainty,
) -> Result<()> {
    let attributes = input.attributes();
    if !common.rm || input.path.is_none() {
        return Output::commit_all(outputs, attributes, Durability::Cached);
    }
    let obstacle = if !outputs.iter().all(Output::is_file) {
        "the output is not a file"
    } else if attributes.is_none() {
        "it is not a regular file"
    } else if certainty == Certainty::InDoubt {
        "the output may not hold all of it"
    } else {
        Output::commit_all(outputs, attributes, Durability::Synced)?;
        let _no_signal_has_come = cleanup::lock();
        return input.remove();
    };
    Output::commit_all(outputs, attributes, Durability::Cached)?;
    console.warn(&input.name, format_args!("not removed, because {obstacle}"));
    Ok(())
}
