//! The code table as a program with a bug would make it.

use super::mistake::{Finding, Mistake};
use super::tape::{Step, Tape};
use crate::code::table::bits_of;
use crate::code::tree::{END, Node, Symbol, Tree};

/// A fault in making a code, or in writing one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum CodeBug {
    None,
    Flipped,
    /// The bit for the first child stays in the path for the second.
    PathShared,
    /// No bit is ever taken off the path.
    PathNeverShortened,
    Reversed,
    Appended(bool),
    Prepended(bool),
    LastBitLost,
    FirstBitLost,
    SameBit(bool),
    LeadingZerosLost,
    Width(usize),
    /// The symbol in this many bits, in place of its code.
    Raw(u32),
}

impl CodeBug {
    pub(crate) const ALL: [Self; 20] = [
        Self::None,
        Self::Flipped,
        Self::PathShared,
        Self::PathNeverShortened,
        Self::Reversed,
        Self::Appended(false),
        Self::Appended(true),
        Self::Prepended(false),
        Self::Prepended(true),
        Self::LastBitLost,
        Self::FirstBitLost,
        Self::SameBit(false),
        Self::SameBit(true),
        Self::LeadingZerosLost,
        Self::Width(1),
        Self::Width(8),
        Self::Width(9),
        Self::Width(32),
        Self::Raw(8),
        Self::Raw(9),
    ];

    pub(crate) fn finding(self) -> Option<Finding> {
        let more = |mistake: Mistake, more: String| {
            mistake.found_as(format!("{}: {more}", mistake.summary()))
        };
        Some(match self {
            Self::None => return None,
            Self::Flipped => Mistake::LeftAndRightSwapped
                .found_as("Left and right are swapped: every bit of every code is flipped"),
            Self::PathShared | Self::PathNeverShortened => {
                Mistake::PathSharedBetweenChildren.found()
            }
            Self::Reversed => Mistake::CodesReversed.found(),
            Self::Appended(bit) => {
                more(Mistake::ExtraBitOnEveryCode, format!("a {} at its end", u8::from(bit)))
            }
            Self::Prepended(bit) => {
                more(Mistake::ExtraBitOnEveryCode, format!("a {} in front", u8::from(bit)))
            }
            Self::LastBitLost => more(Mistake::CodeBitLost, "its last".to_owned()),
            Self::FirstBitLost => more(Mistake::CodeBitLost, "its first".to_owned()),
            Self::SameBit(_) => Mistake::SameBitForBothChildren.found(),
            Self::LeadingZerosLost => {
                more(Mistake::CodeWidth, "each has lost its leading zeros".to_owned())
            }
            Self::Width(width) => more(Mistake::CodeWidth, format!("each takes {width} bit(s)")),
            Self::Raw(_) => Mistake::SymbolsWrittenRaw.found(),
        })
    }

    fn apply(self, symbol: Symbol, path: &[bool]) -> Vec<bool> {
        let bits = path.iter().copied();
        match self {
            Self::None | Self::PathShared | Self::PathNeverShortened => path.to_vec(),
            Self::Flipped => bits.map(|bit| !bit).collect(),
            Self::Reversed => bits.rev().collect(),
            Self::Appended(bit) => bits.chain([bit]).collect(),
            Self::Prepended(bit) => [bit].into_iter().chain(bits).collect(),
            Self::LastBitLost => bits.take(path.len().saturating_sub(1)).collect(),
            Self::FirstBitLost => bits.skip(1).collect(),
            Self::SameBit(bit) => vec![bit; path.len()],
            Self::LeadingZerosLost if !path.contains(&true) => vec![false],
            Self::LeadingZerosLost => bits.skip_while(|bit| !bit).collect(),
            Self::Width(width) => {
                std::iter::repeat_n(false, width).chain(bits).skip(path.len()).collect()
            }
            Self::Raw(width) => bits_of(symbol.into(), width).collect(),
        }
    }
}

/// A code, in pieces that a tape can take.
#[derive(Clone, Default)]
pub(crate) struct Word(Vec<(u64, u32)>);

impl Word {
    fn new(bits: &[bool]) -> Self {
        let piece = |bits: &[bool]| {
            (bits.iter().fold(0, |value, &bit| value << 1 | u64::from(bit)), bits.len() as u32)
        };
        Self(bits.chunks(56).map(piece).collect())
    }

    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(|piece| piece.1 as usize).sum()
    }

    #[inline]
    pub(crate) fn write(&self, tape: &mut Tape) -> Step {
        self.0.iter().try_for_each(|&(value, width)| tape.expect(value, width))
    }
}

/// Each symbol's code. As in a student's array, the last leaf of a symbol overwrites the others.
pub(crate) struct Words {
    /// Empty for a symbol without a leaf.
    pub by_symbol: Vec<Word>,
    /// The codes of the end symbol's leaves, or one of no bits.
    pub ends: Vec<Word>,
}

impl Words {
    pub(crate) fn new(tree: &Tree, bug: CodeBug) -> Self {
        let mut words =
            Self { by_symbol: vec![Word::default(); usize::from(END) + 1], ends: Vec::new() };
        // The length that the path had at each ancestor.
        let (mut path, mut lens) = (Vec::new(), Vec::new());
        for visit in tree.preorder() {
            lens.truncate(visit.depth);
            let inherited = usize::from(bug == CodeBug::PathShared && visit.bit() == Some(true));
            if bug != CodeBug::PathNeverShortened {
                path.truncate(lens.last().map_or(0, |len| len + inherited));
            }
            path.extend(visit.bit());
            lens.push(path.len());
            if let Node::Leaf(symbol) = tree.nodes[visit.node] {
                let word = Word::new(&bug.apply(symbol, &path));
                if symbol == END && words.ends.len() < 2 {
                    words.ends.push(word.clone());
                }
                words.by_symbol[usize::from(symbol)] = word;
            }
        }
        if words.ends.is_empty() {
            words.ends.push(Word::default());
        }
        words
    }
}
