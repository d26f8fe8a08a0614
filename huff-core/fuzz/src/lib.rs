//! What the fuzz targets check. `scripts/fuzz.sh` runs them.

#[path = "../../tests/library/reference.rs"]
mod reference;

use huff_core::code::Histogram;
use huff_core::{Codec, Codes, Decoder, Description, Encoder, Error, Format, Kernel, report};
use std::io::{Cursor, Read, Seek, SeekFrom};

/// Keeps runs of one byte from slowing the fuzzer down.
const MAX_SIZE: u64 = 1 << 16;

/// Every kernel and the annotator reach one verdict on `file`. Returns what came out.
fn decode(codec: Codec, file: &[u8]) -> (Vec<u8>, bool) {
    let codec = codec.max_size(MAX_SIZE + 8 * file.len() as u64);
    let with = |kernel: Kernel| {
        let mut out = Vec::new();
        let result = codec.clone().kernel(kernel).decode(Cursor::new(file), &mut out);
        (out, result.map(|outcome| outcome.warnings).map_err(|error| error.to_string()))
    };
    let expected = with(Kernel::default());
    assert!(Kernel::available().all(|kernel| with(kernel) == expected));
    match report::annotate(&codec, Cursor::new(file), false, |_| Ok(())) {
        Ok(annotation) => assert_eq!(annotation.fault.is_some(), expected.1.is_err()),
        Err(error) => assert!(matches!(error, Error::TooLarge { .. })),
    }
    (expected.0, expected.1.is_ok())
}

pub fn huff(file: &[u8]) {
    let (text, is_sound) = decode(Codec::new(Format::Huff), file);
    assert!(!is_sound || reference::decode(file).as_ref() == Some(&text));
    let mut reader =
        Decoder::new().max_size(MAX_SIZE + 8 * file.len() as u64).reader(Cursor::new(file));
    let (middle, mut rest) = (text.len() / 2, Vec::new());
    let read = reader.seek(SeekFrom::End(0)).and_then(|_| {
        reader.seek(SeekFrom::Start(middle as u64))?;
        reader.read_to_end(&mut rest)
    });
    assert!(!is_sound || read.is_ok() && rest == text[middle..]);
}

/// A course's number, a mode, and a file; where the course has a side file, that and a zero byte
/// come first. Two modes make the file longer than the reader's window.
pub fn course(input: &[u8]) {
    let [number, mode, rest @ ..] = input else { return };
    let format = Format::ALL[1 + usize::from(*number) % (Format::ALL.len() - 1)];
    match *mode {
        b'L' => long_file(Codec::new(format), rest),
        b'R' => any_file(
            format,
            &[rest, &rest[rest.len() / 2..].repeat(600_000 / rest.len().max(1))].concat(),
        ),
        _ => any_file(format, rest),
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
        let mut parts = file.splitn(2, |&byte| byte == 0);
        let (Some(Ok(codes)), Some(data)) = (parts.next().map(Codes::parse), parts.next()) else {
            return;
        };
        (codec, file) = (codec.codes(codes), data);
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
        let label =
            |byte: u8| &coding.codes.iter().find(|it| it.symbol == u16::from(byte)).unwrap().label;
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
            let codec = outcome.codes.into_iter().fold(codec, Codec::codes);
            assert!(codec.decode_slice(&file).unwrap().0 == data);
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

/// The input as a chunk to decode with its checksum mended, and as data to encode.
pub fn kernels(input: &[u8]) {
    if let Some((payload, len)) = reference::first_chunk(input).filter(|&(_, len)| len <= 1 << 16) {
        return reference::assert_kernels_agree(payload, len);
    }
    // Repeats reach the sizes at which the planner samples, all lanes run, and planes are tried.
    let data =
        input.repeat(if input.first() == Some(&b'+') { 70_000 / input.len() + 1 } else { 1 });
    let packed = huff_core::compress(&data);
    for kernel in Kernel::available() {
        assert!(Encoder::new().kernel(kernel).compress(&data) == packed);
        assert!(Decoder::new().kernel(kernel).decompress(&packed).unwrap() == data);
    }
    assert!(data.len() > input.len() || reference::decode(&packed) == Some(data));
}

/// A format's number, the length of an original, that original, and changes to its encoding.
pub fn compare(input: &[u8]) {
    let [format, len, rest @ ..] = input else { return };
    let (original, changes) = rest.split_at(rest.len().min(usize::from(*len)));
    let codec =
        Codec::new(Format::ALL[usize::from(*format) % Format::ALL.len()]).max_size(MAX_SIZE);
    let (mut file, _) = codec.encode_slice(original).unwrap();
    for &[place, change] in changes.as_chunks().0 {
        match (usize::from(place) % (file.len() + 1), change) {
            (at, 0) => file.truncate(at),
            (at, _) if at == file.len() => file.push(change),
            (at, _) => file[at] ^= change,
        }
    }
    match report::compare(&codec, Cursor::new(original), Cursor::new(file)) {
        Ok(comparison) => {
            assert!(comparison.matches || changes.len() >= 2 && comparison.diagnosis.is_some())
        }
        Err(error) => assert!(matches!(error, Error::TooLarge { .. })),
    }
}
