//! The data of a file whose header is understood: how far it follows a codebook, and how it ends.

use super::Inference;
use super::spans::{information, spread};
use crate::bits::BitReader;
use crate::code::table::spell;
use crate::code::tree::END;
use crate::report::diagnose::candidates::Input;
use crate::report::diagnose::codebook::Codebook;
use crate::report::diagnose::evidence::{Evidence, EvidenceKind, EvidenceRow, Span};
use crate::report::diagnose::matcher::{Matcher, Stop};
use crate::report::diagnose::mistake::Stage;
use crate::text::counted;

/// A wrong ending has no more bits than a number and its padding.
const MAX_ENDING_BITS: usize = 48;
/// Thousands of codebooks are tried, so this many bits of the file must bear one out.
const PROOF_BITS: usize = 32;
/// The header may give some of those, but this many must be in the data.
const DATA_PROOF_BITS: usize = 12;
/// Where the end of the data does not fit, its length proves nothing, and the data must hold more.
const OPEN_PROOF_BITS: usize = 48;

#[derive(Clone, Copy)]
pub(super) struct Data<'a> {
    pub input: &'a Input<'a>,
    pub start: usize,
    /// How many bits of the header are as they should be.
    pub header_proof: usize,
}

/// How the file goes on where it has followed a codebook.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Finish {
    Right,
    /// It stops, after the codes of this many bytes.
    Cut {
        symbol_count: usize,
    },
    /// A few other bits follow the last byte's code, from this one on.
    Other {
        position: usize,
    },
}

impl Data<'_> {
    pub(super) fn bits(&self) -> Matcher<'_> {
        Matcher::at(&self.input.case.bits, self.start)
    }

    /// `None` unless the data is the text in these codes, as far as the file goes.
    pub(super) fn follow(&self, codebook: &Codebook) -> Option<Finish> {
        let (input, mut matcher) = (self.input, self.bits());
        let progress = input.write_text(codebook, &mut matcher);
        if progress.step == Err(Stop::Differs) {
            return None;
        }
        if progress.step.is_err() || matcher.position > matcher.len() {
            let mut left = matcher.len().checked_sub(self.start)?;
            let is_there = |&&byte: &&u8| {
                left.checked_sub(codebook.code(byte).bits.len())
                    .inspect(|&rest| left = rest)
                    .is_some()
            };
            return Some(Finish::Cut {
                symbol_count: input.text.iter().take_while(is_there).count(),
            });
        }
        let position = matcher.position;
        let mut finishes = codebook.end_codes().filter_map(|end_code| {
            let mut matcher = matcher;
            end_code.write(&mut matcher).ok()?;
            let is_cut = matcher.position > matcher.len();
            let padding = input.course.padding_after(matcher.position as u64);
            matcher.expect(0, padding as u32).ok()?;
            let left = matcher
                .len()
                .checked_sub(matcher.position + 8 * input.course.trailer_len() as usize);
            match left {
                Some(0) => Some(Finish::Right),
                None if is_cut => Some(Finish::Cut { symbol_count: input.text.len() }),
                _ => None,
            }
        });
        finishes
            .next()
            .or((matcher.len() - position <= MAX_ENDING_BITS).then_some(Finish::Other { position }))
    }

    /// Whether chance could not have made the data follow some codebook to this `finish`.
    pub(super) fn proves(&self, finish: Finish) -> bool {
        let file = &self.input.case.bits;
        let end = if let Finish::Other { position } = finish { position } else { 8 * file.len() };
        let len = end.saturating_sub(self.start);
        if finish == Finish::Right {
            return len >= DATA_PROOF_BITS && len + self.header_proof >= PROOF_BITS;
        }
        self.is_varied_up_to(end)
    }

    /// Whether the data up to bit `end` is more than long runs of one bit, which fit too much.
    pub(super) fn is_varied_up_to(&self, end: usize) -> bool {
        // The first bytes are enough to tell.
        let bytes = self.start / 8..(end / 8).min(self.start / 8 + 4096);
        information(&spread(self.input.case.bits.get(bytes).unwrap_or_default())) >= OPEN_PROOF_BITS
    }

    /// Adds to `inference` how the file ends.
    pub(super) fn note_finish(
        &self,
        finish: Finish,
        codebook: &Codebook,
        inference: &mut Inference,
    ) {
        let file = &self.input.case.bits;
        let text = &self.input.text;
        let end_code = &codebook.code(END).bits;
        inference.is_whole = finish == Finish::Right;
        let missing = |text: String, length: usize| {
            let span =
                Span { position: 8 * file.len() as u64, length: length as u64, in_output: false };
            Evidence { spans: vec![span], ..Evidence::new(EvidenceKind::MissingBits, text) }
        };
        let evidence = match finish {
            Finish::Right => return,
            Finish::Cut { symbol_count } => {
                let data_len: usize = text.iter().map(|&byte| codebook.code(byte).bits.len()).sum();
                let lost = self.start + data_len + end_code.len() - 8 * file.len();
                let what = match text.len() - symbol_count {
                    0 => "the end code".to_owned(),
                    bytes => {
                        format!("the codes for the last {} of the original", counted(bytes, "byte"))
                    }
                };
                missing(
                    format!(
                        "The file stops {} too soon, and so lacks all or part of {what}",
                        counted(lost, "bit")
                    ),
                    lost,
                )
            }
            Finish::Other { position } => {
                let rest =
                    Vec::from_iter(BitReader::between(file, position, 8 * file.len()).into_bits());
                self.other_ending(&rest, end_code, position)
            }
        };
        inference.first_wrong = inference.first_wrong.min(Stage::Ending);
        inference.evidence.push(evidence);
    }

    fn other_ending(&self, rest: &[bool], end_code: &[bool], position: usize) -> Evidence {
        let course = self.input.course;
        let padding =
            course.padding_after((position + end_code.len()) as u64) + 8 * course.trailer_len();
        let right_len = end_code.len() + padding as usize;
        let found = if rest.is_empty() { "nothing".to_owned() } else { spell(rest) };
        if !rest.starts_with(end_code) {
            let text = format!(
                "After the last byte's code, the file has {found} where the end code {} belongs",
                spell(end_code)
            );
            let only_padding = rest.len() < 8 && !rest.contains(&true);
            let kind =
                if only_padding { EvidenceKind::MissingBits } else { EvidenceKind::OtherCodes };
            return Evidence::new(kind, text).with_rows(vec![EvidenceRow::new(
                "END",
                spell(end_code),
                found,
            )]);
        }
        let kind = match rest.len().cmp(&right_len) {
            std::cmp::Ordering::Less => EvidenceKind::MissingBits,
            _ => EvidenceKind::ExtraBits,
        };
        let after = &rest[end_code.len()..];
        let found = if after.is_empty() { "nothing".to_owned() } else { spell(after) };
        let zeros = counted(padding - 8 * course.trailer_len(), "zero");
        let count = if course.trailer.is_some() { " and a count of bits" } else { "" };
        Evidence::new(
            kind,
            format!(
                "The last code should be followed by {zeros}{count}, but is followed by {found}"
            ),
        )
    }
}
