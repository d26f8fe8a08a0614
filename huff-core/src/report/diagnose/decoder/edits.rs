//! The known mistakes of decoders: in which symbols they find, and in how they write each.

use super::run::Run;
use crate::bits::BitReader;
use crate::code::table::CodeTable;
use crate::code::tree::{END, Symbol, Tree};
use crate::report::diagnose::handling::{TextDifference, text_difference};
use crate::report::diagnose::matcher::{Matcher, Step};
use crate::report::diagnose::mistake::{Finding, Mistake};
use crate::text::{counted, from_windows_1252};

/// A shorter output would fit two mistakes at once, or another tree, by chance.
const TELLING_LEN: usize = 8;

/// What a decoder writes for a symbol.
#[derive(Clone, Copy, PartialEq)]
enum Writing {
    Right,
    Width(u32),
    LastBit,
    /// Each bit read, as a byte, and then the symbol.
    BitsEchoed,
    /// A zero for each bit read, or for each but the last and then the symbol.
    EveryNode {
        has_symbol: bool,
    },
    Twice,
}

const WRITINGS: [Writing; 11] = [
    Writing::Right,
    Writing::Width(9),
    Writing::Width(32),
    Writing::Width(16),
    Writing::Width(7),
    Writing::Width(1),
    Writing::LastBit,
    Writing::BitsEchoed,
    Writing::EveryNode { has_symbol: false },
    Writing::EveryNode { has_symbol: true },
    Writing::Twice,
];

impl Writing {
    fn finding(self) -> Option<Finding> {
        Some(match self {
            Self::Right => return None,
            Self::Width(width) => Mistake::SymbolWidth
                .found_as(format!("Each byte is written in {}", counted(width, "bit"))),
            Self::LastBit => Mistake::LastBitForSymbol.found(),
            Self::BitsEchoed => Mistake::CodeBitsEchoed.found(),
            Self::EveryNode { .. } => Mistake::ByteAtEveryNode.found(),
            Self::Twice => Mistake::DataRepeated.found_as("Each byte is written twice"),
        })
    }

    /// What is written on the way to a leaf.
    fn walk(self, code: &[bool], matcher: &mut Matcher) -> Step {
        match self {
            Self::BitsEchoed => code.iter().try_for_each(|&bit| matcher.expect(bit.into(), 8)),
            Self::EveryNode { has_symbol } => {
                (usize::from(has_symbol)..code.len()).try_for_each(|_| matcher.expect(0, 8))
            }
            _ => Ok(()),
        }
    }

    fn write(self, symbol: Symbol, code: &[bool], matcher: &mut Matcher) -> Step {
        self.walk(code, matcher)?;
        let byte = u64::from(symbol as u8);
        match self {
            Self::Width(width) => matcher.expect(u64::from(symbol) & ((1 << width) - 1), width),
            Self::LastBit => matcher.expect(code.last().map_or(0, |&bit| bit.into()), 8),
            Self::EveryNode { has_symbol: false } => Ok(()),
            Self::Twice => matcher.expect(byte << 8 | byte, 16),
            _ => matcher.expect(byte, 8),
        }
    }
}

/// The symbols that a decoder finds: a run of bytes, and a few more after it.
struct Reading<'a> {
    bytes: &'a [u8],
    more: Vec<Symbol>,
    finding: Option<Finding>,
}

/// Mistakes in handling the output as a whole.
pub(super) fn as_a_whole(&Run { original, file, output, .. }: &Run) -> Option<Finding> {
    if output.is_empty() {
        return Some(Mistake::EmptyFile.found_as("The output is empty"));
    }
    if output == file {
        return Some(Mistake::CopyOfInput.found_as("The output is a copy of the compressed file"));
    }
    if text_difference(original, output) == Some(TextDifference::LineEndings) {
        return Some(
            Mistake::LineEndingsConverted.found_as("The output is right but for its line endings"),
        );
    }
    let as_latin1 = || original.iter().map(|&byte| char::from(byte));
    let as_windows = || original.iter().copied().map(from_windows_1252);
    // Java widens a byte over 127 with its sign.
    let as_signed =
        || original.iter().filter_map(|&byte| char::from_u32(u32::from(byte as i8 as u16)));
    let is_text = |chars: &mut dyn Iterator<Item = char>| {
        str::from_utf8(output).is_ok_and(|text| text.chars().eq(chars))
    };
    let is_converted = is_text(&mut as_latin1())
        || is_text(&mut as_windows())
        || is_text(&mut as_signed())
        || is_text(&mut String::from_utf8_lossy(original).chars())
        || is_text(&mut as_latin1().map(|letter| if letter.is_ascii() { letter } else { '?' }))
        || is_text(
            &mut as_latin1().map(|letter| if letter.is_ascii() { letter } else { '\u{fffd}' }),
        )
        || original.iter().flat_map(|&byte| [byte, 0]).eq(output
            .strip_prefix(b"\xff\xfe")
            .unwrap_or(output)
            .iter()
            .copied());
    is_converted.then(|| Mistake::CharsetConverted.found())
}

/// Tries each way to find symbols with each way to write them, those with fewer edits first.
pub(super) fn by_edits(run: &Run) -> Option<Vec<Finding>> {
    let mirrored =
        symbols_from(run, &run.tree.mirrored(), run.data_start()).take(8 * run.output.len() + 1);
    let mirrored = Vec::from_iter(mirrored.map_while(|symbol| u8::try_from(symbol).ok()));
    let readings = readings(run, &mirrored);
    let mut pairs = Vec::from_iter(
        readings.iter().flat_map(|reading| WRITINGS.map(|writing| (reading, writing))),
    );
    let has_two_edits = |reading: &Reading, writing: Writing| {
        reading.finding.is_some() && writing != Writing::Right
    };
    pairs.sort_by_key(|&(reading, writing)| {
        (has_two_edits(reading, writing), reading.finding.is_some())
    });
    pairs.retain(|&(reading, writing)| {
        run.output.len() >= TELLING_LEN || !has_two_edits(reading, writing)
    });
    let (reading, writing) = pairs
        .into_iter()
        .find(|&(reading, writing)| gives(reading, writing, &run.table, run.output))?;
    Some(writing.finding().into_iter().chain(reading.finding.clone()).collect())
}

fn symbols_from<'a>(
    run: &'a Run,
    tree: &Tree,
    start: usize,
) -> impl Iterator<Item = Symbol> + use<'a> {
    let tree = tree.clone();
    let mut reader = BitReader::between(&run.bits, start, usize::MAX);
    std::iter::from_fn(move || tree.has_branches().then(|| tree.read_symbol(&mut reader).ok())?)
}

/// The right symbols first. `mirrored` are those that the mirror image of the tree gives.
fn readings<'a>(run: &Run<'a>, mirrored: &'a [u8]) -> Vec<Reading<'a>> {
    let original = run.original;
    let reading = |bytes, more: &[Symbol], mistake: Mistake| Reading {
        bytes,
        more: more.to_vec(),
        finding: Some(mistake.found()),
    };
    let mut readings = vec![Reading { bytes: original, more: Vec::new(), finding: None }];
    if run.tree.has_end() {
        // As a byte, 256 is 0 and -1 is 255.
        readings.extend(
            [END, 255].map(|symbol| reading(original, &[symbol], Mistake::EndSymbolWritten)),
        );
    }
    for padding in paddings(run) {
        let bytes = Vec::from_iter(padding.iter().copied().filter(|&symbol| symbol != END));
        if !bytes.is_empty() {
            readings.push(reading(original, &bytes, Mistake::PaddingReadAsSymbols));
        }
        if !bytes.is_empty() && run.tree.has_end() {
            readings.push(reading(
                original,
                &[&[END], &padding[..]].concat(),
                Mistake::PaddingReadAsSymbols,
            ));
        }
    }
    if let Some((&last, others)) = original.split_last() {
        readings.push(reading(others, &[], Mistake::LastSymbolLost));
        readings.push(reading(original, &[last.into()], Mistake::LastSymbolRepeated));
        readings.push(reading(&original[..1], &[], Mistake::NotBackToRoot));
    }
    // The last few symbols of the mirror image may be padding, which the decoder does not read.
    let lens = (mirrored.len().saturating_sub(7)..=mirrored.len()).rev();
    for len in lens.filter(|&len| len >= TELLING_LEN || len >= original.len().max(3)) {
        readings.push(reading(&mirrored[..len], &[], Mistake::LeftAndRightSwapped));
    }
    readings
}

/// What a decoder may find after the last code, the longest first. It may stop at the end of that
/// byte, or go on into a count of bits.
fn paddings(run: &Run) -> Vec<Vec<Symbol>> {
    const MOST_SYMBOLS: usize = 32;
    let start = run.trace.codes.end as usize;
    let symbols = Vec::from_iter(symbols_from(run, &run.tree, start).take(MOST_SYMBOLS));
    let code_len = |symbol: &Symbol| run.table.code(*symbol).map_or(0, <[bool]>::len);
    let could_stop_after = |&count: &usize| {
        let end = start + symbols[..count].iter().map(code_len).sum::<usize>();
        symbols.get(count).is_none_or(|next| end.is_multiple_of(8) || end % 8 + code_len(next) > 8)
    };
    (1..=symbols.len())
        .rev()
        .filter(could_stop_after)
        .map(|count| symbols[..count].to_vec())
        .collect()
}

fn gives(reading: &Reading, writing: Writing, table: &CodeTable, output: &[u8]) -> bool {
    let code = |symbol: Symbol| table.code(symbol).unwrap_or_default();
    let mut symbols =
        reading.bytes.iter().map(|&byte| byte.into()).chain(reading.more.iter().copied());
    let mut matcher = Matcher::new(output);
    if symbols.try_for_each(|symbol| writing.write(symbol, code(symbol), &mut matcher)).is_err() {
        return false;
    }
    let ends_here = |matcher: &Matcher| {
        matcher.position.next_multiple_of(8) == matcher.len() && matcher.peek(8) == 0
    };
    ends_here(&matcher) || writing.walk(code(END), &mut matcher).is_ok() && ends_here(&matcher)
}

/// Mistakes that any byte, or any length, would fit.
pub(super) fn by_length(&Run { original, output, .. }: &Run) -> Option<Finding> {
    if output.strip_prefix(original).is_some_and(|rest| rest.len() == 1) {
        return Some(Mistake::ExtraLastByte.found());
    }
    let bug = format!(
        "The output is cut short: it is right for {}, but should have {}",
        counted(output.len(), "byte"),
        original.len()
    );
    original.starts_with(output).then(|| Finding {
        step: "The loop that reads bits, or closing the output",
        fix: "That depends on the cause. Likely ones: the output is not closed; a count or a length is misread; the loop ends early, or its last buffer is not decoded",
        ..Mistake::CutShort.found_as(bug)
    })
}
