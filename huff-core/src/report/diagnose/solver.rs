//! Working out the prefix code that links a text and some bits.
//!
//! Each symbol's code is guessed where the symbol first occurs. Its later occurrences, and the rule
//! that no code starts another, soon refute a wrong guess. So does the length of the bits, if the
//! guess leaves the other symbols too little room.

use super::matcher::Matcher;
use crate::bits::fast::WORD_BUDGET;
use crate::code::histogram::Histogram;
use crate::code::table::{CodeTable, bits_of};
use crate::code::tree::{END, Node, Symbol, Tree};

/// This bounds the time. A code that is near the right one is found within a few hundred guesses.
const MAX_GUESSES: usize = 10_000;
/// One that is far from it takes more, which only a complete code is worth.
const MAX_GUESSES_IF_COMPLETE: usize = 60_000;
/// A short text may fit several codes. What so many of them agree on is taken as sure.
const MAX_SOLUTIONS: usize = 16;
/// How many more bits a code must explain than it takes to write that code down.
const SPARE_BITS: f64 = 24.0;

pub(crate) struct Puzzle<'a> {
    pub text: &'a [u8],
    /// Whether the end symbol follows the text.
    pub has_end: bool,
    pub bits: Matcher<'a>,
    /// The right code. Lengths near its own are tried first.
    pub guide: &'a CodeTable,
}

/// What is asked of a code, the strictest first.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Demand {
    /// Only padding follows the text, and every branch of the tree has a leaf.
    Complete,
    /// Only padding follows the text.
    Fills,
    /// The text or the bits may run out first.
    Agrees,
    /// It spells more of the text's start than any other code, and then something else goes wrong.
    Starts,
}

pub(crate) struct Solution {
    pub tree: Tree,
    /// That tree with only the leaves that all solutions share.
    pub sure: Tree,
    /// How many symbols it spells before the bits run out.
    pub symbol_count: usize,
}

impl Puzzle<'_> {
    /// Finds a code whose lengths are within `leeway` of the guide's.
    pub(crate) fn solve(&self, demand: Demand, leeway: u32) -> Option<Solution> {
        let histogram = Histogram::of(self.text);
        let counts = Vec::from_iter(
            histogram.0.into_iter().chain([self.has_end.into()]).map(|count| count as f64),
        );
        let room = Room::new(&counts, self.bits.len().checked_sub(self.bits.position)?);
        let guesses =
            if demand == Demand::Complete { MAX_GUESSES_IF_COMPLETE } else { MAX_GUESSES };
        let mut solver = Solver {
            counts,
            puzzle: self,
            demand,
            leeway,
            by_symbol: vec![None; usize::from(END) + 1],
            guesses: Vec::new(),
            guesses_left: guesses,
            steps_left: 4 * self.text.len() + 40 * guesses,
            solutions: Vec::new(),
            symbol_count: 0,
        };
        solver.go_on(0, self.bits, room);
        let (first, others) = solver.solutions.split_first()?;
        // The last few guesses before something goes wrong may only fit by chance.
        let start = &self.text[..solver.symbol_count.min(self.text.len())];
        let is_repeated = |symbol: Symbol| {
            start.iter().filter(|&&byte| Symbol::from(byte) == symbol).nth(1).is_some()
        };
        let is_shared = |guess: &&Guess| {
            others.iter().all(|other| other.contains(guess))
                && (demand != Demand::Starts || is_repeated(guess.symbol))
        };
        Some(Solution {
            tree: tree_of(first.iter()),
            sure: tree_of(first.iter().filter(is_shared)),
            symbol_count: solver.symbol_count,
        })
    }

    fn symbol(&self, index: usize) -> Option<Symbol> {
        let end = (self.has_end && index == self.text.len()).then_some(END);
        self.text.get(index).map(|&byte| byte.into()).or(end)
    }
}

#[derive(Clone, Copy, PartialEq)]
struct Guess {
    symbol: Symbol,
    value: u64,
    len: u32,
}

impl Guess {
    fn clashes_with(&self, other: &Self) -> bool {
        let shared = self.len.min(other.len);
        self.value >> (self.len - shared) == other.value >> (other.len - shared)
    }
}

fn tree_of<'a>(guesses: impl Iterator<Item = &'a Guess>) -> Tree {
    let mut tree = Tree::default();
    for guess in guesses {
        let code = Vec::from_iter(bits_of(guess.value, guess.len));
        tree.insert(guess.symbol, &code).expect("no guess clashed");
    }
    tree
}

/// What is left for the symbols that have no code yet.
#[derive(Clone, Copy)]
struct Room {
    bits: f64,
    /// The share of all bit strings that start with no code so far.
    free_share: f64,
    /// The sum of those symbols' counts, and that of each count times its logarithm.
    total: f64,
    weighted_logs: f64,
}

impl Room {
    fn new(counts: &[f64], bits: usize) -> Self {
        let weighted_logs = counts.iter().map(|&count| count * count.max(1.0).log2()).sum();
        Self { bits: bits as f64, free_share: 1.0, total: counts.iter().sum(), weighted_logs }
    }

    /// Once a symbol that occurs `count` times has a code of `len` bits.
    fn after(self, count: f64, len: u32) -> Self {
        Self {
            bits: self.bits - count * f64::from(len),
            free_share: self.free_share - 1.0 / (1u64 << len) as f64,
            total: self.total - count,
            weighted_logs: self.weighted_logs - count * count.max(1.0).log2(),
        }
    }

    /// No code takes fewer bits than the entropy. One bit is allowed for rounding.
    fn is_enough(self) -> bool {
        let least = self.total * (self.total / self.free_share).log2() - self.weighted_logs;
        self.bits + 1.0 >= if self.total > 0.0 { least } else { 0.0 }
    }
}

struct Solver<'a> {
    puzzle: &'a Puzzle<'a>,
    /// By symbol.
    counts: Vec<f64>,
    demand: Demand,
    leeway: u32,
    /// The guesses so far: by symbol, and as a list.
    by_symbol: Vec<Option<Guess>>,
    guesses: Vec<Guess>,
    guesses_left: usize,
    steps_left: usize,
    solutions: Vec<Vec<Guess>>,
    /// That of the first solution.
    symbol_count: usize,
}

impl Solver<'_> {
    /// Spells the symbols from `index` on, with a guess for each new one.
    fn go_on(&mut self, mut index: usize, mut bits: Matcher, room: Room) {
        let symbol = loop {
            let Some(symbol) = self.puzzle.symbol(index) else {
                return self.finish(index, bits);
            };
            let Some(guess) = self.by_symbol[usize::from(symbol)] else { break symbol };
            let before = bits;
            if self.steps_left == 0 || bits.expect(guess.value, guess.len).is_err() {
                if self.demand == Demand::Starts && index >= self.symbol_count {
                    self.keep(index, before);
                }
                return;
            }
            if bits.position > bits.len() {
                return self.run_out(index, before);
            }
            index += 1;
            self.steps_left -= 1;
        };

        let usual_len = self.puzzle.guide.code(symbol).map_or(1, |code| code.len() as u32);
        if bits.position + usual_len as usize > bits.len() {
            self.run_out(index, bits);
        }
        let further =
            (1..=self.leeway).flat_map(|by| [usual_len.saturating_sub(by), usual_len + by]);
        for len in [usual_len].into_iter().chain(further) {
            let fits =
                (1..=WORD_BUDGET).contains(&len) && bits.position + len as usize <= bits.len();
            if !fits || self.guesses_left == 0 || self.solutions.len() == MAX_SOLUTIONS {
                continue;
            }
            let guess = Guess { symbol, value: bits.peek(len), len };
            if self.guesses.iter().any(|other| guess.clashes_with(other)) {
                continue;
            }
            let room = room.after(self.counts[usize::from(symbol)], len);
            if matches!(self.demand, Demand::Complete | Demand::Fills) && !room.is_enough() {
                continue;
            }
            self.guesses_left -= 1;
            self.by_symbol[usize::from(symbol)] = Some(guess);
            self.guesses.push(guess);
            self.go_on(index, bits, room);
            self.by_symbol[usize::from(symbol)] = None;
            self.guesses.pop();
        }
    }

    /// The text has run out.
    fn finish(&mut self, symbol_count: usize, bits: Matcher) {
        // Some formats write a whole byte of padding.
        let is_filled = bits.len() - bits.position <= 8 && bits.peek(8) == 0;
        let share = |guess: &Guess| 1u64 << (WORD_BUDGET - guess.len);
        let is_met = match self.demand {
            Demand::Complete => {
                is_filled && self.guesses.iter().map(share).sum::<u64>() == 1 << WORD_BUDGET
            }
            Demand::Fills => is_filled,
            Demand::Agrees | Demand::Starts => true,
        };
        if is_met {
            self.keep(symbol_count, bits);
        }
    }

    /// The bits have run out.
    fn run_out(&mut self, symbol_count: usize, bits: Matcher) {
        if self.demand == Demand::Agrees {
            self.keep(symbol_count, bits);
        }
    }

    /// Keeps the guesses, unless some code of their size would fit these bits by chance.
    fn keep(&mut self, symbol_count: usize, bits: Matcher) {
        let explained = (bits.position - self.puzzle.bits.position) as f64;
        let symbols = self.guesses.len();
        // A tree's shape takes two bits for each place, and then each symbol picks a free place.
        let is_proven = |places: usize| {
            let picks = (0..symbols).map(|taken| ((places - taken) as f64).log2());
            explained >= 2.0 * places as f64 + picks.sum::<f64>() + SPARE_BITS
        };
        let is_inner = |node: &&Node| matches!(node, Node::Inner(_));
        let places = || 1 + tree_of(self.guesses.iter()).nodes.iter().filter(is_inner).count();
        // The first test only spares building the tree.
        if is_proven(symbols) && is_proven(places()) {
            if self.demand == Demand::Starts && symbol_count > self.symbol_count {
                self.solutions.clear();
            }
            if self.solutions.is_empty() {
                self.symbol_count = symbol_count;
            }
            self.solutions.push(self.guesses.clone());
        }
    }
}
