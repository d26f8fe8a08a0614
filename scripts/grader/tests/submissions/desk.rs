//! A teacher's folder, in which to lay out submissions and run the grader.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use zip::write::SimpleFileOptions;

pub(crate) const GRADER: &str = env!("CARGO_BIN_EXE_huff-grade");

/// A course in which the encoder and the decoder are shell scripts, and a file is its own code.
/// Only `reads-own` counts, so `cp` earns full marks: 2.5 for each file.
pub(crate) const SHELL_RECIPE: &str = r#"
encoder = "encode.sh"
decoder = "decode.sh"
build = "sh -n encode.sh"
encode = 'sh "$source" $input $output'
decode = 'sh "$source" $input $output'

[weights]
ref-reads = 0
reads-ref = 0
size = 0
"#;
pub(crate) const COPY: &str = r#"cp "$1" "$2""#;

/// The start of a command line for that course.
pub(crate) const SHELL: &str = "--format duke --recipe shell.toml a.txt --submission";
/// Makes a program that copies earn full marks under a built-in recipe.
pub(crate) const ROUND_TRIP: &str = "--weights ref-reads=0,reads-ref=0,size=0";

pub(crate) fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

pub(crate) struct Desk(tempfile::TempDir);

impl Desk {
    /// With `a.txt` to grade on, `shell.toml`, and the Java classes of `lib/`.
    pub(crate) fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        desk.write("a.txt", "It was the best of codes, it was the worst of codes.\n".repeat(9));
        desk.write("shell.toml", SHELL_RECIPE);
        desk.copy("lib", "lib");
        fs::create_dir(desk.path("tmp")).unwrap();
        desk
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    pub(crate) fn copy(&self, from: &str, to: &str) {
        for entry in walkdir::WalkDir::new(fixture(from))
            .into_iter()
            .flatten()
            .filter(|it| it.path().is_file())
        {
            let name = Path::new(to).join(entry.path().strip_prefix(fixture(from)).unwrap());
            self.write(name.to_str().unwrap(), fs::read(entry.path()).unwrap());
        }
    }

    #[track_caller]
    pub(crate) fn edit(&self, name: &str, old: &str, new: &str) {
        assert!(self.read(name).contains(old), "{old} is not in {name}");
        self.write(name, self.read(name).replace(old, new));
    }

    pub(crate) fn scripts(&self, folder: &str, encoder: &str, decoder: &str) {
        self.write(&format!("{folder}/encode.sh"), encoder);
        self.write(&format!("{folder}/decode.sh"), decoder);
    }

    /// Two C programs that copy their input, and a Makefile.
    pub(crate) fn c_programs(&self, folder: &str, [encoder, decoder]: [&str; 2]) {
        for program in [encoder, decoder] {
            self.write(&format!("{folder}/{program}.c"), fs::read(fixture("c/copy.c")).unwrap());
        }
        self.write(&format!("{folder}/Makefile"), format!("all: {encoder} {decoder}\n"));
    }

    pub(crate) fn zip(&self, name: &str, entries: &[(&str, &[u8])]) {
        let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        for (path, bytes) in entries {
            zip.start_file(*path, SimpleFileOptions::default()).unwrap();
            zip.write_all(bytes).unwrap();
        }
        self.write(name, zip.finish().unwrap().into_inner());
    }

    pub(crate) fn tar_gz(&self, name: &str, entries: &[(&str, &[u8])]) {
        let gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        let mut tar = tar::Builder::new(gzip);
        for (path, bytes) in entries {
            let mut header = tar::Header::new_ustar();
            header.set_size(bytes.len() as u64);
            tar.append_data(&mut header, path, *bytes).unwrap();
        }
        self.write(name, tar.into_inner().unwrap().finish().unwrap());
    }

    /// Some columns of each row of a CSV file, with `|` between them.
    pub(crate) fn rows(&self, name: &str, columns: &[&str]) -> Vec<String> {
        let mut csv = csv::Reader::from_path(self.path(name)).unwrap();
        let head = csv.headers().unwrap().clone();
        let place = |column: &&str| head.iter().position(|title| title == *column).unwrap();
        let row = |row: csv::StringRecord| {
            Vec::from_iter(columns.iter().map(|column| &row[place(column)])).join("|")
        };
        csv.records().map(Result::unwrap).map(row).collect()
    }

    pub(crate) fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    #[track_caller]
    pub(crate) fn run(&self, line: &str) {
        assert!(self.command("sh").args(["-c", line]).status().unwrap().success(), "{line}");
    }

    pub(crate) fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("TMPDIR", self.path("tmp"));
        command
    }

    pub(crate) fn grader(&self, words: &str) -> Command {
        let mut command = self.command(GRADER);
        command.args(words.split_whitespace());
        command
    }

    /// All that the grader prints, once it has ended with `status` and left nothing behind.
    #[track_caller]
    pub(crate) fn expect(&self, command: &mut Command, status: i32, parts: &[&str]) -> String {
        let output = command.output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "{printed}");
        assert_has(&printed, parts);
        assert_eq!(self.path("tmp").read_dir().unwrap().count(), 0);
        printed
    }

    #[track_caller]
    pub(crate) fn grade(&self, words: &str, status: i32, parts: &[&str]) -> String {
        self.expect(&mut self.grader(words), status, parts)
    }
}

#[track_caller]
pub(crate) fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

/// Lists a module's tests, each after the program that it needs.
macro_rules! tests {
    ($($program:literal $test:ident,)*) => {
        pub(crate) const TESTS: &[(&str, &str, fn())] = &[$(($program, stringify!($test), $test)),*];
    };
}
pub(crate) use tests;
