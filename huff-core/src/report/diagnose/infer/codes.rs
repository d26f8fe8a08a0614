//! Which table links the text and the data? `other_tree` and `other_codes`, for an encoder.

use super::Inference;
use super::code_bugs::CodeBug;
use super::data::{Data, Finish};
use super::read_off::Length;
use super::tree::{self, code_rows, pruned};
use crate::code::table::spell;
use crate::code::tree::{END, Symbol, Tree};
use crate::report::diagnose::candidates::Candidate;
use crate::report::diagnose::codebook::{Code, Codebook};
use crate::report::diagnose::evidence::{Evidence, EvidenceKind};
use crate::report::diagnose::mistake::{Mistake, Stage};
use crate::report::diagnose::solver::Demand;
use crate::report::diagnose::variants::{self, Origin};
use crate::text::counted;
use std::borrow::Cow;

/// A whole codebook is made only if the codes of this many bytes agree.
const FIRST_BYTES: usize = 6;

/// The codes of a tree, perhaps with a bug, which the data follows.
struct Followed<'a> {
    candidate: &'a Candidate,
    bug: Option<CodeBug>,
    codebook: Cow<'a, Codebook>,
    finish: Finish,
}

impl<'a> Data<'a> {
    /// The data follows one of the `right` trees.
    pub(super) fn in_right_codes(&self, right: &[&'a Candidate]) -> Option<Inference<'a>> {
        let follows =
            |&candidate: &&'a Candidate| Some((candidate, self.follow(candidate.codebook())?));
        let (candidate, finish) =
            right.iter().filter_map(follows).min_by_key(|&(_, finish)| finish != Finish::Right)?;
        let mut inference = Inference::at(Stage::Ending);
        inference.candidate = Some(candidate);
        inference.right = match finish {
            Finish::Right => vec![Stage::Data, Stage::Ending],
            Finish::Cut { symbol_count } if symbol_count < self.input.text.len() => Vec::new(),
            _ => vec![Stage::Data],
        };
        self.note_finish(finish, candidate.codebook(), &mut inference);
        // A few bits after a header prove no codes, but then the header must prove itself.
        let is_proven = self.proves(finish)
            || self.header_proof >= 32 && !matches!(finish, Finish::Other { .. });
        is_proven.then_some(inference)
    }

    /// The data follows another tree that programs build, or a tree whose codes have a known bug.
    pub(super) fn in_known_codes(&self, right: &[&'a Candidate]) -> Option<Inference<'a>> {
        if !self.proves(Finish::Right) {
            return None;
        }
        let variants = Vec::from_iter(self.input.variants());
        let bugs = CodeBug::ALL.map(Some);
        // The fewer changes, the earlier.
        let rounds: [(&[&Candidate], &[Option<CodeBug>]); 3] =
            [(&variants, &[None]), (right, &bugs), (&variants, &bugs)];
        let mut with_wrong_ending = None;
        for (candidates, bugs) in rounds {
            let mut all = Vec::new();
            for &candidate in candidates {
                all.extend(bugs.iter().filter_map(|&bug| self.follow_with(candidate, bug)));
            }
            if all.iter().any(|followed| followed.finish == Finish::Right) {
                all.retain(|followed| followed.finish == Finish::Right);
                return self.explain(right, &all);
            }
            with_wrong_ending = with_wrong_ending.or_else(|| self.explain(right, &all));
        }
        with_wrong_ending
    }

    fn follow_with(&self, candidate: &'a Candidate, bug: Option<CodeBug>) -> Option<Followed<'a>> {
        let codebook = match bug {
            Some(bug) => Cow::Owned(self.codebook_with(candidate, bug)?),
            None => Cow::Borrowed(candidate.codebook()),
        };
        let finish = self.follow(&codebook).filter(|&finish| self.proves(finish))?;
        let has_two_mistakes = bug.is_some() && !candidate.is_right;
        (!has_two_mistakes || self.is_varied_up_to(self.bits().len())).then_some(Followed {
            candidate,
            bug,
            codebook,
            finish,
        })
    }

    /// `None` if even the first few codes are not the file's.
    fn codebook_with(&self, candidate: &Candidate, bug: CodeBug) -> Option<Codebook> {
        let spoilt = |symbol: Symbol, code: &Code| bug.apply(&candidate.tree, symbol, &code.bits);
        let of_byte = |byte: u8| spoilt(byte.into(), candidate.codebook().code(byte));
        let mut matcher = self.bits();
        for &byte in self.input.text.iter().take(FIRST_BYTES) {
            matcher.expect_bits(&of_byte(byte)).ok()?;
        }
        let mut codebook = Codebook::default();
        for (byte, _) in self.input.ours.histogram.occurring() {
            codebook.set(byte.into(), of_byte(byte));
        }
        for end_code in candidate.codebook().end_codes().filter(|code| !code.bits.is_empty()) {
            codebook.set(END, spoilt(END, end_code));
        }
        Some(codebook)
    }

    /// Reports the first of `all`, and as a cause only what the others have too.
    fn explain(&self, right: &[&'a Candidate], all: &[Followed<'a>]) -> Option<Inference<'a>> {
        let first = all.first()?;
        let (ours, right_tree) = (&self.input.ours, &right[0].tree);
        let is_other_tree = |followed: &Followed| {
            !right.iter().any(|&right| std::ptr::eq(right, followed.candidate))
                && !followed.bug.is_some_and(CodeBug::hides_the_tree)
        };
        let is_shown = self.symbols_shown(first.finish);
        let mut inference = Inference::at(Stage::Data);
        if is_other_tree(first) {
            let found = pruned(&first.candidate.tree, &is_shown);
            // A bug that loses bits may hide which of several trees it is.
            let is_sure = all
                .iter()
                .all(|other| pruned(&other.candidate.tree, &is_shown).codes() == found.codes());
            if is_sure || first.bug.is_none() {
                inference.evidence.push(tree::evidence(ours, right_tree, &found, self.lead())?);
                let causes = all.iter().map(|followed| followed.candidate.finding.clone());
                inference.name_shared_cause(causes.collect());
            }
        }
        if first.bug.is_some() {
            let base =
                if inference.evidence.is_empty() { right_tree } else { &first.candidate.tree };
            inference.evidence.push(self.other_codes(base, &first.codebook, &is_shown)?);
            // A header and codes that mirror each other are told apart by which has the lighter nodes left.
            let cause = |followed: &Followed| match followed.bug? {
                CodeBug::Flipped if self.input.stores_tree() && followed.candidate.is_backwards => {
                    Some(Mistake::HeaderRightChildFirst.found())
                }
                bug => Some(bug.finding()),
            };
            let causes = all.iter().map(cause);
            inference.name_shared_cause(causes.collect());
        }
        if !first.bug.is_some_and(CodeBug::hides_the_tree) {
            inference.tree = Some(first.candidate.tree.clone());
        }
        self.note_finish(first.finish, &first.codebook, &mut inference);
        Some(inference)
    }

    /// Each symbol always gets the same bits, whose number follows from its code in some plain way.
    pub(super) fn in_any_codes(&self, right: &[&'a Candidate]) -> Option<Inference<'a>> {
        let read_with = |candidate: &Candidate, lengths: &[Length]| {
            let len_of =
                |length: Length, symbol| length.of(&candidate.codebook().code(symbol).bits);
            lengths.iter().find_map(|&length| self.read_off(&|symbol| len_of(length, symbol)))
        };
        let all_lengths = Length::all();
        let (codebook, finish) = (right
            .iter()
            .find_map(|candidate| read_with(candidate, &all_lengths)))
        .or_else(|| {
            self.input.variants().iter().find_map(|variant| read_with(variant, &Length::COMMON))
        })?;
        let is_shown = self.symbols_shown(finish);
        let mut tree = Tree::default();
        let mut shown = (0..=END).filter(|&symbol| is_shown(symbol));
        let is_prefix_code =
            shown.all(|symbol| tree.insert(symbol, &codebook.code(symbol).bits).is_ok());
        let mut inference = Inference::at(Stage::Data);
        // Codes of one width are a prefix code too, but no tree of the program's.
        if is_prefix_code && tree.nodes.len() <= 2 * self.input.ours.leaves.len() {
            inference = self.with_tree(right, &tree, &tree)?;
        } else {
            inference.evidence.push(self.other_codes(&right[0].tree, &codebook, &is_shown)?);
        }
        self.note_finish(finish, &codebook, &mut inference);
        Some(inference)
    }

    /// Some prefix code, which no known program builds, spells the text.
    pub(super) fn in_any_tree(&self, right: &[&'a Candidate]) -> Option<Inference<'a>> {
        let puzzle = self.input.puzzle(self.start);
        let attempts = [Demand::Complete, Demand::Fills, Demand::Agrees].into_iter();
        let solution = attempts
            .flat_map(|demand| [1, 2, 4, 12].map(|leeway| (demand, leeway)))
            .find_map(|(demand, leeway)| puzzle.solve(demand, leeway))?;
        let mut inference = self.with_tree(right, &solution.tree, &solution.sure)?;
        let codebook = Codebook::of(&solution.tree);
        let text = &self.input.text;
        if solution.symbol_count < text.len() + usize::from(puzzle.has_end) {
            // The codes of the symbols that never came are unknown, and so is what they would take.
            let words = format!(
                "The file stops after the codes of {}",
                counted(solution.symbol_count, "byte")
            );
            inference.evidence.push(Evidence::new(EvidenceKind::MissingBits, words));
        } else {
            self.note_finish(self.follow(&codebook)?, &codebook, &mut inference);
        }
        Some(inference)
    }

    /// Some prefix code spells the start of the text.
    pub(super) fn starts_in_any_tree(&self, right: &Tree) -> Option<Inference<'a>> {
        let solution = self.input.puzzle(self.start).solve(Demand::Starts, 2)?;
        let evidence = tree::evidence_of_start(
            &self.input.ours,
            right,
            &solution.sure,
            self.lead(),
            solution.symbol_count,
        )?;
        Some(Inference { evidence: vec![evidence], ..Inference::at(Stage::Data) })
    }

    /// The data follows `tree`, of which the part `sure` is beyond doubt.
    fn with_tree(
        &self,
        right: &[&'a Candidate],
        tree: &Tree,
        sure: &Tree,
    ) -> Option<Inference<'a>> {
        let ours = &self.input.ours;
        let mut inference = Inference::at(Stage::Data);
        inference.evidence.push(tree::evidence(ours, &right[0].tree, sure, self.lead())?);
        if !self.input.stores_tree() {
            inference.findings.extend(variants::cause(ours, tree, Origin::Unknown));
        }
        inference.tree =
            Some(tree.clone()).filter(|tree| variants::cost(ours, &tree.codes()).is_some());
        Some(inference)
    }

    fn lead(&self) -> &'static str {
        if self.input.stores_tree() {
            "The data is the original in the codes of another tree than the header's"
        } else {
            "The data is the original in the codes of another tree than the course's"
        }
    }

    /// Which symbols have their whole code in the file.
    fn symbols_shown(&self, finish: Finish) -> impl Fn(Symbol) -> bool + use<> {
        let text = &self.input.text;
        let len = if let Finish::Cut { symbol_count } = finish { symbol_count } else { text.len() };
        let mut is_shown = [false; END as usize + 1];
        text[..len].iter().for_each(|&byte| is_shown[usize::from(byte)] = true);
        is_shown[usize::from(END)] =
            finish == Finish::Right && self.input.course.end_weight.is_some();
        move |symbol| is_shown[usize::from(symbol)]
    }

    fn other_codes(
        &self,
        right: &Tree,
        codebook: &Codebook,
        is_shown: &dyn Fn(Symbol) -> bool,
    ) -> Option<Evidence> {
        let shown = Vec::from_iter((0..=END).filter(|&symbol| is_shown(symbol)));
        let table = right.codes();
        let rows = code_rows(
            &table,
            shown.iter().map(|&symbol| (symbol, &codebook.code(symbol).bits[..])),
        );
        let mut text = format!(
            "Each symbol is always written with the same bits, but for {} of the {} seen those are not its code",
            rows.len(),
            shown.len()
        );
        let is_in_characters = |&symbol: &Symbol| {
            let digits = spell(table.code(symbol).unwrap_or_default());
            codebook.code(symbol).bits == self.input.course.bytes(digits.as_bytes())
        };
        if shown.iter().all(is_in_characters) {
            text += ". Each bit of a code is written as a whole byte, the character 0 or 1";
        }
        (!rows.is_empty()).then(|| Evidence::new(EvidenceKind::OtherCodes, text).with_rows(rows))
    }
}
