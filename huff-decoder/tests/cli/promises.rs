//! What scripts rely on: options, JSON keys, the names of mistakes, CSV columns and stored files.
//!
//! Each list is in `testdata/golden/interface/`. Add a line for what is new, and never remove one.

use crate::sandbox::{Sandbox, Streams, root, sample, text};
use huff_core::Format;
use huff_core::report::Mistake;
use serde_json::Value;
use std::collections::BTreeSet;

fn promised(list: &str) -> Vec<String> {
    let text = String::from_utf8(sample(&format!("golden/interface/{list}.txt"))).unwrap();
    // The grader does not run on Windows.
    let lines = text.lines().filter(|line| cfg!(unix) || !line.starts_with("huff-grade"));
    lines.map(str::to_owned).collect()
}

#[test]
fn every_promised_option_is_accepted() {
    let sandbox = Sandbox::with(b"");
    // An unknown option or a bad value is an error even before `--help`.
    sandbox.run("huff-encoder --no-such-option --help").code(2);
    sandbox.run("huff-encoder --ties no-such-rule --help").code(2);
    for line in promised("options") {
        sandbox.run(&format!("{line} --help")).success();
    }
}

#[test]
fn every_option_in_the_help_is_promised() {
    let lines = promised("options");
    let programs = BTreeSet::from_iter(lines.iter().filter_map(|line| line.split(' ').next()));
    for program in programs {
        let help = Sandbox::with(b"").run(&format!("{program} --help")).success().out();
        let headings = help.lines().filter(|line| line.trim_start().starts_with('-'));
        let words = headings.flat_map(|line| line.split_whitespace().take(2));
        let options = words.filter(|word| word.len() > 1 && word.starts_with('-'));
        let options = Vec::from_iter(options.filter_map(|word| word.split([',', '[']).next()));
        assert!(options.contains(&"--format"), "{help}");
        for option in options {
            let is_its_line = |line: &String| line.split(' ').take(2).eq([program, option]);
            assert!(lines.iter().any(is_its_line), "add `{program} {option}` to options.txt");
        }
    }
}

#[test]
fn each_long_option_does_what_its_short_one_does() {
    let outcome = |line: String| {
        let sandbox = Sandbox::encoded("duke", b"one distinct \xff");
        sandbox.write("taken", "old");
        let run = sandbox.run(&line);
        (run.get_output().status.code(), run.bytes(), run.err(), sandbox.contents())
    };
    for (command, short, long) in [
        ("huff-encoder in.txt", "-o out", "--output out"),
        ("huff-encoder in.txt", "-c", "--stdout"),
        ("huff-encoder in.txt -o taken", "-f", "--force"),
        ("huff-encoder in.txt --rm", "-k", "--keep"),
        ("huff-encoder in.txt --format cs245", "-q", "--quiet"),
        ("huff-encoder in.txt", "-v", "--verbose"),
        ("huff-decoder in.txt.hf", "-t", "--test"),
        ("huff-decoder in.txt.hf", "-l", "--list"),
    ] {
        let expected = outcome(format!("{command} {short}"));
        assert_eq!(outcome(format!("{command} {long}")), expected, "{long}");
        assert_ne!(outcome(command.to_owned()), expected, "{short} changes nothing");
    }
}

/// Notes the path and the type of each value, as in `compare.findings[].bug: string`.
fn note_keys(path: &str, value: &Value, keys: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Null => return,
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "string",
        Value::Array(items) => {
            return items.iter().for_each(|item| note_keys(&format!("{path}[]"), item, keys));
        }
        Value::Object(entries) => {
            for (key, value) in entries {
                note_keys(&format!("{path}.{key}"), value, keys);
            }
            return;
        }
    };
    keys.insert(format!("{path}: {kind}"));
}

#[test]
fn the_json_keys_are_the_promised_ones() {
    let sandbox = Sandbox::encoded("duke", &text(300));
    let file = sandbox.read("in.txt.hf");
    sandbox.write("cut.hf", &file[..file.len() - 20]);
    sandbox.write("long.hf", [&file[..], b"more"].concat());
    sandbox.write("tiny", "ab");
    sandbox.write("pairs", b"a1b2a3b4a5".repeat(3300));
    sandbox.write("sparse", [&[0; 99][..], b"a"].concat().repeat(50));
    sandbox.run("huff-encoder --format bc in.txt").success();

    sandbox.run("huff-encoder --format cpe357-old in.txt -o old.bin").success();
    sandbox.run("huff-encoder --format bc --ties minus in.txt -o minus.zip").success();
    sandbox.write("late.txt", &text(300)[1..]);

    let mut runs = vec![
        ("huff-encoder --explain", "--format duke in.txt"),
        ("huff-encoder --explain", "in.txt"),
        ("huff-encoder --explain", "tiny"),
        ("huff-encoder --explain", "pairs"),
        ("huff-encoder --explain", "sparse"),
        ("huff-decoder --explain", "cut.hf"),
        ("huff-decoder --explain", "long.hf"),
        ("huff-decoder --compare", "in.txt cut.hf"),
        ("huff-decoder --compare", "in.txt long.hf"),
        ("huff-decoder --compare", "in.txt in.zip"),
        ("huff-decoder --compare", "in.txt --format cpe357 old.bin"),
        ("huff-decoder --compare", "in.txt --ties fifo minus.zip"),
        ("huff-decoder --compare", "in.txt --decoded late.txt in.txt.hf"),
    ];
    if cfg!(unix) {
        runs.push(("huff-grade --results", "results.json in.txt"));
    }
    let mut keys = BTreeSet::new();
    for (report, arguments) in runs {
        let json = if report.starts_with("huff-grade") {
            sandbox.run(&format!("{report} {arguments}")).success();
            serde_json::from_slice(&sandbox.read("results.json")).unwrap()
        } else {
            sandbox.run(&format!("{report} {arguments} --as json")).json()
        };
        note_keys(&format!("{report} "), &json, &mut keys);
    }
    let promised = BTreeSet::from_iter(promised("json-keys"));
    let lines = |keys: BTreeSet<String>| Vec::from_iter(keys).join("\n");
    assert!(promised.is_subset(&keys), "these are gone:\n{}", lines(&promised - &keys));
    assert!(keys.is_subset(&promised), "add these to json-keys.txt:\n{}", lines(&keys - &promised));
}

#[test]
fn the_mistakes_keep_their_names_and_their_order() {
    let names = Vec::from_iter(Mistake::ALL.iter().map(|mistake| mistake.name()));
    assert_eq!(names, promised("mistakes"));
}

#[cfg(unix)]
#[test]
fn the_gradebook_has_the_promised_columns() {
    let sandbox = Sandbox::with(b"abc");
    sandbox.write("program", "");
    for line in promised("csv-columns") {
        let (rubric, columns) = line.split_once(' ').unwrap();
        let commands = "encode = 'false'\ndecode = 'false'\nmethod = 'false'";
        sandbox.write("recipe.toml", format!("rubric = '{rubric}'\n{commands}"));
        let options = "--recipe recipe.toml --submission program --csv marks.csv in.txt";
        sandbox.run(&format!("huff-grade --format {rubric} {options}")).code(1);
        let marks = String::from_utf8(sandbox.read("marks.csv")).unwrap();
        assert_eq!(marks.lines().next(), Some(columns));
    }
}

#[test]
fn every_course_has_a_golden_file_that_is_still_read_and_written() {
    let original = sample("utf8.txt");
    for format in Format::ALL.iter().filter(|format| format.description().is_some()) {
        let sandbox = Sandbox::with(b"");
        let input = format!("{format}.txt");
        sandbox.write(&input, &original);
        sandbox.run(&format!("huff-encoder --format {format} {input}")).success();
        sandbox.remove(&input);
        sandbox.remove("in.txt");
        for (name, written) in sandbox.contents() {
            let golden = root().join("testdata/golden/courses").join(&name);
            assert!(written == std::fs::read(golden).ok(), "{name:?} differs, or is missing");
        }
        let name = huff_core::Codec::new(*format).compressed_name(&input);
        let decoding = sandbox.run(&format!("huff-decoder -c {}", name.display())).success();
        assert!(decoding.bytes() == original, "{format}");
    }
}
