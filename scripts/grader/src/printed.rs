//! The part of what a program printed that says why it failed.

use huff_cli::quote;
use std::fs::File;
use std::io::{BufRead, Cursor, Read, Seek, SeekFrom};

const LINE_LEN: usize = 240;
/// Of a flood, only this much is read, so that reading it takes no longer than writing it.
const MAX_LEN: u64 = 1 << 20;

/// What the first line of an exception holds, in the languages that students use.
const ALARMS: &[&str] =
    &["Exception", "Error", "error:", "Traceback", "terminate called", "panicked", "Assertion"];

pub(crate) fn is_alarm(line: &str) -> bool {
    ALARMS.iter().any(|alarm| line.contains(alarm))
}

/// Up to `count` harmless lines, from the first that tells of an error, or else from the start.
pub(crate) fn excerpt(printed: &File, count: usize) -> String {
    // A linker says what is missing before it says "error".
    let start = lines(printed).position(|line| is_alarm(&line)).filter(|&at| at > count / 2);
    let mut rest = lines(printed).skip(start.unwrap_or(0));
    let mut shown = Vec::from_iter(rest.by_ref().take(count));
    if let Some(last) = rest.last() {
        shown.push("...".to_owned());
        // Python names the exception last.
        shown.extend(shown.iter().any(|line| line.starts_with("Traceback")).then_some(last));
    }
    shown.join("\n")
}

/// Likewise, but without an error the last lines, which tell how far the program came.
pub(crate) fn last_words(printed: &File, count: usize) -> String {
    if lines(printed).any(|line| is_alarm(&line)) {
        return excerpt(printed, count);
    }
    let skipped = lines(printed).count().saturating_sub(count);
    let dots = (skipped > 0).then(|| "...".to_owned());
    Vec::from_iter(dots.into_iter().chain(lines(printed).skip(skipped))).join("\n")
}

/// The lines that are not blank, cut to length and with control characters escaped.
pub(crate) fn lines(mut file: &File) -> impl Iterator<Item = String> + use<> {
    let len = file.seek(SeekFrom::End(0)).unwrap_or(0);
    let mut kept = Vec::new();
    // An error comes first, or last.
    let head_len = if len > MAX_LEN { MAX_LEN / 2 } else { len };
    for (start, part_len) in [(0, head_len), (len.saturating_sub(head_len).max(head_len), head_len)]
    {
        let part = file.seek(SeekFrom::Start(start)).map(|_| file.take(part_len));
        let _ = part.and_then(|mut part| part.read_to_end(&mut kept));
    }
    let mut reader = Cursor::new(kept);
    let next = move || {
        let mut line = Vec::new();
        reader
            .by_ref()
            .take(LINE_LEN as u64)
            .read_until(b'\n', &mut line)
            .ok()
            .filter(|&len| len > 0)?;
        if !line.ends_with(b"\n") && reader.skip_until(b'\n').ok()? > 1 {
            line.extend(b"...");
        }
        Some(quote(String::from_utf8_lossy(line.trim_ascii_end()).replace('\t', "    ")))
    };
    std::iter::from_fn(next).filter(|line| !line.is_empty())
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    fn excerpt(printed: &str) -> String {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(printed.as_bytes()).unwrap();
        super::excerpt(&file, 3)
    }

    #[test]
    fn an_exception_shows_from_its_first_line() {
        let printed =
            "debug\n".repeat(500) + "java.lang.Exception: no\r\n" + &"\tat A.a\n".repeat(900);
        assert_eq!(excerpt(&printed), "java.lang.Exception: no\n    at A.a\n    at A.a\n...");
        assert_eq!(
            excerpt("Traceback:\na\nb\nc\nKeyError: 3\n"),
            "Traceback:\na\nb\n...\nKeyError: 3"
        );
        assert_eq!(excerpt(&("x".repeat(999) + "\n\x1b[2J")), "x".repeat(240) + "...\n\\u{1b}[2J");
    }
}
