//! Comparing what a decoder wrote with the original.

use super::diagnose::{MAX_LEN, text_difference};
use super::tally::{Difference, Tallier, read_start};
use crate::error::{Error, Result};
use std::io::{self, Read, Seek};

/// How a decoder's output stands to the original.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OutputComparison {
    /// The size of the original.
    pub original_size: u64,
    /// The size of the output.
    pub output_size: u64,
    /// How many bytes are equal at the same position.
    pub equal_bytes: u64,
    /// Where the output first leaves the original. `None` if they are the same.
    pub first_difference: Option<Difference>,
    /// In words, if they differ only in line endings or a final newline.
    pub differs_only_in: Option<&'static str>,
}

/// Compares `output` with `original`, both from their start.
pub fn compare_output(
    mut original: impl Read + Seek,
    mut output: impl Read + Seek,
) -> Result<OutputComparison> {
    original.rewind().and_then(|()| output.rewind()).map_err(Error::Read)?;
    let mut tallier = Tallier::new(&mut original);
    let copied = io::copy(&mut output, &mut tallier);
    let tally = tallier.finish()?;
    copied.map_err(Error::Read)?;
    let mut differs_only_in = None;
    if tally.difference.is_some() && tally.longer_len() <= MAX_LEN {
        differs_only_in =
            text_difference(&read_start(original, MAX_LEN)?, &read_start(output, MAX_LEN)?);
    }
    Ok(OutputComparison {
        original_size: tally.original_len,
        output_size: tally.decoded_len,
        equal_bytes: tally.equal,
        first_difference: tally.difference,
        differs_only_in,
    })
}
