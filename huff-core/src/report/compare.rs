//! Comparing a compressed file with its original.

use super::diagnose::{self, Mistake};
use super::readers::readers;
use super::split_fault;
use super::tally::{Difference, Tallier, Tally, read_start};
use crate::buffer::try_claim;
use crate::code::table::CodeTable;
use crate::code::tree::END;
use crate::error::{Error, Result};
use crate::formats::codec::Codec;
use crate::formats::course::{Codes, Ties};
use crate::formats::course::{Coding, Trace, count_all};
use crate::formats::format::Format;
use crate::formats::native::Encoder;
use crate::formats::outcome::Outcome;
use serde::Serialize;
use std::io::{self, Read, Seek, SeekFrom};

/// How a compressed file stands to its original.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The format that the file was read in.
    pub format: Format,
    /// Whether the file decodes, without a fault, to exactly the original.
    pub matches: bool,
    /// `recovered_bytes` over the longer of the original and the decoded data, from 0 to 100.
    pub recovered_percent: f64,
    /// How many bytes are equal at the same position.
    pub recovered_bytes: u64,
    /// The size of the original.
    pub original_size: u64,
    /// How many bytes came out before the end or the fault.
    pub decoded_size: u64,
    /// The size of the file.
    pub size: u64,
    /// The size that the original takes in this format with an optimal code.
    pub optimal_size: u64,
    /// Whether the file's code is optimal for the original. `None` if it has no single readable one.
    pub optimal_code: Option<bool>,
    /// The tie rule that a `bc` file was read with.
    pub ties: Option<Ties>,
    /// Where the decoded data first leaves the original.
    pub first_difference: Option<Difference>,
    /// Why the decoder refuses the file.
    pub fault: Option<String>,
    /// What the decoder warns of.
    pub warnings: Vec<String>,
    /// The likely mistake in a file that does not match.
    pub mistake: Option<Mistake>,
    /// That mistake and the evidence for it, in words.
    pub diagnosis: Option<String>,
}

/// One reading of the file.
struct Attempt {
    tally: Tally,
    outcome: Result<Outcome>,
    trace: Trace,
}

impl Attempt {
    fn new(
        codec: &Codec,
        original: &mut (impl Read + Seek + Send),
        file: &mut (impl Read + Seek + Send),
    ) -> Result<Self> {
        original.rewind().and_then(|()| file.rewind()).map_err(Error::Read)?;
        let (mut tallier, mut trace) = (Tallier::new(original), Trace::default());
        let outcome = codec.decode_traced(file, &mut tallier, &mut trace);
        Ok(Self { tally: tallier.finish()?, outcome: split_fault(outcome)?, trace })
    }

    fn matches(&self) -> bool {
        self.outcome.is_ok() && self.tally.difference.is_none()
    }
}

/// Compares what `file` decodes to with `original`, both from their start.
///
/// Codes or a tie rule that `codec` leaves open are taken from the original. A broken file is a
/// result, not an error. Memory is flat, but a mistake is looked for only in files up to 8 MiB.
pub fn compare(
    codec: &Codec,
    mut original: impl Read + Seek + Send,
    mut file: impl Read + Seek + Send,
) -> Result<Comparison> {
    original.rewind().map_err(Error::Read)?;
    let mut completed = codec.clone();
    let (optimal_size, optimal) = match codec.course()? {
        Some(course) => {
            let coding = Coding::new(course, count_all(&mut original)?, codec.ties);
            if course.side_extension.is_some() {
                completed.codes.get_or_insert_with(|| Codes::new(course, coding.tree.clone()));
            }
            (coding.frame()?.measures.file_bytes, Some(coding))
        }
        None => {
            let mut encoder = Encoder::new().kernel(codec.kernel).threads(codec.threads);
            (encoder.compress_stream(&mut original, io::sink())?.compressed, None)
        }
    };

    file.rewind().map_err(Error::Read)?;
    let readers = readers(&completed.fit_to(&mut file)?);
    let mut best = Attempt::new(&readers[0], &mut original, &mut file)?;
    for reader in &readers[1..] {
        if !best.matches() {
            let next = Attempt::new(reader, &mut original, &mut file)?;
            if (next.matches(), next.tally.equal) > (false, best.tally.equal) {
                best = next;
            }
        }
    }

    let size = file.seek(SeekFrom::End(0)).map_err(Error::Read)?;
    let (matches, tally) = (best.matches(), &best.tally);
    let fault = best.outcome.as_ref().err().map(Error::to_string);
    let found = match matches {
        true => None,
        false if size.max(tally.original_len) > diagnose::MAX_LEN => Some(diagnose::unknown(
            tally,
            fault.as_deref(),
            "was not looked for in a file over 8 MiB",
        )),
        false if try_claim(diagnose::memory_for(size.max(tally.original_len))).is_err() => Some(
            diagnose::unknown(tally, fault.as_deref(), "was not looked for, for lack of memory"),
        ),
        false => Some(
            diagnose::find(
                codec,
                &read_start(original, diagnose::MAX_LEN)?,
                &read_start(file, diagnose::MAX_LEN)?,
            )
            .unwrap_or_else(|| diagnose::unknown(tally, fault.as_deref(), "is unknown")),
        ),
    };
    let (mistake, diagnosis) = found.unzip();
    let cost = |table: &CodeTable, optimal: &Coding| {
        let end = if optimal.table.code(END).is_some() { table.code(END)?.len() } else { 0 };
        Some(table.cost(&optimal.histogram)? + end as u64)
    };
    Ok(Comparison {
        format: codec.format,
        matches,
        recovered_percent: match tally.longer_len() {
            0 => 100.0 * f64::from(matches),
            longer => 100.0 * tally.equal as f64 / longer as f64,
        },
        recovered_bytes: tally.equal,
        original_size: tally.original_len,
        decoded_size: tally.decoded_len,
        size,
        optimal_size,
        optimal_code: optimal.zip(best.trace.tree.as_ref()).map(|(optimal, tree)| {
            cost(&tree.codes(), &optimal)
                .is_some_and(|it| Some(it) <= cost(&optimal.table, &optimal))
        }),
        ties: best.trace.ties,
        first_difference: best.tally.difference,
        fault,
        warnings: best
            .outcome
            .iter()
            .flat_map(|it| &it.warnings)
            .map(ToString::to_string)
            .collect(),
        mistake,
        diagnosis,
    })
}
