//! The questions about one file.

use super::files::{Case, Packed, from_start, is_same, len_of};
use super::reading::{self, Reading};
use super::size::Sizing;
use super::steps::Steps;
use super::{Grader, any_format, methods, refusals};
use crate::process;
use crate::rubric::{Method, Question};
use crate::sheet::{Sizes, Verdict};
use anyhow::Result;
use huff_core::Codec;
use huff_core::report::explain;
use std::fs::File;

/// What the submission's encoder wrote.
struct Encoded {
    packed: Packed,
    reading: Reading,
}

pub(crate) struct Trial<'a> {
    grader: &'a Grader,
    pub case: Case,
    /// Which of the grader's variants writes the reference's file for the decoder.
    pub variant: usize,
    /// Whether the decoder that ran last left the original, even if it then failed.
    pub(super) was_output_right: bool,
    encoded: Option<Result<Encoded, Verdict>>,
    /// The verdicts on the decoder, with the submission's own file and with the reference's.
    round_trip: Option<Verdict>,
    decoding: Option<Verdict>,
}

impl<'a> Trial<'a> {
    pub(crate) fn new(grader: &'a Grader, original: File) -> Result<Self> {
        let reference = Packed::by(&grader.reference, &original)?;
        Ok(Self {
            grader,
            case: Case { original, reference },
            variant: 0,
            was_output_right: false,
            encoded: None,
            round_trip: None,
            decoding: None,
        })
    }

    pub(super) fn sizes(&self) -> Result<Sizes> {
        let Case { original, reference } = &self.case;
        let packed = self.encoded.iter().flatten().next().map(|encoded| &encoded.packed);
        let mut sizes = Sizes {
            original: len_of(original)?,
            reference: len_of(&reference.data)?,
            encoded: packed.map(|packed| len_of(&packed.data)).transpose()?,
        };
        // There, a side file is the student's own header.
        if self.grader.rubric.is_any_format {
            let side_len = packed.and_then(|packed| packed.side.as_ref()).map_or(Ok(0), len_of)?;
            sizes.encoded = sizes.encoded.map(|len| len + side_len);
            sizes.reference = any_format::fair_size(&self.grader.reference, original)?;
        }
        Ok(sizes)
    }

    pub(crate) fn ask(&mut self, question: Question, steps: &mut Steps) -> Result<Verdict> {
        match question {
            Question::DecodesReference => {
                return self.decode_packed(self.variant, &self.pack(self.variant)?, steps);
            }
            Question::Refuses(damage) => {
                let sound = self.decoding.as_ref().unwrap_or(const { &Verdict::FULL });
                return refusals::judge(self.grader, &self.case, damage, sound, steps);
            }
            Question::Returns(method) => return self.call(method, steps),
            _ if self.encoded.is_none() => self.encoded = Some(self.encode(steps)?),
            _ => {}
        }
        let encoded = match self.encoded.as_ref().expect("it was just run") {
            Ok(encoded) => encoded,
            Err(failure) => return Ok(failure.clone()),
        };
        if matches!(question, Question::DecodesOwn | Question::OwnSize) && self.round_trip.is_none()
        {
            self.round_trip = Some(self.decode(&self.grader.reference, &encoded.packed, steps)?.0);
        }
        let reading = &encoded.reading.verdict;
        Ok(match (question, &self.round_trip) {
            (Question::DecodesOwn, Some(round_trip)) => round_trip.clone(),
            (Question::OwnSize, Some(round_trip)) => self.judge_own_size(encoded, round_trip)?,
            (Question::Size, _) => {
                self.sizing(encoded)?.score(reading, "the reference", "the reference's")
            }
            (Question::Compresses, _) if reading.is_full() => {
                self.sizing(encoded)?.require_compression()
            }
            _ => reading.clone(),
        })
    }

    /// The reference's file, as one of the grader's variants writes it.
    pub(crate) fn pack(&self, variant: usize) -> Result<Packed> {
        let Packed { data, side } = &self.case.reference;
        // The first variant is the reference's own.
        if variant == 0 {
            return Ok(Packed {
                data: data.try_clone()?,
                side: side.as_ref().map(File::try_clone).transpose()?,
            });
        }
        Packed::by(&self.grader.variants[variant], &self.case.original)
    }

    pub(super) fn has_encoded_as(&self, packed: &Packed) -> Result<bool> {
        let Some(Ok(encoded)) = &self.encoded else { return Ok(false) };
        Ok(is_same(&encoded.packed.data, &packed.data)?)
    }

    pub(super) fn decode_packed(
        &mut self,
        variant: usize,
        packed: &Packed,
        steps: &mut Steps,
    ) -> Result<Verdict> {
        let (verdict, is_output_right) =
            self.decode(&self.grader.variants[variant], packed, steps)?;
        self.was_output_right = is_output_right;
        self.decoding = Some(verdict.clone());
        Ok(verdict)
    }

    fn encode(&self, steps: &mut Steps) -> Result<Result<Encoded, Verdict>> {
        let read = |packed: &Packed| match self.grader.rubric.is_any_format {
            true => Ok(Reading { verdict: Verdict::FULL, why_larger: Vec::new() }),
            false => reading::read(&self.grader.reference, &self.case.original, packed),
        };
        Ok(match steps.encode(&self.case)? {
            Ok(packed) => Ok(Encoded { reading: read(&packed)?, packed }),
            Err(failure) => Err(match &failure.left {
                Some(left)
                    if failure.fault.is_some()
                        && reading::is_right(self.grader, &self.case.original, left)? =>
                {
                    failure.with_right_output()
                }
                _ => failure.verdict,
            }),
        })
    }

    /// Also says whether the output is the original, which it may be in spite of a failure.
    fn decode(&self, codec: &Codec, packed: &Packed, steps: &mut Steps) -> Result<(Verdict, bool)> {
        let original = &self.case.original;
        let side = packed.side.as_ref().or(self.case.reference.side.as_ref());
        let verdict = match steps.decode(&packed.data, side, &self.case)? {
            Ok(output) if self.grader.rubric.is_any_format => {
                any_format::judge_round_trip(original, &output)?
            }
            Ok(output) => reading::judge_output(codec, original, &packed.data, side, &output)?,
            Err(failure) => {
                return Ok(match &failure.left {
                    Some(left) if len_of(original)? > 0 && is_same(original, &left.data)? => {
                        (failure.with_right_output(), true)
                    }
                    _ => (failure.verdict, false),
                });
            }
        };
        let is_right = verdict.is_full();
        Ok((verdict, is_right))
    }

    fn sizing<'e>(&self, encoded: &'e Encoded) -> Result<Sizing<'e>> {
        let Sizes { original, reference, encoded: len } = self.sizes()?;
        Ok(Sizing {
            original,
            encoded: len.unwrap_or(0),
            reference,
            slack: self.grader.size_slack,
            why_larger: &encoded.reading.why_larger,
        })
    }

    fn judge_own_size(&self, encoded: &Encoded, round_trip: &Verdict) -> Result<Verdict> {
        let sizing = self.sizing(encoded)?;
        let verdict =
            sizing.score(round_trip, "the decoder", "an optimal code and a fair header's");
        let smallest = Sizing { reference: len_of(&self.case.reference.data)?, ..sizing };
        let is_stored = smallest.fails_to_compress()
            && any_format::is_stored(&self.case.original, &encoded.packed.data)?;
        Ok(match is_stored && round_trip.is_full() {
            true => smallest
                .too_large("The file is not compressed: it holds the original as it is".to_owned()),
            false => verdict,
        })
    }

    fn call(&mut self, method: Method, steps: &mut Steps) -> Result<Verdict> {
        match steps.call(methods::name(method), &self.case)? {
            Ok(result) => {
                let right = explain(&self.grader.reference, from_start(&self.case.original)?)?;
                methods::judge(method, from_start(&result)?, &right)
            }
            // Then it can be judged only by the file that comes of it.
            Err(failure) if failure.fault == Some(process::MISFIT) => {
                self.ask(Question::ReferenceDecodes, steps)
            }
            Err(failure) => Ok(failure.verdict),
        }
    }
}
