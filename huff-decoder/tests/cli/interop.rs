//! Files written by real course programs. They are other people's, so they are not in the project.
//!
//! Run with `HUFF_DATA=FOLDER cargo test -- --ignored`, where the folder holds `interop/` with its
//! `manifest.tsv`, and `corpus/`.

use crate::sandbox::{Sandbox, Streams};
use assert_cmd::assert::OutputAssertExt;
use huff_core::{Codec, Format, compress};
use std::fs;
use std::path::{Path, PathBuf};

fn data(path: &str) -> PathBuf {
    Path::new(&std::env::var_os("HUFF_DATA").expect("HUFF_DATA names the folder")).join(path)
}

#[test]
#[ignore = "needs HUFF_DATA"]
fn every_row_of_the_manifest_behaves_as_it_says() {
    let manifest = fs::read_to_string(data("interop/manifest.tsv")).unwrap();
    let more = fs::read_to_string(data("interop/more.tsv")).unwrap();
    assert!(manifest.lines().count() > 100 && more.lines().count() > 50);
    for row in manifest.lines().skip(1).chain(more.lines().skip(1)) {
        let [format, file, side, original, ties, expect, ..] =
            row.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{row}")
        };
        let [file, side, original] = [file, side, original].map(|path| data("interop").join(path));
        let (bytes, text) = (fs::read(&file).unwrap(), fs::read(&original).unwrap());
        let sandbox = Sandbox::with(&text);
        let ties = if ties == "-" { String::new() } else { format!("--ties {ties}") };
        let tree = if format == "rutgers" { "--tree-from in.txt" } else { "" };
        // No content tells an empty file from a lost one.
        let named = if bytes.is_empty() { format!("--format {format}") } else { String::new() };
        let decode = |options: &str| {
            sandbox.line(&format!("huff-decoder {named} {options}")).arg(&file).assert()
        };

        let comparison = decode("--compare in.txt --as json").json();
        assert_eq!(comparison["matches"], !matches!(expect, "error" | "mismatch"), "{row}");
        let decoding = decode(&format!("-c {ties} {tree}"));
        match expect {
            "error" => assert_eq!(decoding.code(1).err().lines().count(), 1, "{row}"),
            "mismatch" => assert!(decoding.success().bytes() != text, "{row}"),
            _ => {
                assert!(decoding.success().stderr("").bytes() == text, "{row}");
                let unaided = decode(&format!("-c {tree}")).success();
                assert!(unaided.bytes() == text || unaided.err().contains("--ties"), "{row}");
            }
        }
        sandbox.run(&format!("huff-encoder --format {format} {ties} in.txt -o out")).success();
        assert!(expect != "same-size" || sandbox.read("out").len() == bytes.len(), "{row}");
        assert!(expect != "identical" || sandbox.read("out") == bytes, "{row}");
        if expect == "identical" && side.is_file() {
            let ours = sandbox.read(Path::new("out").with_extension(side.extension().unwrap()));
            let theirs = fs::read_to_string(side).unwrap().replace('\r', "");
            assert_eq!(ours.trim_ascii_end(), theirs.trim_end().as_bytes(), "{row}");
        }
    }
}

#[test]
#[ignore = "needs HUFF_DATA"]
fn the_files_of_the_other_courses_are_recognised_and_decoded() {
    let manifest = fs::read_to_string(data("interop/other.tsv")).unwrap();
    assert!(manifest.lines().count() > 10);
    for row in manifest.lines().skip(1) {
        let [format, file, _, original, ..] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let [bytes, text] =
            [file, original].map(|path| fs::read(data("interop").join(path)).unwrap());
        let sandbox = Sandbox::with(&text);
        sandbox.write(format!("theirs.{format}"), bytes);
        let report =
            sandbox.run(&format!("huff-decoder --compare in.txt theirs.{format} --as json"));
        assert_eq!(report.success().json()["format"], format, "{row}");
        assert!(
            sandbox.run(&format!("huff-decoder -c theirs.{format}")).success().stderr("").bytes()
                == text
        );
    }
}

#[test]
#[ignore = "needs HUFF_DATA"]
fn the_real_broken_files_get_their_diagnosis() {
    for (file, original, mistake) in [
        ("duke/broken-crlf.hf", "duke/h1.txt", "line_endings_converted"),
        ("duke/broken-magic-twice.hf", "duke/h1.txt", "magic_repeated"),
        ("duke/broken-resaved-utf8.hf", "duke/h1.txt", "saved_as_utf8"),
        ("duke/broken-one-byte-short.hf", "duke/h1.txt", "end_leaf_not_in_header"),
        ("duke/broken-last-byte-wrong.hf", "duke/small.txt", "end_code_missing"),
        ("duke/broken-ends-in-tree.hf", "duke/small.txt", "unknown"),
        ("duke/broken-endless-tree.hf", "duke/small.txt", "unknown"),
        ("duke/broken-every-second-byte.hf", "duke/small.txt", "part_of_input"),
        ("duke/broken-first-byte-only.hf", "duke/small.txt", "part_of_input"),
        ("cs245/broken-one-leaf.cs245", "cs245/one-symbol.txt", "lone_leaf"),
        ("cs133/broken-abc.huf", "cs133/abc.txt", "last_byte_not_flushed"),
        ("cs133/broken-all255.huf", "cs133/all255.txt", "last_byte_not_flushed"),
    ] {
        let mut command =
            Sandbox::with(b"").line(&format!("huff-decoder --as json --compare {original} {file}"));
        assert_eq!(
            command.current_dir(data("interop")).assert().code(1).json()["mistake"],
            mistake,
            "{file}"
        );
    }
}

#[test]
#[ignore = "needs HUFF_DATA"]
fn students_mistakes_are_named_and_none_falsely() {
    let manifest = fs::read_to_string(data("mistakes/manifest.tsv")).unwrap();
    let (mut named, mut located, mut unlisted) = (0, 0, 0);
    for row in manifest.lines().skip(1) {
        let [file, original, _, stage, mistakes, ..] = row.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{row}")
        };
        let files = if stage == "decoding" {
            format!("--decoded {file} decoded/input.hf")
        } else {
            file.to_owned()
        };
        let mut command = Sandbox::with(b"")
            .line(&format!("huff-decoder --as json --compare {original} {files}"));
        let report = command.current_dir(data("mistakes")).assert().code(1).json();
        let found = Vec::from_iter(
            report["mistakes"].as_array().unwrap().iter().map(|it| it.as_str().unwrap()),
        );
        // A label may miss a second bug that the file's bits prove.
        assert!(
            found.iter().take(1).all(|name| mistakes.split(',').any(|it| it == *name)),
            "{row}: {found:?}"
        );
        unlisted += found.iter().filter(|name| !mistakes.contains(*name)).count();
        named += usize::from(!found.is_empty());
        located += usize::from(report["stage"] == stage);
    }
    println!("{named} named, {located} located");
    assert!(named >= 70 && located >= 70 && unlisted <= 1);
}

#[test]
#[ignore = "needs HUFF_DATA"]
fn the_mistakes_of_eight_courses_are_named_or_shown() {
    let manifest = fs::read_to_string(data("mistakes/more.tsv")).unwrap();
    let (mut labelled, mut explained) = (0, 0);
    for row in manifest.lines().skip(1) {
        let [file, original, format, side, decoded, _, mistakes, kinds, never, ..] =
            row.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{row}")
        };
        let mut line =
            format!("huff-decoder --as json --format {format} --compare {original} {file}");
        for (option, path) in [("--codes", side), ("--decoded", decoded)] {
            line.extend((path != "-").then(|| format!(" {option} {path}")));
        }
        let report =
            Sandbox::with(b"").line(&line).current_dir(data("mistakes")).assert().code(1).json();
        let is_named = |name: &str| report["mistakes"].as_array().unwrap().contains(&name.into());
        let is_shown = |kind: &str| {
            report["evidence"].as_array().unwrap().iter().any(|evidence| evidence["kind"] == kind)
        };
        assert!(!is_named(never), "{row}");
        assert!(mistakes == "-" || mistakes.split(',').all(is_named), "{row}: {report}");
        labelled += usize::from(mistakes != "-" || kinds != "-");
        explained += usize::from(mistakes != "-" || kinds.split(',').any(is_shown));
    }
    println!("{explained} of {labelled} explained");
    assert!(labelled > 0 && 10 * explained >= 9 * labelled);
}

#[test]
#[ignore = "needs HUFF_DATA"]
fn the_rutgers_views_equal_the_drivers_output() {
    let paths = data("interop/rutgers").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let views: Vec<_> =
        paths.filter(|path| path.extension().is_some_and(|it| it == "out")).collect();
    assert!(!views.is_empty());
    for view in views {
        let part = view.with_extension("").extension().unwrap().display().to_string();
        let sandbox =
            Sandbox::with(&fs::read(view.with_extension("").with_extension("txt")).unwrap());
        let printed = sandbox
            .run(&format!("huff-encoder --format rutgers --explain={part} in.txt"))
            .success()
            .bytes();
        assert!(printed == fs::read(&view).unwrap(), "{view:?}");
    }
}

#[test]
#[ignore = "needs HUFF_DATA"]
fn the_sizes_meet_the_published_ones() {
    for (name, published, slack) in [
        // The native format builds its code from a sample, which may cost 0.3% here.
        ("constitution.txt", 25_432, 76),
        ("lotf.txt", 322, 0),
        ("warandpeace.txt", 1_811_854, 9059),
    ] {
        let text = fs::read(data("corpus/graded").join(name)).unwrap();
        assert_eq!(Codec::new(Format::Cs245).encode_slice(&text).unwrap().0.len(), published);
        assert!(compress(&text).len() <= published + slack, "{name}");
    }
    let files = data("corpus/speed")
        .read_dir()
        .unwrap()
        .map(|entry| fs::read(entry.unwrap().path()).unwrap());
    assert!((1..=28_900_000).contains(&files.map(|file| compress(&file).len()).sum::<usize>()));
}
