//! The bits that were expected and those that were found, around the first difference.

use super::candidates::Input;
use super::case::{Case, unpack};
use super::infer::align::common_prefix;
use super::mistake::Stage;
use crate::bits::{BitOrder, BitReader};
use crate::code::table::{bits_of, label, number_of, spell};
use crate::code::tree::{END, Tree};
use crate::formats::course::header::{self, Field, Meaning, Measures};
use crate::formats::course::packing::pack;
use crate::formats::description::{Description, Form, Item, Role};
use serde::Serialize;
use std::borrow::Cow;
use std::collections::VecDeque;

/// How many rows are shown before the one that differs, and from it on.
const BEFORE: usize = 2;
const FROM: usize = 4;

/// Where a file first leaves the right one.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BitDifference {
    /// The first wrong or missing bit, counted from 0 in the order of writing.
    pub position: u64,
    /// The fields around it.
    pub rows: Vec<BitRow>,
}

/// A field of the right file, and what stands in its place.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BitRow {
    /// The bit at which it starts.
    pub position: u64,
    /// What belongs there.
    pub meaning: String,
    /// Its bits as `0` and `1`. Empty past the end of the right file.
    pub expected: String,
    /// The file's bits there. Fewer if the file ends.
    pub found: String,
    /// For a count or a length: `expected` in decimal, or as text where the format has text.
    pub expected_value: Option<String>,
    /// The same for `found`, unless the file ends.
    pub found_value: Option<String>,
}

/// A field of the right file. Its meaning is put into words only if it is shown.
struct Piece<'a> {
    bits: Cow<'a, [bool]>,
    content: Content,
}

enum Content {
    Header(Meaning),
    /// The code for this byte of the text, or the byte itself.
    Byte {
        offset: usize,
        byte: u8,
    },
    Label(&'static str),
}

impl Content {
    fn in_words(&self) -> String {
        match self {
            Self::Header(meaning) => meaning.to_string(),
            Self::Byte { offset, byte } => format!("byte {offset}: {}", label((*byte).into())),
            Self::Label(words) => (*words).to_owned(),
        }
    }

    /// What `bits` say in this field, if it holds a count or a length.
    fn value_of(&self, course: &Description, bits: &[bool]) -> Option<String> {
        let number = |bits: &[bool]| course.arrange(number_of(bits), bits.len() as u32);
        let is_text = course.has_text_header() && bits.len().is_multiple_of(8);
        match self {
            Self::Header(Meaning::Number(..) | Meaning::Count(..) | Meaning::Text(_))
                if is_text =>
            {
                Some(format!("\"{}\"", pack(course.bit_order, bits).escape_ascii()))
            }
            Self::Header(Meaning::Number(..)) if bits.len() <= 64 => Some(number(bits).to_string()),
            Self::Header(Meaning::Count(..)) => {
                let mut rest = bits;
                let mut values = Vec::new();
                for item in &course.entry {
                    let Item::Value(role, Form::Bits(width)) = *item else { return None };
                    let value = number(rest.split_off(..width as usize)?);
                    values.push(match (role, u16::try_from(value)) {
                        (Role::Symbol, Ok(symbol)) => label(symbol),
                        _ => value.to_string(),
                    });
                }
                Some(values.join(" "))
            }
            _ => None,
        }
    }
}

/// Goes through the right `pieces`, of which the first starts at bit `start`.
fn first_difference<'a>(
    course: Option<&Description>,
    pieces: impl Iterator<Item = Piece<'a>>,
    file: &[u8],
    start: usize,
) -> Option<BitDifference> {
    let mut reader = BitReader::between(file, start, usize::MAX);
    let mut shown = VecDeque::new();
    let mut wrong = None;
    let mut position = start;
    for piece in pieces.filter(|piece| !piece.bits.is_empty()) {
        if wrong.is_none() {
            let differs = |&bit: &bool| reader.read_bit() != Some(bit);
            wrong = piece.bits.iter().position(differs).map(|offset| position + offset);
            shown.drain(..shown.len().saturating_sub(BEFORE));
        }
        let len = piece.bits.len();
        shown.push_back((position, piece));
        position += len;
        if shown.len() >= BEFORE + FROM {
            break;
        }
    }
    let row = |(start, piece): (usize, Piece)| {
        // Past the end of the right file, a little of what follows is shown.
        let len = if piece.bits.is_empty() { 16 } else { piece.bits.len() };
        let found = Vec::from_iter(BitReader::between(file, start, start + len).into_bits());
        let value =
            |bits: &[bool]| piece.content.value_of(course.filter(|_| bits.len() == len)?, bits);
        BitRow {
            position: start as u64,
            meaning: piece.content.in_words(),
            expected: spell(&piece.bits),
            found: spell(&found),
            expected_value: value(&piece.bits),
            found_value: value(&found),
        }
    };
    if wrong.is_none() && position < 8 * file.len() {
        shown.push_back((
            position,
            Piece { bits: Cow::default(), content: Content::Label("the end of the file") },
        ));
        wrong = Some(position);
    }
    Some(BitDifference { position: wrong? as u64, rows: shown.into_iter().map(row).collect() })
}

/// Byte by byte, for a file or an output that has no fields to go by.
pub(crate) fn in_bytes(expected: &[u8], found: &[u8]) -> Option<BitDifference> {
    let same = common_prefix(expected, found);
    let start = same.saturating_sub(BEFORE);
    let piece = |(offset, &byte): (usize, &u8)| Piece {
        bits: bits_of(byte.into(), 8).collect(),
        content: Content::Byte { offset, byte },
    };
    first_difference(None, (start..).zip(&expected[start..]).map(piece), found, 8 * start)
}

/// For a mistake that was found by undoing it.
pub(crate) fn in_file(case: &Case, stage: Stage) -> Option<BitDifference> {
    let Some(course) = case.codec.description().filter(|_| stage != Stage::Handling) else {
        return in_bytes(&unpack(case.codec, case.expected.first()?), &case.bits);
    };
    let input = Input::new(case, course, case.original.to_vec());
    in_fields(&input, &input.likely.first()?.tree, stage)
}

/// Field by field, as a right program would write the text with this tree.
pub(crate) fn in_fields(input: &Input, tree: &Tree, first_wrong: Stage) -> Option<BitDifference> {
    let (course, file) = (input.course, &input.case.bits);
    let coding = input.coding(tree)?;
    let frame = coding.frame().ok()?;
    let ours = pack(BitOrder::MsbFirst, &[frame.parts.concat(), frame.tail].concat());

    let pieces_of = |bytes: &[u8]| {
        let parsed = header::read(course, bytes);
        let piece = |Field { bits, meaning }| Piece {
            bits: BitReader::between(bytes, bits.start, bits.end).into_bits().collect(),
            content: Content::Header(meaning),
        };
        parsed.header.is_ok().then(|| Vec::from_iter(parsed.fields.into_iter().map(piece)))
    };
    // A header that is right need not be ours.
    let own_header = pieces_of(file).filter(|_| first_wrong > Stage::Header);
    let header = own_header.or_else(|| pieces_of(&ours)).unwrap_or_default();

    let header_bits: usize = header.iter().map(|piece| piece.bits.len()).sum();
    let bits = (header_bits + coding.end_code().len()) as u64 + coding.data_bits;
    let measures = Measures { padding_bits: course.padding_after(bits), ..Measures::default() };
    let labelled = |bits: Vec<bool>, words: &'static str| Piece {
        bits: bits.into(),
        content: Content::Label(words),
    };
    let mut ending = vec![
        labelled(coding.table.code(END).unwrap_or_default().to_vec(), "the end code"),
        labelled(vec![false; measures.padding_bits as usize], "padding"),
    ];
    if let Some(quantity) = course.trailer {
        let value = measures.value_of(quantity);
        let content = Content::Header(Meaning::Number(course.name_of(quantity), value));
        ending.push(Piece { bits: course.trailer_bits(value).collect(), content });
    }
    let code = |(offset, &byte): (usize, &u8)| Piece {
        bits: coding.table.code(byte.into()).unwrap_or_default().into(),
        content: Content::Byte { offset, byte },
    };
    let data = input.text.iter().enumerate().map(code);
    first_difference(Some(course), header.into_iter().chain(data).chain(ending), file, 0)
}
