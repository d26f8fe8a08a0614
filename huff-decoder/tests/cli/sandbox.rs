//! A scratch folder in which to run freshly built binaries.

use assert_cmd::assert::{Assert, OutputAssertExt};
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

pub(crate) const FORMATS: [(&str, &str); 6] = [
    ("huff", "in.txt.huff"),
    ("cs245", "in.txt.cs245"),
    ("duke", "in.txt.hf"),
    ("bc", "in.zip"),
    ("cs133", "in.huf"),
    ("rutgers", "in.txt.rutgers"),
];

pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

pub(crate) fn sample(name: &str) -> Vec<u8> {
    fs::read(root().join("testdata").join(name)).unwrap()
}

/// Cargo builds only this crate's binary for its tests, so the others could be stale or missing.
/// They get a folder of their own, where no other build replaces them while a test runs one.
/// Where the tests cannot run cargo, `HUFF_TEST_BINARIES` names a folder that holds them.
static BINARIES: LazyLock<PathBuf> = LazyLock::new(|| {
    if let Some(folder) = std::env::var_os("HUFF_TEST_BINARIES") {
        return folder.into();
    }
    let scratch = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let target = scratch.join("binaries");
    let mut cargo = Command::new(env!("CARGO"));
    // With this test's features and build folder, what `cargo test` has just built is used again.
    cargo.env("CARGO_BUILD_BUILD_DIR", scratch.parent().unwrap());
    cargo.current_dir(root()).args(["build", "--locked", "--bins", "--test=cli", "--target-dir"]);
    cargo.arg(&target).assert().success();
    target.join("debug")
});

/// ASCII that the planner cannot treat as a run.
pub(crate) fn text(len: usize) -> Vec<u8> {
    sample("prose.txt").into_iter().cycle().take(len).collect()
}

/// What `look` gives once it gives anything. The limit only keeps a failing test from hanging.
#[track_caller]
pub(crate) fn eventually<T>(mut look: impl FnMut() -> Option<T>) -> T {
    let mut look_later = |_| {
        std::thread::sleep(std::time::Duration::from_millis(5));
        look()
    };
    (0..12_000).find_map(&mut look_later).expect("it never happened")
}

pub(crate) struct Sandbox(tempfile::TempDir);

impl Sandbox {
    /// A folder with `in.txt`, in `HUFF_TEST_DISK` if that is set.
    pub(crate) fn with(original: &[u8]) -> Self {
        let disk =
            std::env::var_os("HUFF_TEST_DISK").map_or_else(std::env::temp_dir, PathBuf::from);
        let sandbox = Self(tempfile::tempdir_in(disk).unwrap());
        sandbox.write("in.txt", original);
        sandbox
    }

    /// A folder with `in.txt` and its encoding.
    pub(crate) fn encoded(format: &str, original: &[u8]) -> Self {
        let sandbox = Self::with(original);
        sandbox.run(&format!("huff-encoder --format {format} in.txt")).success();
        sandbox
    }

    pub(crate) fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub(crate) fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.path(name).symlink_metadata().is_ok()
    }

    pub(crate) fn remove(&self, name: &str) {
        fs::remove_file(self.path(name)).unwrap();
    }

    /// Every name in the folder, with the bytes of those that are files.
    pub(crate) fn contents(&self) -> BTreeMap<OsString, Option<Vec<u8>>> {
        let entries = self.0.path().read_dir().unwrap().map(Result::unwrap);
        entries
            .map(|it| (it.file_name(), it.path().is_file().then(|| fs::read(it.path()).unwrap())))
            .collect()
    }

    /// A program to run in the folder, with ours first on its `PATH`.
    pub(crate) fn command(&self, program: &str) -> Command {
        let inherited = std::env::var_os("PATH").unwrap_or_default();
        let path = std::env::join_paths(
            [BINARIES.clone()].into_iter().chain(std::env::split_paths(&inherited)),
        );
        let mut command = Command::new(if program.starts_with("huff-") {
            BINARIES.join(program)
        } else {
            program.into()
        });
        command.current_dir(self.0.path()).env("PATH", path.unwrap());
        command
    }

    /// A command line whose words are separated by spaces.
    pub(crate) fn line(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let mut command = self.command(words.next().unwrap());
        command.args(words);
        command
    }

    pub(crate) fn run(&self, line: &str) -> Assert {
        self.pipe(line, b"")
    }

    pub(crate) fn pipe(&self, line: &str, input: &[u8]) -> Assert {
        assert_cmd::Command::from_std(self.line(line)).write_stdin(input).assert()
    }

    #[cfg(unix)]
    pub(crate) fn shell(&self, script: &str) -> Assert {
        self.command("sh").args(["-c", script]).assert()
    }

    /// Asserts that `run` fails with one line that has `words`, and changes nothing in the folder.
    #[track_caller]
    pub(crate) fn assert_harmless(
        &self,
        status: i32,
        words: &str,
        run: impl FnOnce(&Self) -> Assert,
    ) {
        let before = self.contents();
        let message = run(self).code(status).err();
        assert!(
            message.contains(words) && (status == 2 || message.lines().count() == 1),
            "{message}"
        );
        assert!(self.contents() == before, "{message}: {:?}", self.contents().keys());
    }

    #[track_caller]
    pub(crate) fn assert_refused(&self, line: &str, status: i32, words: &str) {
        self.assert_harmless(status, words, |sandbox| sandbox.run(line));
    }
}

pub(crate) trait Streams {
    fn bytes(&self) -> Vec<u8>;
    fn err(&self) -> String;

    fn out(&self) -> String {
        String::from_utf8(self.bytes()).unwrap()
    }

    fn json(&self) -> serde_json::Value {
        serde_json::from_slice(&self.bytes()).unwrap()
    }
}

impl Streams for Assert {
    fn bytes(&self) -> Vec<u8> {
        self.get_output().stdout.clone()
    }

    fn err(&self) -> String {
        String::from_utf8(self.get_output().stderr.clone()).unwrap()
    }
}

#[track_caller]
pub(crate) fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}
