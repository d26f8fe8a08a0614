//! The grader, on submissions written in `sh`.

use crate::sandbox::{FORMATS, Sandbox, Streams, assert_has, root, text};
use assert_cmd::assert::OutputAssertExt;

const ENCODE: &str = r#"huff-encoder --format duke "$1" -o "$2""#;
const DECODE: &str = r#"huff-decoder "$1" -o "$2""#;

/// The four scores, and all that is said about them.
fn grade(encoder: &str, decoder: &str) -> ([f64; 4], String) {
    let sandbox = Sandbox::with(&text(1000));
    sandbox.write("my encoder.sh", encoder);
    sandbox.write("decoder.sh", decoder);
    let mut command =
        sandbox.line("huff-grade --format duke --timeout 3 --results results.json in.txt");
    let run =
        command.args(["--encode", "sh 'my encoder.sh'", "--decode", "sh ./decoder.sh"]).assert();
    let results: serde_json::Value = serde_json::from_slice(&sandbox.read("results.json")).unwrap();
    let column = |key: &str| [0, 1, 2, 3].map(|test| results["tests"][test][key].as_f64().unwrap());
    assert_eq!(column("max_score"), [5.0, 2.5, 2.5, 3.0]);
    assert_eq!(sandbox.read("in.txt"), text(1000));
    (column("score"), run.code(i32::from(column("score") != column("max_score"))).out())
}

#[test]
fn our_binaries_earn_full_marks_on_the_samples_in_every_format() {
    for (format, _) in FORMATS {
        let mut command =
            Sandbox::with(b"").line(&format!("huff-grade --format {format} --samples testdata"));
        let table = command.current_dir(root()).assert().success().out();
        assert!(table.matches(" 13.00  ok ").count() >= 11 && !table.contains("FAIL"), "{table}");
    }
}

#[test]
fn our_binaries_earn_full_marks_on_the_default_inputs() {
    let sandbox = Sandbox::with(b"");
    for format in huff_core::Format::ALL {
        let table = sandbox.run(&format!("huff-grade --format {format}")).success().out();
        assert!(table.matches(" 13.00  ok ").count() >= 5, "{table}");
    }
}

#[test]
fn only_the_half_that_is_given_is_scored() {
    let sandbox = Sandbox::with(&text(1000));
    assert_has(&sandbox.run("huff-grade --decode false in.txt").code(1).out(), &["total: 0 / 2.5"]);
    let mut command = sandbox.line("huff-grade --format duke in.txt --encode");
    assert_has(&command.arg(format!("{ENCODE}; :")).assert().success().out(), &["total: 8 / 8"]);
}

#[test]
fn size_is_for_files_that_decode_and_spares_two_bytes() {
    assert_eq!(grade(r#"printf x >"$2""#, DECODE).0, [0.0, 0.0, 2.5, 0.0]);
    let sandbox = Sandbox::with(b"tiny");
    for (extra, total) in [(2, "total: 8 / 8"), (3, "total: 5 / 8")] {
        let mut command = sandbox.line("huff-grade --format duke in.txt --encode");
        command.arg(format!(r#"{ENCODE}; head -c {extra} /dev/zero >>"$2"; :"#));
        assert_has(&command.assert().out(), &[total]);
    }
}

#[test]
fn a_correct_submission_earns_13() {
    assert_eq!(grade(ENCODE, DECODE).0, [5.0, 2.5, 2.5, 3.0]);
}

#[test]
fn a_bug_costs_its_share_and_is_named() {
    let drop_last_byte = r#"; dd if=/dev/null of="$2" bs=1 seek=$(($(wc -c <"$2") - 1))"#;
    let (scores, table) = grade(&format!("{ENCODE}{drop_last_byte}"), DECODE);
    assert_eq!(scores, [4.99, 0.0, 2.5, 3.0]);
    assert_has(
        &table,
        &["last byte was not flushed", "failed with exit status 1", "end code is missing"],
    );

    let (scores, table) = grade(
        &format!(r#"{ENCODE}; printf %40s '' >>"$2""#),
        r#"huff-decoder -qc "$1" | head -c 500 >"$2""#,
    );
    assert_eq!(scores, [5.0, 1.25, 1.25, 1.2]);
    assert_has(&table, &["first differs at byte 500", "each whole 2%"]);
}

#[test]
fn a_misbehaving_step_scores_0_and_the_run_goes_on() {
    for (encoder, words) in [
        (&*format!("{ENCODE}; kill -SEGV $$"), "crashed with SIGSEGV"),
        ("sleep 600 & sleep 600", "timed out after 3 seconds"),
        ("yes", "flooded"),
        (r#"yes >"$2""#, "flooded"),
        (r#"printf '\033[2Joops'; echo harm >"$1""#, r"wrote no output file; it printed:"),
        (r#": >"$2""#, "wrote an empty file"),
        (r#"mkfifo "$2""#, "wrote no output file"),
    ] {
        let (scores, table) = grade(encoder, DECODE);
        assert_eq!(scores, [0.0, 0.0, 2.5, 0.0], "{encoder}");
        assert_has(&table, &[words]);
        assert!(!table.contains('\x1b'));
    }
}

#[test]
fn a_decoder_cannot_find_the_original() {
    let (scores, _) = grade(
        r#"echo "$1" >"$2""#,
        r#"cp "$(head -n 1 "$1")" "$2" || cp in.txt "$2" || cp input.txt "$2""#,
    );
    assert_eq!(scores[..3], [0.0; 3]);
}

#[test]
fn names_may_hold_spaces_and_quotes() {
    let (sandbox, name) = (Sandbox::with(b""), "it's \"a\" $(file).txt");
    sandbox.write(name, "some text");
    assert_has(
        &sandbox.line("huff-grade --format bc").arg(name).assert().success().out(),
        &[name, "13 / 13"],
    );
    sandbox.assert_refused("huff-grade --results in.txt in.txt", 2, "one of the files to grade on");
    sandbox.assert_refused("huff-grade missing", 2, "missing");
}
