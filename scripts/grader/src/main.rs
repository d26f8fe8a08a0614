//! `huff-grade`: scores any encoder and decoder. `scripts/grade.sh` builds and runs it.

#[cfg(unix)]
mod command;
#[cfg(unix)]
mod marking;
#[cfg(unix)]
mod results;
#[cfg(unix)]
mod rubric;
#[cfg(unix)]
mod run;
#[cfg(unix)]
mod scratch;

use std::process::ExitCode;

#[cfg(unix)]
fn main() -> ExitCode {
    run::main()
}

#[cfg(not(unix))]
fn main() -> ExitCode {
    eprintln!("huff-grade needs a Unix shell and process groups; on Windows, run it under WSL");
    ExitCode::FAILURE
}
