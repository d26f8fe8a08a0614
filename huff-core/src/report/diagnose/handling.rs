//! Mishaps that are no edit of the writer. Each is proven by undoing it.

use super::case::{Case, decodes_to};
use super::infer::align::common_prefix;
use super::mistake::{Finding, Mistake, Stage};
use super::poor::is_poor;
use crate::error::Error;
use crate::formats::course::header::{self, Field, Meaning};
use crate::formats::foreign::foreign;
use crate::text::WINDOWS_1252;

pub(crate) type Check = fn(&Case) -> Option<Finding>;

/// What no edit should be blamed for.
pub(crate) const BEFORE_EDITS: &[Check] =
    &[not_coded, last_twice, original_differs, line_endings_converted, lone_leaf, open_byte_lost];
pub(crate) const AFTER_EDITS: &[Check] =
    &[bit_order, last_byte_not_shifted, saved_as_utf8, cut_short, native_magic];

/// A shorter file would be mended by one of these checks by chance.
const TELLING_LEN: usize = 3;

fn not_coded(case: &Case) -> Option<Finding> {
    if case.file.is_empty() && case.expected.last().is_some_and(|expected| expected.len() == 1) {
        // Then it lacks only its last byte.
        return None;
    }
    if case.file.is_empty() {
        return Some(Mistake::EmptyFile.found_as("The file is empty").at(case.first_stage()));
    }
    if !case.original.is_empty() && text_difference(case.original, case.file).is_some() {
        let bug = "The file is a copy of the original, and is not coded at all";
        return Some(Mistake::CopyOfInput.found_as(bug).at(case.first_stage()));
    }
    // A file without a header may start like anything, and a copied original like itself.
    let starts_like = |other: &[u8]| other.iter().zip(case.file).take(16).all(|(a, b)| a == b);
    match foreign(case.file) {
        Some(Error::Foreign { what })
            if !starts_like(case.original)
                && !case.expected.iter().any(|expected| starts_like(expected)) =>
        {
            Some(Mistake::ForeignFile.found_as(format!("This is {what}, not a Huffman-coded file")))
        }
        _ => None,
    }
}

fn lone_leaf(case: &Case) -> Option<Finding> {
    let course = case.codec.description().filter(|course| course.end_weight.is_none())?;
    let &byte = case.original.first().filter(|_| is_poor(case.original))?;
    let parsed = header::read(course, &case.bits);
    let is_its_leaf = |field: &Field| match field.meaning {
        Meaning::Leaf(Some(symbol)) | Meaning::Listed(symbol) => symbol == u16::from(byte),
        _ => false,
    };
    let bug = "The tree is a single leaf, because the original has one distinct byte. Its code has no bits, so the length is lost";
    (matches!(parsed.header, Err(Error::LoneLeaf { .. })) && parsed.fields.iter().any(is_its_leaf))
        .then(|| Mistake::LoneLeaf.found_as(bug))
}

fn open_byte_lost(case: &Case) -> Option<Finding> {
    case.codec.description()?.trailer?;
    let lacks_it =
        |expected: &Vec<u8>| match (expected.split_last_chunk::<2>(), case.file.split_last()) {
            (Some((whole, [open, count])), Some((last, rest))) => {
                whole == rest && count == last && open != last
            }
            _ => false,
        };
    let bug = "The last byte of the codes was not flushed, though the count of its bits follows";
    case.expected.iter().any(lacks_it).then(|| Mistake::LastByteNotFlushed.found_as(bug))
}

fn bit_order(case: &Case) -> Option<Finding> {
    // Fields of whole bytes are often written around the bit writer, and so escape.
    let header_len = case.codec.description().map_or(0, |course| {
        let parsed = header::read(course, &case.bits);
        parsed.header.map_or(0, |_| parsed.len / 8)
    });
    let same_len = case.expected.last().map_or(0, |ours| common_prefix(ours, case.file));
    let is_reversed = |start: usize, end: usize| {
        let mut file = case.file.to_vec();
        file.get_mut(start..end)
            .into_iter()
            .flatten()
            .for_each(|byte: &mut u8| *byte = byte.reverse_bits());
        case.is_mended_by(&file)
    };
    let len = Some(case.file.len()).filter(|&len| len >= TELLING_LEN && !is_poor(case.original))?;
    let start = [0, same_len, header_len]
        .into_iter()
        .find(|&start| is_reversed(start, len) || is_reversed(start, len - 1))?;
    let stage = match start {
        0 => case.first_stage(),
        _ if header_len > 0 && start >= header_len => Stage::Data,
        _ => Stage::Header,
    };
    let bug = "The bits are packed in the other order: the file is right with the bits of each byte reversed";
    Some(Mistake::BitOrder.found_as(bug).at(stage))
}

fn last_byte_not_shifted(case: &Case) -> Option<Finding> {
    let at = case.file.len().checked_sub(1 + case.codec.description()?.trailer.iter().count())?;
    let is_shifted = |expected: &Vec<u8>| {
        let is_same =
            |range: std::ops::Range<usize>| expected.get(range.clone()) == case.file.get(range);
        let (Some(&right), true) = (expected.get(at), expected.len() == case.file.len()) else {
            return false;
        };
        let by_padding = |by: u32| {
            right.trailing_zeros() >= by && right >> by == case.file[at]
                || right.leading_zeros() >= by && right << by == case.file[at]
        };
        is_same(0..at) && is_same(at + 1..expected.len()) && (1..8).any(by_padding)
    };
    (case.file.len() >= TELLING_LEN && case.expected.iter().any(is_shifted))
        .then(|| Mistake::LastByteNotShifted.found())
}

/// The file is the start of a right one, but too short for a search of edits to tell.
fn cut_short(case: &Case) -> Option<Finding> {
    let is_telling = case.has_magic()
        || case.file.len() > TELLING_LEN && case.file.iter().any(|&byte| byte != 0);
    let lost = case.expected.iter().find_map(|expected| expected.strip_prefix(case.file))?.len();
    is_telling.then(|| match lost {
        1 => Mistake::LastByteNotFlushed.found_as("The last byte was not flushed"),
        _ => Mistake::cut_short(case.file.len(), Some(lost)),
    })
}

/// The native format has no description to edit, but its start can be mended.
fn native_magic(case: &Case) -> Option<Finding> {
    let (magic, file) = (case.codec.format.magic(), case.file);
    if case.codec.description().is_some() {
        return None;
    }
    let rest = file.get(magic.len()..).unwrap_or_default();
    if case.is_mended_by(&[magic, file].concat()) {
        Some(Mistake::MagicMissing.found())
    } else if file.starts_with(magic) && case.is_mended_by(rest) {
        Some(Mistake::MagicRepeated.found())
    } else {
        case.is_mended_by(&[magic, rest].concat()).then(|| Mistake::MagicWrong.found())
    }
}

/// `text`, and then those of its copies with LF and with CRLF that differ from it.
pub(crate) fn with_each_line_ending(text: &[u8]) -> Vec<Vec<u8>> {
    let mut texts = vec![text.to_vec()];
    for copy in [&b"\n"[..], b"\r\n"].map(|ending| with_line_endings(text, ending)) {
        if !texts.contains(&copy) {
            texts.push(copy);
        }
    }
    texts
}

/// `bytes` with `ending` for each LF, CR and CRLF, however many times that was converted.
fn with_line_endings(bytes: &[u8], ending: &[u8]) -> Vec<u8> {
    let (mut out, mut rest) = (Vec::with_capacity(bytes.len()), bytes);
    while let Some(line_len) = memchr::memchr2(b'\r', b'\n', rest) {
        let (line, after) = rest.split_at(line_len);
        let returns = after.iter().take_while(|&&byte| byte == b'\r').count();
        let has_feed = after.get(returns) == Some(&b'\n');
        out.extend(line);
        (0..if has_feed { 1 } else { returns }).for_each(|_| out.extend(ending));
        rest = &after[returns + usize::from(has_feed)..];
    }
    out.extend(rest);
    out
}

fn without_final_newline(bytes: &[u8]) -> &[u8] {
    bytes.strip_suffix(b"\r\n").or(bytes.strip_suffix(b"\n")).unwrap_or(bytes)
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum TextDifference {
    LineEndings,
    FinalNewline,
    Both,
}

/// How `text` differs from `original`, if only in its line endings or a final newline.
pub(crate) fn text_difference(original: &[u8], text: &[u8]) -> Option<TextDifference> {
    let (plain_original, plain_text) =
        (with_line_endings(original, b"\n"), with_line_endings(text, b"\n"));
    let one_newline_apart =
        |a: &[u8], b: &[u8]| without_final_newline(a) == b || a == without_final_newline(b);
    if plain_original == plain_text {
        Some(TextDifference::LineEndings)
    } else if one_newline_apart(original, text) {
        Some(TextDifference::FinalNewline)
    } else {
        one_newline_apart(&plain_original, &plain_text).then_some(TextDifference::Both)
    }
}

fn original_differs(case: &Case) -> Option<Finding> {
    // A tree taken from the original is wrong for any other text, so try the likely ones' own.
    let with_own_tree = || {
        case.codec.side_extension().filter(|_| case.codec.options.codes.is_none())?;
        [&b"\n"[..], b"\r\n"].into_iter().find_map(|ending| {
            let text = with_line_endings(case.original, ending);
            let texts = [[&text, ending].concat(), without_final_newline(&text).to_vec(), text];
            text_difference(
                case.original,
                texts.iter().find(|text| decodes_to(case.codec, case.file, text))?,
            )
        })
    };
    // A length that is one too low also loses a final newline, but leaves its code in the file.
    let differs_in_one_number = |expected: &Vec<u8>| {
        let differing = expected.iter().zip(case.file).filter(|(a, b)| a != b).count();
        expected.len() == case.file.len() && expected.last() == case.file.last() && differing == 1
    };
    if case.expected.iter().any(differs_in_one_number) {
        return None;
    }
    let difference = case
        .texts
        .iter()
        .find_map(|text| text_difference(case.original, text))
        .or_else(with_own_tree)
        .filter(|_| case.file.len() >= TELLING_LEN || !is_poor(case.original))?;
    let what = match difference {
        TextDifference::LineEndings => "line endings",
        TextDifference::FinalNewline => "a final newline",
        TextDifference::Both => "line endings and a final newline",
    };
    let text = format!(
        "The file is sound, but its text differs from this original, and only in {what}. It was made from another copy, or by reading lines"
    );
    Some(Mistake::OriginalDiffers.found_as(text))
}

fn line_endings_converted(case: &Case) -> Option<Finding> {
    let plain = with_line_endings(case.file, b"\n");
    let (mut undone, mut start) = (Vec::with_capacity(case.file.len()), 0);
    for at in memchr::memmem::find_iter(case.file, b"\r\n").chain([case.file.len()]) {
        undone.extend(&case.file[start..at]);
        start = at + 1;
    }
    let is_converted = case
        .expected
        .iter()
        .any(|ours| ours != case.file && with_line_endings(ours, b"\n") == plain)
        || undone != case.file && case.is_mended_by(&undone)
        || case.file.ends_with(b"\n") && case.is_mended_by(without_final_newline(case.file));
    let bug = "The compressed file had its line endings converted: it is right but for its bytes 0D and 0A";
    is_converted.then(|| Mistake::LineEndingsConverted.found_as(bug))
}

fn saved_as_utf8(case: &Case) -> Option<Finding> {
    let text = str::from_utf8(case.file).ok().filter(|text| !text.is_ascii())?;
    let byte_of = |letter: char| {
        u8::try_from(letter).ok().or_else(|| {
            WINDOWS_1252.chars().position(|other| other == letter).map(|at| 0x80 + at as u8)
        })
    };
    let undone: Option<Vec<u8>> =
        text.trim_start_matches('\u{feff}').chars().map(byte_of).collect();
    // Any code page keeps the printable ASCII bytes, even where it loses the others for good.
    let skeleton =
        |bytes: &[u8]| Vec::from_iter(bytes.iter().copied().filter(u8::is_ascii_graphic));
    let has_our_skeleton =
        |bytes: &[u8]| skeleton(bytes).len() >= 8 && skeleton(bytes) == skeleton(case.file);
    let magic = case.codec.description().map_or(case.codec.format.magic(), |course| course.magic());
    // Where bytes were lost for good, what is left must start as it would for a right file.
    let starts_as_lossy = |start: &[u8]| {
        let lossy = String::from_utf8_lossy(start);
        let kept = lossy.chars().zip(text.chars()).take_while(|(a, b)| a == b);
        let telling =
            kept.filter(|&(letter, _)| !['\0', char::REPLACEMENT_CHARACTER].contains(&letter));
        telling.count() >= if start == magic { 2 } else { 4 }
    };
    let evidence = if undone.as_ref().is_some_and(|bytes| case.is_mended_by(bytes)) {
        "turned back into one byte for each character, it is right"
    } else if undone
        .is_some_and(|bytes| !magic.is_ascii() && bytes.trim_ascii_start().starts_with(magic))
    {
        "it is valid UTF-8, and its first characters spell the magic number"
    } else if text.contains(char::REPLACEMENT_CHARACTER)
        && case.expected.iter().map(Vec::as_slice).chain([magic]).any(starts_as_lossy)
    {
        "it is valid UTF-8, with replacement characters (EF BF BD) where bytes were lost"
    } else if case.expected.iter().any(|expected| has_our_skeleton(expected)) {
        "it is valid UTF-8, and only its ASCII bytes are right"
    } else {
        return None;
    };
    Some(
        Mistake::SavedAsUtf8
            .found_as(format!("The compressed file was saved again as UTF-8 text: {evidence}")),
    )
}

/// A program that counts the last character twice builds its own tree, which no side file may show.
fn last_twice(case: &Case) -> Option<Finding> {
    let longer =
        [case.original, &[*case.original.last().filter(|_| !is_poor(case.original))?]].concat();
    let has_own_codes = case.codec.side_extension().is_some() && case.codec.options.codes.is_none();
    let is_so =
        case.texts.contains(&longer) || has_own_codes && decodes_to(case.codec, case.file, &longer);
    is_so.then(|| Mistake::LastSymbolRepeated.found())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_line_ending_is_replaced_once() {
        assert_eq!(with_line_endings(b"a\nb\r\nc\r\r\nd\r\re\n\r", b"<>"), b"a<>b<>c<>d<><>e<><>");
        assert_eq!(with_line_endings(b"no ending", b"\n"), b"no ending");
    }
}
