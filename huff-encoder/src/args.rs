//! The command line.

use clap::Parser;
use huff_cli::Common;
use huff_core::Format;
use huff_core::report::Part;

const EXAMPLES: &str = "\
Examples:
  # Write notes.txt.huff
  huff-encoder notes.txt
  # Write a file as Duke's course does, and name it
  huff-encoder --format duke notes.txt -o out.hf
  # Show how a file is coded, and draw its tree
  huff-encoder --format cs245 --explain notes.txt
  huff-encoder --format cs245 --explain --as svg notes.txt > t.svg
  # Pack a folder
  tar -I huff-encoder -cf all.tar.huff folder

gzip's -1 to -9, --fast, --best and -n are accepted, and change nothing.
The exit status is 0 for success, 1 for a failure and 2 for wrong usage.
HUFF_KERNEL=portable|avx2|avx512|neon forces a kernel.";

/// Compress files with Huffman coding: FILE becomes FILE.huff.
#[derive(Parser)]
#[command(name = "huff-encoder", version, after_help = EXAMPLES, args_override_self = true)]
pub struct Args {
    #[command(flatten)]
    pub common: Common,

    /// Print how the file is coded, and write no file; PARTS is a list with commas
    #[arg(long, value_name = "PARTS", num_args = 0..=1, require_equals = true, value_delimiter = ',', ignore_case = true,
        value_parser = Common::parts(&["counts", "merges", "tree", "codes", "bits", "stats", "blocks"]))]
    pub explain: Option<Vec<Part>>,
}

impl Args {
    pub fn format(&self) -> Format {
        self.common.format.unwrap_or(Format::Huff)
    }
}

impl AsMut<Common> for Args {
    fn as_mut(&mut self) -> &mut Common {
        &mut self.common
    }
}
