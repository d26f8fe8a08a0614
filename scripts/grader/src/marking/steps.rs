//! Running a submission's programs, each time in a new folder.

use super::Grader;
use super::failure::Failure;
use super::files::{Case, Packed, from_start, len_of, place, take};
use crate::clock::Clock;
use crate::process::{ENDLESS, Ending, Fault, Limits, Script, expand, uses};
use crate::role::Role;
use crate::scratch::Scratch;
use crate::sheet::Cause;
use crate::submission::{NO_SOURCE, Program, Programs};
use anyhow::Result;
use huff_core::report::explain;
use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};

/// Every step sees the same names, so none tells where the original lies.
const ORIGINAL: &str = "input.txt";
const OUTPUT: &str = "output.txt";
/// The side file of a format that the student has designed.
const OWN_SIDE: &str = "input.tree";

/// A program that has hung this often, and never ended, is not run again.
const MAX_HANGS: u32 = 3;

pub(crate) type Step<T> = Result<T, Failure>;

/// One run of a program.
struct Job<'a> {
    who: &'a str,
    role: Role,
    /// The files that it is given, each under its name. The first is `$input`.
    inputs: Vec<(String, &'a File)>,
    output: String,
    /// For Rutgers, the one method to run.
    method: Option<&'a str>,
}

/// What a step was given, and what came of it.
pub(crate) struct Record {
    pub role: Role,
    pub ending: Ending,
    pub inputs: Vec<(String, File)>,
    pub output: Option<File>,
    /// As the student would type it, if that needs nothing of the grader's.
    pub command: Option<String>,
}

pub(crate) struct Steps<'a> {
    grader: &'a Grader,
    programs: &'a Programs,
    clock: Clock,
    /// How often each program has hung, or `None` once it has ended by itself.
    hangs: BTreeMap<String, Option<u32>>,
    /// Whether a program that must be stopped is asked for its stack first.
    pub wants_stack: bool,
    pub last: Option<Record>,
}

impl<'a> Steps<'a> {
    pub(crate) fn new(grader: &'a Grader, programs: &'a Programs, clock: Clock) -> Self {
        Self { grader, programs, clock, hangs: BTreeMap::new(), wants_stack: false, last: None }
    }

    pub(super) fn encode(&mut self, case: &Case) -> Result<Step<Packed>> {
        let (output, _) = self.names();
        let inputs = vec![(ORIGINAL.to_owned(), &case.original)];
        self.run(
            Job { who: "The encoder", role: Role::Encoder, inputs, output, method: None },
            case,
        )
    }

    pub(super) fn decode(
        &mut self,
        data: &File,
        side: Option<&File>,
        case: &Case,
    ) -> Result<Step<File>> {
        let (data_name, side_name) = self.names();
        let inputs =
            [(data_name, data)].into_iter().chain(side.map(|file| (side_name, file))).collect();
        // A program that is not told where to write restores the original's name.
        let output = if self.programs.scratch.is_some() { ORIGINAL } else { OUTPUT }.to_owned();
        let job = Job { who: "The decoder", role: Role::Decoder, inputs, output, method: None };
        Ok(self.run(job, case)?.map(|written| written.data))
    }

    /// Gives what the recipe's `method` command writes of the method `name`.
    pub(super) fn call(&mut self, name: &str, case: &Case) -> Result<Step<File>> {
        let inputs = vec![(ORIGINAL.to_owned(), &case.original)];
        let job = Job {
            who: name,
            role: Role::Encoder,
            inputs,
            output: OUTPUT.to_owned(),
            method: Some(name),
        };
        Ok(self.run(job, case)?.map(|written| written.data))
    }

    /// The names of the compressed file and of its side file, which is empty if there is none.
    fn names(&self) -> (String, String) {
        let reference = &self.grader.reference;
        let compressed = reference.compressed_name(ORIGINAL);
        let side = match self.grader.rubric.is_any_format {
            true => OWN_SIDE.into(),
            false => reference.side_file_name(&compressed).unwrap_or_default(),
        };
        (compressed.to_string_lossy().into_owned(), side.to_string_lossy().into_owned())
    }

    /// Or why it is not run.
    fn script(&self, job: &Job) -> Result<Script, (String, Cause)> {
        let script = match (&self.programs.roles[job.role as usize], job.method) {
            (Program::Ready(script), None) => script.clone(),
            (Program::Ready(_), Some(name)) => {
                self.programs.method.clone().unwrap_or_default().with("method", name)
            }
            (Program::Broken(cause), _) => {
                return Err((cause.summary.replacen("The", "the", 1), *cause));
            }
            (Program::Absent, _) => {
                return Err((format!("there is no {}", job.role.name()), NO_SOURCE));
            }
        };
        if self.clock.is_up() {
            return Err(("the time budget ran out".to_owned(), ENDLESS));
        }
        if self.hangs.get(job.who) == Some(&Some(MAX_HANGS)) {
            let who = job.who.replacen("The", "the", 1);
            let why = format!("{who} never ended in {MAX_HANGS} runs, so it was not run again");
            return Err((why, ENDLESS));
        }
        Ok(script)
    }

    fn run(&mut self, job: Job, case: &Case) -> Result<Step<Packed>> {
        let script = match self.script(&job) {
            Ok(script) => script,
            Err((why, cause)) => return Ok(Err(Failure::not_run(&why, cause))),
        };
        let (scratch, (_, side)) = (Scratch::new()?, self.names());
        job.inputs.iter().try_for_each(|(name, file)| place(file, &scratch.join(name)))?;
        let names = [("input", &*job.inputs[0].0), ("output", &job.output), ("side", &side)];
        let script =
            names.iter().fold(script, |script, (variable, name)| script.with(variable, name));
        let len = len_of(&case.original)?;
        let limits = Limits {
            time: self.clock.step(len),
            // Room for the common mistake of writing each bit as a character.
            bytes: (32 << 20) + 12 * len,
            lines: 8,
            confinement: self.programs.confinement.as_ref(),
            stack_signal: self.programs.stack_signal.filter(|_| self.wants_stack),
        };
        let ending =
            self.with_hints(script, &scratch, case)?.run(scratch.path(), &limits, &self.clock)?;
        self.count_hang(job.who, ending.fault);

        let is_encoding = job.role == Role::Encoder && job.method.is_none();
        let side = if is_encoding { take(&scratch.join(&side))? } else { None };
        let written = take(&scratch.join(&job.output))?.map(|data| Packed { data, side });
        let command =
            self.programs.commands[job.role as usize].as_ref().filter(|_| job.method.is_none());
        let command =
            command.map(|command| expand(command, &names)).filter(|command| !command.contains('$'));
        let output = written.as_ref().map(|written| written.data.try_clone()).transpose()?;

        let yardstick =
            if self.grader.rubric.is_any_format { &case.original } else { &case.reference.data };
        let is_empty = is_encoding
            && len_of(yardstick)? > 0
            && output.as_ref().map(len_of).transpose()? == Some(0);
        let otherwise = if is_empty { "wrote an empty file" } else { "wrote no output file" };
        let step = match written {
            Some(written) if ending.fault.is_none() && !is_empty => Ok(written),
            left => Err(Failure {
                left,
                ..Failure::of(job.who, job.role, &ending, otherwise, self.programs)
            }),
        };
        let inputs = job.inputs.into_iter().map(|(name, file)| Ok((name, file.try_clone()?)));
        let inputs = inputs.collect::<io::Result<_>>()?;
        self.last = Some(Record { role: job.role, ending, inputs, output, command });
        Ok(step)
    }

    fn count_hang(&mut self, who: &str, fault: Option<Fault>) {
        let hangs = self.hangs.entry(who.to_owned()).or_insert(Some(0));
        if let Some(Fault::TimedOut(_)) = fault {
            *hangs = hangs.map(|count| count + 1);
            self.clock.note_hang();
        } else {
            *hangs = None;
        }
    }

    /// Adds the files that only some recipes ask for.
    fn with_hints(&self, mut script: Script, scratch: &Scratch, case: &Case) -> Result<Script> {
        let asks_for = |script: &Script, name: &str| {
            self.programs.scratch.is_some() && uses(&script.text, name)
        };
        if let Some(codes) = case.reference.side.as_ref().filter(|_| asks_for(&script, "codes")) {
            place(codes, &scratch.join("reference.txt"))?;
            script = script.with("codes", "reference.txt");
        }
        // It gives the original's tree, but a decoder that copies it gains nothing.
        if asks_for(&script, "sorted") {
            let mut sorted = File::create(scratch.join("sorted.txt"))?;
            for count in explain(&self.grader.reference, from_start(&case.original)?)?.counts {
                io::copy(&mut io::repeat(count.symbol as u8).take(count.count), &mut sorted)?;
            }
            script = script.with("sorted", "sorted.txt");
        }
        Ok(script)
    }
}
