//! Mishaps that are no edit of the writer. Each is proven by undoing it.

use super::case::{Case, decodes_to};
use super::mistake::{Finding, Mistake, Stage};
use crate::code::histogram::Histogram;
use crate::error::Error;
use crate::formats::course::header;
use crate::formats::foreign::foreign;
use crate::text::WINDOWS_1252;

type Check = fn(&Case) -> Option<Finding>;

/// What no edit should be blamed for.
pub(crate) const BEFORE_EDITS: &[Check] =
    &[not_coded, last_twice, original_differs, line_endings_converted, lone_leaf, open_byte_lost];
pub(crate) const AFTER_EDITS: &[Check] =
    &[bit_order, last_byte_not_shifted, saved_as_utf8, native_frame, other_text];

fn not_coded(case: &Case) -> Option<Finding> {
    if case.file.is_empty() && case.expected.last().is_some_and(|it| it.len() == 1) {
        // Then it lacks only its last byte.
        return None;
    }
    if case.file.is_empty() {
        return Some(Mistake::EmptyFile.found_as("The file is empty").at(case.first_stage()));
    }
    if text_difference(case.original, case.file).is_some() {
        let bug = "The file is a copy of the original, and is not coded at all";
        return Some(Mistake::CopyOfInput.found_as(bug).at(case.first_stage()));
    }
    // A file without a header may start like anything, and a copied original like itself.
    let starts_like = |other: &[u8]| other.iter().zip(case.file).take(16).all(|(a, b)| a == b);
    match foreign(case.file) {
        Some(Error::Foreign { what })
            if !starts_like(case.original) && !case.expected.iter().any(|it| starts_like(it)) =>
        {
            Some(Mistake::ForeignFile.found_as(format!("This is {what}, not a Huffman-coded file")))
        }
        _ => None,
    }
}

fn lone_leaf(case: &Case) -> Option<Finding> {
    let header = header::read(case.codec.description()?, &case.bits).header;
    let leaves = case.codec.description()?.end_weight.iter().count()
        + Histogram::of(case.original).occurring().count();
    let bug = "The tree is a single leaf, because the original has one distinct byte. Its code has no bits, so the length is lost";
    (leaves == 1 && matches!(header, Err(Error::LoneLeaf { .. })))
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
    let same_len = case
        .expected
        .last()
        .map_or(0, |it| it.iter().zip(case.file).take_while(|(a, b)| a == b).count());
    let is_reversed = |start: usize, end: usize| {
        let mut file = case.file.to_vec();
        file.get_mut(start..end)
            .into_iter()
            .flatten()
            .for_each(|byte: &mut u8| *byte = byte.reverse_bits());
        case.is_mended_by(&file)
    };
    let len = case.file.len();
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
    case.expected.iter().any(is_shifted).then(|| Mistake::LastByteNotShifted.found())
}

/// The native format has no description to edit, but its start and its end can be mended.
fn native_frame(case: &Case) -> Option<Finding> {
    let (magic, file) = (case.codec.format.magic(), case.file);
    let expected = case.expected.last().filter(|_| case.codec.description().is_none())?;
    let rest = file.get(magic.len()..).unwrap_or_default();
    Some(match expected.strip_prefix(file) {
        Some([_]) => Mistake::LastByteNotFlushed.found_as("The last byte was not flushed"),
        Some(_) => Mistake::CutShort.found(),
        None if case.is_mended_by(&[magic, file].concat()) => Mistake::MagicMissing.found(),
        None if file.starts_with(magic) && case.is_mended_by(rest) => {
            Mistake::MagicRepeated.found()
        }
        None if case.is_mended_by(&[magic, rest].concat()) => Mistake::MagicWrong.found(),
        None => return None,
    })
}

/// `bytes` with `ending` for each LF, CR and CRLF, however many times that was converted.
pub(crate) fn with_line_endings(bytes: &[u8], ending: &[u8]) -> Vec<u8> {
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

/// How `text` differs from `original`, if only in its line endings or a final newline.
pub(crate) fn text_difference(original: &[u8], text: &[u8]) -> Option<&'static str> {
    let (plain_original, plain_text) =
        (with_line_endings(original, b"\n"), with_line_endings(text, b"\n"));
    let one_newline_apart =
        |a: &[u8], b: &[u8]| without_final_newline(a) == b || a == without_final_newline(b);
    if plain_original == plain_text {
        Some("line endings")
    } else if one_newline_apart(original, text) {
        Some("a final newline")
    } else {
        one_newline_apart(&plain_original, &plain_text)
            .then_some("line endings and a final newline")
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
    let what = case
        .texts
        .iter()
        .find_map(|text| text_difference(case.original, text))
        .or_else(with_own_tree)?;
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
    let is_converted =
        case.expected.iter().any(|it| it != case.file && with_line_endings(it, b"\n") == plain)
            || undone != case.file && case.is_mended_by(&undone)
            || case.file.ends_with(b"\n") && case.is_mended_by(without_final_newline(case.file));
    let bug = "The compressed file had its line endings converted: it is right but for its bytes 0D and 0A";
    is_converted.then(|| Mistake::LineEndingsConverted.found_as(bug))
}

fn saved_as_utf8(case: &Case) -> Option<Finding> {
    let text = str::from_utf8(case.file).ok().filter(|text| !text.is_ascii())?;
    let byte_of = |c: char| {
        u8::try_from(c)
            .ok()
            .or_else(|| WINDOWS_1252.chars().position(|it| it == c).map(|at| 0x80 + at as u8))
    };
    let undone: Option<Vec<u8>> =
        text.trim_start_matches('\u{feff}').chars().map(byte_of).collect();
    // Any code page keeps the printable ASCII bytes, even where it loses the others for good.
    let skeleton =
        |bytes: &[u8]| Vec::from_iter(bytes.iter().copied().filter(u8::is_ascii_graphic));
    let has_our_skeleton =
        |bytes: &[u8]| skeleton(bytes).len() >= 8 && skeleton(bytes) == skeleton(case.file);
    let magic = case.codec.description().map_or(case.codec.format.magic(), |course| course.magic());
    let evidence = if undone.as_ref().is_some_and(|bytes| case.is_mended_by(bytes)) {
        "turned back into one byte for each character, it is right"
    } else if undone
        .is_some_and(|bytes| !magic.is_ascii() && bytes.trim_ascii_start().starts_with(magic))
    {
        "it is valid UTF-8, and its first characters spell the magic number"
    } else if text.matches('\u{fffd}').count() >= 2 {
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

/// A program that counts the last character twice builds its own tree, so the file is sound.
fn last_twice(case: &Case) -> Option<Finding> {
    let longer = [case.original, &[*case.original.last()?]].concat();
    let has_own_codes = case.codec.side_extension().is_some() && case.codec.options.codes.is_none();
    let is_so =
        case.texts.contains(&longer) || has_own_codes && decodes_to(case.codec, case.file, &longer);
    is_so.then(|| Mistake::LastSymbolRepeated.found())
}

/// The file is sound, with a tree of its own, but the program read the input wrongly.
fn other_text(case: &Case) -> Option<Finding> {
    let original = case.original;
    let part = |what: String| {
        Some(Mistake::PartOfInput.found_as(format!("The file is sound, but holds only {what}")))
    };
    case.texts.iter().find_map(|text| {
        let is_without =
            |left_out: fn(&u8) -> bool| original.iter().filter(|it| !left_out(it)).eq(text);
        let is_every = |step: &usize| {
            text.len() >= 4
                && (0..*step).any(|first| original.iter().skip(first).step_by(*step).eq(text))
        };
        if text.is_empty() {
            Some(Mistake::DataMissing.found_as("The file is sound, but holds an empty text"))
        } else if original.starts_with(text) {
            part(format!("the first {} of the original's {} bytes", text.len(), original.len()))
        } else if original.ends_with(text) && text.len() >= 4 {
            part(format!("the last {} of the original's {} bytes", text.len(), original.len()))
        } else if is_without(|it| b"\r\n".contains(it)) || is_without(u8::is_ascii_whitespace) {
            part("what is left of the original without its line breaks or white space".to_owned())
        } else {
            part(format!("one byte in {}", (2..=4).find(is_every)?))
        }
    })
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
