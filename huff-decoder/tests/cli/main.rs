//! Tests of the binaries, run as users run them.

mod copies;
mod courses;
mod descriptions;
mod endless;
mod files;
#[cfg(unix)]
mod grading;
mod interop;
#[cfg(target_os = "linux")]
mod limits;
mod messages;
mod pipes;
mod promises;
mod reports;
mod round_trip;
#[cfg(unix)]
mod safety;
mod sandbox;
#[cfg(unix)]
mod sharing;
#[cfg(unix)]
mod unix_habits;
