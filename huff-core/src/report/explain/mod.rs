//! How an input would be coded.

mod coding;
mod native;

pub(crate) use coding::is_tree;
pub use coding::{Code, Coding, Count, Merge, TreeNode};
pub use native::{Block, Chunk, Sparse, UnusedCode};

use crate::buffer::try_claim;
use crate::code::histogram::Histogram;
use crate::error::{Error, Result};
use crate::formats::codec::Codec;
use crate::formats::course::count_all;
use crate::formats::description::{Description, Part};
use crate::formats::format::Format;
use serde::Serialize;
use std::io::Read;

/// How much of an input is kept, to show its bits and its blocks. Counts and stats cover it all.
const DETAIL_LEN: usize = 4 << 20;

/// Where the bits of a file go.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// The size of the input.
    pub bits_read: u64,
    /// The header and the data.
    pub bits_written: u64,
    /// Those and the padding: the size of the file.
    pub bits_on_disk: u64,
    /// `bits_read` less `bits_written`.
    pub bits_saved: i64,
    /// All that is neither data nor padding, wherever it stands.
    pub header_bits: u64,
    /// The codes, with the end code.
    pub data_bits: u64,
    /// Bits that only fill a byte.
    pub padding_bits: u64,
    /// The entropy of the input's bytes, in bits for each.
    pub entropy: f64,
    /// The mean length of a byte's code, in bits.
    pub mean_code_length: f64,
}

impl Stats {
    fn new(
        histogram: &Histogram,
        size: u64,
        header_bits: u64,
        byte_bits: u64,
        end_bits: u64,
    ) -> Self {
        let (bits_read, bits_written) = (8 * histogram.total(), header_bits + byte_bits + end_bits);
        Self {
            bits_read,
            bits_written,
            bits_on_disk: 8 * size,
            bits_saved: bits_read as i64 - bits_written as i64,
            header_bits,
            data_bits: byte_bits + end_bits,
            padding_bits: 8 * size - bits_written,
            entropy: histogram.entropy(),
            mean_code_length: byte_bits as f64 / histogram.total().max(1) as f64,
        }
    }
}

/// How an input is coded in one format.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explanation {
    /// The format.
    pub format: Format,
    /// Where the bits go.
    pub stats: Stats,
    /// Each symbol of the whole input, in ascending order.
    pub counts: Vec<Count>,
    /// The one code of a course format.
    pub coding: Option<Coding>,
    /// The chunks of the native format that cover `data`.
    pub chunks: Vec<Chunk>,
    /// The input, or its first 4 MiB.
    pub data: Vec<u8>,
    /// Whether a part that is shown alone looks as Rutgers' driver prints it.
    pub(crate) has_rutgers_views: bool,
}

impl Explanation {
    /// How many bytes of the input lie beyond `data`.
    pub fn omitted_bytes(&self) -> u64 {
        (self.stats.bits_read / 8).saturating_sub(self.data.len() as u64)
    }
}

/// Works out how `codec` encodes the rest of `input`, in one pass and in flat memory.
pub fn explain(codec: &Codec, mut input: impl Read) -> Result<Explanation> {
    let mut data = Vec::new();
    input.by_ref().take(DETAIL_LEN as u64).read_to_end(&mut data).map_err(Error::Read)?;
    // The description of what was read can take several times as much again.
    try_claim(4 * data.len())?;
    // A terminal would wait if it were read again after its end.
    let rest = input.take(if data.len() < DETAIL_LEN { 0 } else { u64::MAX });
    let whole = data.as_slice().chain(rest);
    let explanation = match codec.course()? {
        Some(course) => explain_course(course, codec, whole)?,
        None => native::explain(codec.options.kernel, whole)?,
    };
    Ok(Explanation { data, ..explanation })
}

fn explain_course(course: &Description, codec: &Codec, input: impl Read) -> Result<Explanation> {
    let plan = codec.options.coding(course, count_all(input)?)?;
    let is_given = codec.options.codes.is_some() && course.takes_any_codes();
    let coding = if is_given {
        Coding::from_tree(&plan.tree, &plan.histogram)
    } else {
        Coding::from_queue(&plan.tree, &plan.histogram, course.first_goes_right)
    };
    let frame = plan.frame()?;
    let parts = course.header.iter().zip(&frame.parts);
    let fields = parts.filter(|(part, _)| !matches!(part, Part::Align | Part::FrontPadding));
    let trailer_bits = frame.tail.len() as u64 - frame.measures.padding_bits;
    let header_bits = fields.map(|(_, bits)| bits.len() as u64).sum::<u64>() + trailer_bits;
    let end_bits = plan.end_code().len() as u64;
    // A character `0` or `1` counts as the bit that it stands for.
    let frame_bits = frame.parts.iter().chain([&frame.tail]).map(Vec::len).sum::<usize>() as u64;
    Ok(Explanation {
        format: codec.format,
        stats: Stats::new(
            &plan.histogram,
            (frame_bits + plan.data_bits + end_bits) / 8,
            header_bits,
            plan.data_bits,
            end_bits,
        ),
        counts: Count::all(&plan.histogram),
        coding: Some(coding),
        chunks: Vec::new(),
        data: Vec::new(),
        has_rutgers_views: course.has_rutgers_views,
    })
}
