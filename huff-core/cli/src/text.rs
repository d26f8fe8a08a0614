//! Telling text from compressed data, so that a message can call it what it is.

use huff_core::{Codes, Format};

/// Whether a file that starts with `head` is text, in UTF-8, UTF-16 or a code page.
pub fn is_plain_text(head: &[u8]) -> bool {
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
        .map_or_else(|it| it.error_len().is_none() && it.valid_up_to() > 3, |_| true);
    let is_mostly_ascii = 5 * head.iter().filter(|byte| !byte.is_ascii()).count() < head.len();
    is_utf16 || !head.is_empty() && head.iter().all(is_printable) && (is_utf8 || is_mostly_ascii)
}

/// The first codes of the side file that starts with `head`, if it is one.
pub fn first_codes(head: &[u8]) -> Option<Codes> {
    let is_cut = head.len() >= Format::HEAD_LEN;
    let first_pairs =
        head.split_inclusive(|&byte| byte == b'\n').take(if is_cut { 16 } else { usize::MAX });
    let codes = Codes::parse(&head[..first_pairs.map(<[u8]>::len).sum()]).ok()?;
    (!codes.is_empty()).then_some(codes)
}
