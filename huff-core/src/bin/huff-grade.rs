//! The program behind `scripts/grade.sh`.

use std::process::ExitCode;

#[cfg(unix)]
fn main() -> ExitCode {
    huff_core::cli::grade::main()
}

#[cfg(not(unix))]
fn main() -> ExitCode {
    eprintln!("huff-grade needs a Unix shell and process groups; on Windows, run it under WSL");
    ExitCode::FAILURE
}
