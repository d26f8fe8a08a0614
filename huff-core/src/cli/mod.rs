//! What the binaries share: safe files, names, messages, progress and signals.
//!
//! This module is public only so that they can reach it. It may change in any release.
#![allow(missing_docs)]

mod args;
mod cleanup;
mod console;
#[cfg(unix)]
pub mod grade;
mod habits;
mod holes;
mod identify;
mod input;
mod messages;
pub mod names;
mod output;
mod pipe;
mod program;
mod progress;
mod sameness;
mod saving;
mod staging;
mod system;
mod target;
mod text;
mod waiting;

pub use args::{Common, parse_size};
pub use console::{Console, percent};
pub use habits::refuse_output_as_argument;
pub use identify::{Hints, Identified, PlainText, identify};
pub use input::Input;
pub use messages::{Reported, STDOUT, Usage, blame, quote};
pub use output::{Existing, Output};
pub use program::{Status, for_each_input, main};
pub use saving::{Certainty, save};
pub use target::{Planned, Target, refuse_shared_outputs};
pub use text::is_plain_text;
pub use waiting::stdout;
