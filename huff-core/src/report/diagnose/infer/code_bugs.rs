//! The faults in making a code, or in writing one, that have a name.

use crate::code::table::bits_of;
use crate::code::tree::{Symbol, Tree};
use crate::report::diagnose::mistake::{Finding, Mistake};
use crate::text::counted;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum CodeBug {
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
    Width(u32),
    /// The symbol in this many bits, in place of its code.
    Raw(u32),
    /// The code's digits are read as a decimal number, which is written in this width or the code's.
    Decimal(Option<u32>),
}

impl CodeBug {
    pub(crate) const ALL: [Self; 23] = [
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
        Self::Decimal(None),
        Self::Decimal(Some(8)),
        Self::Decimal(Some(9)),
        Self::Decimal(Some(32)),
    ];

    pub(crate) fn finding(self) -> Finding {
        let with = |mistake: Mistake, more: &str| {
            mistake.found_as(format!("{}: {more}", mistake.summary()))
        };
        match self {
            Self::Flipped => Mistake::LeftAndRightSwapped
                .found_as("Left and right are swapped: every bit of every code is flipped"),
            Self::PathShared | Self::PathNeverShortened => {
                Mistake::PathSharedBetweenChildren.found()
            }
            Self::Reversed => Mistake::CodesReversed.found(),
            Self::Appended(bit) => {
                with(Mistake::ExtraBitOnEveryCode, &format!("a {} at its end", u8::from(bit)))
            }
            Self::Prepended(bit) => {
                with(Mistake::ExtraBitOnEveryCode, &format!("a {} in front", u8::from(bit)))
            }
            Self::LastBitLost => with(Mistake::CodeBitLost, "its last"),
            Self::FirstBitLost => with(Mistake::CodeBitLost, "its first"),
            Self::SameBit(bit) => Mistake::SameBitForBothChildren.found_as(format!(
                "The codes have the right lengths, but every bit of them is {}",
                u8::from(bit)
            )),
            Self::LeadingZerosLost => with(Mistake::CodeWidth, "each has lost its leading zeros"),
            Self::Width(width) => {
                with(Mistake::CodeWidth, &format!("each takes {}", counted(width, "bit")))
            }
            Self::Raw(_) => Mistake::SymbolsWrittenRaw.found(),
            Self::Decimal(None) => Mistake::CodeParsedAsDecimal.found(),
            Self::Decimal(Some(width)) => with(
                Mistake::CodeParsedAsDecimal,
                &format!("that number is written in {width} bits, not in the code's length"),
            ),
        }
    }

    /// Whether what it writes is much the same for any tree, and so shows none.
    pub(crate) fn hides_the_tree(self) -> bool {
        matches!(self, Self::SameBit(_) | Self::Width(1) | Self::Raw(_))
    }

    /// What it makes of the `code` of a `symbol` in `tree`.
    pub(crate) fn apply(self, tree: &Tree, symbol: Symbol, code: &[bool]) -> Vec<bool> {
        let bits = code.iter().copied();
        match self {
            Self::Flipped => bits.map(|bit| !bit).collect(),
            Self::PathShared => bits
                .flat_map(|bit| if bit { &[false, true][..] } else { &[false] })
                .copied()
                .collect(),
            Self::PathNeverShortened => {
                let steps = Vec::from_iter(tree.preorder());
                let leaf =
                    steps.iter().rposition(|visit| visit.symbol == Some(symbol)).unwrap_or(0);
                steps.iter().take(leaf + 1).filter_map(|visit| visit.bit()).collect()
            }
            Self::Reversed => bits.rev().collect(),
            Self::Appended(bit) => bits.chain([bit]).collect(),
            Self::Prepended(bit) => [bit].into_iter().chain(bits).collect(),
            Self::LastBitLost => bits.take(code.len().saturating_sub(1)).collect(),
            Self::FirstBitLost => bits.skip(1).collect(),
            Self::SameBit(bit) => vec![bit; code.len()],
            Self::LeadingZerosLost if !code.contains(&true) => vec![false],
            Self::LeadingZerosLost => bits.skip_while(|bit| !bit).collect(),
            Self::Width(width) => {
                std::iter::repeat_n(false, width as usize).chain(bits).skip(code.len()).collect()
            }
            Self::Raw(width) => bits_of(symbol.into(), width).collect(),
            Self::Decimal(width) => {
                let number =
                    bits.fold(0u64, |number, bit| number.wrapping_mul(10).wrapping_add(bit.into()));
                bits_of(number, width.unwrap_or(code.len() as u32).min(u64::BITS)).collect()
            }
        }
    }
}
