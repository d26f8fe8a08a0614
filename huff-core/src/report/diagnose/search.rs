//! Trying the edits, one and two at a time, and keeping the cheapest account that gives the file.

use super::body::{Ending, Loop, Tail};
use super::case::Case;
use super::handling::with_line_endings;
use super::header::{self, Edit, HeaderWriter, Written};
use super::mistake::{Finding, Mistake};
use super::sketch::{Draft, Sketch};
use super::tape::{Step, Stop, Tape};
use super::words::CodeBug;
use super::{proof, recover};
use crate::code::tree::END;
use crate::formats::course::header::Measures;
use crate::formats::description::{Description, Part, Quantity};
use std::cell::{Cell, RefCell};
use std::collections::HashMap;

const EDIT_COST: u32 = 10;
/// What an edit costs on top if it leaves bits free, and so fits more files.
const LOOSE_COST: u32 = 3;
/// An account that costs no more than this cannot be bettered by another tree.
const PLAIN: u32 = EDIT_COST + 2;
/// No account with one mistake costs more.
const ONE_MISTAKE: u32 = 2 * EDIT_COST - 1;
/// How many symbols may be compared in all, which bounds the time on any input.
const FUEL: usize = 250_000_000;
/// Runs that agree for longer than this are remembered.
const LONG_RUN: usize = 256;

/// A program that writes the file.
#[derive(Clone)]
pub(crate) struct Account {
    pub findings: Vec<Finding>,
    pub draft: usize,
    pub sketch: usize,
    /// Whether the program would go on well past the end of the file.
    pub is_cut: bool,
    cost: u32,
    /// Mistakes that would give the same file.
    pub rivals: Vec<Mistake>,
}

/// An account whose header agrees with the file.
#[derive(Clone)]
struct Opening<'a> {
    draft: usize,
    sketch: usize,
    findings: Vec<Finding>,
    written: Written,
    tape: Tape<'a>,
}

/// The edits to the data and the ending. The first is an index into [`CodeBug::ALL`].
type Body = (usize, Loop, Ending);
/// A draft, a sketch, the bit at which the data starts, a code's bug and a loop.
type Run = (usize, usize, usize, usize, Loop);

pub(crate) struct Search<'a> {
    pub case: &'a Case<'a>,
    pub course: &'a Description,
    /// The original first, then its copies with other line endings.
    pub drafts: Vec<Draft<'a>>,
    edits: Vec<Edit>,
    best: RefCell<Option<Account>>,
    long_runs: RefCell<HashMap<Run, (usize, Step, usize)>>,
    fuel: Cell<usize>,
}

impl<'a> Search<'a> {
    /// `None` for the native format.
    pub(crate) fn new(case: &'a Case<'a>) -> Option<Self> {
        let course = case.codec.description()?;
        let (best, long_runs) = Default::default();
        Some(Self {
            case,
            course,
            drafts: Vec::new(),
            edits: header::edits(course),
            best,
            long_runs,
            fuel: Cell::new(FUEL),
        })
    }

    pub(crate) fn with_one_edit(&mut self) -> Option<Account> {
        let case = self.case;
        let copies = [&b"\n"[..], b"\r\n"].map(|ending| with_line_endings(case.original, ending));
        for text in [case.original.to_vec()].into_iter().chain(copies) {
            if self.drafts.iter().all(|draft| draft.text != text) {
                self.drafts.push(Draft::new(case.codec, self.course, text, &case.bits));
            }
        }
        self.try_all(1);
        self.conclude(PLAIN).or_else(|| {
            self.drafts.iter_mut().for_each(|draft| draft.add_other_queues(case.codec));
            self.try_all(1);
            self.conclude(ONE_MISTAKE)
        })
    }

    /// Also tries the trees that the data itself spells.
    pub(crate) fn with_two_edits(&mut self) -> Option<Account> {
        for draft in &mut self.drafts {
            recover::trees(draft, &self.case.bits)
                .into_iter()
                .for_each(|tree| draft.add_found(tree));
        }
        self.try_all(2);
        self.conclude(u32::MAX)
    }

    fn conclude(&self, most: u32) -> Option<Account> {
        self.best.borrow().clone().filter(|account| account.cost <= most)
    }

    /// Tries every program with up to `most` edits.
    fn try_all(&self, most: usize) {
        self.try_header(&[], most);
        for (index, first) in self.edits.iter().enumerate() {
            self.try_header(&[first], most - 1);
            for second in
                self.edits[..index].iter().filter(|second| most > 1 && second.slot != first.slot)
            {
                self.try_header(&[second, first], 0);
            }
        }
    }

    /// Tries these edits to the header with every tree, and with up to `spare` more to the rest.
    fn try_header(&self, edits: &[&Edit], spare: usize) {
        let mut writer = HeaderWriter::new(self.course);
        edits.iter().for_each(|edit| (edit.apply)(&mut writer));
        if !writer.walks_tree() && edits.iter().any(|edit| edit.is_of_tree) {
            return;
        }
        for (draft, it) in self.drafts.iter().enumerate() {
            let mut start = Tape::new(&self.case.bits);
            if writer.copies_input {
                if it.text.is_empty() || !self.case.file.starts_with(&it.text) {
                    continue;
                }
                start.position = 8 * it.text.len();
            }
            for (sketch, it) in it.sketches.iter().enumerate() {
                let (mut tape, mut written) = (start, Written::default());
                let step = writer.write(it, &mut tape, &mut written);
                if step == Err(Stop::Differs) {
                    continue;
                }
                let findings = Vec::from_iter(
                    edits.iter().map(|edit| edit.finding.clone()).chain(it.finding.clone()),
                );
                let spare = spare.saturating_sub(it.finding.iter().count());
                let opening = Opening { draft, sketch, findings, written, tape };
                match step {
                    _ if opening.findings.len() > 2 => {}
                    Ok(()) => self.bodies(spare).for_each(|body| self.try_body(&opening, body)),
                    Err(_) => self.offer(&opening, vec![self.cut_short(None)], &tape),
                }
            }
        }
    }

    /// The data and the ending with up to `most` edits.
    fn bodies(&self, most: usize) -> impl Iterator<Item = Body> {
        let loops =
            [vec![Loop::Right], if most > 0 { Loop::edits(self.course) } else { Vec::new() }]
                .concat();
        let endings =
            [vec![Ending::Right], if most > 0 { Ending::edits(self.course) } else { Vec::new() }]
                .concat();
        let mut all = Vec::new();
        for code in 0..if most > 0 { CodeBug::ALL.len() } else { 1 } {
            for (nth_loop, &data) in loops.iter().enumerate() {
                let edits = usize::from(code > 0) + usize::from(nth_loop > 0);
                let allowed = if edits < most { endings.len() } else { usize::from(edits == most) };
                all.extend(endings[..allowed].iter().map(|&ending| (code, data, ending)));
            }
        }
        all.into_iter()
    }

    /// Holds the data against the file from where `tape` stands.
    pub(crate) fn write_data(
        &self,
        (draft, sketch): (usize, usize),
        code: usize,
        data: Loop,
        tape: &mut Tape,
    ) -> (usize, Step) {
        let key = (draft, sketch, tape.position, code, data.base());
        if let Some(&(done, step, position)) = self.long_runs.borrow().get(&key) {
            tape.position = position;
            return (done, step);
        }
        if self.fuel.get() == 0 {
            return (0, Err(Stop::Differs));
        }
        let draft = &self.drafts[draft];
        let (done, step) = data.write(&draft.text, draft.sketches[sketch].words(code), tape);
        if done > LONG_RUN {
            self.fuel.set(self.fuel.get().saturating_sub(done));
            self.long_runs.borrow_mut().insert(key, (done, step, tape.position));
        }
        (done, step)
    }

    fn try_body(&self, opening: &Opening, (code, data, ending): Body) {
        let (draft, mut tape) = (&self.drafts[opening.draft], opening.tape);
        let (text, words) = (&draft.text, draft.sketches[opening.sketch].words(code));
        let progress = self.write_data((opening.draft, opening.sketch), code, data, &mut tape);
        if data == Loop::AllTwice && 2 * tape.position > tape.len() + opening.tape.position + 64 {
            return;
        }
        let findings = || {
            Vec::from_iter(
                [CodeBug::ALL[code].finding(), data.finding(), ending.finding()]
                    .into_iter()
                    .flatten(),
            )
        };
        for (tape, step) in data.ways_to_go_on(text, words, progress, tape) {
            if step.is_err() {
                let tape = tape.run_out();
                return self.offer(
                    opening,
                    [findings(), vec![self.cut_short(None)]].concat(),
                    &tape,
                );
            }
            let without_end =
                (data.may_lack_end() && ending == Ending::Right).then_some(Ending::NoEndCode);
            for (ending, end_code) in [ending]
                .into_iter()
                .chain(without_end)
                .flat_map(|it| words.ends.iter().map(move |code| (it, code)))
            {
                let mut tape = tape;
                let rest = match ending.write(self.course, end_code, &mut tape) {
                    Ok(tail) if tape.position >= tape.len() => {
                        self.check_tail(opening, &tail, &tape)
                    }
                    Err(Stop::RanOut) => vec![self.cut_short(None)],
                    _ => continue,
                };
                self.offer(opening, [findings(), rest].concat(), &tape);
            }
        }
    }

    /// What is still wrong once a program has written all the file: lost bytes, and wrong numbers.
    fn check_tail(&self, opening: &Opening, tail: &Tail, tape: &Tape) -> Vec<Finding> {
        let (course, draft) = (self.course, &self.drafts[opening.draft]);
        let sketch: &Sketch = &draft.sketches[opening.sketch];
        let mut findings = Vec::new();
        let lost = (tape.position - tape.len()) / 8;
        let end_bits = sketch.words(0).by_symbol[usize::from(END)].len() as u64;
        let holds_only_the_end = lost == 1 && end_bits > 0 && end_bits + tail.padding_bits == 8;
        match lost {
            0 => {}
            1 if course.drops_full_last_byte && tail.padding_bits == 0 => findings.push(Finding {
                step: "The course's OBitStream, not your code",
                fix: "Nothing in your code; to work around it, write one more bit after the end code",
                ..Mistake::LastByteNotFlushed.found_as(
                    "The file lacks its last byte, which the bits fill exactly. The course's own class drops such a byte",
                )
            }),
            _ if lost <= 1 + course.trailer.iter().count() => {
                findings.push(Mistake::LastByteNotFlushed.found_as(if holds_only_the_end {
                    "The last byte is missing, which holds only the end code: it was not flushed, or that code was never written"
                } else {
                    "The last byte was not flushed: the file is right but for that"
                }))
            }
            _ => findings.push(self.cut_short(Some(lost))),
        }
        if lost == 0
            && tail.padding_bits > 0
            && course.header.contains(&Part::FrontPadding)
            && opening.findings.iter().all(|it| it.mistake != Mistake::FieldMissing)
        {
            findings.push(Mistake::WrongNumber.found_as(
                "The padding in front is of the wrong length, so more follows the codes",
            ));
        }

        // A program with another bug may work a number out from what it wrote, or from what it should have.
        let leaves = sketch.measures.leaves;
        let length = draft.text.len() as u64;
        let file_bytes =
            if course.has_text_codes { self.case.file.len() } else { tape.position / 8 } as u64;
        let written = Measures {
            length,
            leaves,
            tree_bits: opening.written.tree_bits as u64,
            file_bytes,
            padding_bits: tail.padding_bits,
            front_zeros: 0,
        };
        let ours = draft.measures.unwrap_or(written);
        let meant = Measures { leaves, tree_bits: sketch.measures.tree_bits, ..ours };
        let trailer =
            course.trailer.zip(tail.trailer).map(|(quantity, value)| (quantity, value, 8));
        for &(quantity, value, width) in opening.written.numbers.iter().chain(&trailer) {
            let is_value =
                |it: &Measures| it.value_of(quantity) & u64::MAX >> (64 - width) == value;
            let has_other_bug =
                !opening.findings.is_empty() || written.file_bytes != meant.file_bytes;
            if matches!(quantity, Quantity::Ignored(_))
                || is_value(&written)
                || has_other_bug && is_value(&meant)
            {
                continue;
            }
            let mistake = match quantity {
                Quantity::TreeBits => Mistake::WrongK,
                _ if course.trailer == Some(quantity) => Mistake::WrongBitCount,
                _ => Mistake::WrongNumber,
            };
            let (what, right) = (quantity.words(), written.value_of(quantity));
            findings.push(
                mistake.found_as(format!("The file says {value} for {what}, which is {right}")),
            );
        }
        findings
    }

    fn cut_short(&self, lost: Option<usize>) -> Finding {
        let more = lost.map_or("more".to_owned(), |lost| format!("{lost} more"));
        Mistake::CutShort.found_as(format!(
            "The file is cut short: it stops after {} bytes, and {more} should follow",
            self.case.file.len()
        ))
    }

    /// Keeps an account that gives the file, if it is believable and none so far is cheaper.
    fn offer(&self, opening: &Opening, more: Vec<Finding>, tape: &Tape) {
        let mut findings = [opening.findings.clone(), more].concat();
        let names = Vec::from_iter(findings.iter().map(|it| it.mistake));
        let count = names.len();
        if count == 0 && opening.draft == 0
            || !proof::is_believable(&names, opening.tape.position, tape)
        {
            return;
        }
        let sketch = &self.drafts[opening.draft].sketches[opening.sketch];
        let loose = names.iter().filter(|&&it| proof::is_loose(it)).count() as u32;
        let cost = EDIT_COST * count as u32
            + LOOSE_COST * loose
            + sketch.cost
            + u32::from(opening.draft > 0);
        // A file that a buffer cut has a round size. Another that ends early may have any bug there.
        if count > 1 && !self.case.file.len().is_multiple_of(512) {
            findings.retain(|it| it.mistake != Mistake::CutShort);
        }
        // A header and codes that mirror each other are told apart by which has the lighter nodes left.
        for finding in findings.iter_mut().filter(|_| sketch.is_backwards) {
            match finding.mistake {
                Mistake::HeaderRightChildFirst => *finding = Mistake::LeftAndRightSwapped.found(),
                Mistake::LeftAndRightSwapped if self.course.header.contains(&Part::Tree) => {
                    *finding = Mistake::HeaderRightChildFirst.found()
                }
                _ => {}
            }
        }
        if count == 0 {
            findings.push(
                Mistake::OriginalDiffers.found_as(
                    "The file is right for a copy of the original with other line endings",
                ),
            );
        }
        findings.sort_by_key(|finding| finding.stage);
        let mut best = self.best.borrow_mut();
        match &mut *best {
            Some(best)
                if best.cost == cost
                    && count == 1
                    && best.findings[0].mistake != findings[0].mistake =>
            {
                if !best.rivals.contains(&findings[0].mistake) {
                    best.rivals.push(findings[0].mistake);
                }
            }
            Some(best) if best.cost <= cost => {}
            _ => {
                *best = Some(Account {
                    findings,
                    draft: opening.draft,
                    sketch: opening.sketch,
                    is_cut: tape.position > tape.len() + 16,
                    cost,
                    rivals: Vec::new(),
                })
            }
        }
    }
}
