//! Text as people save it.

/// The file as text with `\n` line endings, and without the marks that editors add.
pub fn decode_text(file: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (pairs, odd) = file.as_chunks::<2>();
        let text = String::from_utf16_lossy(&Vec::from_iter(pairs.iter().copied().map(unit)));
        if odd.is_empty() { text } else { text + "\u{fffd}" }
    };
    // The text starts in ASCII, so without a byte-order mark a zero byte gives UTF-16 away.
    let text = match file {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8_lossy(file).into_owned(),
    };
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}

/// The start of a line, with anything that is not printable escaped.
pub fn quote(line: &str) -> String {
    format!("{:?}", line.chars().take(40).collect::<String>())
}
