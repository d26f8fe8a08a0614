//! Decoding a file in every way that there is.

use huff_core::{Codec, Error, Kernel, report};
use std::io::Cursor;

/// Keeps runs of one byte from slowing the fuzzer down.
pub const MAX_SIZE: u64 = 1 << 16;

/// Every kernel and the annotator reach one verdict on `file`. Returns what came out.
pub fn decode(codec: Codec, file: &[u8]) -> (Vec<u8>, bool) {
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
