//! Finding a decoder's mistake from its output: which symbols it found, and how it wrote each.

use super::case::unpack;
use super::handling::text_difference;
use super::mistake::{Finding, Mistake, Stage};
use super::tape::{Step, Tape};
use super::{Diagnosis, evidence};
use crate::bits::BitReader;
use crate::code::table::CodeTable;
use crate::code::tree::{END, Symbol, Tree};
use crate::formats::codec::Codec;
use crate::formats::course::{Trace, count_all};
use crate::formats::description::{LeafOrder, Ties};
use crate::text::from_windows_1252;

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
            Self::Width(width) => {
                Mistake::SymbolWidth.found_as(format!("Each byte is written in {width} bit(s)"))
            }
            Self::LastBit => Mistake::LastBitForSymbol.found(),
            Self::BitsEchoed => Mistake::CodeBitsEchoed.found(),
            Self::EveryNode { .. } => Mistake::ByteAtEveryNode.found(),
            Self::Twice => Mistake::DataRepeated.found_as("Each byte is written twice"),
        })
    }

    /// What is written on the way to a leaf.
    fn walk(self, code: &[bool], tape: &mut Tape) -> Step {
        match self {
            Self::BitsEchoed => code.iter().try_for_each(|&bit| tape.expect(bit.into(), 8)),
            Self::EveryNode { has_symbol } => {
                (usize::from(has_symbol)..code.len()).try_for_each(|_| tape.expect(0, 8))
            }
            _ => Ok(()),
        }
    }

    fn write(self, symbol: Symbol, code: &[bool], tape: &mut Tape) -> Step {
        self.walk(code, tape)?;
        let byte = u64::from(symbol as u8);
        match self {
            Self::Width(width) => tape.expect(u64::from(symbol) & ((1 << width) - 1), width),
            Self::LastBit => tape.expect(code.last().map_or(0, |&bit| bit.into()), 8),
            Self::EveryNode { has_symbol: false } => Ok(()),
            Self::Twice => tape.expect(byte << 8 | byte, 16),
            _ => tape.expect(byte, 8),
        }
    }
}

/// The symbols that a decoder finds: a run of bytes, and a few more after it.
struct Reading<'a> {
    bytes: &'a [u8],
    more: Vec<Symbol>,
    finding: Option<Finding>,
}

/// Looks for the mistake in the `output` that a decoder made of a sound `file`.
pub(crate) fn find_in_output(
    codec: &Codec,
    trace: &Trace,
    original: &[u8],
    file: &[u8],
    output: &[u8],
) -> Diagnosis {
    let (tree, bits) = (trace.tree.clone().unwrap_or_default(), unpack(codec, file));
    let found = as_text(original, file, output)
        .map(|it| vec![it])
        .or_else(|| by_edits(&tree, trace, &bits, original, output))
        .or_else(|| with_other_ties(codec, trace, &bits, original, output).map(|it| vec![it]));
    let findings = Vec::from_iter(
        found
            .or_else(|| loosely(original, output).map(|it| vec![it]))
            .into_iter()
            .flatten()
            .map(|it| it.at(Stage::Decoding)),
    );
    let mut right = vec!["The compressed file, which decodes to the original".to_owned()];
    let same = original.iter().zip(output).take_while(|(a, b)| a == b).count();
    if same >= 4 {
        right.push(format!("The first {same} bytes of the output, and so the tree that was read"));
    }
    Diagnosis {
        right,
        findings,
        bits: evidence::in_bytes(original, output),
        ..Diagnosis::at(Stage::Decoding)
    }
}

/// Mistakes in handling the output as a whole.
fn as_text(original: &[u8], file: &[u8], output: &[u8]) -> Option<Finding> {
    if output.is_empty() {
        return Some(Mistake::EmptyFile.found_as("The output is empty"));
    }
    if output == file {
        return Some(Mistake::CopyOfInput.found_as("The output is a copy of the compressed file"));
    }
    if text_difference(original, output).is_some_and(|what| what.contains("line endings")) {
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
        || is_text(&mut as_latin1().map(|it| if it.is_ascii() { it } else { '?' }))
        || is_text(&mut as_latin1().map(|it| if it.is_ascii() { it } else { '\u{fffd}' }))
        || original.iter().flat_map(|&byte| [byte, 0]).eq(output
            .strip_prefix(b"\xff\xfe")
            .unwrap_or(output)
            .iter()
            .copied());
    is_converted.then(|| Mistake::CharsetConverted.found())
}

/// Tries each way to find symbols with each way to write them, those with fewer edits first.
fn by_edits(
    tree: &Tree,
    trace: &Trace,
    bits: &[u8],
    original: &[u8],
    output: &[u8],
) -> Option<Vec<Finding>> {
    let table = tree.codes();
    let walk = |tree: &Tree, start: u64, most: usize| {
        let mut reader = BitReader::between(bits, start as usize, usize::MAX);
        let symbols = std::iter::from_fn(|| {
            tree.has_branches().then(|| tree.read_symbol(&mut reader).ok())?
        });
        Vec::from_iter(symbols.take(most))
    };
    let mirrored = walk(&tree.mirrored(), trace.codes.start, 8 * output.len() + 1);
    let mirrored =
        Vec::from_iter(mirrored.into_iter().map_while(|symbol| u8::try_from(symbol).ok()));
    let padding = walk(tree, trace.codes.end, 32);

    let reading = |bytes, more: &[Symbol], mistake: Mistake| Reading {
        bytes,
        more: more.to_vec(),
        finding: Some(mistake.found()),
    };
    let (all_but_last, last) = original.split_at(original.len().saturating_sub(1));
    let mut readings = vec![Reading { bytes: original, more: Vec::new(), finding: None }];
    if tree.has_end() {
        // As a byte, 256 is 0 and -1 is 255.
        readings.extend(
            [END, 255].map(|symbol| reading(original, &[symbol], Mistake::EndSymbolWritten)),
        );
    }
    for len in (1..=padding.len()).rev() {
        let more = Vec::from_iter(padding[..len].iter().copied().filter(|&symbol| symbol != END));
        // A reader may stop at the last byte's end, or go on into a count of bits.
        let end = trace.codes.end
            + padding[..len]
                .iter()
                .map(|&it| table.code(it).map_or(0, |code| code.len() as u64))
                .sum::<u64>();
        let next_len =
            padding.get(len).and_then(|&it| table.code(it)).map_or(8, |code| code.len() as u64);
        if !more.is_empty()
            && (end.is_multiple_of(8) || (end + next_len - 1) / 8 > end / 8 || len == padding.len())
        {
            readings.push(reading(original, &more, Mistake::PaddingReadAsSymbols));
            if tree.has_end() {
                readings.push(reading(
                    original,
                    &[&[END], &padding[..len]].concat(),
                    Mistake::PaddingReadAsSymbols,
                ));
            }
        }
    }
    readings.push(reading(all_but_last, &[], Mistake::LastSymbolLost));
    readings.push(reading(
        original,
        &Vec::from_iter(last.iter().map(|&it| it.into())),
        Mistake::LastSymbolRepeated,
    ));
    readings.push(reading(&original[..original.len().min(1)], &[], Mistake::NotBackToRoot));
    for spare in 0..8.min(mirrored.len().saturating_sub(8)).max(1) {
        readings.push(reading(
            &mirrored[..mirrored.len() - spare],
            &[],
            Mistake::LeftAndRightSwapped,
        ));
    }

    let mut pairs = Vec::from_iter(
        readings.iter().flat_map(|reading| WRITINGS.map(|writing| (reading, writing))),
    );
    pairs.sort_by_key(|(reading, writing)| {
        (reading.finding.is_some() && *writing != Writing::Right, reading.finding.is_some())
    });
    let is_borne_out = |reading: &Reading, writing: Writing| {
        output.len() >= 8 || reading.finding.is_none() || writing == Writing::Right
    };
    let (reading, writing) = pairs.into_iter().find(|&(reading, writing)| {
        is_borne_out(reading, writing) && gives(reading, writing, &table, output)
    })?;
    Some(writing.finding().into_iter().chain(reading.finding.clone()).collect())
}

fn gives(reading: &Reading, writing: Writing, table: &CodeTable, output: &[u8]) -> bool {
    let code = |symbol: Symbol| table.code(symbol).unwrap_or_default();
    let mut symbols =
        reading.bytes.iter().map(|&byte| byte.into()).chain(reading.more.iter().copied());
    let mut tape = Tape::new(output);
    if symbols.try_for_each(|symbol| writing.write(symbol, code(symbol), &mut tape)).is_err() {
        return false;
    }
    let ends_here =
        |tape: &Tape| tape.position.next_multiple_of(8) == tape.len() && tape.peek(8) == 0;
    ends_here(&tape) || writing.walk(code(END), &mut tape).is_ok() && ends_here(&tape)
}

/// Where only counts are stored, the decoder builds the tree itself, and may build another.
fn with_other_ties(
    codec: &Codec,
    trace: &Trace,
    bits: &[u8],
    original: &[u8],
    output: &[u8],
) -> Option<Finding> {
    let course = codec.description().filter(|it| it.stores_counts() && output.len() >= 8)?;
    let mut entries = course.entries(&count_all(original).ok()?);
    let orders = [
        (LeafOrder::Ascending, "in ascending order"),
        (LeafOrder::JavaMap, "in the order of a HashMap"),
    ];
    for (order, words) in orders {
        order.sort(&mut entries);
        for ties in Ties::ALL {
            let tree = course.build(&course.leaves(entries.clone()), ties.rule());
            let mut reader = BitReader::between(bits, trace.codes.start as usize, usize::MAX);
            let symbols = std::iter::from_fn(|| {
                tree.has_branches().then(|| tree.read_symbol(&mut reader).ok())?
            });
            // With another tree the bits may run out early, and then it writes anything.
            let agreed = symbols.zip(output).try_fold(0, |count, (symbol, &byte)| {
                (symbol == Symbol::from(byte)).then_some(count + 1)
            });
            if agreed.is_some_and(|count| 2 * count >= original.len())
                && !original.starts_with(&output[..agreed?])
            {
                return Some(Mistake::OtherTieRule.found_as(format!(
                    "The decoder builds another tree than the encoder did: it queues the leaves {words}, with the tie rule {ties}"
                )));
            }
        }
    }
    None
}

/// Mistakes that any byte, or any length, would fit.
fn loosely(original: &[u8], output: &[u8]) -> Option<Finding> {
    if output.strip_prefix(original).is_some_and(|rest| rest.len() == 1) {
        return Some(Mistake::ExtraLastByte.found());
    }
    let bug = format!(
        "The output is cut short: its {} bytes are right, but there should be {}",
        output.len(),
        original.len()
    );
    original.starts_with(output).then(|| Mistake::CutShort.found_as(bug))
}
