//! What is asked of a submission, and what each answer is worth.

use crate::role::Role;
use crate::samples::{Kind, Sample};
use anyhow::{Result, bail};
use huff_cli::quote;
use serde::Deserialize;

const MAX_POINTS: f64 = 1000.0;

/// Whose handout a rubric is from.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Scheme {
    /// Points for each file, by the share of its bytes that come back.
    Cs245,
    /// Four parts. The checks of a part share its points, and each passes or fails.
    Duke,
    /// Likewise, with a part for each of five methods.
    Rutgers,
}

/// What is done to a file that a decoder must then refuse.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Damage {
    WrongMagic,
    CutInHeader,
    CutInData,
}

/// A step of Rutgers' program that writes no file.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Method {
    SortedList,
    Tree,
    Encodings,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Question {
    ReferenceDecodes,
    DecodesOwn,
    DecodesReference,
    Size,
    /// Likewise, in a format that only the submission's own decoder reads.
    OwnSize,
    /// The reference decodes the submission's file, which is smaller than the original if it can be.
    Compresses,
    Refuses(Damage),
    Returns(Method),
}

impl Question {
    pub(crate) fn roles(self) -> &'static [Role] {
        match self {
            Self::DecodesOwn | Self::OwnSize => &Role::BOTH,
            Self::DecodesReference | Self::Refuses(_) => &[Role::Decoder],
            _ => &[Role::Encoder],
        }
    }
}

/// One line of a rubric.
pub(crate) struct Part {
    /// Its name in `--weights` and in a column's head.
    pub key: &'static str,
    pub title: &'static str,
    pub hundredths: u64,
    question: Question,
    /// The only kind of file that it is asked of.
    kind: Option<Kind>,
}

/// One question about one file.
#[derive(Clone)]
pub(crate) struct Check {
    pub name: String,
    pub question: Question,
    pub part: usize,
    pub sample: usize,
    pub is_hidden: bool,
    pub hundredths: u64,
}

pub(crate) struct Rubric {
    pub scheme: Scheme,
    pub parts: Vec<Part>,
    /// Each student has designed a format, so nothing is asked that needs the reference.
    pub is_any_format: bool,
}

impl Rubric {
    pub(crate) fn new(scheme: Scheme, is_any_format: bool) -> Self {
        use Question::*;
        let (text, binary) = (Some(Kind::Text), Some(Kind::Binary));
        #[rustfmt::skip]
        let lines = match scheme {
            Scheme::Cs245 => vec![
                ("ref-reads", "the reference decodes the submission's file", 500, ReferenceDecodes, None),
                ("reads-own", "the submission decodes its own file", 250, DecodesOwn, None),
                ("reads-ref", "the submission decodes the reference's file", 250, DecodesReference, None),
                ("size", "size", 300, if is_any_format { OwnSize } else { Size }, None),
            ],
            Scheme::Duke => vec![
                ("decompress-text", "decompress text", 1000, DecodesReference, text),
                ("decompress-image", "decompress images", 1000, DecodesReference, binary),
                ("compress-text", "compress text", 1000, Compresses, text),
                ("compress-image", "compress images", 1000, Compresses, binary),
            ],
            Scheme::Rutgers => vec![
                ("makeSortedList", "makeSortedList", 2000, Returns(Method::SortedList), None),
                ("makeTree", "makeTree", 2000, Returns(Method::Tree), None),
                ("makeEncodings", "makeEncodings", 2000, Returns(Method::Encodings), None),
                ("encode", "encode", 2000, ReferenceDecodes, None),
                ("decode", "decode", 2000, DecodesReference, None),
            ],
        };
        let parts = lines.into_iter().map(|(key, title, hundredths, question, kind)| Part {
            key,
            title,
            hundredths,
            question,
            kind,
        });
        Self { scheme, parts: parts.collect(), is_any_format }
    }

    pub(crate) fn set_weight(&mut self, key: &str, points: f64) -> Result<()> {
        let keys = Vec::from_iter(self.parts.iter().map(|part| part.key)).join(", ");
        let Some(part) = self.parts.iter_mut().find(|part| part.key.eq_ignore_ascii_case(key))
        else {
            bail!("the rubric has no part \"{}\"; give a weight to one of {keys}", quote(key));
        };
        if !(0.0..=MAX_POINTS).contains(&points) {
            bail!("{} cannot be worth {points}; give it 0 to {MAX_POINTS} points", part.key);
        }
        part.hundredths = (points * 100.0).round() as u64;
        Ok(())
    }

    /// Whether a part is asked of this kind of file alone.
    pub(crate) fn needs(&self, kind: Kind) -> bool {
        self.parts.iter().any(|part| part.kind == Some(kind))
    }

    /// The parts that are worth points, and have no file among `samples`.
    pub(crate) fn parts_without_files(&self, samples: &[Sample]) -> Vec<&'static str> {
        let is_idle = |part: &&Part| part.hundredths > 0 && part.checks(0, samples).is_empty();
        self.parts.iter().filter(is_idle).map(|part| part.key).collect()
    }

    /// The checks for a submission that has `roles`, in the order of `samples`.
    pub(crate) fn checks(&self, samples: &[Sample], roles: &[Role], has_magic: bool) -> Vec<Check> {
        let mut checks = Vec::new();
        for (index, part) in self.parts.iter().enumerate() {
            let needs_reference =
                !matches!(part.question, Question::DecodesOwn | Question::OwnSize);
            let has_programs = part.question.roles().iter().all(|role| roles.contains(role));
            if !has_programs || self.is_any_format && needs_reference {
                continue;
            }
            let mut of_part = part.checks(index, samples);
            if self.scheme == Scheme::Duke && index == 0 {
                of_part.extend(refusals(&of_part, has_magic));
            }
            if self.scheme != Scheme::Cs245 {
                share_out(part.hundredths, &mut of_part);
            }
            checks.append(&mut of_part);
        }
        checks.sort_by_key(|check| check.sample);
        checks
    }
}

impl Part {
    fn checks(&self, part: usize, samples: &[Sample]) -> Vec<Check> {
        let numbered = samples.iter().enumerate();
        let asked = numbered.filter(|(_, sample)| self.kind.is_none_or(|kind| kind == sample.kind));
        let check = |(index, sample): (usize, &Sample)| Check {
            name: format!("{}: {}", sample.name, self.title),
            question: self.question,
            part,
            sample: index,
            is_hidden: sample.is_hidden,
            hundredths: self.hundredths,
        };
        asked.map(check).collect()
    }
}

/// The checks that a decoder throws. They count with `checks`, and are made with the first one's file.
fn refusals(checks: &[Check], has_magic: bool) -> Vec<Check> {
    let Some(first) = checks.first() else { return Vec::new() };
    let damages = [
        (Damage::WrongMagic, "throw on a wrong magic number"),
        (Damage::CutInHeader, "throw on a file that is cut in its header"),
        (Damage::CutInData, "throw on a file that is cut in its data"),
    ];
    let refusal = |(damage, name): (Damage, &str)| Check {
        name: name.to_owned(),
        question: Question::Refuses(damage),
        ..first.clone()
    };
    damages.into_iter().skip(usize::from(!has_magic)).map(refusal).collect()
}

fn share_out(hundredths: u64, checks: &mut [Check]) {
    let count = checks.len() as u64;
    for (index, check) in (0..).zip(checks) {
        check.hundredths = hundredths / count + u64::from(index < hundredths % count);
    }
}

/// The fifths that a size earns: one less for each whole 2% over the reference. Up to `slack`
/// bytes more are free.
pub(crate) fn fifths_for_size(size: u64, reference: u64, slack: u64) -> u64 {
    let over = size.saturating_sub(reference);
    if over <= slack {
        return 5;
    }
    5 - (50 * u128::from(over) / u128::from(reference.max(1))).min(5) as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn size_loses_a_fifth_for_each_whole_two_percent_past_the_slack() {
        let sizes = [50, 100, 101, 102, 103, 104, 106, 109, 110, u64::MAX];
        assert_eq!(sizes.map(|size| fifths_for_size(size, 100, 0)), [5, 5, 5, 4, 4, 3, 2, 1, 0, 0]);
        assert_eq!([0, 1].map(|size| fifths_for_size(size, 0, 0)), [5, 0]);
        assert_eq!([11, 12, 13].map(|size| fifths_for_size(size, 10, 2)), [5, 5, 0]);
    }
}
