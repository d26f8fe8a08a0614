//! The command that grades a submission again, on one input.

use crate::args::Args;
use crate::class::Submission;
use anyhow::Result;
use huff_cli::quote;
use std::ffi::{OsStr, OsString};
use std::path::Path;

pub(crate) struct Retry<'a> {
    pub args: &'a Args,
    pub submission: Option<&'a Submission>,
}

impl Retry<'_> {
    /// For the folder in which the grader was run. A student of a class has only the own files.
    pub(super) fn command(&self, input: &str) -> String {
        let path = self.submission.map(|submission| match self.args.class {
            Some(_) => Path::new("."),
            None => &submission.path,
        });
        let words = self.words("huff-grade".as_ref(), path, input.as_ref());
        quote(String::from_utf8_lossy(&join(&words)).as_ref())
    }

    /// A script that works from any folder. `copy` stands in for a submission that is not kept.
    pub(crate) fn script(&self, input: &Path, copy: Option<&Path>) -> Result<Vec<u8>> {
        let path = copy.or(self.submission.map(|submission| &*submission.path));
        let words = self.words(std::env::current_exe()?.as_ref(), path, input);
        let folder = join(&[std::env::current_dir()?.into()]);
        let start = b"#!/bin/sh\n# Grades the submission on the smallest input that fails.\ncd ";
        Ok([start, &folder[..], b" || exit 2\nexec ", &join(&words), b"\n"].concat())
    }

    fn words(&self, program: &OsStr, submission: Option<&Path>, input: &Path) -> Vec<OsString> {
        let args = self.args;
        let mut words = vec![program.to_owned()];
        let mut add = |option: &str, value: &OsStr| match value.as_encoded_bytes().starts_with(b"-")
        {
            true => words.push([option.as_ref(), value].join("=".as_ref())),
            false => words.extend([option.into(), value.to_owned()]),
        };
        add("--format", &args.format.name);
        args.recipe.iter().for_each(|path| add("--recipe", path.as_ref()));
        args.lib.iter().for_each(|path| add("--lib", path.as_ref()));
        args.starter.iter().for_each(|path| add("--starter", path.as_ref()));
        args.ties.iter().for_each(|ties| add("--ties", ties.to_string().as_ref()));
        args.timeout.iter().for_each(|seconds| add("--timeout", seconds.to_string().as_ref()));
        args.encode.iter().for_each(|command| add("--encode", command.as_ref()));
        args.decode.iter().for_each(|command| add("--decode", command.as_ref()));
        submission.iter().for_each(|path| add("--submission", path.as_ref()));
        words.extend(args.no_sandbox.then(|| "--no-sandbox".into()));
        words.extend(input.as_os_str().as_encoded_bytes().starts_with(b"-").then(|| "--".into()));
        words.push(input.into());
        words
    }
}

/// Quotes each word for the shell. Neither a path nor an argument can hold a NUL.
fn join(words: &[OsString]) -> Vec<u8> {
    shlex::bytes::try_join(words.iter().map(|word| word.as_encoded_bytes())).unwrap_or_default()
}
