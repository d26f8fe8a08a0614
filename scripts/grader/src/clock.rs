//! How long a submission's steps may take.

use std::time::{Duration, Instant};

const STEP: Duration = Duration::from_secs(10);
/// A program that has hung is likely to do so again, and a class should not wait for that.
const STEP_AFTER_A_HANG: Duration = Duration::from_secs(2);
const BUILD: Duration = Duration::from_secs(120);

#[derive(Clone)]
pub(crate) struct Clock {
    step: Option<Duration>,
    deadline: Option<Instant>,
    has_hung: bool,
}

impl Clock {
    /// Starts one submission's time, with the seconds of `--timeout` and `--budget`.
    pub(crate) fn start(timeout: Option<u32>, budget: Option<u32>) -> Self {
        let duration = |seconds: u32| Duration::from_secs(seconds.into());
        let deadline = budget.map(|seconds| Instant::now() + duration(seconds));
        Self { step: timeout.map(duration), deadline, has_hung: false }
    }

    /// The time for a step on a file of `len` bytes.
    pub(crate) fn step(&self, len: u64) -> Duration {
        let base = if self.has_hung { STEP_AFTER_A_HANG } else { STEP };
        self.step.unwrap_or(base + Duration::from_secs(len / 500_000))
    }

    pub(crate) fn build(&self) -> Duration {
        self.step.map_or(BUILD, |step| step.max(BUILD))
    }

    /// The same clock, but up after `time` at the latest.
    pub(crate) fn within(&self, time: Duration) -> Self {
        let end = Instant::now() + time;
        Self { deadline: Some(self.deadline.map_or(end, |own| own.min(end))), ..self.clone() }
    }

    /// The same clock, but with at most `time` for a step.
    pub(crate) fn with_steps_of(&self, time: Duration) -> Self {
        Self { step: Some(self.step.map_or(time, |own| own.min(time))), ..self.clone() }
    }

    pub(crate) fn time_left(&self) -> Duration {
        self.deadline.map_or(Duration::MAX, |end| end.saturating_duration_since(Instant::now()))
    }

    pub(crate) fn note_hang(&mut self) {
        self.has_hung = true;
    }

    pub(crate) fn is_up(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }
}
