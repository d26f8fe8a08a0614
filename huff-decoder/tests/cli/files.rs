//! Nothing is lost, on any system and any disk. `scripts/test-disks.sh` runs these on exFAT too.

use crate::sandbox::{FORMATS, Sandbox, Streams, text};
use assert_cmd::assert::OutputAssertExt;
use std::fs::{self, File};

/// Names that some disk takes for the same.
const TWINS: [(&str, &str); 4] =
    [("x", "./x"), ("x", "X"), ("\u{e9}", "\u{c9}"), ("\u{e9}", "e\u{301}")];

fn are_one(first: &str, second: &str) -> bool {
    let sandbox = Sandbox::with(b"");
    sandbox.write(first, "");
    sandbox.has(second)
}

#[test]
fn a_plain_run_works_there_and_back() {
    for (format, name) in FORMATS {
        let original = [text(3000), vec![0; 20_000]].concat();
        let sandbox = Sandbox::encoded(format, &original);
        sandbox.run(&format!("huff-encoder -f --rm --format {format} in.txt")).success();
        sandbox.run(&format!("huff-decoder -q --rm {name}")).success();
        assert!(sandbox.read("in.txt") == original && !sandbox.has(name), "{format}");
        assert_eq!(
            sandbox.contents().len(),
            1 + usize::from(matches!(format, "cs133" | "rutgers"))
        );
    }
}

#[test]
fn a_data_file_and_its_side_file_never_share_a_name() {
    for (first, second) in TWINS {
        for (data, side) in
            [(first.to_owned(), second.to_owned()), (format!("{first}/d"), format!("{second}/d"))]
        {
            let sandbox = Sandbox::with(b"abc");
            if data != first {
                [first, second].iter().for_each(|it| drop(fs::create_dir(sandbox.path(it))));
            }
            let line =
                format!("huff-encoder -f --rm --format cs133 in.txt -o {data} --codes {side}");
            if are_one(first, second) {
                sandbox.assert_refused(&line, 1, "both the data file and its side file");
                assert!(data == first || sandbox.path(first).read_dir().unwrap().count() == 0);
            } else {
                sandbox.run(&line).success();
                sandbox.run(&format!("huff-decoder -c --codes {side} {data}")).stdout("abc");
            }
        }
    }
}

#[test]
fn two_inputs_never_share_an_output() {
    for (first, second) in TWINS {
        let sandbox = Sandbox::encoded("duke", b"abc");
        sandbox.run("huff-encoder in.txt").success();
        sandbox.write(format!("{first}.hf"), sandbox.read("in.txt.hf"));
        sandbox.write(format!("{second}.huff"), sandbox.read("in.txt.huff"));
        sandbox.write(format!("{first}.txt"), "first");
        sandbox.write(second, "second");
        for line in [
            format!("huff-encoder -f --rm --format bc {first}.txt {second}"),
            format!("huff-decoder -f --rm {first}.hf {second}.huff"),
        ] {
            if are_one(first, second) {
                sandbox.assert_refused(&line, 1, "would be written for both");
            } else {
                sandbox.run(&line).success();
            }
        }
    }
}

#[test]
fn an_output_never_takes_the_place_of_its_input() {
    for (first, second) in TWINS.into_iter().filter(|(first, second)| are_one(first, second)) {
        let sandbox = Sandbox::with(b"");
        sandbox.write(first, "precious");
        let words = "same file as the input";
        sandbox.assert_refused(&format!("huff-encoder -f --rm {first} -o {second}"), 1, words);
        sandbox.assert_harmless(1, words, |it| {
            let input = File::open(it.path(first)).unwrap();
            it.line(&format!("huff-encoder -f -o {second}")).stdin(input).assert()
        });
        sandbox.assert_harmless(1, words, |it| {
            let output = File::options().read(true).append(true).open(it.path(second)).unwrap();
            it.line(&format!("huff-encoder -c {first}")).stdout(output).assert()
        });
    }
}

#[test]
fn a_directory_is_a_clear_error() {
    let sandbox = Sandbox::encoded("huff", b"x");
    fs::create_dir(sandbox.path("folder")).unwrap();
    for line in [
        "huff-encoder folder",
        "huff-decoder folder",
        "huff-encoder -f in.txt -o folder",
        "huff-decoder -f in.txt.huff -o folder",
    ] {
        sandbox.assert_refused(line, 1, "folder: is a directory");
    }
    let line = format!("huff-encoder in.txt -o new{}", std::path::MAIN_SEPARATOR);
    sandbox.assert_refused(&line, 1, "is a directory");
}

#[test]
fn a_read_only_file_stays_so_but_can_be_replaced_and_removed() {
    for (format, name) in FORMATS {
        let sandbox = Sandbox::with(b"aaaabbc");
        let permissions = |name: &str| sandbox.path(name).metadata().unwrap().permissions();
        let mut read_only = permissions("in.txt");
        read_only.set_readonly(true);
        // A disk may hold no such mark.
        let _ = fs::set_permissions(sandbox.path("in.txt"), read_only);
        let expected = permissions("in.txt").readonly();
        for options in ["", "-f", "-f --rm"] {
            sandbox.run(&format!("huff-encoder --format {format} {options} in.txt")).success();
            assert_eq!(permissions(name).readonly(), expected, "{format} {options}");
        }
        sandbox.run(&format!("huff-decoder --rm {name}")).success();
        assert!(permissions("in.txt").readonly() == expected && !sandbox.has(name));
        assert!(sandbox.contents().len() <= 2);
    }
}

#[test]
fn the_null_device_takes_an_output_and_keeps_the_input() {
    let null = if cfg!(windows) { "NUL" } else { "/dev/null" };
    let sandbox = Sandbox::encoded("huff", b"x");
    let before = sandbox.contents();
    for line in ["huff-encoder in.txt", "huff-decoder in.txt.huff"] {
        let told = sandbox.run(&format!("{line} --rm -o {null}")).success().err();
        assert!(told.contains("not removed") && sandbox.contents() == before, "{told}");
    }
    sandbox.run(&format!("huff-encoder -c {null}")).success().stdout(huff_core::compress(b""));
}

#[test]
fn a_side_file_is_found_in_capitals() {
    let sandbox = Sandbox::encoded("cs133", b"abracadabra");
    sandbox.write("G.HUF", sandbox.read("in.huf"));
    sandbox.write("G.COUNTS", sandbox.read("in.counts"));
    sandbox.run("huff-decoder -c G.HUF").success().stdout("abracadabra");
}

#[cfg(windows)]
#[test]
fn wildcards_are_expanded() {
    let sandbox = Sandbox::with(b"one ");
    sandbox.write("k[1].TXT", "two");
    sandbox.write("k1.txt", "");
    sandbox.run("huff-encoder *.txt").success();
    sandbox.run("huff-decoder -c ??.txt.h* k[1]*.huff").success().stdout("one two");
    sandbox.assert_refused("huff-encoder *.none", 1, "*.none: no file matches");
    sandbox.assert_refused("huff-encoder *.txt -o out", 2, "single input");
}
