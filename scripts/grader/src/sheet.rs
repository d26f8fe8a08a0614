//! The marks of one submission.

use crate::role::Role;
use crate::rubric::{Check, Question, Rubric, Scheme};
use crate::samples::Sample;
use crate::submission::Fingerprint;
use huff_core::report::{Comparison, EvidenceKind, EvidenceRow, Form, Mistake, View};
use std::collections::{BTreeMap, BTreeSet};

/// Why points were lost, in a form that can be counted over a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cause {
    pub name: &'static str,
    pub summary: &'static str,
}

impl From<Mistake> for Cause {
    fn from(mistake: Mistake) -> Self {
        Self { name: mistake.name(), summary: mistake.summary() }
    }
}

impl From<EvidenceKind> for Cause {
    fn from(kind: EvidenceKind) -> Self {
        let (name, summary) = match kind {
            EvidenceKind::OtherTree => ("other_tree", "The program uses another tree"),
            EvidenceKind::OtherCodes => {
                ("other_codes", "Each symbol is always written in the same wrong way")
            }
            EvidenceKind::OtherInput => ("other_input", "The file is right for another text"),
            EvidenceKind::OtherNumbers => ("other_numbers", "Numbers in the header are wrong"),
            EvidenceKind::ExtraBits => ("extra_bits", "The output has bits too many"),
            EvidenceKind::MissingBits => ("missing_bits", "The output lacks bits"),
            EvidenceKind::OtherStart => ("other_start", "The decoder starts at another bit"),
            EvidenceKind::OtherFormat => ("other_format", "The file is in another format"),
            _ => return WRONG_OUTPUT,
        };
        Self { name, summary }
    }
}

pub(crate) const WRONG_OUTPUT: Cause =
    Cause { name: "wrong_output", summary: "The output is wrong" };

/// How a check went. Two failures with the same symptom are taken for the same failure.
#[derive(Clone, PartialEq)]
pub(crate) enum Symptom {
    None,
    NotRun,
    /// A program gave no file to look at.
    Stopped {
        role: Role,
        how: String,
    },
    WrongOutput,
    TooLarge,
}

/// The answer to one check.
#[derive(Clone)]
pub(crate) struct Verdict {
    /// How much was right, as a part and the whole.
    pub share: (u64, u64),
    pub remark: Option<String>,
    /// The remark at length, with the wrong bits.
    pub report: Option<String>,
    /// Never empty for a loss.
    pub causes: Vec<Cause>,
    /// Whether the causes are mistakes that the diagnosis has named.
    pub names_mistakes: bool,
    pub symptom: Symptom,
}

impl Verdict {
    pub(crate) const FULL: Self = Self {
        share: (1, 1),
        remark: None,
        report: None,
        causes: Vec::new(),
        names_mistakes: false,
        symptom: Symptom::None,
    };

    pub(crate) fn zero(symptom: Symptom, remark: impl Into<String>, cause: Cause) -> Self {
        Self {
            share: (0, 1),
            remark: Some(remark.into()),
            causes: vec![cause],
            symptom,
            ..Self::FULL
        }
    }

    /// The share of the bytes that came back, with the diagnosis.
    pub(crate) fn of(comparison: &Comparison) -> Self {
        if comparison.matches {
            return Self::FULL;
        }
        let share = match comparison.original_size.max(comparison.decoded_size) {
            0 => (0, 1),
            // Every byte may come out of a file that the reference still refuses.
            longer if comparison.recovered_bytes == longer => (u64::MAX - 1, u64::MAX),
            longer => (comparison.recovered_bytes, longer),
        };
        let mut report = Vec::new();
        let written =
            View::new(Form::Text, &[]).and_then(|view| comparison.write(&view, &mut report));
        let mut causes = Vec::from_iter(comparison.mistakes.iter().map(|&mistake| mistake.into()));
        if causes.is_empty() {
            causes.push(comparison.evidence.first().map_or(WRONG_OUTPUT, |seen| seen.kind.into()));
        }
        Self {
            share,
            remark: comparison.diagnosis.clone().map(|text| text + &wrong_numbers(comparison)),
            report: written.ok().map(|()| String::from_utf8_lossy(&report).into_owned()),
            causes,
            names_mistakes: !comparison.mistakes.is_empty(),
            symptom: Symptom::WrongOutput,
        }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.share.0 == self.share.1
    }

    pub(crate) fn fraction(&self) -> f64 {
        self.share.0 as f64 / self.share.1 as f64
    }
}

/// The first of the header's wrong numbers, a line each.
fn wrong_numbers(comparison: &Comparison) -> String {
    const SHOWN: usize = 4;
    let numbers = comparison.evidence.iter().filter(|seen| seen.kind == EvidenceKind::OtherNumbers);
    let rows = numbers.flat_map(|seen| &seen.rows);
    let line = |row: &EvidenceRow| {
        format!("\n  {}: expected {}, found {}", row.what, row.expected, row.found)
    };
    rows.take(SHOWN).map(line).collect()
}

pub(crate) struct Mark {
    pub check: Check,
    pub verdict: Verdict,
}

/// Points, in hundredths.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Score {
    pub earned: u64,
    pub most: u64,
}

impl Score {
    pub(crate) fn points(self) -> f64 {
        self.earned as f64 / 100.0
    }

    pub(crate) fn max_points(self) -> f64 {
        self.most as f64 / 100.0
    }

    /// Rounded down, so that only full marks are 100.
    pub(crate) fn percent(self) -> Option<f64> {
        Some((10_000 * self.earned).checked_div(self.most)? as f64 / 100.0)
    }

    pub(crate) fn is_full(self) -> bool {
        self.earned == self.most
    }
}

impl std::fmt::Display for Score {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&format!("{} / {}", self.points(), self.max_points()))
    }
}

/// The sizes of one file. The submission's is missing if it wrote none.
#[derive(Clone, Copy)]
pub(crate) struct Sizes {
    pub original: u64,
    pub reference: u64,
    pub encoded: Option<u64>,
}

pub(crate) struct Sheet<'a> {
    pub rubric: &'a Rubric,
    pub samples: &'a [Sample],
    /// For each program that fails, the smallest input on which it does, and what that shows.
    pub leads: Vec<String>,
    /// What concerns the whole submission, such as the compiler's words.
    pub notes: Vec<String>,
    pub marks: Vec<Mark>,
    /// By sample. A hidden one has none.
    pub sizes: BTreeMap<usize, Sizes>,
    /// Which of the grader's variants the decoder is judged under.
    pub variant: usize,
    /// The programs that were not built from sources, each with its name.
    pub prebuilt: Vec<(Fingerprint, String)>,
}

impl Sheet<'_> {
    /// The score for the marks that `counts`. Each is rounded down, so that one wrong byte never
    /// earns full marks.
    pub(crate) fn score_where(&self, counts: impl Fn(&Check) -> bool) -> Score {
        let scores =
            self.marks.iter().filter(|mark| counts(&mark.check)).map(|mark| self.score_of(mark));
        scores.fold(Score::default(), |sum, score| Score {
            earned: sum.earned + score.earned,
            most: sum.most + score.most,
        })
    }

    pub(crate) fn score_of(&self, mark: &Mark) -> Score {
        let (most, (part, whole)) = (mark.check.hundredths, mark.verdict.share);
        let earned = match self.rubric.scheme {
            Scheme::Cs245 => (u128::from(most) * u128::from(part) / u128::from(whole)) as u64,
            _ if mark.verdict.is_full() => most,
            _ => 0,
        };
        Score { earned, most }
    }

    pub(crate) fn total(&self) -> Score {
        self.score_where(|_| true)
    }

    /// The score for a part of the rubric, unless its program was not handed in.
    pub(crate) fn part(&self, part: usize) -> Option<Score> {
        let is_asked = self.marks.iter().any(|mark| mark.check.part == part);
        is_asked.then(|| self.score_where(|check| check.part == part))
    }

    /// Duke's letter: each part that works, in their order, earns the next one.
    pub(crate) fn letter(&self) -> Option<&'static str> {
        let works = |&part: &usize| {
            let marks = self.marks.iter().filter(|mark| mark.check.part == part);
            let mut files =
                marks.filter(|mark| !matches!(mark.check.question, Question::Refuses(_)));
            files.all(|mark| mark.verdict.is_full())
        };
        let has_letters =
            self.rubric.scheme == Scheme::Duke && (0..4).all(|part| self.part(part).is_some());
        has_letters.then(|| ["F", "D", "C", "B", "A"][(0..4).take_while(works).count()])
    }

    pub(crate) fn causes(&self) -> BTreeSet<Cause> {
        let losses = self.marks.iter().filter(|mark| !self.score_of(mark).is_full());
        losses.flat_map(|mark| mark.verdict.causes.iter().copied()).collect()
    }
}
