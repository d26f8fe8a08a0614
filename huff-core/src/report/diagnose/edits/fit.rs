//! Finding the programs whose header agrees with the file's.

use super::header::{HeaderWriter, Written};
use super::of_header::{self, Edit};
use crate::formats::description::Description;
use crate::report::diagnose::candidates::{Candidate, Input};
use crate::report::diagnose::matcher::{Matcher, Stop};
use crate::report::diagnose::mistake::Finding;

/// A program whose header agrees with the file's, but perhaps for its numbers.
pub(crate) struct Fit<'a> {
    pub input: &'a Input<'a>,
    pub candidate: &'a Candidate,
    /// One for each edit of the header.
    pub findings: Vec<Finding>,
    pub written: Written,
    /// Where the data starts, which is past the end if the file is cut short.
    pub matcher: Matcher<'a>,
}

impl Fit<'_> {
    /// Whether the header's numbers are those of a right program with this tree.
    pub(crate) fn has_right_numbers(&self) -> bool {
        let measures = self.input.measures(&self.candidate.tree);
        measures.is_some_and(|right| {
            self.written.numbers.iter().all(|number| number.agrees_with(&right))
        })
    }
}

/// A header's writer, with the findings of the edits that made it.
pub(crate) struct Edited {
    writer: HeaderWriter,
    findings: Vec<Finding>,
}

impl Edited {
    /// `None` if one edit would hide another.
    fn new(course: &Description, edits: &[&Edit]) -> Option<Self> {
        let mut writer = HeaderWriter::new(course);
        for edit in edits {
            (edit.apply)(&mut writer);
        }
        let is_hidden = !writer.walks_tree() && edits.iter().any(|edit| edit.is_of_tree);
        let findings = edits.iter().map(|edit| edit.finding.clone()).collect();
        (!is_hidden).then_some(Self { writer, findings })
    }

    pub(crate) fn fit<'a>(&self, input: &'a Input, candidate: &'a Candidate) -> Option<Fit<'a>> {
        let mut matcher = Matcher::new(&input.case.bits);
        let mut written = Written::default();
        match self.writer.write(input, candidate, &mut matcher, &mut written) {
            Err(Stop::Differs) => return None,
            Err(Stop::RanOut) => matcher = matcher.run_out(),
            Ok(()) => {}
        }
        Some(Fit { input, candidate, findings: self.findings.clone(), written, matcher })
    }
}

/// The writers of a format's header.
pub(crate) struct Writers<'a> {
    course: &'a Description,
    edits: Vec<Edit>,
    pub right: Edited,
    pub with_one_edit: Vec<Edited>,
}

impl<'a> Writers<'a> {
    pub(crate) fn new(course: &'a Description) -> Self {
        let edits = of_header::all(course);
        Self {
            course,
            right: Edited { writer: HeaderWriter::new(course), findings: Vec::new() },
            with_one_edit: edits.iter().filter_map(|edit| Edited::new(course, &[edit])).collect(),
            edits,
        }
    }

    pub(crate) fn with_two_edits(&self) -> impl Iterator<Item = Edited> {
        self.edits.iter().enumerate().flat_map(move |(index, second)| {
            let earlier = self.edits[..index].iter().filter(|first| first.slot != second.slot);
            earlier.filter_map(move |first| Edited::new(self.course, &[first, second]))
        })
    }
}
