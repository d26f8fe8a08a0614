//! The part of what a program printed that says why it failed.

use huff_cli::quote;
use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek};

const LINE_LEN: usize = 240;

/// What the first line of an exception holds, in the languages that students use.
const ALARMS: &[&str] =
    &["Exception", "Error", "error:", "Traceback", "terminate called", "panicked", "Assertion"];

/// Up to `count` harmless lines, from the first that tells of an error, or else from the start.
pub(crate) fn excerpt(printed: &File, count: usize) -> String {
    let is_alarm = |line: &String| ALARMS.iter().any(|alarm| line.contains(alarm));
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

/// The lines that are not blank, cut to length and with control characters escaped.
fn lines(mut file: &File) -> impl Iterator<Item = String> {
    let _ = file.rewind();
    let mut reader = BufReader::new(file);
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
