//! Telling formats apart, side files and tie rules.

use crate::sandbox::{Sandbox, Streams, assert_has, text};

#[test]
fn content_counts_before_the_name() {
    for (format, name) in [
        ("huff", "in.txt.huff"),
        ("cs245", "in.txt.cs245"),
        ("duke", "in.txt.hf"),
        ("bc", "in.zip"),
    ] {
        let sandbox = Sandbox::encoded(format, b"aaaabbc");
        sandbox.write("x.counts", "-1\n0\n97\n1\n");
        for disguise in ["x.bin", "x.hf", "x.huf", "x.rutgers"] {
            sandbox.write(disguise, sandbox.read(name));
            sandbox.run(&format!("huff-decoder -c {disguise}")).success().stdout("aaaabbc");
        }
        sandbox.assert_refused("huff-decoder x.bin", 1, "pass -o NAME or -c");
    }
}

#[test]
fn other_files_are_called_what_they_are() {
    let sandbox = Sandbox::with(b"\x01\x02 no text");
    sandbox.assert_refused("huff-decoder -c in.txt", 1, "name its --format");
    sandbox.assert_refused("huff-decoder", 1, "standard input: is empty");
    for (name, bytes, words) in [
        ("a.zip", &b"PK\x03\x04 and so on"[..], "a real ZIP archive"),
        ("a.huff", b"\x1f\x8b\x08\0\0", "a gzip file"),
        ("a.huf", b"\x1f\x8b\x08\0\0", "a gzip file"),
        (
            "a.hf",
            b"\xef\xbb\xbf\n\n<!DOCTYPE html><html>",
            "an HTML page, not a Huffman-coded file; download the raw",
        ),
    ] {
        sandbox.write(name, bytes);
        sandbox.assert_refused(&format!("huff-decoder {name}"), 1, words);
        sandbox.assert_refused(&format!("huff-decoder --format huff {name}"), 1, words);
    }
}

#[test]
fn a_headerless_file_that_looks_like_another_format_decodes_by_its_name() {
    let sandbox = Sandbox::with(b"");
    sandbox.write("x.codes", "48\n0\n49\n1\n");
    for start in [
        &b"\xfa\xce\x82\x01\x4c\x38\x02"[..],
        b"\x0b\xc0\0\0\0\0",
        b"\x89HUF\x01",
        b"PK\x03\x04",
        b"\0\0",
    ] {
        sandbox.write("x.rutgers", start);
        let bits: String = start.iter().map(|byte| format!("{byte:08b}")).collect();
        let padding = start[0].leading_zeros().min(7) as usize + 1;
        assert_eq!(sandbox.run("huff-decoder -c x.rutgers").success().out(), bits[padding..]);
    }
}

#[test]
fn the_codes_come_from_beside_the_file_or_from_an_option() {
    for (format, name, side) in
        [("cs133", "in.huf", "in.counts"), ("rutgers", "in.txt.rutgers", "in.txt.codes")]
    {
        let sandbox = Sandbox::encoded(format, b"abracadabra");
        sandbox.assert_refused("huff-decoder -c in.txt", 1, "not a compressed file");
        let elsewhere = side.replace("in", "x");
        sandbox.write(&elsewhere, sandbox.read(side));
        let unnamed = std::path::Path::new(&elsewhere).with_extension("bin").display().to_string();
        sandbox.write(&unnamed, sandbox.read(name));
        sandbox.remove(side);
        sandbox.assert_refused(
            &format!("huff-decoder -c {name}"),
            1,
            &format!("no side file {side}"),
        );
        for options in
            [format!("--codes {elsewhere} {name}"), format!("--tree-from in.txt {name}"), unnamed]
        {
            sandbox.run(&format!("huff-decoder -c {options}")).success().stdout("abracadabra");
        }
        sandbox.write(side, "97\n0\nb\n1\n");
        sandbox.assert_refused(&format!("huff-decoder -c {name}"), 1, &format!("{side}: line 3"));
    }
}

#[test]
fn a_data_file_and_its_side_file_appear_together_or_not_at_all() {
    for existing in ["in.huf", "in.counts"] {
        let sandbox = Sandbox::with(b"abc");
        sandbox.write(existing, "precious");
        sandbox.assert_refused(
            "huff-encoder --format cs133 in.txt",
            1,
            &format!("{existing}: already exists"),
        );
        sandbox.assert_refused(
            "huff-encoder -f --format cs133 in.txt --codes nowhere/side",
            1,
            "nowhere/side: cannot create",
        );
        sandbox.assert_refused(
            "huff-encoder -f --format cs133 in.txt --codes ./in.huf",
            1,
            "both the data file and its side file",
        );
        sandbox.run("huff-encoder -f --format cs133 in.txt").success();
        sandbox.run("huff-decoder -c in.huf").success().stdout("abc");
        assert_eq!(sandbox.contents().len(), 3);
    }
}

#[test]
fn warnings_are_printed_unless_quiet() {
    let sandbox = Sandbox::with(b"a\xff");
    assert_has(
        &sandbox.run("huff-encoder --format cs133 in.txt").success().err(),
        &["in.txt: warning:", "byte 255"],
    );
    sandbox.run("huff-encoder -q --format rutgers in.txt").success().stderr("");
}

#[test]
fn an_ambiguous_bc_file_is_a_warning_and_is_not_removed() {
    let is_misread = |len: &usize| {
        let sandbox = Sandbox::encoded("bc --ties zero", &text(*len));
        sandbox.run("huff-decoder -c in.zip").success().bytes() != text(*len)
    };
    let original = text((4..200).find(is_misread).unwrap());
    let sandbox = Sandbox::encoded("bc --ties zero", &original);
    let message = sandbox.run("huff-decoder --rm in.zip -o out").success().err();
    assert_has(&message, &["ambiguous", "zero", "--ties", "not removed"]);
    assert_eq!(
        sandbox.run("huff-decoder --ties zero -c in.zip").success().stderr("").bytes(),
        original
    );
}
