//! Tests of the binaries, run as users run them.

mod courses;
#[cfg(unix)]
mod grading;
mod interop;
mod reports;
mod round_trip;
#[cfg(unix)]
mod safety;
mod sandbox;
#[cfg(unix)]
mod unix_habits;
