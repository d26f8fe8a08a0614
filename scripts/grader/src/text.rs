//! Text as people save it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The encoding of a file that starts in ASCII, as sources and recipes do.
pub fn encoding_of(file: &[u8]) -> &'static Encoding {
    match (Encoding::for_bom(file), file) {
        (Some((encoding, _)), _) => encoding,
        (None, [1..=255, 0, ..]) => UTF_16LE,
        (None, [0, 1..=255, ..]) => UTF_16BE,
        _ if str::from_utf8(file).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// The file as text with `\n` line endings, and without the marks that editors add.
pub fn decode(file: &[u8]) -> String {
    let (text, _) = encoding_of(file).decode_with_bom_removal(file);
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
}
