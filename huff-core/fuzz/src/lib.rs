//! What the fuzz targets check. `scripts/fuzz.sh` runs them.

#[path = "../../tests/library/reference.rs"]
mod reference;

use huff_core::{Codec, Codes, Decoder, Encoder, Error, Format, Kernel, report};
use std::collections::HashMap;
use std::io::{Cursor, Read, Seek, SeekFrom};

/// Keeps runs of one byte from slowing the fuzzer down.
const MAX_SIZE: u64 = 1 << 16;

/// Every kernel and the annotator reach one verdict on `file`. Returns what came out.
fn decode(codec: Codec, file: &[u8]) -> (Vec<u8>, bool) {
    let codec = codec.max_size(MAX_SIZE);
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

/// A file that holds its own tree.
pub fn self_contained(format: Format, file: &[u8]) {
    let _ = Format::recognise(file);
    let (text, is_sound) = decode(Codec::new(format), file);
    if format == Format::Huff && is_sound {
        assert!(reference::decode(file).as_ref() == Some(&text));
    }
    if format == Format::Huff {
        let mut reader = Decoder::new().max_size(MAX_SIZE).reader(Cursor::new(file));
        let (middle, mut rest) = (text.len() / 2, Vec::new());
        let read = reader.seek(SeekFrom::End(0)).and_then(|_| {
            reader.seek(SeekFrom::Start(middle as u64))?;
            reader.read_to_end(&mut rest)
        });
        assert!(!is_sound || read.is_ok() && rest == text[middle..]);
    }
}

/// A side file, a zero byte, and a data file. The result is held against a walk of the codes.
pub fn with_side_file(format: Format, input: &[u8]) {
    let mut parts = input.splitn(2, |&byte| byte == 0);
    let (Some(Ok(codes)), Some(file)) = (parts.next().map(Codes::parse), parts.next()) else {
        return;
    };
    let (side, is_of_format) = (codes.to_string(), codes.format() == format);
    let (text, _) = decode(Codec::new(format).codes(codes), file);

    let lines: Vec<&str> = side.lines().collect();
    let table: HashMap<&str, i16> =
        lines.chunks(2).map(|pair| (pair[1], pair[0].parse().unwrap())).collect();
    let longest = table.keys().map(|code| code.len()).max().unwrap_or(0);
    let bits: String = file.iter().map(|byte| format!("{byte:08b}")).collect();
    let padding = file
        .first()
        .filter(|_| format == Format::Rutgers)
        .map_or(0, |it| it.leading_zeros().min(7) + 1);
    let (mut rest, mut expected) = (&bits[padding as usize..], Vec::new());
    while let Some(len) =
        (1..=longest.min(rest.len())).find(|&len| table.contains_key(&rest[..len]))
        && table[&rest[..len]] != -1
    {
        expected.push(table[&rest[..len]] as u8);
        rest = &rest[len..];
    }
    assert!(text == expected || !is_of_format);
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
