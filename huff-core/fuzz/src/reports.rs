//! Comparing a file with its original.

use huff_core::{Codec, Format, report};
use std::io::Cursor;

struct Case<'a> {
    codec: Codec,
    original: &'a [u8],
    file: Vec<u8>,
    is_changed: bool,
}

/// A format's number, the length of an original, that original, and changes to its encoding.
fn case(input: &[u8]) -> Option<Case<'_>> {
    let [format, len, rest @ ..] = input else { return None };
    let (original, changes) = rest.split_at(rest.len().min(usize::from(*len)));
    let codec = Codec::new(Format::ALL[usize::from(*format) % Format::ALL.len()]);
    let (right, _) = codec.encode_slice(original).unwrap();
    let mut file = right.clone();
    for &[place, change] in changes.as_chunks().0 {
        match (usize::from(place) % (file.len() + 1), change) {
            (at, 0) => file.truncate(at),
            (at, _) if at == file.len() => file.push(change),
            (at, _) => file[at] ^= change,
        }
    }
    Some(Case { codec, original, is_changed: file != right, file })
}

/// The comparison alone, with no limit on size: it must end whatever a header claims.
pub fn compare(input: &[u8]) {
    let Some(Case { codec, original, file, is_changed }) = case(input) else { return };
    let matches = report::matches(&codec, Cursor::new(original), Cursor::new(file)).unwrap();
    assert!(matches || is_changed);
}

/// The diagnosis, of the changed file as an encoder's and as a decoder's output.
pub fn compare_slow(input: &[u8]) {
    let Some(Case { codec, original, file, is_changed }) = case(input) else { return };
    let comparison = report::compare(&codec, Cursor::new(original), Cursor::new(&file)).unwrap();
    assert!(comparison.matches || is_changed && comparison.diagnosis.is_some());

    let right = Cursor::new(codec.encode_slice(original).unwrap().0);
    let comparison =
        report::compare_decoded(&codec, Cursor::new(original), right, Cursor::new(&file)).unwrap();
    assert_eq!(comparison.matches, file == original);
}
