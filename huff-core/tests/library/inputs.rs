//! Inputs and helpers that the tests share.

use huff_core::{Codec, Format};
use std::path::{Path, PathBuf};

pub(crate) const CHUNK: usize = 1 << 20;

pub(crate) fn testdata() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../testdata")
}

pub(crate) fn sample(name: &str) -> Vec<u8> {
    std::fs::read(testdata().join(name)).unwrap()
}

pub(crate) fn hex(text: &str) -> Vec<u8> {
    let digits = text.replace(' ', "");
    (0..digits.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap())
        .collect()
}

pub(crate) fn random(seed: u64, len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

/// Bytes from `first` up, each rarer than the one before, as in text.
pub(crate) fn skewed(seed: u64, len: usize, first: u8) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..len).map(|_| first.wrapping_add((-rng.f64().ln() * 8.0) as u8)).collect()
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Number {
    Bfloat16,
    Single,
    Double,
    /// A 16-bit integer, as in sound.
    Sample,
}

/// `len` bytes of numbers that are spread like a model's weights.
pub(crate) fn weights(seed: u64, len: usize, number: Number) -> Vec<u8> {
    let (mut rng, mut bytes) = (fastrand::Rng::with_seed(seed), Vec::new());
    while bytes.len() < len {
        let value = (rng.f64() + rng.f64() + rng.f64() - 1.5) * 0.07;
        match number {
            Number::Bfloat16 => bytes.extend(&(value as f32).to_le_bytes()[2..]),
            Number::Single => bytes.extend((value as f32).to_le_bytes()),
            Number::Double => bytes.extend(value.to_le_bytes()),
            Number::Sample => bytes.extend(((value * 9000.0) as i16).to_le_bytes()),
        }
    }
    bytes.truncate(len);
    bytes
}

/// `data` with each number of `width` bytes set to zero by this chance.
pub(crate) fn pruned(mut data: Vec<u8>, width: usize, chance: f64) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(data.len() as u64);
    data.chunks_mut(width).filter(|_| rng.f64() < chance).for_each(|number| number.fill(0));
    data
}

/// Byte `n` as often as the `n`th Fibonacci number, which makes the deepest tree. Rarest last.
pub(crate) fn fibonacci(symbols: u8) -> Vec<u8> {
    let (mut bytes, mut counts) = (Vec::new(), (1, 1));
    for byte in 0..symbols {
        bytes.resize(bytes.len() + counts.0, byte);
        counts = (counts.1, counts.0 + counts.1);
    }
    bytes.reverse();
    bytes
}

/// The samples, and what has broken other coders.
pub(crate) fn awkward() -> Vec<(String, Vec<u8>)> {
    let files = testdata()
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file());
    let mut inputs: Vec<_> =
        files.map(|path| (path.display().to_string(), std::fs::read(path).unwrap())).collect();
    assert!(inputs.len() >= 11);
    let mut add =
        |name: &str, bytes: Vec<u8>| inputs.push((format!("{name}, {} bytes", bytes.len()), bytes));
    for len in 0..40 {
        add("short random data", random(len as u64, len));
        // One of these ends in the code of all zeros, in a last byte of all zeros.
        for last in *b"abc" {
            add(
                "padding that could be read as symbols",
                [b"aabbcc".repeat(9), vec![last; len]].concat(),
            );
        }
    }
    for offset in 0..32 {
        add("the rarest symbols last", [vec![17; offset], fibonacci(18)].concat());
    }
    add("256 codes of one length", (0..=255).cycle().take(256 * 80).collect());
    add("128 codes of one length", (0..128).cycle().take(128 * 80).collect());
    add("Fibonacci counts", fibonacci(26));
    add(
        "a new symbol in the next block",
        [skewed(1, 65_536, 0), vec![200], skewed(2, 65_536, 0)].concat(),
    );
    add("a byte that a sample misses", [vec![0; 70_001], vec![1], vec![0; 70_000]].concat());
    add("every kind of block", mixed());
    add("planes", weights(1, 40_003, Number::Single));
    add("sparse bytes", pruned(random(1, 60_001), 1, 0.99));
    add("sparse numbers", pruned(weights(1, 50_003, Number::Single), 4, 0.6)[1..].to_vec());
    inputs
}

/// Coded, run, stored and coded again, each long enough for a block of its own.
pub(crate) fn mixed() -> Vec<u8> {
    [skewed(3, 32_768, b'a'), vec![7; 32_768], random(4, 32_768), skewed(5, 20_001, 200)].concat()
}

pub(crate) fn courses() -> impl Iterator<Item = Format> {
    Format::ALL.iter().copied().filter(|&format| format != Format::Huff)
}

/// The file, and a codec that has all it needs to decode it.
pub(crate) fn encoded(codec: Codec, data: &[u8]) -> (Vec<u8>, Codec) {
    let (file, outcome) = codec.encode_slice(data).unwrap();
    (file, outcome.codes.into_iter().fold(codec, Codec::codes))
}

/// Packs a string of `0` and `1`, padded with zeros. Anything else in it is passed over.
pub(crate) fn pack(bits: &str) -> Vec<u8> {
    let bits: Vec<u8> = bits.bytes().filter(|digit| matches!(digit, b'0' | b'1')).collect();
    bits.chunks(8)
        .map(|byte| byte.iter().zip((0..8).rev()).map(|(digit, at)| (digit & 1) << at).sum())
        .collect()
}
