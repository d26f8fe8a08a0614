//! The bits that a program writes for each symbol. Unlike a tree's codes, one may start another.

use super::matcher::{Matcher, Step};
use crate::bits::fast::WORD_BUDGET;
use crate::code::table::number_of;
use crate::code::tree::{END, Symbol, Tree};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Code {
    pub bits: Vec<bool>,
    /// The same as a number, to compare all but the longest codes at once.
    value: u64,
}

impl Code {
    pub(crate) fn new(bits: Vec<bool>) -> Self {
        Self { value: number_of(&bits), bits }
    }

    #[inline]
    pub(crate) fn write(&self, matcher: &mut Matcher) -> Step {
        match self.bits.len() as u32 {
            len @ ..=WORD_BUDGET => matcher.expect(self.value, len),
            _ => matcher.expect_bits(&self.bits),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Codebook {
    /// By symbol. One without a leaf has no bits.
    codes: Vec<Code>,
    /// The end symbol's first code, if it has several leaves. A program may write either.
    first_end: Option<Code>,
}

impl Default for Codebook {
    fn default() -> Self {
        Self { codes: (0..=END).map(|_| Code::default()).collect(), first_end: None }
    }
}

impl Codebook {
    /// As in a student's array, a symbol's last leaf overwrites its others.
    pub(crate) fn of(tree: &Tree) -> Self {
        let mut codebook = Self::default();
        let mut path = Vec::new();
        for visit in tree.preorder() {
            path.truncate(visit.depth.saturating_sub(1));
            path.extend(visit.bit());
            if let Some(symbol) = visit.symbol {
                codebook.set(symbol, path.clone());
            }
        }
        codebook
    }

    pub(crate) fn set(&mut self, symbol: Symbol, bits: Vec<bool>) {
        let old = std::mem::replace(&mut self.codes[usize::from(symbol)], Code::new(bits));
        if symbol == END && !old.bits.is_empty() {
            self.first_end.get_or_insert(old);
        }
    }

    pub(crate) fn code(&self, symbol: impl Into<Symbol>) -> &Code {
        &self.codes[usize::from(symbol.into())]
    }

    pub(crate) fn end_codes(&self) -> impl Iterator<Item = &Code> {
        self.first_end.iter().chain([self.code(END)])
    }

    /// Writes `symbols`, and says how many agreed. The matcher is left after the last of those.
    #[inline]
    pub(crate) fn write(
        &self,
        symbols: impl IntoIterator<Item = impl Into<Symbol>>,
        matcher: &mut Matcher,
    ) -> Progress {
        let mut symbol_count = 0;
        for symbol in symbols {
            let mut next = *matcher;
            let step = self.code(symbol).write(&mut next);
            if step.is_err() {
                return Progress { symbol_count, step };
            }
            *matcher = next;
            symbol_count += 1;
        }
        Progress { symbol_count, step: Ok(()) }
    }
}

/// How far some symbols' codes agreed with the file.
#[derive(Clone, Copy)]
pub(crate) struct Progress {
    pub symbol_count: usize,
    pub step: Step,
}
