//! The default inputs. They are small, because a correct program may well take quadratic time.

use huff_core::Codec;
use huff_core::report::explain;
use serde::Deserialize;

const PROSE: &str = include_str!("prose.txt");

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Text,
    Binary,
}

/// Inputs that a handout allows together.
#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Set {
    /// ASCII text with at least two different bytes.
    Ascii,
    /// One ASCII byte, repeated.
    OneByte,
    /// Text with bytes over 127, but without 255.
    Utf8,
    /// Any bytes.
    Binary,
    Empty,
}

impl Set {
    pub(crate) const ALL: [Self; 5] =
        [Self::Ascii, Self::OneByte, Self::Utf8, Self::Binary, Self::Empty];

    pub(crate) fn kind(self) -> Kind {
        if self == Self::Binary { Kind::Binary } else { Kind::Text }
    }

    pub(crate) fn files(self, reference: &Codec) -> Vec<(&'static str, Vec<u8>)> {
        match self {
            Self::Ascii => vec![
                ("prose.txt", PROSE.into()),
                // Its length is a power of two, so that shares tie exactly as well as counts.
                ("ties.txt", "hdabdccgheihgfdgihjhiehfgkhdihl ".into()),
                // Its padding is as long as it can be, and so reads as a code.
                ("crlf.txt", ending_in(1, windows_lines, reference)),
                ("long-codes.txt", long_codes()),
                ("full-last-byte.txt", ending_in(0, |prose| prose.into(), reference)),
            ],
            Self::OneByte => vec![("byte-127.txt", vec![127; 8])],
            Self::Utf8 => vec![(
                "utf8.txt",
                "Gr\u{fc}\u{df}e, \u{4e16}\u{754c}: 5 \u{20ac}\n".repeat(9).into(),
            )],
            Self::Binary => vec![("image.pgm", image()), ("all-bytes.bin", all_bytes())],
            Self::Empty => vec![("empty.txt", Vec::new())],
        }
    }
}

/// With blank lines at both ends, and every printable character.
fn windows_lines(prose: &str) -> Vec<u8> {
    let printable = String::from_iter(' '..='~');
    let text = format!("\n{printable}\n\tindented \n{prose}\n\n");
    text.replace('\n', "\r\n").into()
}

/// Counts that grow as Fibonacci's numbers give the deepest tree: here, codes of 14 bits or more.
fn long_codes() -> Vec<u8> {
    let (mut text, mut count, mut next) = (Vec::new(), 1, 2);
    for letter in b'a'..=b'o' {
        text.extend(std::iter::repeat_n(letter, count));
        (count, next) = (next, count + next);
    }
    // The length is no multiple of this stride, so each letter is taken once.
    (0..text.len()).map(|at| text[at * 997 % text.len()]).collect()
}

/// What `make` makes of a start of the prose, such that the codes leave `bits` in their last byte.
fn ending_in(bits: u64, make: fn(&str) -> Vec<u8>, reference: &Codec) -> Vec<u8> {
    let fits = |text: &Vec<u8>| {
        explain(reference, &text[..])
            .is_ok_and(|explanation| (explanation.stats.padding_bits + bits).is_multiple_of(8))
    };
    (200..400).map(|len| make(&PROSE[..len])).find(fits).unwrap_or_else(|| make(PROSE))
}

/// Rings on a black ground.
fn image() -> Vec<u8> {
    let pixel = |at: i32| match (at % 48 - 24).pow(2) + (at / 48 - 24).pow(2) {
        distance @ ..512 => 255 - (distance / 2) as u8,
        _ => 0,
    };
    b"P5\n48 48\n255\n".iter().copied().chain((0..48 * 48).map(pixel)).collect()
}

/// It starts with byte 0, and ends with byte 255.
fn all_bytes() -> Vec<u8> {
    (0..8).flat_map(|round| 0..=255u8 >> (7 - round)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use huff_core::Format;

    #[test]
    fn each_edge_case_is_what_its_name_says() {
        for format in [Format::Cs245, Format::Duke, Format::Bc, Format::Cs133, Format::Rutgers] {
            let codec = Codec::new(format);
            let explained = |bytes: Vec<u8>| explain(&codec, &bytes[..]).unwrap();
            assert_eq!(
                explained(ending_in(0, |text| text.into(), &codec)).stats.padding_bits % 8,
                0
            );
            assert_eq!(explained(ending_in(1, windows_lines, &codec)).stats.padding_bits, 7);
            let codes = explained(long_codes()).coding.unwrap().codes;
            assert!(codes.iter().any(|row| row.code.len() >= 14));
            assert_eq!(explained(all_bytes()).counts.len(), 256);
            assert!(Set::Ascii.files(&codec).iter().all(|(_, bytes)| bytes.is_ascii()));
        }
    }
}
