//! The course formats, their descriptions and their side files.

use crate::verdict::decode;
use huff_core::code::Histogram;
use huff_core::{Codec, Codes, Description, Error, Format, report};
use std::io::Cursor;

const DIVIDER: &[u8] = b"|||";

fn course_by(number: u8) -> Format {
    let courses = &Format::ALL[1..];
    courses[usize::from(number) % courses.len()]
}

/// A course's number and a file. Where the course has a side file, that and the divider come first.
pub fn course(input: &[u8]) {
    if let [number, file @ ..] = input {
        any_file(course_by(*number), file);
    }
}

/// A course's number, a mode, and the seed of a file that is longer than the decoder's window.
pub fn course_slow(input: &[u8]) {
    let [number, mode, seed @ ..] = input else { return };
    if mode % 2 == 0 {
        long_file(Codec::new(course_by(*number)), seed);
    } else {
        let repeated = seed[seed.len() / 2..].repeat(600_000 / seed.len().max(1));
        any_file(course_by(*number), &[seed, &repeated].concat());
    }
}

/// Encodes many copies of `seed`, reads them back, and then changes a byte at the window's edge.
fn long_file(codec: Codec, seed: &[u8]) {
    let &[place, change, ..] = seed else { return };
    let bits_each = Histogram::of(seed).entropy().max(1.0);
    let text = seed.repeat((8.0 * 270_000.0 / bits_each) as usize / seed.len() + 1);
    let (mut file, outcome) = codec.encode_slice(&text).unwrap();
    let codec = outcome.codes.into_iter().fold(codec, Codec::codes);
    assert!(codec.decode_slice(&file).unwrap().0 == text);
    let at = (256 * 1024 - 128 + usize::from(place)) % file.len();
    if change == 0 {
        file.truncate(at)
    } else {
        file[at] ^= change
    }
    decode(codec, &file);
}

/// Whatever comes out must be what a walk of the reported codes gives.
fn any_file(format: Format, mut file: &[u8]) {
    let mut codec = Codec::new(format);
    if format.side_extension().is_some() {
        let Some(end) = file.windows(DIVIDER.len()).position(|bytes| bytes == DIVIDER) else {
            return;
        };
        let Ok(codes) = codec.parse_codes(&file[..end]) else { return };
        codec = codec.codes(codes);
        file = &file[end + DIVIDER.len()..];
    }
    let _ = Format::recognise(file);
    let (text, is_sound) = decode(codec.clone(), file);
    let mut walked = Vec::new();
    if is_sound && file.len() < 5000 {
        let note = |field: report::Field| {
            walked.extend(field.meaning.strip_prefix("byte ").map(str::to_owned));
            Ok(())
        };
        let coding =
            report::annotate(&codec, Cursor::new(file), true, note).unwrap().coding.unwrap();
        let label = |byte: u8| {
            &coding.codes.iter().find(|code| code.symbol == u16::from(byte)).unwrap().label
        };
        let decoded = text.iter().enumerate().map(|(at, &byte)| format!("{at}: {}", label(byte)));
        assert!(coding.tree.len() < 2 || decoded.eq(walked));
    }
}

/// A description, a zero byte, and something to encode and to decode with it.
pub fn description(input: &[u8]) {
    let mut parts = input.splitn(2, |&byte| byte == 0);
    let Some(Ok(description)) = parts.next().map(Description::parse) else { return };
    let (codec, data) = (Codec::from_description(description), parts.next().unwrap_or_default());
    match codec.encode_slice(data) {
        Ok((file, outcome)) => {
            let codes = outcome.codes.map(|codes| codec.parse_codes(&codes.to_bytes()).unwrap());
            let codec = codes.into_iter().fold(codec, Codec::codes);
            assert!(codec.decode_slice(&file).unwrap().0 == data);
            if let Ok(codes) = codec.parse_codes(data) {
                decode(codec.clone().codes(codes), &file);
            }
            decode(codec, data);
        }
        Err(error) => {
            assert!(matches!(error, Error::NumberTooLarge { .. } | Error::CountTooLarge { .. }))
        }
    }
}

pub fn side_file(file: &[u8]) {
    if let Ok(codes) = Codes::parse(file) {
        let written = codes.to_string();
        assert_eq!(Codes::parse(written.as_bytes()).unwrap().to_string(), written);
    }
}
