//! A bound on the time that the experiments take.

use super::codebook::Progress;
use super::matcher::Stop;
use std::cell::Cell;

/// How many more symbols may be compared. Hundreds of trees may each agree with most of a file.
pub(crate) struct Budget(Cell<usize>);

impl Budget {
    /// Enough to go through a text of `len` bytes some dozens of times, and a short one far oftener.
    pub(crate) fn for_text(len: usize) -> Self {
        Self(Cell::new(20_000_000 + 32 * len))
    }

    /// Runs `compare`, unless the budget is used up. Then nothing agrees any more.
    pub(crate) fn spend(&self, compare: impl FnOnce() -> Progress) -> Progress {
        if self.0.get() == 0 {
            return Progress { symbol_count: 0, step: Err(Stop::Differs) };
        }
        let progress = compare();
        self.0.set(self.0.get().saturating_sub(progress.symbol_count));
        progress
    }
}
