//! What huff's commands share: safe files, names, messages, progress and signals.
//!
//! This crate serves those commands alone, which pin its version. It may change in any release;
//! other programs want `huff-core`.

#![allow(missing_docs, reason = "it is no library for others")]

mod args;
mod choosing;
pub mod cleanup;
pub mod coding;
mod console;
mod format;
mod habits;
mod holes;
mod input;
mod messages;
mod output;
mod pipe;
mod program;
mod progress;
mod restoring;
mod sameness;
mod saving;
mod staging;
mod system;
mod target;
mod waiting;

pub use args::{Common, GENERATED, parse_size, ties_parser};
pub use choosing::{Hints, choose};
pub use console::{Console, percent};
pub use format::FormatParser;
pub use habits::refuse_output_as_argument;
pub use input::Input;
pub use messages::{Reported, STDOUT, Usage, blame, quote, say};
pub use output::{Durability, Output};
pub use program::{Status, for_each_input, generate, main, print_formats, report};
pub use progress::Progress;
pub use restoring::plain_decode_restores;
pub use saving::save;
pub use staging::Existing;
pub use target::{Planned, Target, refuse_shared_outputs};
pub use waiting::stdout;
