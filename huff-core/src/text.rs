//! Text as people save and type it. Descriptions, side files and the grader's recipes all go
//! through here.
//!
//! ```
//! use huff_core::text;
//!
//! assert_eq!(text::decode(b"\xff\xfeh\0i\0\r\0\n\0"), "hi\n");
//! assert!(text::name_odd_character("a =\u{a0}1").unwrap().contains("no-break space"));
//! ```

use crate::error::Error;

/// What Windows-1252 has for the bytes 0x80 to 0x9F. Elsewhere it agrees with Latin-1 and Unicode.
pub(crate) const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// The character that Windows-1252 has for `byte`.
pub(crate) fn from_windows_1252(byte: u8) -> char {
    let special = byte.checked_sub(0x80).and_then(|index| WINDOWS_1252.chars().nth(index.into()));
    special.unwrap_or(char::from(byte))
}

/// The file as text with `\n` line endings, and without the marks that editors add.
///
/// It may be in UTF-8, UTF-16 or Windows-1252. Without a byte-order mark, UTF-16 must start in ASCII.
pub fn decode(file: &[u8]) -> String {
    let text = match (utf16_order(file), str::from_utf8(file)) {
        (Some(read_unit), _) => from_utf16(file, read_unit),
        (None, Ok(text)) => text.to_owned(),
        _ if file.starts_with("\u{feff}".as_bytes()) => String::from_utf8_lossy(file).into_owned(),
        _ => file.iter().copied().map(from_windows_1252).collect(),
    };
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// Whether [`decode`] takes the file for UTF-16, which compilers cannot read.
pub fn is_utf16(file: &[u8]) -> bool {
    utf16_order(file).is_some()
}

/// Whether a file that starts with `head` is text, in UTF-8, UTF-16 or a code page.
pub fn is_plain(head: &[u8]) -> bool {
    if head.starts_with(b"\xff\xfe") || head.starts_with(b"\xfe\xff") {
        return head.len().is_multiple_of(2);
    }
    let is_printable = |byte: &u8| !byte.is_ascii_control() || b"\t\n\x0c\r\x1a\x1b".contains(byte);
    let is_ascii_unit = |low: &u8, high: &u8| low.is_ascii() && is_printable(low) && *high == 0;
    let units = head.as_chunks::<2>().0;
    let is_utf16 = units.len() > 1
        && (units.iter().all(|[a, b]| is_ascii_unit(a, b))
            || units.iter().all(|[a, b]| is_ascii_unit(b, a)));
    // The head may end inside a character.
    let is_utf8 = str::from_utf8(head)
        .map_or_else(|error| error.error_len().is_none() && error.valid_up_to() > 3, |_| true);
    let is_mostly_ascii = 5 * head.iter().filter(|byte| !byte.is_ascii()).count() < head.len();
    is_utf16 || !head.is_empty() && head.iter().all(is_printable) && (is_utf8 || is_mostly_ascii)
}

fn utf16_order(file: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    match file {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => Some(u16::from_be_bytes),
        _ => None,
    }
}

fn from_utf16(file: &[u8], read_unit: fn([u8; 2]) -> u16) -> String {
    let (pairs, odd_byte) = file.as_chunks::<2>();
    let text = String::from_utf16_lossy(&Vec::from_iter(pairs.iter().copied().map(read_unit)));
    if odd_byte.is_empty() { text } else { text + "\u{fffd}" }
}

/// Names the first character of `line` that is invisible, or only looks like an ASCII one, and says
/// what to do. A comment that starts with `#` outside quotes is not looked at.
pub fn name_odd_character(line: &str) -> Option<String> {
    let mut open_quote = None;
    for (column, character) in (1..).zip(line.chars()) {
        match (character, open_quote) {
            ('#', None) => break,
            ('"' | '\'', None) => open_quote = Some(character),
            _ if open_quote == Some(character) => open_quote = None,
            _ => {}
        }
        if let Some((what, cure)) = oddity(character) {
            let number = u32::from(character);
            return Some(format!("column {column} holds {what} (U+{number:04X}); {cure}"));
        }
    }
    None
}

/// Gives a fault on a line of `source` its real cause, if that is a character that cannot be seen.
pub(crate) fn blame_odd_character(source: &str, mut error: Error) -> Error {
    if let Error::BadDescription { line, cause } | Error::BadSideFile { line, cause } = &mut error
        && let Some(oddity) = source.lines().nth(*line - 1).and_then(name_odd_character)
    {
        // An odd space beside a value does no harm, so the first cause may still be the real one.
        *cause = format!("{oddity}. As it stands: {}", cause.split("; ").next().unwrap_or(cause));
    }
    error
}

fn oddity(character: char) -> Option<(&'static str, &'static str)> {
    const DELETE: &str = "delete it, or type the line again";
    const RETYPE_SPACE: &str = "use plain spaces, not a web page's";
    Some(match character {
        '\t' | '\n' | ' '..='~' => return None,
        '\u{feff}' => ("an invisible byte-order mark", DELETE),
        '\u{200b}' => ("an invisible zero-width space", DELETE),
        '\u{ad}' => ("an invisible soft hyphen", DELETE),
        '\u{a0}' | '\u{202f}' => ("a no-break space", RETYPE_SPACE),
        '\u{2018}'..='\u{201f}' => ("a curly quote", "use straight quotes, not a word processor's"),
        '\u{2010}'..='\u{2015}' | '\u{2212}' => ("a typographer's dash", "use a plain hyphen"),
        _ if character.is_control() => ("an invisible control character", DELETE),
        _ if character.is_whitespace() => ("an unusual space", RETYPE_SPACE),
        _ if is_invisible(character) => ("an invisible character", DELETE),
        _ => return None,
    })
}

/// Unicode's default-ignorable code points.
fn is_invisible(character: char) -> bool {
    matches!(character,
        '\u{34f}' | '\u{61c}' | '\u{115f}' | '\u{1160}' | '\u{17b4}' | '\u{17b5}'
        | '\u{180b}'..='\u{180f}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}'
        | '\u{2060}'..='\u{206f}' | '\u{3164}' | '\u{fe00}'..='\u{fe0f}' | '\u{ffa0}'
        | '\u{fff0}'..='\u{fff8}' | '\u{1bca0}'..='\u{1bca3}' | '\u{1d173}'..='\u{1d17a}'
        | '\u{e0000}'..='\u{e0fff}')
}

/// A number and its unit, as in "1 bit" and "2 bits".
pub(crate) fn counted(number: impl ToString, unit: &str) -> String {
    let number = number.to_string();
    format!("{number} {unit}{}", if number == "1" { "" } else { "s" })
}

/// The start of a line, with anything that is not printable escaped.
pub(crate) fn quote(line: &str) -> String {
    const SHOWN: usize = 40;
    format!("{:?}", line.chars().take(SHOWN).collect::<String>())
}
