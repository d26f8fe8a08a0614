//! Naming a mistake by making it: a right program with one or two edits is held against the file.
//!
//! `header` and `body` are the program, and `of_header` lists the edits to its header. `fit` finds
//! the programs whose header agrees with the file, `search` lets those write the rest, and `proof`
//! rejects what chance could give.

mod body;
mod fit;
mod header;
mod of_header;
mod proof;
mod search;

pub(super) use fit::{Fit, Writers};
pub(super) use search::{Hypothesis, Search};
