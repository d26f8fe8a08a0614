//! Confining builds and steps. `docs/graders.md` says what that covers.

#[cfg_attr(target_os = "linux", path = "linux.rs")]
#[cfg_attr(not(target_os = "linux"), path = "elsewhere.rs")]
mod kernel;
mod readable;

use anyhow::{Context, Result};
use huff_cli::say;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::sync::Arc;

/// What a program prints when it is kept from something, and what to add to that.
pub(crate) const DENIED: &str = "Permission denied";
pub(crate) const HINT: &str = "\nThe grader lets a program write only in its own folder and in $TMPDIR. A teacher can lift that with --no-sandbox.";

/// Programs expect to be able to write to these.
const HARMLESS_DEVICES: [&str; 5] =
    ["/dev/null", "/dev/zero", "/dev/full", "/dev/random", "/dev/urandom"];

/// What a program may read and write. Each path stands for all that lies under it.
#[derive(Clone)]
pub(crate) struct Confinement {
    /// The same for all programs.
    public: Arc<[PathBuf]>,
    readable: Vec<PathBuf>,
    writable: Vec<PathBuf>,
}

impl Confinement {
    /// Lets a program read all but `secrets` and the scratch folders. Says what the kernel cannot do.
    pub(crate) fn hiding(secrets: &[PathBuf]) -> Option<Self> {
        let Some(gaps) = kernel::gaps() else {
            say(
                "huff-grade: submissions are not confined, because this system has no Landlock; run code that you do not trust in a container",
            );
            return None;
        };
        if !gaps.is_empty() {
            say(format_args!(
                "huff-grade: this kernel's Landlock cannot keep submissions from {}; the rest is confined",
                gaps.join(", or from ")
            ));
        }
        Some(Self {
            public: readable::all_but(secrets).into(),
            readable: Vec::new(),
            writable: HARMLESS_DEVICES.map(PathBuf::from).to_vec(),
        })
    }

    pub(crate) fn reading(mut self, folder: &Path) -> Self {
        self.readable.push(folder.to_owned());
        self
    }

    pub(crate) fn writing(mut self, folder: &Path) -> Self {
        self.writable.push(folder.to_owned());
        self
    }

    /// Starts `command`, which may also write in `folder` and in `temporary`.
    pub(crate) fn spawn(
        &self,
        command: &mut Command,
        folder: &Path,
        temporary: &Path,
    ) -> Result<Child> {
        command.env("TMPDIR", temporary).env("XDG_CACHE_HOME", temporary);
        let Self { public, readable, writable } = self.clone().writing(folder).writing(temporary);
        // Landlock confines one thread and what that starts, so the grader's other threads stay free.
        let start = || {
            kernel::confine_thread(public.iter().chain(&readable), &writable)
                .context("cannot confine a program (--no-sandbox does without that)")?;
            command.spawn().context("cannot start sh")
        };
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().spawn_scoped(scope, start)?;
            thread.join().expect("starting a program does not panic")
        })
    }
}
