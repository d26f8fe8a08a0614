//! Mishaps on the way into the encoder, or after it.

use super::case::{Case, decodes_to};
use super::{Finding, Mistake};

/// `bytes` with `ending` for each LF, CR and CRLF, however many times that was converted.
pub fn with_line_endings(bytes: &[u8], ending: &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(bytes.len());
    let mut returns = 0;
    for &byte in bytes {
        match byte {
            b'\r' => returns += 1,
            b'\n' => out.extend(ending),
            _ => out.extend(ending.repeat(returns).into_iter().chain([byte])),
        }
        returns *= usize::from(byte == b'\r');
    }
    out.extend(ending.repeat(returns));
    out
}

fn without_final_newline(bytes: &[u8]) -> &[u8] {
    bytes.strip_suffix(b"\r\n").or(bytes.strip_suffix(b"\n")).unwrap_or(bytes)
}

/// How `text` differs from `original`, if only in its line endings or a final newline.
pub fn text_difference(original: &[u8], text: &[u8]) -> Option<&'static str> {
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

pub fn original_differs(case: &Case) -> Option<Finding> {
    // A tree taken from the original is wrong for any other text, so try the likely ones' own.
    let with_own_tree = || {
        case.codec.format.side_extension().filter(|_| case.codec.codes.is_none())?;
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
        "The file is sound, but its text differs from this original, and only in {what}. It was made from another copy, or by reading lines instead of bytes."
    );
    Some((Mistake::OriginalDiffers, text))
}

pub fn line_endings_converted(case: &Case) -> Option<Finding> {
    let plain = with_line_endings(case.file, b"\n");
    let is_return_before_feed = |at: usize| case.file[at..].starts_with(b"\r\n");
    let undone: Vec<u8> = (0..case.file.len())
        .filter(|&at| !is_return_before_feed(at))
        .map(|at| case.file[at])
        .collect();
    let is_converted = case
        .expected
        .iter()
        .any(|it| it.bytes != case.file && with_line_endings(&it.bytes, b"\n") == plain)
        || case.is_mended_by(&undone)
        || case.is_mended_by(without_final_newline(case.file));
    is_converted.then(|| {
        let text = "The compressed file had its line endings converted: it is right but for its bytes 0D and 0A. Write it in binary mode, and keep Git and editors from treating it as text.";
        (Mistake::LineEndingsConverted, text.to_owned())
    })
}

/// What Windows-1252 has for the bytes 0x80 to 0x9F. Elsewhere it agrees with Latin-1 and Unicode.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

pub fn saved_as_utf8(case: &Case) -> Option<Finding> {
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
    let magic = case.codec.format.magic();
    let evidence = if undone.as_ref().is_some_and(|bytes| case.is_mended_by(bytes)) {
        "turned back into one byte for each character, it is right"
    } else if undone
        .is_some_and(|bytes| !magic.is_ascii() && bytes.trim_ascii_start().starts_with(magic))
    {
        "it is valid UTF-8, and its first characters spell the magic number"
    } else if text.matches('\u{fffd}').count() >= 2 {
        "it is valid UTF-8, with replacement characters (EF BF BD) where bytes were lost"
    } else if case.expected.iter().any(|expected| has_our_skeleton(&expected.bytes)) {
        "it is valid UTF-8, and only its ASCII bytes are right"
    } else {
        return None;
    };
    let text = format!(
        "The compressed file was saved again as UTF-8 text: {evidence}. Write bytes, not characters, and do not save it from an editor."
    );
    Some((Mistake::SavedAsUtf8, text))
}

pub fn part_of_input(case: &Case) -> Option<Finding> {
    let is_every_second = |text: &[u8], first: usize| {
        text.len() >= 4 && case.original.iter().skip(first).step_by(2).eq(text)
    };
    case.texts.iter().find_map(|text| {
        let part = if is_every_second(text, 0) || is_every_second(text, 1) {
            "every second byte of the original. The encoding loop probably reads twice in each turn".to_owned()
        } else if case.original.starts_with(text) && cut_short(case).is_none() {
            format!("the first {} of the original's {} bytes. The encoding loop stops early, or the input was not rewound after counting", text.len(), case.original.len())
        } else {
            return None;
        };
        Some((Mistake::PartOfInput, format!("The file is well-formed, but holds only {part}.")))
    })
}

pub fn cut_short(case: &Case) -> Option<Finding> {
    let is_longer =
        |bytes: &&Vec<u8>| bytes.len() > case.file.len() && bytes.starts_with(case.file);
    let whole = case.expected.iter().map(|expected| &expected.bytes).find(is_longer)?;
    let text = format!(
        "The file is cut short: its {} bytes are right, but there should be {}. A buffer was not flushed, or a copy was interrupted.",
        case.file.len(),
        whole.len()
    );
    Some((Mistake::CutShort, text))
}
