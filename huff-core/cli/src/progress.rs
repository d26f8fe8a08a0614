//! The progress bar.

use console::{Term, truncate_str};
use indicatif::{ProgressBar, ProgressStyle};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// Shorter work shows nothing.
const DELAY: Duration = Duration::from_millis(500);
const REFRESH: Duration = Duration::from_millis(100);

/// The columns that the bar and the figures need.
const BESIDE_NAME: usize = 44;

/// Shows `position` from a thread of its own, so that a stalled pipe shows too. Dropping it clears
/// the line.
pub struct Progress(Option<(Sender<()>, JoinHandle<()>)>);

impl Progress {
    pub fn start(name: String, position: Arc<AtomicU64>, len: Option<u64>) -> Self {
        let (stop, stopped) = channel::<()>();
        let draw = move || {
            let goes_on =
                |wait: Duration| stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
            if !goes_on(DELAY) {
                return;
            }
            let (bar, template) = match len {
                Some(len) => {
                    (ProgressBar::new(len), "{msg} [{wide_bar}] {bytes}/{total_bytes} {eta}")
                }
                None => (ProgressBar::no_length(), "{msg} {spinner} {bytes} {bytes_per_sec}"),
            };
            let style = ProgressStyle::with_template(template).expect("the template is valid");
            let bar = bar.with_style(style.progress_chars("=> "));
            while {
                // A line that wraps cannot be drawn over, so it would flood the terminal.
                let columns = usize::from(Term::stderr().size().1);
                let room = columns.saturating_sub(BESIDE_NAME).max(columns / 4);
                bar.set_message(truncate_str(&name, room, "~").into_owned());
                bar.set_position(position.load(Ordering::Relaxed));
                bar.tick();
                goes_on(REFRESH)
            } {}
            bar.finish_and_clear();
        };
        Self(thread::Builder::new().spawn(draw).ok().map(|thread| (stop, thread)))
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.0.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}
