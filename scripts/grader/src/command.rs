//! Running one step of a submission, within limits.

use crate::scratch::Scratch;
use anyhow::{Context, Result, bail};
use huff_cli::{Usage, cleanup, quote};
use huff_core::{Codec, Format, Ties};
use nix::sys::signal::{Signal, killpg};
use nix::unistd::Pid;
use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{self, Stdio};
use std::time::{Duration, Instant};

const POLL: Duration = Duration::from_millis(4);
/// How much of what a failed program printed is passed on.
const PRINTED_SHOWN: u64 = 300;

pub struct Limits {
    pub time: Duration,
    /// For all that a step writes or prints.
    pub bytes: u64,
}

/// A line for `sh`, in which the input's and the output's path are `$1` and `$2`.
pub struct Command {
    script: String,
    /// `$0`.
    program: OsString,
}

impl Command {
    pub fn given(line: &str) -> Result<Self> {
        if shlex::split(line).is_none_or(|words| words.is_empty()) {
            bail!(Usage(format!("the command \"{}\" is empty or has an open quote", quote(line))));
        }
        let here = std::env::current_dir()?;
        let anchored: String =
            split_words(line.trim()).map(|(index, word)| anchor(word, index == 0, &here)).collect();
        Ok(Self { script: anchored + r#" "$1" "$2""#, program: "sh".into() })
    }

    /// One of huff's own binaries, from beside this one or else from `PATH`.
    pub fn ours(name: &str, codec: &Codec, ties: Option<Ties>) -> Result<Self> {
        let beside = std::env::current_exe()?.with_file_name(name);
        let folders = std::env::var_os("PATH").unwrap_or_default();
        let on_path = std::env::split_paths(&folders).map(|folder| folder.join(name));
        let Some(program) = [beside].into_iter().chain(on_path).find(|path| path.is_file()) else {
            bail!("{name} is not installed; install it, or pass both --encode and --decode");
        };
        let program = std::path::absolute(program)?;
        let ties = ties.map_or(String::new(), |ties| format!("--ties {ties}"));
        let (prelude, format) = match codec
            .description()
            .filter(|_| codec.format() == Format::Custom)
        {
            Some(description) => (
                format!("printf %s {} >format.toml; ", shlex::try_quote(&description.to_string())?),
                "format.toml",
            ),
            None => (String::new(), codec.format().name()),
        };
        Ok(Self {
            script: format!(r#"{prelude}"$0" -q --format {format} {ties} -o "$2" "$1""#),
            program: program.into(),
        })
    }

    /// Runs in `scratch`. Gives the reason if the program fails, or writes no `output`.
    pub fn run(
        &self,
        scratch: &Scratch,
        input: &Path,
        output: &Path,
        limits: &Limits,
    ) -> Result<Option<String>> {
        let mut printed = tempfile::tempfile()?;
        let mut command = process::Command::new("sh");
        // The limit is in blocks of 512 bytes. It stops a flood between two polls.
        command.arg("-c").arg(format!(
            "ulimit -c 0; ulimit -f {} 2>/dev/null\n{}",
            limits.bytes / 512 + 2,
            self.script
        ));
        command
            .arg(&self.program)
            .args([input, output])
            .current_dir(scratch.path())
            .env_remove("OLDPWD");
        command.stdin(Stdio::null()).stdout(printed.try_clone()?).stderr(printed.try_clone()?);
        // Java looks for classes in the current folder, which is no longer the caller's.
        if std::env::var_os("CLASSPATH").is_none() && self.script.starts_with("java ") {
            command.env("CLASSPATH", std::env::current_dir()?);
        }

        let mut litter = cleanup::lock();
        let mut child = command.process_group(0).spawn().context("cannot start sh")?;
        let group = *litter.group.insert(Pid::from_raw(child.id() as i32));
        drop(litter);
        let start = Instant::now();
        let verdict = loop {
            let status = child.try_wait()?;
            if scratch.size() + printed.metadata()?.len() > limits.bytes {
                break Some(format!(
                    "flooded its output, with more than {} MiB",
                    limits.bytes >> 20
                ));
            }
            match status {
                Some(status) => break describe(status),
                None if start.elapsed() > limits.time => {
                    break Some(format!("timed out after {} seconds", limits.time.as_secs()));
                }
                None => std::thread::sleep(POLL),
            }
        };
        // Whatever it left running must not write into a later step.
        let _ = killpg(group, Signal::SIGKILL);
        let _ = child.kill();
        child.wait()?;
        cleanup::lock().group = None;

        let verdict =
            verdict.or_else(|| (!is_plain_file(output)).then(|| "wrote no output file".to_owned()));
        Ok(verdict.map(|verdict| verdict + &ending_of(&mut printed)))
    }
}

/// A link could lead to an original, and a named pipe would never end.
pub fn is_plain_file(path: &Path) -> bool {
    path.symlink_metadata().is_ok_and(|it| it.is_file()) && File::open(path).is_ok()
}

fn describe(status: process::ExitStatus) -> Option<String> {
    // A shell reports a child's signal as 128 more.
    let signal = status.signal().or(status.code().map(|code| code - 128));
    match (status.code(), signal.and_then(|number| Signal::try_from(number).ok())) {
        (Some(0), _) => None,
        (_, Some(signal)) => Some(format!("crashed with {signal}")),
        (code, None) => Some(format!("failed with exit status {}", code.unwrap_or(-1))),
    }
}

/// The last of what a program printed, as one harmless line.
fn ending_of(printed: &mut File) -> String {
    use std::io::{Seek, SeekFrom};
    use std::os::unix::ffi::OsStrExt;
    let mut bytes = Vec::new();
    let start = printed.metadata().map_or(0, |it| it.len().saturating_sub(PRINTED_SHOWN));
    let _ = printed
        .seek(SeekFrom::Start(start))
        .and_then(|_| printed.take(PRINTED_SHOWN).read_to_end(&mut bytes));
    match bytes.trim_ascii() {
        [] => String::new(),
        bytes => format!("; it printed: {}", quote(std::ffi::OsStr::from_bytes(bytes))),
    }
}

/// The words of a shell line as they are typed, each with the space after it, and numbered.
fn split_words(line: &str) -> impl Iterator<Item = (usize, &str)> {
    let (mut open_quote, mut is_escaped) = (None, false);
    let ends_word = move |c: char| {
        match (c, open_quote) {
            _ if std::mem::take(&mut is_escaped) => return false,
            ('\\', None | Some('"')) => is_escaped = true,
            ('\'' | '"', None) => open_quote = Some(c),
            (_, Some(quote)) if c == quote => open_quote = None,
            _ => {}
        }
        c.is_whitespace() && open_quote.is_none()
    };
    line.split_inclusive(ends_word).enumerate()
}

/// Makes a word absolute if it names something in `here`, since the command runs elsewhere.
fn anchor(typed: &str, is_program: bool, here: &Path) -> String {
    let anchored = || {
        let [word] = <[String; 1]>::try_from(shlex::split(typed)?).ok()?;
        let path: PathBuf = here.join(&word);
        // A bare word like `test` or `encode` may be a subcommand that shares a file's name.
        let looks_like_path =
            word.contains('/') || !is_program && (word.contains('.') || path.is_dir());
        if word.is_empty() || !looks_like_path || !path.exists() {
            return None;
        }
        Some(shlex::try_quote(path.to_str()?).ok()?.into_owned() + " ")
    };
    anchored().unwrap_or_else(|| typed.to_owned())
}
