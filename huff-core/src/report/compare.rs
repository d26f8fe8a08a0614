//! Comparing a compressed file with its original.

use super::diagnose::{
    self, BitDifference, Diagnosis, Evidence, EvidenceKind, Finding, MAX_LEN, Mistake, Stage,
};
use super::readers::readers;
use super::split_fault;
use super::tally::{Difference, Tallier, Tally, read_start};
use crate::buffer::try_claim;
use crate::code::tree::Tree;
use crate::error::{Error, Result};
use crate::formats::codec::Codec;
use crate::formats::course::Codes;
use crate::formats::course::{Coding, Trace, count_all, decode};
use crate::formats::description::{Part, Ties};
use crate::formats::format::Format;
use crate::formats::native;
use crate::formats::outcome::Outcome;
use serde::Serialize;
use std::io::{self, Read, Seek, SeekFrom, Write};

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
    /// For a file that does not match: the first of `mistakes`, or else [`Mistake::Unknown`].
    pub mistake: Option<Mistake>,
    /// All that follows, but the bits, as one text.
    pub diagnosis: Option<String>,
    /// The first wrong part of a file that does not match.
    pub stage: Option<Stage>,
    /// The mistakes that were proven.
    pub mistakes: Vec<Mistake>,
    /// The parts that are known to be right.
    pub right: Vec<String>,
    /// What the program is seen to have done, whatever the cause.
    pub evidence: Vec<Evidence>,
    /// Each of `mistakes`, with its cause and its cure.
    pub findings: Vec<Finding>,
    /// What else to know; on a match, why the file is larger than it should be.
    pub notes: Vec<String>,
    /// The bits around the first that is wrong.
    pub bits: Option<BitDifference>,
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
        let original_len = original.seek(SeekFrom::End(0)).map_err(Error::Read)?;
        original.rewind().and_then(|()| file.rewind()).map_err(Error::Read)?;
        let (mut tallier, mut trace) = (Tallier::new(original), Trace::default());
        let outcome = match codec.course()? {
            Some(course) => decode(course, &codec.options, file, &mut tallier, &mut trace),
            None => decode_native(codec, file, original_len, &mut tallier),
        };
        Ok(Self { tally: tallier.finish()?, outcome: split_fault(outcome)?, trace })
    }

    fn matches(&self) -> bool {
        self.outcome.is_ok() && self.tally.difference.is_none()
    }
}

/// Decodes a native file, but not far past the original: with runs, a megabyte can stand for 100 GB.
fn decode_native(
    codec: &Codec,
    file: &mut (impl Read + Seek + Send),
    original_len: u64,
    output: impl Write + Send,
) -> Result<Outcome> {
    let limit = original_len.saturating_mul(2).saturating_add(MAX_LEN);
    if codec.options.max_size < u64::MAX {
        native::check_size(file, codec.options.max_size)?;
    }
    match codec
        .decoder()
        .max_size(limit.min(codec.options.max_size))
        .decompress_stream(file, output)
    {
        Err(Error::TooLarge { .. }) if limit < codec.options.max_size => Err(Error::Unsupported(
            "it decodes to far more than the original, so the rest of it was not read",
        )),
        other => other.map(Outcome::from),
    }
}

/// The best reading of a file, and what ours would be.
struct Reading<'a> {
    codec: Codec,
    best: Attempt,
    optimal: Option<Coding<'a>>,
    optimal_size: u64,
    size: u64,
}

impl<'a> Reading<'a> {
    fn new(
        codec: &'a Codec,
        original: &mut (impl Read + Seek + Send),
        file: &mut (impl Read + Seek + Send),
    ) -> Result<Self> {
        original.rewind().and_then(|()| file.rewind()).map_err(Error::Read)?;
        let mut completed = codec.clone();
        let (optimal_size, optimal) = match codec.course()? {
            Some(course) => {
                let coding = Coding::new(course, count_all(&mut *original)?, codec.options.ties);
                if completed.options.codes.is_none() {
                    completed.options.codes = Codes::of(&coding)?;
                }
                (coding.frame()?.measures.file_bytes, Some(coding))
            }
            None => (codec.encoder().compress_stream(&mut *original, io::sink())?.compressed, None),
        };
        let mut completed = completed.fit_to(&mut *file)?;

        let readers = readers(&completed);
        let mut best = Attempt::new(&readers[0], original, file)?;
        for reader in &readers[1..] {
            if !best.matches() {
                let next = Attempt::new(reader, original, file)?;
                if (next.matches(), next.tally.equal) > (false, best.tally.equal) {
                    best = next;
                }
            }
        }
        completed.options.codes = codec.options.codes.clone();
        let size = file.seek(SeekFrom::End(0)).map_err(Error::Read)?;
        Ok(Self { codec: completed, best, optimal, optimal_size, size })
    }

    fn is_optimal(&self, tree: &Tree) -> Option<bool> {
        Some(diagnose::is_optimal(self.optimal.as_ref()?, &tree.codes()))
    }

    /// The report on `tally`. There is a `diagnosis` unless it is a match.
    fn report(&self, tally: &Tally, diagnosis: Option<Diagnosis>) -> Comparison {
        let (best, matches) = (&self.best, diagnosis.is_none());
        let warnings = best.outcome.as_ref().map_or(&[][..], |outcome| &outcome.warnings);
        // A tree that was only assumed, or read from a wrong header, says nothing of the program's.
        let is_assumed = self.codec.options.codes.is_none()
            && self
                .optimal
                .as_ref()
                .is_some_and(|ours| !ours.course.header.iter().any(Part::holds_tree));
        let read_tree = best.trace.tree.as_ref().filter(|_| {
            best.matches()
                || !is_assumed
                    && diagnosis.as_ref().is_some_and(|found| {
                        found.stage > Stage::Header
                            || found.stage == Stage::Handling
                            || best.outcome.is_ok()
                    })
        });
        let optimal_code = diagnosis
            .as_ref()
            .and_then(|found| found.tree.as_ref())
            .or(read_tree)
            .and_then(|tree| self.is_optimal(tree));
        let (stage, text) = diagnosis.as_ref().map(|found| (found.stage, in_words(found))).unzip();
        let Diagnosis { right, evidence, findings, mut notes, bits, .. } =
            diagnosis.unwrap_or(Diagnosis::at(Stage::Data));
        if let (true, Some(optimal), Some(tree)) =
            (matches && self.size > self.optimal_size, &self.optimal, &best.trace.tree)
        {
            notes = diagnose::why_larger(optimal, tree, warnings);
        }
        let mistakes = Vec::from_iter(findings.iter().map(|finding| finding.mistake));
        Comparison {
            format: self.codec.format,
            matches,
            recovered_percent: match tally.longer_len() {
                0 => 100.0 * f64::from(matches),
                longer => 100.0 * tally.equal as f64 / longer as f64,
            },
            recovered_bytes: tally.equal,
            original_size: tally.original_len,
            decoded_size: tally.decoded_len,
            size: self.size,
            optimal_size: self.optimal_size,
            optimal_code,
            ties: best.trace.ties,
            first_difference: tally.difference.clone(),
            fault: best.outcome.as_ref().err().map(without_guesses),
            warnings: warnings.iter().map(ToString::to_string).collect(),
            mistake: stage.map(|_| mistakes.first().copied().unwrap_or(Mistake::Unknown)),
            diagnosis: text,
            stage,
            mistakes,
            right,
            evidence,
            findings,
            notes,
            bits,
        }
    }

    /// The report on the file itself.
    fn judge_file(&self, original: impl Read + Seek, file: impl Read + Seek) -> Result<Comparison> {
        let tally = &self.best.tally;
        let diagnosis = match why_not_look(self.size.max(tally.original_len)) {
            _ if self.best.matches() => None,
            Some(note) => {
                Some(Diagnosis { notes: vec![note], ..Diagnosis::at(self.stage_by_fault()) })
            }
            None => Some(diagnose::find(
                &self.codec,
                &read_start(original, MAX_LEN)?,
                &read_start(file, MAX_LEN)?,
            )),
        };
        Ok(self.report(tally, diagnosis))
    }

    /// The stage as far as the decoder alone can tell.
    fn stage_by_fault(&self) -> Stage {
        let Attempt { tally, outcome, trace } = &self.best;
        match outcome {
            Err(Error::BadMagic { .. } | Error::RepeatedMagic { .. } | Error::OldLayout) => {
                Stage::Magic
            }
            Err(Error::Foreign { .. }) => Stage::Handling,
            Err(_) if self.optimal.is_some() && trace.tree.is_none() => Stage::Header,
            Err(_)
                if tally.equal >= tally.decoded_len.min(tally.original_len)
                    && tally.decoded_len > 0 =>
            {
                Stage::Ending
            }
            _ => Stage::Data,
        }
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
    Reading::new(codec, &mut original, &mut file)?.judge_file(original, file)
}

/// Whether [`compare()`] would find a match. It looks for no mistake, and so is quick.
///
/// ```
/// use huff_core::{Codec, Format, report};
/// use std::io::Cursor;
///
/// let codec = Codec::new(Format::Duke);
/// let (file, _) = codec.encode_slice(b"gophers")?;
/// assert!(report::matches(&codec, Cursor::new("gophers"), Cursor::new(&file))?);
/// assert!(!report::matches(&codec, Cursor::new("gopher"), Cursor::new(&file))?);
/// # Ok::<(), huff_core::Error>(())
/// ```
pub fn matches(
    codec: &Codec,
    mut original: impl Read + Seek + Send,
    mut file: impl Read + Seek + Send,
) -> Result<bool> {
    Ok(Reading::new(codec, &mut original, &mut file)?.best.matches())
}

/// Compares in each of several formats, for a file that does not show its own. Gives the one in which
/// it matches, or else has the fewest mistakes; `None` if nothing in the file supports any of them.
///
/// A file that is empty, or is not coded at all, has that mistake in every format, and gets the first.
pub fn compare_each(
    codecs: impl IntoIterator<Item = Codec>,
    mut original: impl Read + Seek + Send,
    mut file: impl Read + Seek + Send,
) -> Option<(Comparison, Codec)> {
    let codecs = Vec::from_iter(codecs);
    let read = |codec| Some((Reading::new(codec, &mut original, &mut file).ok()?, codec));
    let mut readings = Vec::from_iter(codecs.iter().filter_map(read));
    // A match spares the search for mistakes in all the others.
    if readings.iter().any(|(reading, _)| reading.best.matches()) {
        readings.retain(|(reading, _)| reading.best.matches());
    }
    let mut supported = Vec::new();
    for (reading, codec) in readings {
        let Ok(mut comparison) = reading.judge_file(&mut original, &mut file) else { continue };
        if let Some(Mistake::EmptyFile | Mistake::CopyOfInput | Mistake::ForeignFile) =
            comparison.mistake
        {
            comparison
                .notes
                .push("Nothing in the file shows a format, and this holds in all".to_owned());
            return Some((comparison, codec.clone()));
        }
        if supports_its_format(&comparison) {
            supported.push((comparison, codec.clone()));
        }
    }
    supported.into_iter().min_by_key(|(comparison, _)| {
        let is_unnamed = comparison.mistake == Some(Mistake::Unknown);
        (is_unnamed, comparison.mistakes.len(), comparison.size.abs_diff(comparison.optimal_size))
    })
}

/// Whether the file is known to be meant as one of the format that it was compared in.
fn supports_its_format(comparison: &Comparison) -> bool {
    /// A shorter file would fit one of so many formats and mistakes by chance.
    const TELLING_BYTES: u64 = 4;
    // Any bytes can pass for the numbers at the start of a file that stops soon after them.
    let is_right_to_its_end =
        comparison.bits.as_ref().is_some_and(|bits| bits.position >= 8 * comparison.size);
    match comparison.mistake {
        // So can any bytes pass for what trails the few bits of a tiny original.
        None => {
            comparison.size <= comparison.optimal_size || comparison.optimal_size >= TELLING_BYTES
        }
        _ if comparison.size < TELLING_BYTES => false,
        Some(Mistake::Unknown) => {
            comparison.evidence.iter().any(|evidence| evidence.kind != EvidenceKind::OtherFormat)
        }
        Some(Mistake::CutShort) => is_right_to_its_end,
        Some(_) => true,
    }
}

/// Judges a decoder, which made `output` of `file`. It matches if that is the original.
///
/// If it is not, and `file` is itself wrong, the diagnosis is that of `file`.
pub fn compare_decoded(
    codec: &Codec,
    mut original: impl Read + Seek + Send,
    mut file: impl Read + Seek + Send,
    mut output: impl Read + Seek,
) -> Result<Comparison> {
    let reading = Reading::new(codec, &mut original, &mut file)?;
    original.rewind().and_then(|()| output.rewind()).map_err(Error::Read)?;
    let mut tallier = Tallier::new(&mut original);
    let copied = io::copy(&mut output, &mut tallier);
    let tally = tallier.finish()?;
    copied.map_err(Error::Read)?;

    if tally.difference.is_none() {
        return Ok(reading.report(&tally, None));
    }
    if !reading.best.matches() {
        let of_file = reading.judge_file(original, file)?;
        let note = "The compressed file is itself wrong, so the decoder is not judged".to_owned();
        let of_output = reading.report(&tally, Some(Diagnosis::at(Stage::Decoding)));
        return Ok(Comparison {
            recovered_percent: of_output.recovered_percent,
            recovered_bytes: tally.equal,
            decoded_size: tally.decoded_len,
            first_difference: tally.difference,
            diagnosis: of_file.diagnosis.as_ref().map(|text| format!("{note}. {text}")),
            notes: [vec![note], of_file.notes.clone()].concat(),
            ..of_file
        });
    }
    // An output may well be several times as long as it should.
    let diagnosis =
        match why_not_look(reading.size.max(tally.original_len).max(tally.decoded_len / 8)) {
            Some(note) => Diagnosis { notes: vec![note], ..Diagnosis::at(Stage::Decoding) },
            None => {
                let (original, file) = (read_start(original, MAX_LEN)?, read_start(file, MAX_LEN)?);
                let output = read_start(output, tally.decoded_len)?;
                diagnose::find_in_output(
                    &reading.codec,
                    &reading.best.trace,
                    &original,
                    &file,
                    &output,
                )
            }
        };
    Ok(reading.report(&tally, Some(diagnosis)))
}

fn why_not_look(len: u64) -> Option<String> {
    let reason = match len {
        ..=MAX_LEN => try_claim(diagnose::memory_for(len)).err().map(|_| ", for lack of memory")?,
        _ => " in a file over 8 MiB",
    };
    Some(format!("The cause was not looked for{reason}"))
}

/// A decoder that has only the file may suggest a cause. With the original at hand, that would mislead.
fn without_guesses(fault: &Error) -> String {
    match fault {
        Error::MissingEndCode { offset, .. } => {
            format!("the end code is missing: the data just stops at byte {offset}")
        }
        other => other.to_string(),
    }
}

fn in_words(diagnosis: &Diagnosis) -> String {
    let mut sentences = Vec::new();
    if !diagnosis.right.is_empty() {
        sentences.push(format!(
            "Right: {}",
            diagnosis.right.join("; ").replace("The ", "the ").replace("Every", "every")
        ));
    }
    sentences.extend(diagnosis.evidence.iter().map(|evidence| evidence.text.clone()));
    for Finding { bug, step, fix, .. } in &diagnosis.findings {
        sentences.extend([
            bug.clone(),
            format!("Where to look: {}", step[..1].to_lowercase() + &step[1..]),
            (*fix).to_owned(),
        ]);
    }
    let is_other_format = |evidence: &Evidence| evidence.kind == EvidenceKind::OtherFormat;
    if diagnosis.findings.is_empty() && !diagnosis.evidence.iter().any(is_other_format) {
        let place = diagnosis
            .bits
            .as_ref()
            .map_or(String::new(), |bits| format!(", from byte {} on", bits.position / 8));
        sentences.push(format!(
            "The cause is unknown, but the first wrong part is the {}{place}",
            diagnosis.stage.name()
        ));
    }
    sentences.extend(diagnosis.notes.iter().cloned());
    sentences.join(". ") + "."
}
