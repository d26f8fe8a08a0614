//! The command line.

use anyhow::{Result, bail};
use clap::{ArgGroup, Parser, ValueHint};
use huff_cli::{Common, Hints, Input, Usage, parse_size};
use huff_core::choose::Choice;
use huff_core::report::{Part, View};
use huff_core::{Codec, Format};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  huff-decoder notes.txt.huff                     # write notes.txt
  huff-decoder --explain notes.txt.hf             # show a file field by field
  huff-decoder --compare notes.txt notes.txt.hf   # find out why a file is wrong
  tar -I huff-decoder -xf all.tar.huff            # unpack a folder

The exit status is 0 for success, 1 for a failure and 2 for wrong usage.
HUFF_KERNEL=portable|avx2|avx512|neon forces a kernel.";

/// Restore Huffman-coded files: FILE.huff becomes FILE.
#[derive(Parser)]
#[command(name = "huff-decoder", version, after_help = EXAMPLES, args_override_self = true)]
#[command(group = ArgGroup::new("report").args(["test", "list", "explain", "compare"]).conflicts_with("output"))]
pub(crate) struct Args {
    #[command(flatten)]
    pub common: Common,

    /// Build the tree from the original, in place of a side file
    #[arg(long, value_name = "ORIGINAL", value_hint = ValueHint::FilePath, conflicts_with = "codes")]
    pub tree_from: Option<PathBuf>,

    /// Accepted and ignored, for tar -I
    #[arg(short, long)]
    pub decompress: bool,

    /// Check the file, and write nothing
    #[arg(short, long)]
    pub test: bool,

    /// Check the file, and list its format and sizes
    #[arg(short, long)]
    pub list: bool,

    /// Refuse to decode more than this, such as 1000000, 10M or 2GiB
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    pub max_size: Option<u64>,

    /// Print the file's fields, bits, tree or codes, and write no file
    #[arg(long, hide_possible_values = true, value_name = "PARTS", num_args = 0..=1, require_equals = true, value_delimiter = ',', ignore_case = true,
        value_parser = Common::parts(&["fields", "bits", "tree", "codes"]))]
    pub explain: Option<Vec<Part>>,

    /// Say how the file differs from its original, and why
    #[arg(long, value_name = "ORIGINAL", value_hint = ValueHint::FilePath)]
    pub compare: Option<PathBuf>,

    /// With --compare, judge a decoder: OUTPUT is what it made of FILE
    #[arg(long, value_name = "OUTPUT", value_hint = ValueHint::FilePath, requires = "compare")]
    pub decoded: Option<PathBuf>,
}

/// What is to be done with each input.
pub(crate) enum Job<'a> {
    Restore,
    Test,
    List,
    Explain(View),
    Compare(&'a Path, View),
}

impl Args {
    /// The job that the options ask for, if they fit together.
    pub(crate) fn job(&self) -> Result<Job<'_>> {
        let common = &self.common;
        if let Some(format) = &common.format {
            common.check_format(format)?;
            if self.tree_from.is_some() && format.side_extension().is_none() {
                bail!(Usage(format!(
                    "--tree-from is for formats such as cs133 and rutgers; a {} file holds its own tree",
                    format.format()
                )));
            }
        }
        if self.decoded.is_some() && common.files.len() > 1 {
            bail!(Usage("--decoded is the output for one FILE; name only that".into()));
        }
        let parts = if self.compare.is_some() { Some(&[][..]) } else { self.explain.as_deref() };
        Ok(match (common.view(parts)?, &self.compare) {
            (Some(view), Some(original)) => Job::Compare(original, view),
            (Some(view), None) => Job::Explain(view),
            (None, _) if self.list => Job::List,
            (None, _) if self.test => Job::Test,
            (None, _) => Job::Restore,
        })
    }

    /// Works out how to decode `input`, and compares it with `original` if that is given. Also
    /// returns the other files that were read for it.
    pub(crate) fn choose(
        &self,
        input: &mut Input,
        original: Option<&mut Input>,
    ) -> Result<(Choice, Vec<Input>)> {
        if input.is_terminal() && !self.common.force {
            bail!(
                "{}: compressed data is not read from a terminal; name a FILE, or pass -f",
                input.name
            );
        }
        let settings = self.common.codec(Codec::new(Format::Huff), input);
        let hints = Hints {
            format: self.common.format.as_ref(),
            settings: Some(settings.max_size(self.max_size.unwrap_or(u64::MAX))),
            codes: self.common.codes.as_deref(),
            tree_from: self.tree_from.as_deref(),
            original,
        };
        let (choice, other_inputs) = huff_cli::choose(input, hints)?;
        if choice.codec.takes_ties() && self.common.ties.is_none() {
            // Each tie rule is tried in turn.
            input.make_seekable();
        }
        Ok((choice, other_inputs))
    }

    /// The name that `path` is restored to, if it has the extension of a format.
    pub(crate) fn restored_name(&self, path: &Path) -> Option<OsString> {
        let as_asked = self.common.format.as_ref().and_then(|codec| codec.restored_name(path));
        as_asked.or_else(|| Codec::new(Format::from_name(path)?).restored_name(path))
    }
}

impl AsMut<Common> for Args {
    fn as_mut(&mut self) -> &mut Common {
        &mut self.common
    }
}
