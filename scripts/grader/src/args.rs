//! The command line.

use crate::course::{Course, CourseParser};
use clap::Parser;
use huff_cli::{GENERATED, ties_parser};
use huff_core::Ties;
use std::num::NonZeroUsize;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  huff-grade --format duke --class handed-in --csv marks.csv --feedback feedback
  huff-grade --format bc --submission alice.zip --lib algs4.jar --results results.json
  huff-grade --format cs245 --encode ./encode --decode 'python3 decode.py' a.txt

Exit status: 0 for full marks, 1 for lost points, 2 if the grader could not do its job.";

const WHAT: &str = "What to grade (without any of these, huff's own programs)";
const HOW: &str = "How to grade";
const OUTPUT: &str = "Where the marks go";

/// Build, run and grade Huffman encoders and decoders.
#[derive(Parser)]
#[command(name = "huff-grade", version, after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The files to grade on; the default is a set made for the course
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// The format that the programs must write and read: a name from --formats, a description's
    /// PATH.toml, or any if each student has designed one
    #[arg(long, value_name = "NAME", default_value = "huff", hide_possible_values = true, value_parser = CourseParser)]
    pub format: Course,
    /// Print a table of the built-in formats
    #[arg(long, exclusive = true)]
    pub formats: bool,

    /// A folder or an archive as a student hands it in
    #[arg(long, value_name = "PATH", conflicts_with_all = ["class", "encode", "decode"], help_heading = WHAT)]
    pub submission: Option<PathBuf>,
    /// A folder of submissions, or a download from Canvas or Moodle
    #[arg(long, value_name = "FOLDER", conflicts_with_all = ["encode", "decode", "results"], help_heading = WHAT)]
    pub class: Option<PathBuf>,
    /// An encoder, run by sh with the input's and the output's path added
    #[arg(long, value_name = "CMD", help_heading = WHAT)]
    pub encode: Option<String>,
    /// A decoder, run likewise
    #[arg(long, value_name = "CMD", help_heading = WHAT)]
    pub decode: Option<String>,

    /// Course files that submissions rely on: a jar, or a folder of sources
    #[arg(long, value_name = "PATH", help_heading = HOW)]
    pub lib: Vec<PathBuf>,
    /// What the course handed out; a built program from there is not the student's work
    #[arg(long, value_name = "PATH", help_heading = HOW)]
    pub starter: Vec<PathBuf>,
    /// One more file to grade on, of which students see no name and no content
    #[arg(long, value_name = "FILE", help_heading = HOW)]
    pub hidden: Vec<PathBuf>,
    /// How your course's submissions are built, run and scored
    #[arg(long, value_name = "PATH.toml", help_heading = HOW)]
    pub recipe: Option<PathBuf>,
    /// Print the built-in recipe of --format, to start your own from
    #[arg(long, conflicts_with_all = ["recipe", "results", "csv"], help_heading = HOW)]
    pub describe: bool,
    /// Other points for parts of the rubric, such as size=0,ref-reads=8
    #[arg(long, value_name = "PART=POINTS", value_delimiter = ',', value_parser = parse_weight, help_heading = HOW)]
    pub weights: Vec<(String, f64)>,
    /// The one tie rule of bc to accept; the default is any
    #[arg(long, value_name = "RULE", ignore_case = true, value_parser = ties_parser(), help_heading = HOW)]
    pub ties: Option<Ties>,
    /// How long one step may take; the default is 10, and 2 more for each MB of the file
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..), help_heading = HOW)]
    pub timeout: Option<u32>,
    /// How long building and all steps of a submission may take
    #[arg(long, value_name = "SECONDS", value_parser = clap::value_parser!(u32).range(1..), help_heading = HOW)]
    pub budget: Option<u32>,
    /// How many submissions to grade at once; the default is one for each core
    #[arg(long, value_name = "N", help_heading = HOW)]
    pub jobs: Option<NonZeroUsize>,
    /// Let submissions read, write and connect wherever you can
    #[arg(long, help_heading = HOW)]
    pub no_sandbox: bool,

    /// Write a row for each submission to this file
    #[arg(long, value_name = "FILE", help_heading = OUTPUT)]
    pub csv: Option<PathBuf>,
    /// Start the CSV file with a byte-order mark, so that Excel shows accented names rightly
    #[arg(long, requires = "csv", help_heading = OUTPUT)]
    pub excel: bool,
    /// Write each submission's marks and their reasons to NAME.txt in this folder
    #[arg(long, value_name = "FOLDER", requires = "class", help_heading = OUTPUT)]
    pub feedback: Option<PathBuf>,
    /// Keep the smallest input that fails as SUBMISSION/encoder.input or decoder.input in this folder
    #[arg(long, value_name = "FOLDER", help_heading = OUTPUT)]
    pub failures: Option<PathBuf>,
    /// Write the scores to this file, for Gradescope
    #[arg(long, value_name = "FILE", help_heading = OUTPUT)]
    pub results: Option<PathBuf>,

    /// Print the manual page (man), or completions (bash, zsh, fish, ...)
    #[arg(long, value_name = "WHAT", exclusive = true, hide_possible_values = true, value_parser = GENERATED)]
    pub generate: Option<String>,
    /// The folder whose files huff's own programs are graded on when none is named
    #[arg(long, hide = true)]
    pub samples: Option<PathBuf>,
}

impl Args {
    pub(crate) fn has_submissions(&self) -> bool {
        self.submission.is_some() || self.class.is_some()
    }

    pub(crate) fn has_commands(&self) -> bool {
        self.encode.is_some() || self.decode.is_some()
    }

    /// Every file that is read, and so must not be written.
    pub(crate) fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        let files = self.files.iter().chain(&self.hidden).chain(&self.lib);
        files.chain(&self.starter).chain(&self.submission).chain(&self.class).chain(&self.recipe)
    }

    /// Every file and folder that is written.
    pub(crate) fn outputs(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.csv, &self.feedback, &self.failures, &self.results].into_iter().flatten()
    }
}

fn parse_weight(typed: &str) -> Result<(String, f64), String> {
    let weight = typed
        .split_once('=')
        .and_then(|(part, points)| Some((part.trim().to_owned(), points.trim().parse().ok()?)));
    weight.ok_or_else(|| "write PART=POINTS, such as size=1.5".to_owned())
}

/// From a command line that does not parse: the path after `--results`, and every other word.
pub(crate) fn salvage_results() -> Option<(PathBuf, Vec<PathBuf>)> {
    let mut words = Vec::from_iter(std::env::args_os().skip(1).map(PathBuf::from));
    let at = words.iter().position(|word| word.to_string_lossy().starts_with("--results"))?;
    let path = match words.remove(at).to_str()?.strip_prefix("--results")? {
        "" if at < words.len() => words.remove(at),
        joined => joined.strip_prefix('=')?.into(),
    };
    // The words cannot be trusted, and this one might be a file to grade on.
    path.extension().is_some_and(|extension| extension == "json").then_some((path, words))
}
