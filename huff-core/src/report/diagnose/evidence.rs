//! The bits that were expected and those that were found, around the first difference.

use super::case::{Case, unpack};
use super::mistake::Stage;
use super::sketch::{Draft, Sketch};
use crate::bits::{BitReader, BitWriter};
use crate::code::table::{bits_of, label, spell};
use crate::code::tree::END;
use crate::formats::course::header::{self, Field, Measures};
use serde::Serialize;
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
}

/// Goes through the right `fields`, whose meanings are put into words only if they are shown.
fn first_difference<Bits: AsRef<[bool]>, Meaning>(
    fields: impl Iterator<Item = (Bits, Meaning)>,
    in_words: impl Fn(Meaning) -> String,
    file: &[u8],
) -> Option<BitDifference> {
    let (mut shown, mut wrong, mut reader) = (VecDeque::new(), None, BitReader::new(file));
    let mut position = 0;
    for (bits, meaning) in fields.filter(|field| !field.0.as_ref().is_empty()) {
        if wrong.is_none() {
            wrong = bits
                .as_ref()
                .iter()
                .position(|&bit| reader.read_bit() != Some(bit))
                .map(|at| position + at);
            shown.drain(..shown.len().saturating_sub(BEFORE));
        }
        let len = bits.as_ref().len();
        shown.push_back((position, bits, meaning));
        position += len;
        if shown.len() >= BEFORE + FROM {
            break;
        }
    }
    let found = |start: usize, len: usize| {
        spell(&Vec::from_iter(BitReader::between(file, start, start + len).into_bits()))
    };
    let row = |(start, bits, meaning): (usize, Bits, Meaning)| BitRow {
        position: start as u64,
        meaning: in_words(meaning),
        expected: spell(bits.as_ref()),
        found: found(start, bits.as_ref().len()),
    };
    let mut rows = Vec::from_iter(shown.into_iter().map(row));
    if wrong.is_none() && position < 8 * file.len() {
        let meaning = "the end of the file".to_owned();
        rows.push(BitRow {
            position: position as u64,
            meaning,
            expected: String::new(),
            found: found(position, 16),
        });
        wrong = Some(position);
    }
    Some(BitDifference { position: wrong? as u64, rows })
}

/// Byte by byte, for a file or an output that has no fields to go by.
pub(crate) fn in_bytes(expected: &[u8], found: &[u8]) -> Option<BitDifference> {
    let start =
        expected.iter().zip(found).take_while(|(a, b)| a == b).count().saturating_sub(BEFORE);
    let bytes = (start..)
        .zip(&expected[start..])
        .map(|(at, &byte)| (Vec::from_iter(bits_of(byte.into(), 8)), (at, byte)));
    let mut difference = first_difference(
        bytes,
        |(at, byte)| format!("byte {at}: {}", label(byte.into())),
        &found[start..],
    )?;
    difference.position += 8 * start as u64;
    difference.rows.iter_mut().for_each(|row| row.position += 8 * start as u64);
    Some(difference)
}

/// For a mistake that was found by undoing it.
pub(crate) fn in_file(case: &Case, stage: Stage) -> Option<BitDifference> {
    let Some(course) = case.codec.description().filter(|_| stage != Stage::Handling) else {
        return in_bytes(&unpack(case.codec, case.expected.first()?), &case.bits);
    };
    let draft = Draft::new(case.codec, course, case.original.to_vec(), &case.bits);
    in_fields(&draft, draft.sketches.first()?, &case.bits, stage)
}

/// Field by field, as a right program would write the draft with this tree.
pub(crate) fn in_fields(
    draft: &Draft,
    sketch: &Sketch,
    file: &[u8],
    stage: Stage,
) -> Option<BitDifference> {
    let course = draft.ours.course;
    let sketch = if sketch.finding.is_some() { &draft.sketches[0] } else { sketch };
    let coding = draft.ours.clone().with_tree(sketch.tree.clone()).ok()?;
    let mut ours = BitWriter::new();
    let frame = coding.frame().ok()?;
    frame.parts.concat().into_iter().chain(frame.tail).for_each(|bit| ours.write_bit(bit));
    let ours = ours.finish();

    // A header that is right need not be ours.
    let read = |bytes: &[u8]| {
        let parsed = header::read(course, bytes);
        parsed.header.ok()?;
        let field = |Field { bits, meaning }| {
            (
                Vec::from_iter(BitReader::between(bytes, bits.start, bits.end).into_bits()),
                format!("{meaning}"),
            )
        };
        Some(Vec::from_iter(parsed.fields.into_iter().map(field)))
    };
    let header =
        read(file).filter(|_| stage > Stage::Header).or_else(|| read(&ours)).unwrap_or_default();

    let bits = header.iter().map(|field| field.0.len() as u64).sum::<u64>()
        + coding.data_bits
        + coding.end_code().len() as u64;
    let measures = Measures { padding_bits: course.padding_after(bits), ..Measures::default() };
    let mut tail = vec![(vec![false; measures.padding_bits as usize], "padding".to_owned())];
    tail.extend(
        course.trailer.map(|it| {
            (course.trailer_bits(measures.value_of(it)).collect(), it.words().to_owned())
        }),
    );

    enum Meaning<'a> {
        Words(&'a str),
        Byte(usize),
    }
    fn as_field((bits, words): &(Vec<bool>, String)) -> (&[bool], Meaning<'_>) {
        (bits, Meaning::Words(words))
    }
    let code = |symbol: u16| coding.table.code(symbol).unwrap_or_default();
    let data =
        draft.text.iter().enumerate().map(|(at, &byte)| (code(byte.into()), Meaning::Byte(at)));
    let fields = header
        .iter()
        .map(as_field)
        .chain(data)
        .chain([(code(END), Meaning::Words("the end code"))])
        .chain(tail.iter().map(as_field));
    let in_words = |meaning: Meaning| match meaning {
        Meaning::Words(words) => words.to_owned(),
        Meaning::Byte(at) => format!("byte {at}: {}", label(draft.text[at].into())),
    };
    first_difference(fields, in_words, file)
}
