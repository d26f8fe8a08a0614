//! The options that both binaries take.

use crate::format::FormatParser;
use crate::input::{Input, is_there};
use crate::messages::{Usage, quote};
use crate::staging::Existing;
use crate::system;
use crate::target::Target;
use anyhow::{Result, bail};
use clap::ValueHint;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use huff_core::report::{Form, Part, View};
use huff_core::{Codec, Kernel, Ties};
use std::ffi::OsString;
use std::io::{IsTerminal, stdout};
use std::path::{Path, PathBuf};
use std::str::FromStr;

/// What `--generate` takes.
pub const GENERATED: [&str; 6] = ["man", "bash", "zsh", "fish", "elvish", "powershell"];

#[derive(Debug, clap::Args)]
pub struct Common {
    /// The inputs; none, or -, means standard input to standard output
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<PathBuf>,

    /// Name the output of a single input
    #[arg(short, long, value_name = "PATH", value_hint = ValueHint::FilePath, conflicts_with = "stdout")]
    pub output: Option<PathBuf>,

    /// Write to standard output
    #[arg(short = 'c', long)]
    pub stdout: bool,

    /// Replace an existing output; allow compressed data on a terminal
    #[arg(short, long)]
    pub force: bool,

    /// Keep the input (the default)
    #[arg(short, long, overrides_with = "rm")]
    pub keep: bool,

    /// Remove the input once the output is complete and on disk
    #[arg(long, overrides_with = "keep")]
    pub rm: bool,

    /// Print no warnings and no progress
    #[arg(short, long, overrides_with = "verbose")]
    pub quiet: bool,

    /// Print a line of sizes for each file
    #[arg(short, long, overrides_with = "quiet")]
    pub verbose: bool,

    /// How many threads to use; 0 means one for each core
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0)]
    pub threads: usize,

    /// The file format: huff (the default), a course's name from --formats, such as duke, or a
    /// description's PATH.toml. The decoder finds it by itself
    #[arg(long, value_name = "NAME", hide_possible_values = true, value_parser = FormatParser)]
    pub format: Option<Codec>,

    /// Print a table of the built-in formats
    #[arg(long, exclusive = true)]
    pub formats: bool,

    /// How bc orders equal weights: fifo, plus, zero or minus
    #[arg(long, hide_possible_values = true, value_name = "RULE", ignore_case = true, value_parser = ties_parser())]
    pub ties: Option<Ties>,

    /// The side file, which the encoder writes and the decoder reads
    #[arg(long, value_name = "PATH", value_hint = ValueHint::FilePath)]
    pub codes: Option<PathBuf>,

    /// The form of a report: text or json, or dot or svg for a tree
    #[arg(long = "as", hide_possible_values = true, value_name = "FORM", ignore_case = true,
        value_parser = one_of::<Form>(["text", "json", "dot", "svg"]))]
    pub form: Option<Form>,

    /// Print the manual page (man), or completions (bash, zsh, fish, ...)
    #[arg(long, hide_possible_values = true, value_name = "WHAT", exclusive = true,
        value_parser = GENERATED)]
    pub generate: Option<String>,

    /// Accepted for gzip's sake: there is one level, and no name is stored
    #[arg(short = '1', short_aliases = ['0', '2', '3', '4', '5', '6', '7', '8', '9', 'n'],
        long = "fast", aliases = ["best", "no-name"], hide = true)]
    level: bool,

    #[arg(skip)]
    pub(crate) kernel: Kernel,
}

/// A parser that lets help and completions list the names.
fn one_of<T>(names: impl IntoIterator<Item = &'static str>) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = huff_core::Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

pub fn ties_parser() -> impl TypedValueParser<Value = Ties> {
    one_of(Ties::ALL.iter().map(|ties| ties.name()))
}

impl Common {
    /// A parser for the parts that one binary can explain.
    pub fn parts(names: &'static [&'static str]) -> impl TypedValueParser<Value = Part> {
        one_of(names.iter().copied())
    }

    /// The paths of the inputs; `-` is standard input.
    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        let stdin = self.files.is_empty().then_some(Path::new("-"));
        self.files.iter().map(PathBuf::as_path).chain(stdin)
    }

    /// The inputs that are going to have an output, each with its name in messages.
    pub fn existing_inputs(&self) -> impl Iterator<Item = (&Path, String)> {
        let existing = self.inputs().filter(|path| is_there(path) && !path.is_dir());
        existing.map(|path| (path, Input::name_of(path)))
    }

    /// Where the result for `input` goes: as the options say, or else to `default` of its path.
    pub fn target<'a>(
        &self,
        input: &'a Path,
        default: impl FnOnce(&'a Path) -> Option<OsString>,
    ) -> Result<Target> {
        if let Some(path) = &self.output {
            return Ok(Target::named(path));
        }
        if self.stdout || input == Path::new("-") {
            return Ok(Target::Stdout);
        }
        if system::is_stream_name(input) {
            bail!("{}: a stream gives no name for the output; pass -o NAME or -c", quote(input));
        }
        match default(input).map(PathBuf::from) {
            Some(path) if !system::is_stream_name(&path) => Ok(Target::Path(path)),
            _ => bail!(
                "{}: its extension gives no name for the output; pass -o NAME or -c",
                quote(input)
            ),
        }
    }

    /// What `-f` says about a file that is in an output's way.
    pub fn existing(&self) -> Existing {
        if self.force { Existing::Replace } else { Existing::Keep }
    }

    /// A codec for `input`, with the settings that both binaries have.
    pub fn codec(&self, format: Codec, input: &Input) -> Codec {
        let codec = format.kernel(self.kernel).threads(input.threads(self.threads));
        match self.ties {
            Some(ties) => codec.ties(ties),
            None => codec,
        }
    }

    /// Refuses the options that `format` has no use for.
    pub fn check_format(&self, codec: &Codec) -> Result<()> {
        let format = codec.format();
        if self.ties.is_some() && !codec.takes_ties() {
            bail!(Usage(format!(
                "--ties is for the bc format, not {format}; pass --format bc or leave it out"
            )));
        }
        if self.codes.is_some() && codec.side_extension().is_none() {
            bail!(Usage(format!(
                "--codes is for formats such as cs133 and rutgers; the {format} format has no side file"
            )));
        }
        Ok(())
    }

    /// How to write the report of these parts, if one is asked for.
    pub fn view(&self, parts: Option<&[Part]>) -> Result<Option<View>> {
        let Some(parts) = parts else {
            if self.form.is_some() {
                bail!(Usage(
                    "--as sets the form of a report; add --explain or leave it out".into()
                ));
            }
            return Ok(None);
        };
        if self.output.is_some() {
            bail!(Usage("a report goes to standard output; save it with > instead of -o".into()));
        }
        let view = View::new(self.form.unwrap_or(Form::Text), parts)
            .map_err(|error| Usage(format!("{error}; pass --explain=tree")))?;
        Ok(Some(view.for_terminal(stdout().is_terminal())))
    }
}

/// Reads a size as GNU tools do: `K` and `KiB` are 1024 bytes, and `KB` is 1000.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let text = text.trim().to_ascii_uppercase();
    let (number, unit) =
        text.split_at(text.find(|c: char| c.is_alphabetic()).unwrap_or(text.len()));
    let scale = match unit.as_bytes() {
        [] | [b'B'] => Some(1),
        [prefix, rest @ ..] => {
            b"KMGTP".iter().position(|letter| letter == prefix).and_then(|power| match rest {
                b"" | b"IB" | b"I" => Some(1024u64.pow(power as u32 + 1)),
                b"B" => Some(1000u64.pow(power as u32 + 1)),
                _ => None,
            })
        }
    };
    let size = scale.and_then(|scale| match number.trim().split_once('.') {
        None => number.trim().parse::<u64>().ok()?.checked_mul(scale),
        // In "1.000" the point may well separate thousands.
        Some(_) if scale == 1 => None,
        Some(_) => {
            let size = number.trim().parse::<f64>().ok()? * scale as f64;
            (0.0..u64::MAX as f64).contains(&size).then_some(size as u64)
        }
    });
    size.ok_or_else(|| "give a number of bytes below 2^64, such as 1000000, 10M or 2GiB".to_owned())
}

#[cfg(test)]
mod tests {
    use super::parse_size;

    #[test]
    fn sizes_are_read_as_people_type_them() {
        let sizes = ["1000000", "10M", "2GiB", "10 mb", "1.5k", " 0 ", "7B"]
            .map(|typed| parse_size(typed).unwrap());
        assert_eq!(sizes, [1_000_000, 10 << 20, 2 << 30, 10_000_000, 1536, 0, 7]);
        for bad in
            ["", "M", "-1", "-1.5K", "1.000", "1,000", "10X", "10MM", "99999999999P", "1e9", "1é"]
        {
            assert!(parse_size(bad).is_err(), "{bad}");
        }
    }
}
