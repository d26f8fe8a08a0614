//! Running a submission's programs, each time in a new folder.

use crate::clock::Clock;
use crate::process::{Ending, Fault, Limits, Script};
use crate::role::Role;
use crate::scratch::Scratch;
use crate::sheet::{Cause, Verdict};
use crate::submission::{Program, Programs};
use anyhow::Result;
use huff_core::Codec;
use huff_core::report::explain;
use std::collections::BTreeMap;
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

/// Every step sees the same names, so none tells where the original lies.
const ORIGINAL: &str = "input.txt";
const OUTPUT: &str = "output.txt";

/// A program that has hung this often, and never ended, is not run again.
const MAX_HANGS: u32 = 3;

const NO_OUTPUT: Cause = Cause { name: "no_output", summary: "The program writes no output" };

/// A compressed file and its side file. They have no names, so no program can find them.
pub(crate) struct Packed {
    pub data: File,
    pub side: Option<File>,
}

/// The file of a trial, and what the reference makes of it.
pub(crate) struct Case {
    pub original: File,
    pub reference: Packed,
}

/// A step that gave no file to look at.
pub(crate) struct Failure {
    pub has_run: bool,
    pub fault: Option<Fault>,
    pub verdict: Verdict,
}

impl From<Verdict> for Failure {
    fn from(verdict: Verdict) -> Self {
        Self { has_run: false, fault: None, verdict }
    }
}

pub(crate) type Step<T> = Result<T, Failure>;

pub(crate) fn from_start(mut file: &File) -> io::Result<&File> {
    file.rewind().map(|()| file)
}

pub(crate) fn copy_of(mut content: impl Read) -> io::Result<File> {
    let mut copy = tempfile::tempfile()?;
    io::copy(&mut content, &mut copy)?;
    Ok(copy)
}

fn place(file: &File, path: &Path) -> io::Result<()> {
    io::copy(&mut from_start(file)?, &mut File::create(path)?).map(drop)
}

/// A link could lead to an original, and a named pipe would never end.
fn take(path: &Path) -> io::Result<Option<File>> {
    let is_plain = path.symlink_metadata().is_ok_and(|metadata| metadata.is_file());
    is_plain.then(|| File::open(path).ok()).flatten().map(copy_of).transpose()
}

pub(crate) struct Steps<'a> {
    reference: &'a Codec,
    programs: &'a Programs,
    clock: Clock,
    /// How often each program has hung, or `None` once it has ended by itself.
    hangs: BTreeMap<String, Option<u32>>,
}

impl<'a> Steps<'a> {
    pub(crate) fn new(reference: &'a Codec, programs: &'a Programs, clock: Clock) -> Self {
        Self { reference, programs, clock, hangs: BTreeMap::new() }
    }

    pub(crate) fn encode(&mut self, case: &Case) -> Result<Step<Packed>> {
        let (scratch, (output, side)) = (Scratch::new()?, self.names());
        place(&case.original, &scratch.join(ORIGINAL))?;
        let script = self
            .script(Role::Encoder)
            .map(|script| script.with("input", ORIGINAL).with("side", &side));
        let data = match self.run("The encoder", script, &output, &scratch, case)? {
            Ok(data) => data,
            Err(failure) => return Ok(Err(failure)),
        };
        if case.reference.data.metadata()?.len() > 0 && data.metadata()?.len() == 0 {
            let remark = "The encoder wrote an empty file. Write the bits, and close the output.";
            return Ok(Err(Failure {
                has_run: true,
                fault: None,
                verdict: Verdict::zero(remark, NO_OUTPUT),
            }));
        }
        Ok(Ok(Packed { data, side: take(&scratch.join(side))? }))
    }

    pub(crate) fn decode(
        &mut self,
        data: &File,
        side_file: Option<&File>,
        case: &Case,
    ) -> Result<Step<File>> {
        let (scratch, (input, side)) = (Scratch::new()?, self.names());
        place(data, &scratch.join(&input))?;
        if let Some(file) = side_file {
            place(file, &scratch.join(&side))?;
        }
        // A program that is not told where to write restores the original's name.
        let output = if self.programs.scratch.is_some() { ORIGINAL } else { OUTPUT };
        let script =
            self.script(Role::Decoder).map(|script| script.with("input", input).with("side", side));
        self.run("The decoder", script, output.as_ref(), &scratch, case)
    }

    /// Gives what the recipe's `method` command writes of the method `name`.
    pub(crate) fn call(&mut self, name: &str, case: &Case) -> Result<Step<File>> {
        let scratch = Scratch::new()?;
        place(&case.original, &scratch.join(ORIGINAL))?;
        let script =
            self.script(Role::Encoder).map(|_| self.programs.method.clone().unwrap_or_default());
        let script = script.map(|script| script.with("input", ORIGINAL).with("method", name));
        self.run(name, script, OUTPUT.as_ref(), &scratch, case)
    }

    /// The names of the compressed file and of its side file, which is empty if there is none.
    fn names(&self) -> (OsString, OsString) {
        let compressed = self.reference.compressed_name(ORIGINAL);
        let side = self.reference.side_file_name(&compressed).unwrap_or_default();
        (compressed, side)
    }

    fn script(&self, role: Role) -> Step<Script> {
        match &self.programs.roles[role as usize] {
            Program::Ready(script) => Ok(script.clone()),
            Program::Broken(cause) => {
                Err(Verdict::zero(format!("Not run. {}.", cause.summary), *cause).into())
            }
            Program::Absent => {
                Err(Verdict::zero(format!("There is no {}.", role.name()), None).into())
            }
        }
    }

    fn run(
        &mut self,
        who: &str,
        script: Step<Script>,
        output: &OsStr,
        scratch: &Scratch,
        case: &Case,
    ) -> Result<Step<File>> {
        let script = match script.and_then(|script| self.may_run(who).map(|()| script)) {
            Ok(script) => self.with_hints(script, scratch, case)?.with("output", output),
            Err(failure) => return Ok(Err(failure)),
        };
        let len = case.original.metadata()?.len();
        // Room for the common mistake of writing each bit as a character.
        let limits = Limits { time: self.clock.step(len), bytes: (32 << 20) + 12 * len, lines: 8 };
        let ending = script.run(scratch.path(), &limits, &self.clock)?;
        let hangs = self.hangs.entry(who.to_owned()).or_insert(Some(0));
        if let Some(Fault::TimedOut(_)) = ending.fault {
            *hangs = hangs.map(|count| count + 1);
            self.clock.note_hang();
        } else {
            *hangs = None;
        }
        Ok(match (ending.fault, take(&scratch.join(output))?) {
            (None, Some(file)) => Ok(file),
            _ => Err(describe(who, &ending)),
        })
    }

    fn may_run(&self, who: &str) -> Step<()> {
        if self.clock.is_up() {
            return Err(Verdict::zero(
                "Not run: the time budget ran out.",
                Fault::OverBudget.cause(),
            )
            .into());
        }
        if self.hangs.get(who) == Some(&Some(MAX_HANGS)) {
            let remark =
                format!("{who} was not run again, because it never ended in {MAX_HANGS} runs.");
            return Err(Verdict::zero(remark, None).into());
        }
        Ok(())
    }

    /// Adds the files that only some recipes ask for.
    fn with_hints(&self, mut script: Script, scratch: &Scratch, case: &Case) -> Result<Script> {
        let asks_for = |script: &Script, name: &str| {
            self.programs.scratch.is_some()
                && [format!("${name}"), format!("${{{name}")]
                    .iter()
                    .any(|spelling| script.text.contains(spelling))
        };
        if let Some(codes) = case.reference.side.as_ref().filter(|_| asks_for(&script, "codes")) {
            place(codes, &scratch.join("reference.txt"))?;
            script = script.with("codes", "reference.txt");
        }
        // It gives the original's tree, but a decoder that copies it gains nothing.
        if asks_for(&script, "sorted") {
            let mut sorted = File::create(scratch.join("sorted.txt"))?;
            for count in explain(self.reference, from_start(&case.original)?)?.counts {
                io::copy(&mut io::repeat(count.symbol as u8).take(count.count), &mut sorted)?;
            }
            script = script.with("sorted", "sorted.txt");
        }
        Ok(script)
    }
}

fn describe(who: &str, ending: &Ending) -> Failure {
    let (what, cause) = match ending.fault {
        Some(fault) => (fault.to_string(), fault.cause()),
        None => ("wrote no output file".to_owned(), NO_OUTPUT),
    };
    let remark = match ending.printed() {
        printed if printed.is_empty() => format!("{who} {what}."),
        printed => format!("{who} {what}; it printed:\n{printed}"),
    };
    Failure { has_run: true, fault: ending.fault, verdict: Verdict::zero(remark, cause) }
}
