//! The command line.

use clap::{ArgGroup, Parser, ValueHint};
use huff_core::cli::{Common, parse_size};
use huff_core::report::Part;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  # Write notes.txt
  huff-decoder notes.txt.huff
  # Read a file of any format
  huff-decoder -c notes.txt.hf | less
  # Show a file field by field
  huff-decoder --explain notes.txt.hf
  # Find out why a file is wrong
  huff-decoder --compare notes.txt notes.txt.hf
  # Read a file that holds no tree
  huff-decoder --format rutgers --tree-from notes.txt -c out.bin
  # Unpack a folder
  tar -I huff-decoder -xf all.tar.huff

The exit status is 0 for success, 1 for a failure and 2 for wrong usage.
HUFF_KERNEL=portable|avx2|avx512|neon forces a kernel.";

/// Restore Huffman-coded files: FILE.huff becomes FILE.
#[derive(Parser)]
#[command(name = "huff-decoder", version, after_help = EXAMPLES, args_override_self = true)]
#[command(group = ArgGroup::new("report").args(["test", "list", "explain", "compare"]).conflicts_with("output"))]
pub struct Args {
    #[command(flatten)]
    pub common: Common,

    /// Build the tree of a cs133 or rutgers file from its original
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

    /// Print the file field by field, and write no file; the part bits cuts nothing short
    #[arg(long, value_name = "PARTS", num_args = 0..=1, require_equals = true, value_delimiter = ',', ignore_case = true,
        value_parser = Common::parts(&["fields", "bits", "tree", "codes"]))]
    pub explain: Option<Vec<Part>>,

    /// Print how the file differs from its original and why; exit 0 only if it does not
    #[arg(long, value_name = "ORIGINAL", value_hint = ValueHint::FilePath)]
    pub compare: Option<PathBuf>,
}

impl AsRef<Common> for Args {
    fn as_ref(&self) -> &Common {
        &self.common
    }
}
