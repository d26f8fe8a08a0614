//! `results.json`, hidden files, and the manual's two scripts.

use crate::desk::{COPY, Desk, GRADER, assert_has};
use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use std::time::Duration;

crate::desk::tests! {
    "sh" results_are_fresh_after_a_failure,
    "sh" results_are_fresh_after_a_signal_or_the_budget,
    "sh" nothing_of_a_hidden_file_is_shown,
    "javac" the_manuals_run_autograder_works,
}

const LINE: &str = "--format duke --recipe shell.toml --results results.json --submission it";
const STALE: &str = r#"{"score": 99}"#;

fn results_are_fresh_after_a_failure() {
    let desk = Desk::new();
    for (words, why) in [
        ("", "it: No such file"),
        ("lost.txt", "lost.txt"),
        ("--nonsense", "command line"),
        ("--hidden secret.txt", "log"),
    ] {
        desk.write("results.json", STALE);
        desk.grade(&format!("{LINE} {words}"), 2, &[]);
        let results = desk.json("results.json");
        assert!(results["score"] == 0.0 && results["visibility"] == "visible");
        assert_has(results["output"].as_str().unwrap(), &["not your mark", why]);
        assert!(!results.to_string().contains("secret"));
    }
}

fn results_are_fresh_after_a_signal_or_the_budget() {
    let desk = Desk::new();
    desk.write("b.txt", "wait");
    let waiting = desk.path("waiting");
    let wait = format!(
        "if grep -q wait $1; then touch '{0}'; while [ -f '{0}' ]; do sleep 0.1; done; fi",
        waiting.display()
    );
    desk.scripts("it", &format!("{wait}; {COPY}"), COPY);

    desk.grade(
        &format!("{LINE} --no-sandbox --budget 3 a.txt b.txt a.txt"),
        1,
        &["budget ran out", "total: 2.5 / 7.5"],
    );
    assert_eq!(desk.json("results.json")["score"], 2.5);

    for signal in [Signal::SIGTERM, Signal::SIGKILL] {
        std::fs::remove_file(&waiting).unwrap();
        desk.write("results.json", STALE);
        let mut grader =
            desk.grader(&format!("{LINE} --no-sandbox --timeout 600 a.txt b.txt")).spawn().unwrap();
        while !waiting.exists() && grader.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(5));
        }
        kill(Pid::from_raw(grader.id() as i32), signal).unwrap();
        grader.wait().unwrap();
        let results = desk.json("results.json");
        assert_eq!(
            (results["score"].as_f64(), results["tests"].as_array().unwrap().len()),
            (Some(2.5), 8)
        );
        assert_has(results["output"].as_str().unwrap(), &["stopped before it had finished"]);
        assert!(signal == Signal::SIGKILL || desk.path("tmp").read_dir().unwrap().count() == 0);
    }
}

fn nothing_of_a_hidden_file_is_shown() {
    let desk = Desk::new();
    desk.write("secret-name.txt", "SECRET WORDS ".repeat(431));
    // It keeps what it reads, and prints all of that whenever it can.
    let tell = r#"cat "$1" >>"$folder/kept"; cat "$folder/kept" >&2"#;
    for (encoder, decoder) in
        [(&*format!("{tell}; exit 1"), ""), (COPY, r#"tail -c 99 "$1" >"$2""#)]
    {
        desk.scripts("it", encoder, decoder);
        let line =
            format!("{LINE} --hidden secret-name.txt a.txt --csv - --weights ref-reads=1,size=1");
        let shown = desk.grade(&line, 1, &["hidden file 1"]) + &desk.read("results.json");
        assert_has(&shown, &["best of codes"]);
        assert!(!shown.to_lowercase().contains("secret") && !shown.contains("5603"), "{shown}");
        let tests = desk.json("results.json")["tests"].clone();
        assert_eq!(
            [&tests[3]["visibility"], &tests[4]["visibility"]],
            ["visible", "after_published"]
        );
    }
}

fn the_manuals_run_autograder_works() {
    let manual = include_str!("../../../../docs/graders.md");
    let script = manual.split("```").find(|block| block.contains("# run_autograder")).unwrap();
    let desk = Desk::new();
    let script = script.trim_start_matches("sh\n").replace("/usr/local/bin/huff-grade", GRADER);
    desk.write("run_autograder", script.replace("/autograder", desk.path("").to_str().unwrap()));
    desk.copy("duke", "submission");
    desk.copy("lib", "source/lib");
    desk.write("source/hidden.txt", "Nobody sees this.");
    desk.write("results/stdout", "");
    desk.expect(desk.command("bash").arg("run_autograder"), 0, &[]);
    assert_eq!(desk.json("results/results.json")["score"], 40.0);
}
