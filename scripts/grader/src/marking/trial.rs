//! The questions about one file.

use super::steps::{Case, Packed, Steps, copy_of, from_start};
use super::{Grader, methods};
use crate::process::Fault;
use crate::rubric::{Damage, Method, Question, fifths_for_size};
use crate::samples::Sample;
use crate::sheet::{Cause, Sizes, Verdict};
use anyhow::Result;
use huff_core::report::{compare, compare_decoded, explain};
use huff_core::{Codec, Codes, Description};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::os::unix::fs::FileExt;

const TOO_LARGE: Cause =
    Cause { name: "too_large", summary: "The file is larger than it should be" };
const BAD_SIDE_FILE: Cause =
    Cause { name: "bad_side_file", summary: "The side file is missing or broken" };
const NO_REFUSAL: Cause =
    Cause { name: "accepts_damage", summary: "The decoder does not throw on a damaged file" };

/// What the submission's encoder wrote.
struct Encoded {
    packed: Packed,
    size: u64,
    /// How the reference reads it.
    reading: Verdict,
    why_larger: Vec<String>,
}

pub(crate) struct Trial<'a> {
    grader: &'a Grader,
    case: Case,
    encoded: Option<Result<Encoded, Verdict>>,
}

fn pack(codec: &Codec, original: &File) -> Result<Packed> {
    let data = tempfile::tempfile()?;
    let codes = codec.encode(from_start(original)?, &data)?.codes;
    Ok(Packed { data, side: codes.map(|codes| copy_of(&codes.to_bytes()[..])).transpose()? })
}

fn codes_in(codec: &Codec, side: &File) -> io::Result<huff_core::Result<Codes>> {
    let mut bytes = Vec::new();
    from_start(side)?.take(Codes::MAX_LEN as u64 + 1).read_to_end(&mut bytes)?;
    Ok(codec.parse_codes(&bytes))
}

impl<'a> Trial<'a> {
    pub(crate) fn new(grader: &'a Grader, sample: &Sample) -> Result<Self> {
        let original = sample.open()?;
        let reference = pack(&grader.reference, &original)?;
        Ok(Self { grader, case: Case { original, reference }, encoded: None })
    }

    pub(crate) fn sizes(&self) -> io::Result<Sizes> {
        Ok(Sizes {
            original: self.case.original.metadata()?.len(),
            reference: self.case.reference.data.metadata()?.len(),
            encoded: self
                .encoded
                .as_ref()
                .and_then(|encoded| encoded.as_ref().ok())
                .map(|encoded| encoded.size),
        })
    }

    pub(crate) fn ask(&mut self, question: Question, steps: &mut Steps) -> Result<Verdict> {
        match question {
            Question::DecodesReference => return self.decode_reference(steps),
            Question::Refuses(damage) => return self.refuse(damage, steps),
            Question::Returns(method) => return self.call(method, steps),
            _ if self.encoded.is_none() => self.encoded = Some(self.encode(steps)?),
            _ => {}
        }
        Ok(match (self.encoded.as_ref().expect("it was just run"), question) {
            (Err(failure), _) => failure.clone(),
            (Ok(encoded), Question::DecodesOwn) => {
                self.decode(&self.grader.reference, &encoded.packed, steps)?
            }
            (Ok(encoded), Question::Size) => self.judge_size(encoded)?,
            (Ok(encoded), Question::Compresses) if encoded.reading.is_full() => {
                self.judge_shrinking(encoded)?
            }
            (Ok(encoded), _) => encoded.reading.clone(),
        })
    }

    fn encode(&self, steps: &mut Steps) -> Result<Result<Encoded, Verdict>> {
        let packed = match steps.encode(&self.case)? {
            Ok(packed) => packed,
            Err(failure) => return Ok(Err(failure.verdict)),
        };
        let size = packed.data.metadata()?.len();
        let (reading, why_larger) = self.read_with_reference(&packed)?;
        Ok(Ok(Encoded { packed, size, reading, why_larger }))
    }

    fn read_with_reference(&self, packed: &Packed) -> Result<(Verdict, Vec<String>)> {
        let zero = |remark: String, cause: Cause| Ok((Verdict::zero(remark, cause), Vec::new()));
        // A file that decodes to a thousand times the original has no share worth counting.
        let limit = (self.sizes()?.original + 1024).saturating_mul(1000);
        let mut codec = self.grader.reference.clone().max_size(limit);
        match (
            packed.side.as_ref().map(|side| codes_in(&codec, side)).transpose()?,
            codec.side_extension(),
        ) {
            (Some(Ok(codes)), _) => codec = codec.codes(codes),
            (Some(Err(error)), _) => {
                return zero(format!("The side file is broken: {error}"), BAD_SIDE_FILE);
            }
            (None, Some(extension))
                if !codec.description().is_some_and(Description::is_side_file_optional) =>
            {
                return zero(
                    format!("The encoder wrote no .{extension} file beside its output."),
                    BAD_SIDE_FILE,
                );
            }
            (None, _) => {}
        }
        if codec.description().is_some_and(Description::drops_full_last_byte) {
            self.restore_dropped_byte(&codec, &packed.data)?;
        }
        match compare(&codec, &self.case.original, &packed.data) {
            Err(error @ huff_core::Error::TooLarge { .. }) => zero(error.to_string(), TOO_LARGE),
            Err(error) => Err(error.into()),
            Ok(comparison) if comparison.matches => Ok((Verdict::FULL, comparison.notes)),
            Ok(comparison) => Ok((Verdict::of(&comparison), Vec::new())),
        }
    }

    /// A course's own class may drop a last byte that the bits fill exactly. That is not the student's fault.
    fn restore_dropped_byte(&self, codec: &Codec, data: &File) -> Result<()> {
        let len = data.metadata()?.len();
        let stats =
            explain(codec, from_start(&self.case.original)?).map(|explanation| explanation.stats);
        if stats.is_ok_and(|stats| stats.padding_bits == 0 && stats.bits_on_disk == 8 * (len + 1)) {
            let mut last = [0];
            pack(codec, &self.case.original)?.data.read_exact_at(&mut last, len)?;
            data.write_all_at(&last, len)?;
        }
        Ok(())
    }

    fn judge_size(&self, encoded: &Encoded) -> Result<Verdict> {
        let (right, whole) = encoded.reading.share;
        if u128::from(right) * 10 < u128::from(whole) * 9 {
            return Ok(Verdict::zero(
                "The size does not count, because the reference recovers less than 90% from the file.",
                None,
            ));
        }
        let (size, reference) = (encoded.size, self.sizes()?.reference);
        Ok(match fifths_for_size(size, reference, self.grader.size_slack) {
            5 => Verdict::FULL,
            fifths => {
                let rule = format!(
                    "The file has {size} bytes for the reference's {reference}; each whole 2% more costs a fifth"
                );
                Verdict {
                    share: (fifths, 5),
                    ..Verdict::zero(encoded.with_reasons(rule), TOO_LARGE)
                }
            }
        })
    }

    /// A size that is not scored must still be a compression, where a tenth or more can be saved.
    fn judge_shrinking(&self, encoded: &Encoded) -> Result<Verdict> {
        let (Sizes { original, reference, .. }, size) = (self.sizes()?, encoded.size);
        let figures = format!(
            "it has {size} bytes, the original {original}, and the reference's {reference}"
        );
        Ok(if size >= original && reference <= original / 10 * 9 {
            Verdict::zero(
                encoded.with_reasons(format!("The file decodes, but is not compressed: {figures}")),
                TOO_LARGE,
            )
        } else if size > reference + self.grader.size_slack {
            let remark =
                encoded.with_reasons(format!("Correct, but the file could be smaller: {figures}"));
            Verdict { remark: Some(remark), ..Verdict::FULL }
        } else {
            Verdict::FULL
        })
    }

    /// Where the file does not say how ties were broken, the decoder gets the rule that suits it best.
    fn decode_reference(&self, steps: &mut Steps) -> Result<Verdict> {
        let reference = &self.grader.reference;
        let mut best = self.decode(reference, &self.case.reference, steps)?;
        let fraction = |verdict: &Verdict| verdict.share.0 as f64 / verdict.share.1 as f64;
        // The first variant is the reference's own.
        for codec in self.grader.variants.iter().skip(1) {
            if best.is_full() {
                break;
            }
            let next = self.decode(codec, &pack(codec, &self.case.original)?, steps)?;
            if next.is_full() || fraction(&next) > fraction(&best) {
                best = next;
            }
        }
        Ok(best)
    }

    fn decode(&self, codec: &Codec, packed: &Packed, steps: &mut Steps) -> Result<Verdict> {
        let side = packed.side.as_ref().or(self.case.reference.side.as_ref());
        let output = match steps.decode(&packed.data, side, &self.case)? {
            Ok(output) => output,
            Err(failure) => return Ok(failure.verdict),
        };
        let codes = side
            .map(|side| codes_in(&self.grader.reference, side))
            .transpose()?
            .and_then(Result::ok);
        let limit = (self.sizes()?.original + 1024).saturating_mul(1000);
        let codec = codes.into_iter().fold(codec.clone().max_size(limit), Codec::codes);
        let comparison = match compare_decoded(&codec, &self.case.original, &packed.data, output) {
            Err(error @ huff_core::Error::TooLarge { .. }) => {
                return Ok(Verdict::zero(error.to_string(), TOO_LARGE));
            }
            other => other?,
        };
        let mut verdict = Verdict::of(&comparison);
        if let (Some(at), Some(why)) = (&comparison.first_difference, &mut verdict.remark) {
            *why = format!("The output first differs at {at}. {why}");
        }
        Ok(verdict)
    }

    fn refuse(&self, damage: Damage, steps: &mut Steps) -> Result<Verdict> {
        let mut damaged = copy_of(from_start(&self.case.reference.data)?)?;
        let len = damaged.seek(SeekFrom::End(0))?;
        let header_len =
            explain(&self.grader.reference, from_start(&self.case.original)?)?.stats.header_bits
                / 8;
        let magic_len = self.grader.magic().len() as u64;
        match damage {
            Damage::WrongMagic => damaged.write_all_at(b"no", 0)?,
            Damage::CutInHeader => damaged.set_len(magic_len.midpoint(header_len))?,
            Damage::CutInData => damaged.set_len(header_len.midpoint(len))?,
        }
        let remark = match steps.decode(&damaged, self.case.reference.side.as_ref(), &self.case)? {
            Err(failure) => match failure.fault {
                Some(Fault::Exit(_)) => return Ok(Verdict::FULL),
                _ if !failure.has_run => return Ok(failure.verdict),
                _ => failure.verdict.remark.unwrap_or_default(),
            },
            Ok(_) => "The decoder ended as if the file were sound.".to_owned(),
        };
        let advice = match damage {
            Damage::WrongMagic => "Compare the magic number first, and throw if it differs.",
            _ => "Throw whenever reading bits fails.",
        };
        Ok(Verdict::zero(format!("{advice} {remark}"), NO_REFUSAL))
    }

    fn call(&mut self, method: Method, steps: &mut Steps) -> Result<Verdict> {
        match steps.call(methods::name(method), &self.case)? {
            Ok(result) => {
                let right = explain(&self.grader.reference, from_start(&self.case.original)?)?;
                methods::judge(method, from_start(&result)?, &right)
            }
            // Then it can be judged only by the file that comes of it.
            Err(failure) if failure.fault == Some(methods::OUT_OF_REACH) => {
                self.ask(Question::ReferenceDecodes, steps)
            }
            Err(failure) => Ok(failure.verdict),
        }
    }
}

impl Encoded {
    fn with_reasons(&self, remark: String) -> String {
        [vec![remark], self.why_larger.clone()].concat().join(". ") + "."
    }
}
