//! Judging programs whose format the student has designed.

use super::files::{Agreement, copy_of, from_start, is_same, len_of};
use crate::sheet::{Symptom, Verdict, WRONG_OUTPUT};
use anyhow::Result;
use huff_core::Codec;
use huff_core::report::explain;
use std::fs::File;
use std::io::{self, Seek, SeekFrom};

/// For a magic number, lengths and padding.
const FIXED_LEN: u64 = 32;
/// A count of 32 bits for each byte and the end symbol.
const TABLE_LEN: u64 = 4 * 257;
/// Enough for a byte with a count of 64 bits, or with its count or its code as text.
const PAIR_LEN: u64 = 10;

/// The size of an optimal code for `original`, with a header of any usual design.
pub(super) fn fair_size(yardstick: &Codec, original: &File) -> Result<u64> {
    let explanation = explain(yardstick, from_start(original)?)?;
    let header_len = FIXED_LEN + TABLE_LEN.max(PAIR_LEN * explanation.counts.len() as u64);
    Ok(header_len + explanation.stats.data_bits.div_ceil(8))
}

/// Whether `data` ends with `original` as it is. A small one would pass for compressed otherwise.
pub(super) fn is_stored(original: &File, mut data: &File) -> io::Result<bool> {
    let Some(start) = len_of(data)?.checked_sub(len_of(original)?) else { return Ok(false) };
    data.seek(SeekFrom::Start(start))?;
    is_same(original, &copy_of(data)?)
}

/// Nothing is known of the file in between, so this says only what is seen.
pub(super) fn judge_round_trip(original: &File, output: &File) -> Result<Verdict> {
    let Agreement { equal, longer_len, first_difference } = Agreement::of(original, output)?;
    let Some(offset) = first_difference else { return Ok(Verdict::FULL) };
    let (original_len, output_len) = (len_of(original)?, len_of(output)?);
    let what = match offset {
        _ if offset == output_len => "It is right as far as it goes".to_owned(),
        _ if offset == original_len => "It goes on after the whole original".to_owned(),
        _ => format!("It first differs at byte {offset}"),
    };
    let remark = format!(
        "The output has {output_len} bytes for the original's {original_len}. {what}. The fault may be the encoder's or the decoder's."
    );
    Ok(Verdict {
        share: (equal, longer_len),
        ..Verdict::zero(Symptom::WrongOutput, remark, WRONG_OUTPUT)
    })
}
