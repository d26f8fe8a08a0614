//! Spreading chunks over threads while keeping their order.
//!
//! Each thread reads a chunk, codes it, waits for its turn and writes it, all with its own buffers.
//! So a chunk never moves between caches, and memory depends on the number of threads alone.

use crate::buffer::try_claim;
use crate::error::{Error, Result};
use std::io::{self, ErrorKind, Read};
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

/// Runs `read`, `work` and `write` on each chunk until `read` gives `false`. The first error in
/// the order of the chunks ends the run; every chunk before it has been written, and none after.
pub fn in_order<State: Default>(
    threads: usize,
    mut input: impl Read + Send,
    mut read: impl FnMut(&mut State, &mut dyn Read) -> Result<bool> + Send,
    work: impl Fn(&mut State) -> Result<()> + Sync,
    write: impl FnMut(&mut State) -> Result<()> + Send,
) -> Result<()> {
    let threads = match threads {
        0 => thread::available_parallelism().map_or(1, usize::from),
        asked => asked,
    };
    let turn = &AtomicU64::new(0);
    let read = |state: &mut State| read(state, &mut UntilStopped { input: &mut input, turn });
    let pipeline = Pipeline {
        source: Mutex::new(Source { read, next: Some(0) }),
        sink: Mutex::new(Sink { write, error: None }),
        turn,
        turn_changed: Condvar::new(),
    };
    thread::scope(|scope| {
        pipeline.run(&work, || {
            for _ in 0..affordable(threads.min(MAX_THREADS) - 1) {
                // If the system has no thread to spare, fewer do the same work.
                let _ = thread::Builder::new().spawn_scoped(scope, || pipeline.run(&work, || {}));
            }
        });
    });
    let error = lock(&pipeline.sink).error.take();
    error.map_or(Ok(()), Err)
}

/// How many of `wanted` more threads there is memory for.
fn affordable(wanted: usize) -> usize {
    let claims = (0..wanted).map_while(|_| try_claim(THREAD_ADDRESS_SPACE).ok());
    claims.collect::<Vec<_>>().len()
}

/// An input that is not tried again after an interruption, once the run has failed.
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

struct Source<R> {
    read: R,
    /// The number of the next chunk, until the input ends or fails.
    next: Option<u64>,
}

struct Sink<W> {
    write: W,
    error: Option<Error>,
}

struct Pipeline<'a, R, W> {
    source: Mutex<Source<R>>,
    sink: Mutex<Sink<W>>,
    /// The number of the chunk to write next. Changes only while `sink` is locked.
    turn: &'a AtomicU64,
    turn_changed: Condvar,
}

impl<R, W> Pipeline<'_, R, W> {
    /// One thread's loop. `recruit` is called once the input proves to have a second chunk.
    fn run<State: Default>(&self, work: impl Fn(&mut State) -> Result<()>, recruit: impl Fn())
    where
        R: FnMut(&mut State) -> Result<bool>,
        W: FnMut(&mut State) -> Result<()>,
    {
        let _stop_on_panic = StopOnPanic(self);
        let mut state = State::default();
        loop {
            let mut source = lock(&self.source);
            let Some(number) = source.next.take() else { return };
            let read = (source.read)(&mut state);
            match read {
                Ok(true) => source.next = Some(number + 1),
                Ok(false) => return,
                Err(_) => {}
            }
            drop(source);
            if number == 1 {
                recruit();
            }
            let worked = read.and_then(|_| work(&mut state));

            let Some(mut sink) = self.wait_for_turn(number) else { return };
            sink.error = worked.and_then(|()| (sink.write)(&mut state)).err();
            self.pass_turn(if sink.error.is_some() { STOPPED } else { number + 1 }, sink);
        }
    }

    fn wait_for_turn(&self, number: u64) -> Option<MutexGuard<'_, Sink<W>>> {
        let is_early = || self.turn.load(Ordering::Acquire) < number;
        (0..POLLS).take_while(|_| is_early()).for_each(|_| thread::yield_now());
        let sink = self.turn_changed.wait_while(lock(&self.sink), |_| is_early()).ok()?;
        (self.turn.load(Ordering::Acquire) == number).then_some(sink)
    }

    fn pass_turn(&self, turn: u64, sink: MutexGuard<'_, Sink<W>>) {
        self.turn.store(turn, Ordering::Release);
        drop(sink);
        self.turn_changed.notify_all();
    }
}

/// Keeps a panic in the caller's reader or writer from leaving the other threads waiting.
struct StopOnPanic<'a, R, W>(&'a Pipeline<'a, R, W>);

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
