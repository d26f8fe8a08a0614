//! The end of a file's work: its outputs appear, and `--rm` takes the input away.

use crate::args::Common;
use crate::cleanup;
use crate::console::Console;
use crate::input::Input;
use crate::output::{Durability, Output};
use anyhow::Result;

/// Makes the outputs appear, then honours `--rm` if that loses nothing.
///
/// `find_doubt` is asked once the outputs are in place, and gives any reason to keep the input.
pub fn save(
    common: &Common,
    console: &Console,
    mut input: Input,
    outputs: Vec<Output>,
    find_doubt: impl FnOnce(&mut Input) -> Option<&'static str>,
) -> Result<()> {
    let attributes = input.attributes();
    if !common.rm || input.path.is_none() {
        return Output::commit_all(outputs, attributes, Durability::Cached);
    }
    let obstacle = if !outputs.iter().all(Output::is_file) {
        Some("the output is not a file")
    } else {
        attributes.is_none().then_some("it is not a regular file")
    };
    let durability = if obstacle.is_none() { Durability::Synced } else { Durability::Cached };
    Output::commit_all(outputs, attributes, durability)?;
    if let Some(reason) = obstacle.or_else(|| find_doubt(&mut input)) {
        console.warn(&input.name, format_args!("not removed, because {reason}"));
        return Ok(());
    }
    let _no_signal_has_come = cleanup::lock();
    input.remove()
}
