//! What the binaries share: safe files, names, messages, progress and signals.
//!
//! This module is public only so that they can reach it. It may change in any release.
#![allow(missing_docs)]

mod args;
mod cleanup;
#[cfg(unix)]
pub mod grade;
mod identify;
mod input;
mod messages;
pub mod names;
mod output;
mod progress;
mod run;
mod system;

pub use args::{Common, parse_size};
pub use identify::{Hints, identify};
pub use input::Input;
pub use messages::{Usage, quote};
pub use output::{Output, Target};
pub use run::{Run, main};
