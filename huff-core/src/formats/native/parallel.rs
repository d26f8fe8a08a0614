//! Spreading chunks over threads while keeping their order.
//!
//! Each thread sees a chunk through all its steps, with its own buffers. So a chunk never moves
//! between caches, and memory depends on the number of threads alone.

use super::CHUNK;
use crate::buffer::try_claim;
use crate::error::{Error, Result};
use std::io::{self, ErrorKind, Read};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError, TryLockError};
use std::thread;

/// More than this only wait for each other's reads and writes.
const MAX_THREADS: usize = 16;
/// The address space that a thread may take: its buffers, its stack, and the 128 MiB that glibc
/// maps to give it a heap. Next to none of that is touched, but `ulimit -v` counts it all.
const THREAD_ADDRESS_SPACE: usize = 136 << 20;
/// The turn that tells every thread to stop.
const STOPPED: u64 = u64::MAX;
/// A wait is usually shorter than it takes to wake a sleeping thread, so poll this often first.
const POLLS: usize = 400;

/// What is done to each chunk, in this order.
pub(crate) struct Steps<Take, Work, Place, Deliver> {
    /// One thread at a time: gets the next chunk and says how long it is, or `None` at the end.
    pub take: Take,
    /// In parallel.
    pub work: Work,
    /// In the order of the chunks. It may end the run, and then later chunks are dropped.
    pub place: Place,
    /// In parallel.
    pub deliver: Deliver,
}

/// Runs the steps on up to `threads` threads. The first error in the order of the chunks ends the
/// run; every chunk before it has been placed, and none after.
pub(crate) fn in_order<State: Default>(
    threads: usize,
    steps: Steps<
        impl FnMut(&mut State, Watch) -> Result<Option<usize>> + Send,
        impl Fn(&mut State) -> Result<()> + Sync,
        impl FnMut(&mut State) -> Result<ControlFlow<()>> + Send,
        impl Fn(&mut State) -> Result<()> + Sync,
    >,
) -> Result<()> {
    let crew = Crew { wanted: threads, vacancies: None, bytes_waiting: 0 };
    let pipeline = Pipeline {
        source: Mutex::new(Intake { take: steps.take, next: Some(0), crew }),
        sink: Mutex::new(Outflow { place: steps.place, error: None }),
        turn: AtomicU64::new(0),
        turn_changed: Condvar::new(),
    };
    let run = |recruit: &dyn Fn()| pipeline.run(&steps.work, &steps.deliver, recruit);
    thread::scope(|scope| run_and_recruit(scope, &run));
    match lock(&pipeline.sink).error.take() {
        Some(error) => Err(error),
        None => Ok(()),
    }
}

/// Calls `run` with a function that starts one more thread, which does the same.
fn run_and_recruit<'scope>(
    scope: &'scope thread::Scope<'scope, '_>,
    run: &'scope (dyn Fn(&dyn Fn()) + Sync),
) {
    run(&|| {
        // If the system has no thread to spare, fewer do the same work.
        let _ = thread::Builder::new().spawn_scoped(scope, move || run_and_recruit(scope, run));
    });
}

/// Decides when a thread starts: one for each full chunk's worth of input, up to the limit.
struct Crew {
    /// 0 means one for each core.
    wanted: usize,
    /// How many more may start. It is not worked out for an input that needs none.
    vacancies: Option<usize>,
    /// The input since the last thread started.
    bytes_waiting: usize,
}

impl Crew {
    /// Notes a chunk of `len` bytes, and says whether to start a thread.
    fn needs_another(&mut self, len: usize) -> bool {
        self.bytes_waiting += len;
        if self.bytes_waiting < CHUNK {
            return false;
        }
        self.bytes_waiting = 0;
        let vacancies = self.vacancies.unwrap_or_else(|| {
            let threads = match self.wanted {
                0 => thread::available_parallelism().map_or(1, usize::from),
                wanted => wanted,
            };
            affordable(threads.min(MAX_THREADS) - 1)
        });
        self.vacancies = Some(vacancies.saturating_sub(1));
        vacancies > 0
    }
}

/// How many of `wanted` more threads there is memory for.
fn affordable(wanted: usize) -> usize {
    let claims = (0..wanted).map_while(|_| try_claim(THREAD_ADDRESS_SPACE).ok());
    claims.collect::<Vec<_>>().len()
}

/// Tells whether the run has stopped.
#[derive(Clone, Copy)]
pub(crate) struct Watch<'a>(&'a AtomicU64);

impl Watch<'_> {
    /// Keeps `input` from being tried again after an interruption, once the run has stopped.
    pub(crate) fn over(self, input: impl Read) -> impl Read {
        UntilStopped { input, turn: self.0 }
    }
}

struct UntilStopped<'a, R> {
    input: R,
    turn: &'a AtomicU64,
}

impl<R: Read> Read for UntilStopped<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.turn.load(Ordering::Acquire) == STOPPED {
            return Err(ErrorKind::Other.into());
        }
        self.input.read(buffer)
    }
}

struct Intake<R> {
    take: R,
    /// The number of the next chunk, until the input ends or fails.
    next: Option<u64>,
    crew: Crew,
}

struct Outflow<W> {
    place: W,
    error: Option<Error>,
}

struct Pipeline<R, W> {
    source: Mutex<Intake<R>>,
    sink: Mutex<Outflow<W>>,
    /// The number of the chunk to place next. Changes only while `sink` is locked.
    turn: AtomicU64,
    turn_changed: Condvar,
}

impl<R, W> Pipeline<R, W> {
    /// One thread's loop. `recruit` starts another thread.
    fn run<State: Default>(
        &self,
        work: impl Fn(&mut State) -> Result<()>,
        deliver: impl Fn(&mut State) -> Result<()>,
        recruit: impl Fn(),
    ) where
        R: FnMut(&mut State, Watch) -> Result<Option<usize>>,
        W: FnMut(&mut State) -> Result<ControlFlow<()>>,
    {
        let _stop_on_panic = StopOnPanic(self);
        let mut state = State::default();
        loop {
            let mut source = lock(&self.source);
            let Some(number) = source.next.take() else { return };
            let taken = (source.take)(&mut state, Watch(&self.turn));
            let needs_help = match taken {
                Ok(Some(len)) => {
                    source.next = Some(number + 1);
                    source.crew.needs_another(len)
                }
                Ok(None) => return,
                Err(_) => false,
            };
            drop(source);
            if needs_help {
                recruit();
            }
            let worked = taken.and_then(|_| work(&mut state));

            let Some(mut sink) = self.wait_for_turn(number) else { return };
            match worked.and_then(|()| (sink.place)(&mut state)) {
                Ok(ControlFlow::Continue(())) => self.pass_turn(number + 1, sink),
                Ok(ControlFlow::Break(())) => self.pass_turn(STOPPED, sink),
                Err(error) => return self.fail(error, sink),
            }
            if let Err(error) = deliver(&mut state) {
                return self.fail(error, lock(&self.sink));
            }
        }
    }

    fn fail(&self, error: Error, mut sink: MutexGuard<'_, Outflow<W>>) {
        sink.error.get_or_insert(error);
        self.pass_turn(STOPPED, sink);
    }

    fn wait_for_turn(&self, number: u64) -> Option<MutexGuard<'_, Outflow<W>>> {
        let is_early = || self.turn.load(Ordering::Acquire) < number;
        (0..POLLS).take_while(|_| is_early()).for_each(|_| thread::yield_now());
        let sink = self.turn_changed.wait_while(lock(&self.sink), |_| is_early()).ok()?;
        (self.turn.load(Ordering::Acquire) == number).then_some(sink)
    }

    fn pass_turn(&self, turn: u64, sink: MutexGuard<'_, Outflow<W>>) {
        self.turn.store(turn, Ordering::Release);
        drop(sink);
        self.turn_changed.notify_all();
    }
}

/// Keeps a panic in the caller's reader or writer from leaving the other threads waiting.
struct StopOnPanic<'a, R, W>(&'a Pipeline<R, W>);

impl<R, W> Drop for StopOnPanic<'_, R, W> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.pass_turn(STOPPED, lock(&self.0.sink));
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    for _ in 0..POLLS {
        match mutex.try_lock() {
            Ok(guard) => return guard,
            Err(TryLockError::Poisoned(poisoned)) => return poisoned.into_inner(),
            Err(TryLockError::WouldBlock) => thread::yield_now(),
        }
    }
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
