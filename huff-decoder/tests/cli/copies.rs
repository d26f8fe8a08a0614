//! A built-in format is nothing but its description, so a copy of that must do all that its name does.

#[cfg(unix)]
use crate::sandbox::assert_has;
use crate::sandbox::{Sandbox, Streams, text};
use huff_core::{Codec, Format};

/// What each run prints, and the files that are left. `FORMAT` and `FILE` are filled in.
fn transcript(format: Format, description: Option<&str>, lines: &[&str]) -> Vec<String> {
    let sandbox = Sandbox::with(&text(200));
    sandbox.write("empty", "");
    sandbox.write("odd", b"\xff\xff");
    let (file, _) = Codec::new(format).encode_slice(&text(200)).unwrap();
    sandbox.write("cut", &file[..file.len() - 1]);
    sandbox.write("other", huff_core::compress(b"another format"));
    sandbox.write("own.toml", description.unwrap_or_default());
    let file_name = Codec::new(format).compressed_name("in.txt").into_string().unwrap();
    let mut transcript = Vec::new();
    for line in lines {
        let named = line.replace("FORMAT", description.map_or(format.name(), |_| "own.toml"));
        let run = sandbox.run(&named.replace("FILE", &file_name));
        let status = run.get_output().status;
        transcript.push(format!("{line}: {status}\n{}{}", run.out(), run.err()));
    }
    sandbox.remove("own.toml");
    transcript.push(format!("{:?}", sandbox.contents()));
    transcript
}

fn described(format: Format) -> String {
    Sandbox::with(b"").run(&format!("huff-encoder --format {format} --describe")).success().out()
}

#[test]
fn a_copy_gives_the_same_files_warnings_and_reports() {
    let lines = [
        "huff-encoder --format FORMAT in.txt empty odd",
        "huff-encoder --format FORMAT --explain=tree in.txt",
        "huff-encoder --format FORMAT --explain --as json odd",
        "huff-decoder --format FORMAT -l FILE cut other in.txt",
        "huff-decoder --format FORMAT --explain FILE",
        "huff-decoder --format FORMAT --compare in.txt FILE cut",
    ];
    for &format in &Format::ALL[1..] {
        let copy = described(format);
        assert_eq!(transcript(format, Some(&copy), &lines), transcript(format, None, &lines));
    }
}

#[cfg(unix)]
#[test]
fn a_copy_gives_the_same_marks() {
    for &format in &Format::ALL[1..] {
        // This encoder writes no side file, and the decoder takes any file for sound.
        let sandbox = Sandbox::with(&text(200));
        sandbox.write("own.toml", described(format));
        sandbox.write("file", Codec::new(format).encode_slice(&text(200)).unwrap().0);
        sandbox.write("duke.toml", "rubric = 'duke'");
        let encode = format!("cp {} \"$2\"; :", sandbox.path("file").display());
        let marks = |format: &str| {
            let mut command =
                sandbox.line(&format!("huff-grade --format {format} --recipe duke.toml in.txt"));
            let output = command.args(["--encode", &encode, "--decode", "true"]).output().unwrap();
            String::from_utf8(output.stdout).unwrap().replace(&format!("--format {format}"), "")
        };
        let by_name = marks(format.name());
        assert_eq!(by_name, marks("own.toml"), "{format}");
        assert_eq!(by_name.contains("wrong magic"), !format.magic().is_empty(), "{by_name}");
    }
}

#[cfg(unix)]
#[test]
fn a_copy_that_was_changed_keeps_what_its_course_needs() {
    let sandbox = Sandbox::with(&text(200));
    sandbox.write("odd", b"\xff\x80");
    let change = |format: Format| {
        sandbox
            .write("own.toml", described(format).replacen("extension = \"", "extension = \"x", 1));
    };
    change(Format::Rutgers);
    let warning = sandbox.run("huff-encoder --format own.toml odd").success().err();
    assert_has(&warning, &["they read ASCII only"]);
    let tree = |format: &str| {
        sandbox.run(&format!("huff-encoder --format {format} --explain=tree in.txt")).out()
    };
    assert_eq!(tree("own.toml"), tree("rutgers"));
    let encode = "--encode 'huff-encoder --format rutgers --codes /dev/null $1 -o $2; :'";
    let marks = sandbox.shell(&format!("huff-grade --format own.toml in.txt {encode}")).success();
    assert_has(&marks.out(), &["total: 8 / 8"]);

    change(Format::Duke);
    sandbox.write("duke.toml", "rubric = 'duke'");
    let marks = sandbox.run("huff-grade --format own.toml --recipe duke.toml --decode true in.txt");
    assert_has(&marks.out(), &["wrong magic number"]);
}
