//! The grader, on small submissions for each course. A test shows as ignored where its compiler, or
//! Landlock, is missing.

cfg_if::cfg_if! {
    if #[cfg(unix)] {
        mod class;
        mod confinement;
        mod courses;
        mod desk;
        mod experiments;
        mod fairness;
        mod gradescope;
        mod handing_in;
        mod own_format;

        use libtest_mimic::{Arguments, Trial};
        use std::process::{Command, ExitCode};

        fn main() -> ExitCode {
            let works = |program, flag| Command::new(program).arg(flag).output().is_ok_and(|it| it.status.success());
            let tools = [("javac", "-version"), ("g++", "--version"), ("make", "--version")];
            let mut missing = tools.map(|(it, flag)| (!works(it, flag)).then_some(it)).to_vec();
            missing.push((!confinement::is_possible()).then_some("landlock"));
            let trial = |(program, name, test): (&str, &str, fn())| {
                let run = move || {
                    test();
                    Ok(())
                };
                Trial::test(name, run).with_ignored_flag(missing.contains(&Some(program)))
            };
            let tests = [
                courses::TESTS,
                fairness::TESTS,
                experiments::TESTS,
                own_format::TESTS,
                handing_in::TESTS,
                class::TESTS,
                confinement::TESTS,
                gradescope::TESTS,
            ]
            .concat();
            libtest_mimic::run(&Arguments::from_args(), tests.into_iter().map(trial).collect()).exit_code()
        }
    } else {
        fn main() {}
    }
}
