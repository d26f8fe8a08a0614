//! The encoder alone, held against the library. Tests that run both programs are in `huff-decoder/tests`.

use assert_cmd::Command;
use assert_cmd::assert::Assert;
use huff_core::{Codec, Format};
use std::fs;
use tempfile::TempDir;

const TEXT: &[u8] = b"so much depends upon a red wheel barrow\n";

/// A folder that holds `in.txt`.
fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("in.txt"), TEXT).unwrap();
    folder
}

fn run(folder: &TempDir, arguments: &str) -> Assert {
    let mut command = Command::new(env!("CARGO_BIN_EXE_huff-encoder"));
    command.current_dir(folder).args(arguments.split_whitespace()).write_stdin(TEXT).assert()
}

fn message(run: Assert) -> String {
    String::from_utf8(run.get_output().stderr.clone()).unwrap()
}

fn names_in(folder: &TempDir) -> Vec<std::ffi::OsString> {
    let mut names =
        Vec::from_iter(fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name()));
    names.sort();
    names
}

#[test]
fn each_format_gets_the_librarys_bytes_under_its_usual_names() {
    for &format in Format::ALL {
        let (folder, codec) = (folder(), Codec::new(format));
        run(&folder, &format!("-q --format {format} in.txt")).success().stdout("").stderr("");
        let name = codec.compressed_name("in.txt");
        let written = fs::read(folder.path().join(&name)).unwrap();
        assert_eq!(written, codec.encode_slice(TEXT).unwrap().0, "{format}");
        let mut expected = vec!["in.txt".into(), name.clone()];
        expected.extend(codec.side_file_name(&name));
        expected.sort();
        assert_eq!(names_in(&folder), expected);
    }
}

#[test]
fn standard_input_goes_to_standard_output() {
    run(&folder(), "").success().stdout(huff_core::compress(TEXT));
}

#[test]
fn an_existing_output_is_replaced_only_by_force() {
    let folder = folder();
    let output = folder.path().join("in.txt.huff");
    fs::write(&output, "old").unwrap();
    assert!(message(run(&folder, "in.txt").code(1)).contains("pass -f"));
    assert_eq!(fs::read(&output).unwrap(), b"old");
    run(&folder, "-f in.txt").success();
    assert_eq!(fs::read(&output).unwrap(), huff_core::compress(TEXT));
}

#[test]
fn one_missing_input_does_not_stop_the_others() {
    let folder = folder();
    assert!(message(run(&folder, "missing in.txt").code(1)).contains("missing: cannot open"));
    assert_eq!(names_in(&folder), ["in.txt", "in.txt.huff"]);
}

#[test]
fn wrong_usage_says_what_to_do_and_writes_nothing() {
    let folder = folder();
    for (arguments, advice) in [
        ("--bits-as-text in.txt", "pass --format NAME"),
        ("--describe", "pass --format NAME"),
        ("--format cs133", "pass --codes PATH"),
        ("--format duke -c in.txt in.txt", "one FILE at a time"),
        ("in.txt out.hf", "use -o"),
        ("-d in.txt", "run huff-decoder"),
    ] {
        let message = message(run(&folder, arguments).code(2));
        assert!(message.contains(advice), "{arguments}: {message}");
    }
    assert_eq!(names_in(&folder), ["in.txt"]);
}

#[test]
fn a_report_writes_no_file() {
    let folder = folder();
    let explained = run(&folder, "--format duke --explain=stats --as json in.txt").success();
    let report: serde_json::Value = serde_json::from_slice(&explained.get_output().stdout).unwrap();
    assert_eq!(report["stats"]["bits_read"], 8 * TEXT.len());
    let description = Format::Duke.description().unwrap().to_string();
    run(&folder, "--format duke --describe").success().stdout(description);
    assert_eq!(names_in(&folder), ["in.txt"]);
}
