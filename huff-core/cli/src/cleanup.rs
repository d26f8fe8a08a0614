//! Leaving nothing behind when a signal ends the run.

use crate::system;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// What [`install`] takes: the stack of a thread.
pub const MEMORY: usize = 2 << 20;

/// What a signal must undo.
pub struct Litter {
    /// Files and folders.
    pub paths: Vec<PathBuf>,
    /// The process groups of running submissions.
    #[cfg(unix)]
    pub groups: Vec<nix::unistd::Pid>,
}

impl Litter {
    fn remove(&self) {
        for path in &self.paths {
            let _ = system::remove_file(path).or_else(|_| std::fs::remove_dir_all(path));
        }
    }
}

static LITTER: Mutex<Litter> = Mutex::new(Litter {
    paths: Vec::new(),
    #[cfg(unix)]
    groups: Vec::new(),
});

/// Holds off signals for as long as the guard lives. If one has already come, never returns.
///
/// That check matters: Ctrl-C also kills the producer of a pipe, and its end would otherwise pass
/// for the end of the data.
pub fn lock() -> MutexGuard<'static, Litter> {
    let litter = LITTER.lock().unwrap_or_else(PoisonError::into_inner);
    #[cfg(unix)]
    signals::act_on_any(&litter);
    litter
}

/// Ends the run as a Unix tool does, if `error` says that its reader has gone.
pub fn exit_if_pipe_closed(error: &std::io::Error) {
    if error.kind() == std::io::ErrorKind::BrokenPipe {
        #[cfg(unix)]
        signals::die(&lock(), signal_hook::consts::SIGPIPE);
        #[cfg(windows)]
        exit(1);
    }
}

/// Starts to watch for signals.
#[cfg(unix)]
pub fn install() -> std::io::Result<()> {
    signals::install()
}

/// Starts to watch for Ctrl-C and Ctrl-Break.
#[cfg(windows)]
pub fn install() -> std::io::Result<()> {
    const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;
    ctrlc::set_handler(|| exit(STATUS_CONTROL_C_EXIT as i32)).map_err(std::io::Error::other)
}

#[cfg(windows)]
fn exit(status: i32) -> ! {
    let litter = lock();
    litter.remove();
    std::process::exit(status)
}

#[cfg(unix)]
mod signals {
    use super::Litter;
    use nix::libc;
    use nix::sys::signal::{Signal, killpg};
    use signal_hook::consts::SIGXFSZ;
    use signal_hook::{flag, iterator::Signals, low_level};
    use std::sync::atomic::{AtomicUsize, Ordering};
    use std::sync::{Arc, LazyLock};
    use std::{fs, io, thread};

    /// Set inside the signal handler, so that it is never later than what the signal caused.
    static RECEIVED: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

    pub(crate) fn install() -> io::Result<()> {
        // With any handler, passing the file-size limit is an error of the write, not a death.
        flag::register(SIGXFSZ, Arc::default())?;
        let taken = taken_at_start();
        let mut fatal = fatal_signals();
        fatal.retain(|signal| taken.unbounded_shr(*signal as u32 - 1) & 1 == 0);
        let mut signals = Signals::new(std::iter::empty::<i32>())?;
        for signal in fatal {
            // An emulator or a debugger may keep some signals for itself.
            if signals.add_signal(signal).is_ok() {
                flag::register_usize(signal, Arc::clone(&RECEIVED), signal as usize)?;
            }
        }
        thread::Builder::new().spawn(move || {
            if let Some(signal) = signals.forever().next() {
                die(&super::lock(), signal);
            }
        })?;
        Ok(())
    }

    /// Every signal that ends a process and can be caught, but for those that a crash raises: the
    /// thread that crashed could not go on while another cleans up.
    fn fatal_signals() -> Vec<i32> {
        use Signal::*;
        let portable = [
            SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXCPU, SIGUSR1, SIGUSR2, SIGALRM, SIGVTALRM,
            SIGPROF, SIGABRT, SIGTRAP, SIGSYS,
        ];
        let signals = portable.into_iter().map(|signal| signal as libc::c_int);
        #[cfg(target_os = "linux")]
        let signals = signals
            .chain([libc::SIGIO, libc::SIGPWR, libc::SIGSTKFLT])
            .chain(libc::SIGRTMIN()..=libc::SIGRTMAX());
        signals.collect()
    }

    /// A bit for each signal that the parent wants ignored, as `nohup` does, or that a profiler
    /// handles. Only Linux tells.
    fn taken_at_start() -> u64 {
        let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
        let mask_of = |line: &str| {
            let mask = line.strip_prefix("SigIgn:").or(line.strip_prefix("SigCgt:"))?;
            u64::from_str_radix(mask.trim(), 16).ok()
        };
        status.lines().filter_map(mask_of).fold(0, |all, mask| all | mask)
    }

    pub(crate) fn act_on_any(litter: &Litter) {
        if let signal @ 1.. = RECEIVED.load(Ordering::SeqCst) {
            die(litter, signal as i32);
        }
    }

    pub(crate) fn die(litter: &Litter, signal: i32) -> ! {
        for &group in &litter.groups {
            let _ = killpg(group, Signal::SIGKILL);
        }
        litter.remove();
        let _ = low_level::emulate_default_handler(signal);
        std::process::exit(128 + signal)
    }
}
