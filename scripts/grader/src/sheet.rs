//! The marks of one submission.

use crate::rubric::{Check, Question, Rubric, Scheme};
use crate::samples::Sample;
use huff_core::report::{Comparison, Form, Mistake, View};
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

/// The answer to one check.
#[derive(Clone)]
pub(crate) struct Verdict {
    /// How much was right, as a part and the whole.
    pub share: (u64, u64),
    pub remark: Option<String>,
    /// The remark at length, with the wrong bits.
    pub report: Option<String>,
    pub causes: Vec<Cause>,
}

impl Verdict {
    pub(crate) const FULL: Self =
        Self { share: (1, 1), remark: None, report: None, causes: Vec::new() };

    pub(crate) fn zero(remark: impl Into<String>, cause: impl Into<Option<Cause>>) -> Self {
        let causes = Vec::from_iter(cause.into());
        Self { share: (0, 1), remark: Some(remark.into()), report: None, causes }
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
        Self {
            share,
            remark: comparison.diagnosis.clone(),
            report: written.ok().map(|()| String::from_utf8_lossy(&report).into_owned()),
            causes: comparison.mistakes.iter().map(|&mistake| mistake.into()).collect(),
        }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.share.0 == self.share.1
    }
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
    /// What concerns the whole submission, such as the compiler's words.
    pub notes: Vec<String>,
    pub marks: Vec<Mark>,
    /// By sample. A hidden one has none.
    pub sizes: BTreeMap<usize, Sizes>,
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
