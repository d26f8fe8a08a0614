//! `huff-grade`: builds, runs and scores encoders and decoders. `scripts/grade.sh` builds and runs it.

use std::process::ExitCode;

cfg_if::cfg_if! {
    if #[cfg(unix)] {
        mod args;
        mod class;
        mod clock;
        mod command;
        mod course;
        mod experiments;
        mod grading;
        mod marking;
        mod output;
        mod printed;
        mod process;
        mod recipe;
        mod role;
        mod rubric;
        mod run;
        mod samples;
        mod sandbox;
        mod scratch;
        mod selection;
        mod sheet;
        mod sources;
        mod submission;

        fn main() -> ExitCode {
            run::main()
        }
    } else {
        fn main() -> ExitCode {
            eprintln!("huff-grade needs a Unix shell and process groups; on Windows, run it under WSL");
            ExitCode::from(2)
        }
    }
}
