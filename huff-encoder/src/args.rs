//! The command line.

use clap::Parser;
use huff_cli::Common;
use huff_core::report::Part;
use huff_core::{Codec, Format};

const EXAMPLES: &str = "\
Examples:
  huff-encoder notes.txt                                 # write notes.txt.huff
  huff-encoder --format duke notes.txt -o out.hf         # write a course's file
  huff-encoder --format duke --explain notes.txt         # show how it is coded
  tar -I huff-encoder -cf all.tar.huff folder            # pack a folder

gzip's -1 to -9, --fast, --best and -n are accepted, and change nothing.
The exit status is 0 for success, 1 for a failure and 2 for wrong usage.
HUFF_KERNEL=portable|avx2|avx512|neon forces a kernel.";

/// Compress files with Huffman coding: FILE becomes FILE.huff.
#[derive(Parser)]
#[command(name = "huff-encoder", version, after_help = EXAMPLES, args_override_self = true)]
pub(crate) struct Args {
    #[command(flatten)]
    pub common: Common,

    /// Print how the file is coded: counts,merges,tree,codes,bits,stats,blocks
    #[arg(long, hide_possible_values = true, value_name = "PARTS", num_args = 0..=1, require_equals = true, value_delimiter = ',', ignore_case = true,
        value_parser = Common::parts(&["counts", "merges", "tree", "codes", "bits", "stats", "blocks"]))]
    pub explain: Option<Vec<Part>>,

    /// Write each bit of a course's format as the character 0 or 1
    #[arg(long, conflicts_with = "explain")]
    pub bits_as_text: bool,

    /// Print the description of a course's format, to start your own from
    #[arg(long, conflicts_with_all = ["explain", "files", "output"])]
    pub describe: bool,
}

impl Args {
    pub(crate) fn format(&self) -> Codec {
        let codec = self.common.format.clone().unwrap_or(Codec::new(Format::Huff));
        if self.bits_as_text { codec.bits_as_text() } else { codec }
    }
}

impl AsMut<Common> for Args {
    fn as_mut(&mut self) -> &mut Common {
        &mut self.common
    }
}
