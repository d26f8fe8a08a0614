//! The native format and its kernels.

use crate::reference;
use crate::verdict::{MAX_SIZE, decode};
use huff_core::{Codec, Decoder, Encoder, Format, Kernel};
use std::io::{Cursor, Read, Seek, SeekFrom};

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

/// The input as a chunk to decode with its checksum mended, or else as data to encode.
pub fn kernels(input: &[u8]) {
    match reference::first_chunk(input) {
        Some((payload, len, version)) if len <= 1 << 16 => {
            reference::assert_kernels_agree(payload, len, version)
        }
        _ => assert!(reference::decode(&round_trip(input)).as_deref() == Some(input)),
    }
}

/// Repeats reach the sizes at which the planner samples, all lanes run, and planes are tried.
pub fn kernels_slow(input: &[u8]) {
    round_trip(&input.repeat(70_000 / input.len().max(1) + 1));
    // A byte over 127 stands for a run of zeros, which makes the data sparse.
    let spread =
        |&byte: &u8| if byte < 128 { vec![byte] } else { vec![0; usize::from(byte) - 127] };
    round_trip(&Vec::from_iter(input.iter().flat_map(spread)));
}

fn round_trip(data: &[u8]) -> Vec<u8> {
    let encoder = || Encoder::new().width(data.last().map_or(0, |&byte| usize::from(byte % 9)));
    let packed = encoder().compress(data);
    for kernel in Kernel::available() {
        assert!(encoder().kernel(kernel).compress(data) == packed);
        assert!(Decoder::new().kernel(kernel).decompress(&packed).unwrap() == data);
    }
    packed
}
