//! Timing `PrefixCode` beside huff0 on small messages, with all tables built beforehand.

use crate::coders::Coder;
use crate::huff0::{Huff0Tables, SymbolsPerLookup, TABLE_LOG};
use crate::{Sample, geometric_mean};
use huff_core::code::{Histogram, PrefixCode};
use std::time::Instant;

const SIZES: [usize; 3] = [64, 256, 1024];
/// How much of each file is coded, in distinct messages: too many for the branch predictor.
const TOTAL: usize = 1 << 18;
/// A round is over in a millisecond, so many are needed to meet a quiet moment.
const ROUNDS: usize = 101;

impl Coder for PrefixCode {
    fn encode(&mut self, data: &[u8], packed: &mut [u8]) -> usize {
        self.encode_into(data, packed).expect("encoding")
    }

    fn decode(&mut self, packed: &[u8], restored: &mut [u8]) {
        self.decode_into(packed, restored).expect("decoding");
    }
}

/// The speeds of encoding and decoding all `messages` once, in MB/s.
fn time(coder: &mut dyn Coder, messages: &[u8], len: usize) -> [f64; 2] {
    let (mut packed, mut restored) = (vec![1; 2 * messages.len() + 4096], vec![1; messages.len()]);
    let mut ends = vec![1; messages.len() / len];
    let (start, mut at) = (Instant::now(), 0);
    for (message, end) in messages.chunks(len).zip(&mut ends) {
        at += coder.encode(message, &mut packed[at..]);
        *end = at;
    }
    let (middle, mut at) = (Instant::now(), 0);
    for (message, &end) in restored.chunks_mut(len).zip(&ends) {
        coder.decode(&packed[at..end], message);
        at = end;
    }
    let times = [middle - start, middle.elapsed()];
    assert!(restored == messages, "other bytes came back");
    times.map(|time| messages.len() as f64 / time.as_secs_f64() / 1e6)
}

/// huff0's speeds, with the faster of its two decoders, and ours.
fn measure(data: &[u8], len: usize) -> Option<[[f64; 2]; 2]> {
    let histogram = Histogram::of(data);
    let counts = histogram.counts();
    if histogram.occurring().count() < 2 || data.len() < len {
        return None;
    }
    let mut coders: [(usize, &mut dyn Coder); 3] = [
        (0, &mut Huff0Tables::new(counts, SymbolsPerLookup::One)?),
        (0, &mut Huff0Tables::new(counts, SymbolsPerLookup::Two)?),
        (1, &mut PrefixCode::from_weights(counts, TABLE_LOG as u8).expect("a code")),
    ];
    let spread = data.chunks_exact(len).step_by(data.len().div_ceil(TOTAL));
    let messages = spread.collect::<Vec<_>>().concat();
    let mut best = [[0f64; 2]; 2];
    for _ in 0..ROUNDS {
        for (side, coder) in &mut coders {
            let speeds = time(*coder, &messages, len);
            best[*side] = [0, 1].map(|way| best[*side][way].max(speeds[way]));
        }
    }
    Some(best)
}

pub(crate) fn report(samples: &[Sample]) {
    for len in SIZES {
        println!("\nPrefixCode, messages of {len} bytes; MB/s to encode and decode");
        println!("{:<20}{:>16}{:>16}{:>9}{:>9}", "file", "huff0", "PrefixCode", "encode", "decode");
        let print = |name: &str, [[a, b], [c, d]]: [[f64; 2]; 2]| {
            println!("{name:<20}{a:>8.0}{b:>8.0}{c:>8.0}{d:>8.0}{:>8.2}x{:>8.2}x", c / a, d / b);
        };
        let mut rows = Vec::new();
        for sample in samples {
            rows.extend(measure(&sample.data, len).inspect(|&row| print(&sample.name, row)));
        }
        let mean =
            |side: usize| [0, 1].map(|way| geometric_mean(rows.iter().map(|row| row[side][way])));
        print("geo. mean", [mean(0), mean(1)]);
    }
}
