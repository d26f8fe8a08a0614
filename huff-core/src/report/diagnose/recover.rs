//! Working a student's tree out from the data alone, since the original is known.
//!
//! Each symbol's code is guessed where the symbol first occurs. Its later occurrences, and the rule
//! that no code starts another, soon refute a wrong guess.

use super::sketch::Draft;
use super::tape::Tape;
use crate::code::table::bits_of;
use crate::code::tree::{END, Symbol, Tree};
use crate::formats::course::header;
use crate::formats::description::Part;

const MAX_LEN: u32 = 56;
/// How many guesses are made for one start, and how many bits must only confirm them.
const GUESSES: usize = 60_000;
const SPARE_BITS: usize = 32;

/// The complete codes in which the end of the file spells the draft's text.
pub(crate) fn trees(draft: &Draft, file: &[u8]) -> Vec<Tree> {
    let (ours, course) = (&draft.ours, draft.ours.course);
    let end = (8 * file.len()).saturating_sub(8 * course.trailer.iter().count());
    let solve = |start: usize, leeway: u32| {
        let mut tape = Tape::new(file);
        tape.position = start;
        let (codes, fuel) = (vec![None; usize::from(END) + 1], 4 * draft.text.len() + 40 * GUESSES);
        let mut solver =
            Solver { draft, codes, known: Vec::new(), end, leeway, guesses: GUESSES, fuel };
        (solver.solve(0, tape)
            && end
                >= start + solver.known.iter().map(|it| it.1 as usize).sum::<usize>() + SPARE_BITS)
            .then(|| solver.tree())
    };
    if !course.header.iter().any(Part::holds_tree) {
        let parsed = header::read(course, file);
        if parsed.header.is_ok() {
            return Vec::from_iter(
                [1, 2, 4, 8, 16].into_iter().find_map(|leeway| solve(parsed.len, leeway)),
            );
        }
    }
    // Every optimal code takes as many bits as ours, so only the padding is unknown.
    let bits = ours.data_bits as usize + ours.end_code().len();
    (0..=8).filter_map(|padding| solve(end.checked_sub(bits + padding)?, 1)).collect()
}

struct Solver<'a> {
    draft: &'a Draft<'a>,
    /// Each guessed code's value and length: by symbol, and as a list.
    codes: Vec<Option<(u64, u32)>>,
    known: Vec<(u64, u32)>,
    end: usize,
    /// How far a length may be from ours.
    leeway: u32,
    guesses: usize,
    fuel: usize,
}

impl Solver<'_> {
    fn symbol(&self, at: usize) -> Option<Symbol> {
        let (text, has_end) = (&self.draft.text, self.draft.ours.course.end_weight.is_some());
        text.get(at).map(|&byte| byte.into()).or((has_end && at == text.len()).then_some(END))
    }

    /// Whether the symbols from `at` on can be spelt from where `tape` stands.
    fn solve(&mut self, mut at: usize, mut tape: Tape) -> bool {
        let symbol = loop {
            let Some(symbol) = self.symbol(at) else {
                let space: u64 = self.known.iter().map(|code| 1 << (MAX_LEN - code.1)).sum();
                let padding = self.end.checked_sub(tape.position).filter(|&it| it <= 8);
                return space == 1 << MAX_LEN
                    && padding.is_some_and(|it| tape.peek(it as u32) == 0);
            };
            let Some((value, len)) = self.codes[usize::from(symbol)] else { break symbol };
            if self.fuel == 0 || tape.expect(value, len).is_err() {
                return false;
            }
            (at, self.fuel) = (at + 1, self.fuel - 1);
        };

        let ours = self.draft.ours.table.code(symbol).map_or(1, |code| code.len() as u32);
        let nearest_first = (0..=2 * self.leeway).map(|nth| {
            if nth % 2 == 0 { ours + nth / 2 } else { ours.saturating_sub(nth.div_ceil(2)) }
        });
        for len in nearest_first.filter(|len| (1..=MAX_LEN).contains(len)) {
            let value = tape.peek(len);
            let clashes = |&(other, other_len): &(u64, u32)| {
                let shared = len.min(other_len);
                value >> (len - shared) == other >> (other_len - shared)
            };
            if self.guesses == 0
                || tape.position + len as usize > self.end
                || self.known.iter().any(clashes)
            {
                continue;
            }
            self.guesses -= 1;
            self.codes[usize::from(symbol)] = Some((value, len));
            self.known.push((value, len));
            if self.solve(at, tape) {
                return true;
            }
            self.codes[usize::from(symbol)] = None;
            self.known.pop();
        }
        false
    }

    fn tree(&self) -> Tree {
        let mut tree = Tree::default();
        for (symbol, &code) in (0..).zip(&self.codes) {
            if let Some((value, len)) = code {
                tree.insert(symbol, &Vec::from_iter(bits_of(value, len)))
                    .expect("no guess clashed");
            }
        }
        tree
    }
}
