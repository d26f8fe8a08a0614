//! Timing the library beside a peer, on one thread.

use crate::coders::Named;
use crate::huff0::Huff0;
use crate::{ROUNDS, Sample, geometric_mean};
use std::time::Instant;

/// Inputs shorter than this are coded several times for one reading of the clock.
const MIN_TIMED_BYTES: usize = 1 << 16;
/// How many pieces of each file stand for a small size. Distinct pieces keep the branch predictor
/// from learning one input by heart.
const PIECES: usize = 48;

/// One coder's result on one file. Speeds are in MB/s.
#[derive(Clone, Copy)]
struct Measured {
    size: usize,
    encode: f64,
    decode: f64,
}

/// Times each coder on `inputs`, best of [`ROUNDS`], and checks every result. The coders take
/// turns within a round, so that a noisy moment hits them alike.
fn measure(coders: &mut [Named], inputs: &[&[u8]]) -> Vec<Measured> {
    let total: usize = inputs.iter().map(|input| input.len()).sum();
    let longest = inputs.iter().map(|input| input.len()).max().unwrap_or(0);
    let repeats = if inputs.len() == 1 { MIN_TIMED_BYTES.div_ceil(total) } else { 1 };
    let (mut packed, mut restored) = (vec![1; longest * 9 / 8 + 4096], vec![1; longest]);
    let mut best = vec![Measured { size: 0, encode: 0.0, decode: 0.0 }; coders.len()];
    for _ in 0..ROUNDS {
        for ((name, coder), best) in coders.iter_mut().zip(&mut best) {
            let (mut size, mut encoding, mut decoding) = (0, 0.0, 0.0);
            for &input in inputs {
                let restored = &mut restored[..input.len()];
                let mut len = 0;
                encoding += seconds(repeats, || len = coder.encode(input, &mut packed));
                restored.fill(!input[0]);
                decoding += seconds(repeats, || coder.decode(&packed[..len], restored));
                assert!(restored == input, "{name} restored other bytes than it was given");
                size += len;
            }
            let speed = |seconds: f64| total as f64 / seconds / 1e6;
            let (encode, decode) =
                (speed(encoding).max(best.encode), speed(decoding).max(best.decode));
            *best = Measured { size, encode, decode };
        }
    }
    best
}

fn seconds(repeats: usize, mut work: impl FnMut()) -> f64 {
    let start = Instant::now();
    (0..repeats).for_each(|_| work());
    start.elapsed().as_secs_f64() / repeats as f64
}

/// Prints a table of `coders` on whole files, or on pieces of them if `piece_len` is given.
pub(crate) fn report(coders: Vec<Named>, samples: &[Sample], piece_len: Option<usize>) {
    report_beside(("huff0".to_owned(), Box::new(Huff0::new())), coders, samples, piece_len);
}

pub(crate) fn report_beside(
    peer: Named,
    mut coders: Vec<Named>,
    samples: &[Sample],
    piece_len: Option<usize>,
) {
    coders.insert(0, peer);
    println!(
        "{:<20}{:<14}{:>12}{:>13}{:>13}{:>9}{:>9}",
        "file", "coder", "bytes", "encode MB/s", "decode MB/s", "encode", "decode"
    );
    let print = |file: &str, coders: &[Named], row: &[Measured]| {
        for ((name, _), measured) in coders.iter().zip(row) {
            let ratios = (measured.encode / row[0].encode, measured.decode / row[0].decode);
            println!(
                "{file:<20}{name:<14}{:>12}{:>13.0}{:>13.0}{:>8.2}x{:>8.2}x",
                measured.size, measured.encode, measured.decode, ratios.0, ratios.1
            );
        }
    };
    let mut rows = Vec::new();
    for sample in samples {
        let pieces = sample.data.chunks_exact(piece_len.unwrap_or(sample.data.len()));
        let stride = pieces.len().div_ceil(PIECES).max(1);
        let inputs: Vec<&[u8]> = pieces.step_by(stride).collect();
        if !inputs.is_empty() {
            rows.push(measure(&mut coders, &inputs));
            if piece_len.is_none() {
                print(&sample.name, &coders, &rows[rows.len() - 1]);
            }
        }
    }
    if rows.is_empty() {
        return println!("(no file is that long)");
    }
    let summary = |coder: usize| {
        let mean =
            |speed: fn(&Measured) -> f64| geometric_mean(rows.iter().map(|row| speed(&row[coder])));
        let size = rows.iter().map(|row| row[coder].size).sum();
        Measured {
            size,
            encode: mean(|measured| measured.encode),
            decode: mean(|measured| measured.decode),
        }
    };
    print("total, geo. mean", &coders, &(0..coders.len()).map(summary).collect::<Vec<_>>());
}
