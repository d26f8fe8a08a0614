//! Letting each program whose header fits write the rest, and keeping the cheapest that gives the file.

use super::body::{Ending, Loop, Tail};
use super::fit::{Fit, Writers};
use super::header::Number;
use super::proof::{self, Agreement};
use crate::code::tree::END;
use crate::formats::course::header::Measures;
use crate::formats::description::{Part, Quantity};
use crate::report::diagnose::candidates::{Candidate, Input};
use crate::report::diagnose::matcher::{Matcher, Stop};
use crate::report::diagnose::mistake::{Finding, Mistake};

const EDIT_COST: u32 = 10;
/// What an edit costs on top if it leaves bits free, and so fits more files.
const LOOSE_COST: u32 = 3;
/// A hypothesis that costs no more than this cannot be bettered by another tree.
const PLAIN: u32 = EDIT_COST + 2;
/// No hypothesis with one mistake costs more.
const ONE_MISTAKE: u32 = 2 * EDIT_COST - 1;
/// Buffers have a multiple of this size, and so has a file whose last buffer was lost.
const SMALLEST_BUFFER: usize = 512;

/// A program that writes the file.
#[derive(Clone)]
pub(crate) struct Hypothesis<'a> {
    pub findings: Vec<Finding>,
    pub input: &'a Input<'a>,
    pub candidate: &'a Candidate,
    /// Whether the program would go on past the end of the file by more than its last bytes.
    pub is_cut: bool,
    /// Whether the file has every bit that the program writes before its ending.
    pub has_all_data: bool,
    /// Mistakes that would give the same file at the same cost.
    pub rivals: Vec<Mistake>,
    cost: u32,
}

impl Hypothesis<'_> {
    /// Whether it leaves some bits free, and so says less than one that does not.
    pub(crate) fn is_loose(&self) -> bool {
        self.findings.iter().any(|finding| proof::is_loose(finding.mistake))
    }
}

pub(crate) struct Search<'a> {
    /// The original first, then its copies with other line endings.
    inputs: &'a [Input<'a>],
    writers: &'a Writers<'a>,
    best: Option<Hypothesis<'a>>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(inputs: &'a [Input<'a>], writers: &'a Writers<'a>) -> Self {
        Self { inputs, writers, best: None }
    }

    pub(crate) fn with_one_edit(&mut self) -> Option<Hypothesis<'a>> {
        for input in self.inputs {
            input.likely.iter().for_each(|candidate| self.try_tree(input, candidate, 1));
        }
        self.conclude(PLAIN).or_else(|| {
            for input in self.inputs {
                input.variants().iter().for_each(|candidate| self.try_tree(input, candidate, 1));
            }
            self.conclude(ONE_MISTAKE)
        })
    }

    /// Also tries the trees that the data itself spells.
    pub(crate) fn with_two_edits(&mut self) -> Option<Hypothesis<'a>> {
        // With two edits in the header, the rest must be right, which leaves few trees to try.
        let mut with_right_data = Vec::new();
        for input in self.inputs {
            for candidate in input.all_candidates() {
                self.try_tree(input, candidate, 2);
                if candidate.is_right && input.start_from_back(candidate).is_some() {
                    with_right_data.push((input, candidate));
                }
            }
        }
        if !with_right_data.is_empty() {
            for writer in self.writers.with_two_edits() {
                let fits =
                    with_right_data.iter().filter_map(|&(input, tree)| writer.fit(input, tree));
                fits.for_each(|fit| self.try_bodies(&fit, 0));
            }
        }
        self.conclude(u32::MAX)
    }

    fn conclude(&self, most_cost: u32) -> Option<Hypothesis<'a>> {
        self.best.clone().filter(|hypothesis| hypothesis.cost <= most_cost)
    }

    /// Tries the programs with up to `edits` edits, one of them at most in the header. A wrong tree
    /// counts as one.
    fn try_tree(&mut self, input: &'a Input, candidate: &'a Candidate, edits: usize) {
        if !candidate.is_right && candidate.finding.is_none() {
            return;
        }
        let edits = edits - usize::from(!candidate.is_right);
        let writers = self.writers;
        let right = writers.right.fit(input, candidate);
        right.iter().for_each(|fit| self.try_bodies(fit, edits));
        for writer in writers.with_one_edit.iter().filter(|_| edits > 0) {
            // A longer header that is cut short says less than the right one, if that fits too.
            let is_needless =
                |fit: &Fit| right.is_some() && fit.matcher.position > fit.matcher.len();
            if let Some(fit) = writer.fit(input, candidate).filter(|fit| !is_needless(fit)) {
                self.try_bodies(&fit, edits - 1);
            }
        }
    }

    /// Tries the data and the ending with up to `edits` edits.
    fn try_bodies(&mut self, fit: &Fit<'a>, edits: usize) {
        if fit.matcher.position > fit.matcher.len() + 8 {
            return self.offer_cut(fit, Vec::new(), &fit.matcher);
        }
        self.try_loop(fit, Loop::Right, edits);
        for data_loop in
            Loop::edits(fit.input.course, &fit.input.text).into_iter().filter(|_| edits > 0)
        {
            self.try_loop(fit, data_loop, edits - 1);
        }
    }

    fn try_loop(&mut self, fit: &Fit<'a>, data_loop: Loop, edits: usize) {
        let (input, codebook) = (fit.input, fit.candidate.codebook());
        let mut matcher = fit.matcher;
        let progress = input
            .case
            .budget
            .spend(|| codebook.write(data_loop.symbols(&input.text), &mut matcher));
        let findings = Vec::from_iter(data_loop.finding());
        match progress.step {
            Err(Stop::Differs) => return,
            Err(Stop::RanOut) => return self.offer_cut(fit, findings, &matcher.run_out()),
            Ok(()) => {}
        }
        self.try_ending(fit, Ending::Right, &findings, matcher);
        // Each edit of the loop may take the end code with it.
        if data_loop != Loop::Right {
            self.try_ending(fit, Ending::NoEndCode, &findings, matcher);
        }
        for ending in Ending::edits(input.course).into_iter().filter(|_| edits > 0) {
            let findings = Vec::from_iter(findings.iter().cloned().chain(ending.finding()));
            self.try_ending(fit, ending, &findings, matcher);
        }
    }

    fn try_ending(&mut self, fit: &Fit<'a>, ending: Ending, findings: &[Finding], start: Matcher) {
        for end_code in fit.candidate.codebook().end_codes() {
            let mut matcher = start;
            match ending.write(fit.input.course, end_code, &mut matcher) {
                Ok(tail) if matcher.position >= matcher.len() => {
                    let lost = lost_bytes(fit, &tail, &matcher);
                    let numbers = wrong_numbers(fit, &tail, &matcher);
                    let has_all_data = start.position <= start.len();
                    self.offer(fit, [findings, &lost, &numbers].concat(), &matcher, has_all_data);
                }
                Err(Stop::RanOut) => self.offer_cut(fit, findings.to_vec(), &matcher),
                _ => {}
            }
        }
    }

    /// Offers a program that goes on well past the end of the file, if its numbers are right.
    fn offer_cut(&mut self, fit: &Fit<'a>, mut findings: Vec<Finding>, end: &Matcher) {
        let file_len = fit.input.case.file.len();
        if !proof::could_prove_anything(end) {
            return;
        }
        let Some(meant) = fit.input.measures(&fit.candidate.tree) else { return };
        // The tree's length is either what a right program has, or what this one wrote.
        let written = Measures { tree_bits: fit.written.tree_bits as u64, ..meant };
        let is_right = |number: &Number| number.agrees_with(&meant) || number.agrees_with(&written);
        if fit.written.numbers.iter().all(is_right) {
            findings.push(Mistake::cut_short(file_len, None));
            self.offer(fit, findings, end, false);
        }
    }

    /// Keeps a program that gives the file, if it is believable and none so far is cheaper.
    fn offer(&mut self, fit: &Fit<'a>, of_body: Vec<Finding>, end: &Matcher, has_all_data: bool) {
        let Fit { input, candidate, .. } = *fit;
        let mut findings = fit.findings.clone();
        findings.extend(candidate.finding.clone());
        findings.extend(of_body);
        let mistakes = Vec::from_iter(findings.iter().map(|finding| finding.mistake));
        let is_copy = input.text != input.case.original;
        let agreement =
            Agreement { end, data_start: fit.matcher.position, has_our_tree: candidate.cost == 0 };
        if mistakes.is_empty() && !is_copy || !proof::is_believable(&mistakes, &agreement) {
            return;
        }
        let loose = mistakes.iter().filter(|&&mistake| proof::is_loose(mistake)).count();
        let cost = EDIT_COST * mistakes.len() as u32
            + LOOSE_COST * loose as u32
            + candidate.cost
            + u32::from(is_copy);
        let is_cut = end.position > end.len() + 16;
        let findings = to_report(fit, findings);
        match &mut self.best {
            Some(best) if best.cost < cost => {}
            Some(best) if best.cost == cost => {
                let mistake = findings[0].mistake;
                let is_known =
                    best.findings[0].mistake == mistake || best.rivals.contains(&mistake);
                // The finding for a lost last byte names this rival itself.
                let is_named = best.findings[0].mistake == Mistake::LastByteNotFlushed
                    && mistake == Mistake::EndCodeMissing;
                if mistakes.len() == 1 && !is_known && !is_named {
                    best.rivals.push(mistake);
                }
            }
            _ => {
                let rivals = Vec::new();
                self.best = Some(Hypothesis {
                    findings,
                    input,
                    candidate,
                    is_cut,
                    has_all_data,
                    rivals,
                    cost,
                });
            }
        }
    }
}

/// The findings of a program that gives the file, as they are shown.
fn to_report(fit: &Fit, mut findings: Vec<Finding>) -> Vec<Finding> {
    // A file that ends early, but not where a buffer would, may have any bug there.
    if findings.len() > 1 && !fit.input.case.file.len().is_multiple_of(SMALLEST_BUFFER) {
        findings.retain(|finding| finding.mistake != Mistake::CutShort);
    }
    // A header and codes that mirror each other are told apart by which has the lighter nodes left.
    for finding in &mut findings {
        if fit.candidate.is_backwards && finding.mistake == Mistake::HeaderRightChildFirst {
            *finding = Mistake::LeftAndRightSwapped.found();
        }
    }
    if findings.is_empty() {
        let bug = "The file is right for a copy of the original with other line endings";
        findings.push(Mistake::OriginalDiffers.found_as(bug));
    }
    findings.sort_by_key(|finding| finding.stage);
    findings
}

/// What the program, which ends at `end`, has written and the file lacks.
fn lost_bytes(fit: &Fit, tail: &Tail, end: &Matcher) -> Vec<Finding> {
    let course = fit.input.course;
    let lost = (end.position - end.len()) / 8;
    let end_bits = fit.candidate.codebook().code(END).bits.len() as u64;
    let finding = match lost {
        0 => {
            let lacks_a_field = |finding: &Finding| finding.mistake == Mistake::FieldMissing;
            let is_padded_twice = tail.padding_bits > 0
                && course.header.contains(&Part::FrontPadding)
                && !fit.findings.iter().any(lacks_a_field);
            let bug = "The padding in front is of the wrong length, so more follows the codes";
            return Vec::from_iter(is_padded_twice.then(|| Mistake::WrongNumber.found_as(bug)));
        }
        1 if course.drops_full_last_byte && tail.padding_bits == 0 => Finding {
            step: "The course's OBitStream, not your code",
            fix: "Nothing in your code; to work around it, write one more bit after the end code",
            ..Mistake::LastByteNotFlushed.found_as(
                "The file lacks its last byte, which the bits fill exactly. The course's own class drops such a byte",
            )
        },
        1 if end_bits > 0 && end_bits + tail.padding_bits == 8 => Finding {
            fix: "That depends on the cause. Likely ones: the bit writer is not flushed; the end code is not written",
            ..Mistake::LastByteNotFlushed.found_as(
                "The last byte is missing, which holds only the end code: it was not flushed, or that code was never written",
            )
        },
        _ if lost as u64 <= 1 + course.trailer_len() => Mistake::LastByteNotFlushed
            .found_as("The last byte was not flushed: the file is right but for that"),
        _ => Mistake::cut_short(fit.input.case.file.len(), Some(lost)),
    };
    vec![finding]
}

/// The numbers that are neither true of what the program wrote, nor of what it should have.
fn wrong_numbers(fit: &Fit, tail: &Tail, end: &Matcher) -> Vec<Finding> {
    let (input, tree) = (fit.input, &fit.candidate.tree);
    let course = input.course;
    let leaves = if course.stores_counts() { input.entries.len() } else { tree.leaves().count() };
    let file_bytes = if course.has_text_codes { input.case.file.len() } else { end.position / 8 };
    let written = Measures {
        length: input.text.len() as u64,
        leaves: leaves as u64,
        tree_bits: fit.written.tree_bits as u64,
        file_bytes: file_bytes as u64,
        padding_bits: tail.padding_bits,
        front_zeros: 0,
    };
    let numbers = fit.written.numbers.iter().chain(&tail.trailer);
    let mut wrong = Vec::from_iter(numbers.filter(|number| !number.agrees_with(&written)));
    // A program with another bug may work a number out from what it should have written.
    if !wrong.is_empty()
        && let Some(meant) = input.measures(tree)
        && (!fit.findings.is_empty() || written.file_bytes != meant.file_bytes)
    {
        wrong.retain(|number| !number.agrees_with(&meant));
    }
    let finding = |&Number { quantity, value, .. }: &Number| {
        let mistake = match quantity {
            Quantity::TreeBits => Mistake::WrongK,
            _ if course.trailer == Some(quantity) => Mistake::WrongBitCount,
            _ => Mistake::WrongNumber,
        };
        let (what, right) = (course.name_of(quantity), written.value_of(quantity));
        mistake.found_as(format!("The file says {value} for {what}, which is {right}"))
    };
    wrong.into_iter().map(finding).collect()
}
