//! The grader, on small submissions for each course. A test shows as ignored where its compiler is
//! missing.

cfg_if::cfg_if! {
    if #[cfg(unix)] {
        mod class;
        mod courses;
        mod desk;
        mod gradescope;
        mod handing_in;

        use libtest_mimic::{Arguments, Trial};
        use std::process::{Command, ExitCode};

        fn main() -> ExitCode {
            let works = |program, flag| Command::new(program).arg(flag).output().is_ok_and(|it| it.status.success());
            let missing = [("javac", "-version"), ("g++", "--version")].map(|(it, flag)| (!works(it, flag)).then_some(it));
            let trial = |(program, name, test): (&str, &str, fn())| {
                let run = move || {
                    test();
                    Ok(())
                };
                Trial::test(name, run).with_ignored_flag(missing.contains(&Some(program)))
            };
            let tests = [courses::TESTS, handing_in::TESTS, class::TESTS, gradescope::TESTS].concat();
            libtest_mimic::run(&Arguments::from_args(), tests.into_iter().map(trial).collect()).exit_code()
        }
    } else {
        fn main() {}
    }
}
