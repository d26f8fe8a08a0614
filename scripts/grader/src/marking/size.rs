//! Judging the size of a submission's file.

use crate::rubric::fifths_for_size;
use crate::sheet::{Cause, Symptom, Verdict};

pub(super) const TOO_LARGE: Cause =
    Cause { name: "too_large", summary: "The file is larger than it should be" };

/// The sizes that are compared, in bytes.
pub(super) struct Sizing<'a> {
    pub original: u64,
    pub encoded: u64,
    pub reference: u64,
    pub slack: u64,
    pub why_larger: &'a [String],
}

impl Sizing<'_> {
    /// A size counts only if `reader` has got 90% of the original back, as `reading` says.
    pub(super) fn score(&self, reading: &Verdict, reader: &str, yardstick: &str) -> Verdict {
        let (right, whole) = reading.share;
        if u128::from(right) * 10 < u128::from(whole) * 9 {
            let remark = format!(
                "The size does not count, because {reader} recovers less than 90% from the file."
            );
            let remark = if reading.symptom == Symptom::NotRun {
                reading.remark.clone()
            } else {
                Some(remark)
            };
            return Verdict {
                share: (0, 1),
                remark,
                report: None,
                names_mistakes: false,
                ..reading.clone()
            };
        }
        let Self { encoded, reference, .. } = self;
        match fifths_for_size(*encoded, *reference, self.slack) {
            5 => Verdict::FULL,
            fifths => {
                let rule = format!(
                    "The file has {encoded} bytes for {yardstick} {reference}; each whole 2% more costs a fifth"
                );
                Verdict { share: (fifths, 5), ..self.too_large(rule) }
            }
        }
    }

    /// A size that is not scored must still be a compression, where a tenth or more can be saved.
    pub(super) fn require_compression(&self) -> Verdict {
        let Self { original, encoded, reference, .. } = *self;
        let figures = format!(
            "it has {encoded} bytes, the original {original}, and the reference's {reference}"
        );
        if self.fails_to_compress() {
            self.too_large(format!("The file decodes, but is not compressed: {figures}"))
        } else if encoded > reference + self.slack {
            let remark =
                self.too_large(format!("Correct, but the file could be smaller: {figures}")).remark;
            Verdict { remark, ..Verdict::FULL }
        } else {
            Verdict::FULL
        }
    }

    pub(super) fn fails_to_compress(&self) -> bool {
        self.encoded >= self.original && self.reference <= self.original / 10 * 9
    }

    pub(super) fn too_large(&self, remark: String) -> Verdict {
        let remark = [&[remark], self.why_larger].concat().join(". ") + ".";
        Verdict::zero(Symptom::TooLarge, remark, TOO_LARGE)
    }
}
