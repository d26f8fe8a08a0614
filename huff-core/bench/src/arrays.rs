//! Arrays of numbers beside the coders that `peers.py` runs, our own Python package among them. All
//! write into fresh buffers.

use crate::Sample;
use huff_core::{Decoder, Encoder};
use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::Instant;

/// The extensions that tell the peers a file's type. A `.safetensors` file is taken for float32.
pub(crate) const EXTENSIONS: [&str; 4] = ["bf16", "f16", "f32", "safetensors"];
const ROUNDS: usize = 7;
/// How much of a file is coded in pieces.
const PIECES_LEN: usize = 64 << 20;

/// A coder's size, and its seconds to encode and to decode.
type Timing = [f64; 3];

fn time_ours(piece: &[u8], threads: usize) -> Timing {
    let start = Instant::now();
    let packed = Encoder::new().threads(threads).compress(piece);
    let encoded = Instant::now();
    let restored = Decoder::new().threads(threads).decompress(&packed).expect("decoding");
    let decoding = encoded.elapsed();
    assert!(restored == piece, "huff restored other bytes than it was given");
    [packed.len() as f64, (encoded - start).as_secs_f64(), decoding.as_secs_f64()]
}

fn parse(result: &str) -> Option<(&str, Timing)> {
    let mut words = result.split_whitespace();
    let name = words.next()?;
    let mut number = || words.next()?.parse().ok();
    Some((name, [number()?, number()?, number()?]))
}

pub(crate) fn report(sample: &Sample) -> io::Result<()> {
    let len = sample.data.len();
    for threads in [1, 2] {
        println!("\n{}, whole, on {threads} thread(s)", sample.name);
        compare(sample, len, len, threads)?;
    }
    for mebibytes in [1, 8].into_iter().filter(|_| len >= PIECES_LEN) {
        println!("\n{}, in pieces of {mebibytes} MiB, on 1 thread", sample.name);
        compare(sample, PIECES_LEN, mebibytes << 20, 1)?;
    }
    Ok(())
}

/// Times each coder on the first `len` bytes, in pieces.
fn compare(sample: &Sample, len: usize, piece_len: usize, threads: usize) -> io::Result<()> {
    let mut python = Command::new("python3")
        .args([concat!(env!("CARGO_MANIFEST_DIR"), "/peers.py"), "time"])
        .arg(&sample.path)
        .args([len, piece_len, threads].map(|number| number.to_string()))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let mut answers = BufReader::new(python.stdout.take().expect("it is piped"));
    let mut best = BTreeMap::<String, Timing>::new();
    for _ in 0..ROUNDS {
        let mut line = String::new();
        writeln!(python.stdin.as_mut().expect("it is piped"))?;
        answers.read_line(&mut line)?;
        let peers: Option<Vec<_>> = line.split(',').map(parse).collect();
        let failed = || io::Error::other("peers.py failed; docs/benchmark.md says what it needs");
        let ours = sample.data[..len].chunks(piece_len).fold([0.0; 3], |sum: Timing, piece| {
            let timing = time_ours(piece, threads);
            std::array::from_fn(|at| sum[at] + timing[at])
        });
        for (name, timing) in peers.ok_or_else(failed)?.into_iter().chain([("huff", ours)]) {
            let best = best.entry(name.to_owned()).or_insert(timing);
            *best = std::array::from_fn(|at| best[at].min(timing[at]));
        }
    }
    python.wait()?;

    println!(
        "{:<12}{:>8}{:>13}{:>13}  huff-Python against it",
        "coder", "size", "encode MB/s", "decode MB/s"
    );
    let (len, [_, our_encoding, our_decoding]) = (len as f64, best["huff-Python"]);
    for (name, [size, encoding, decoding]) in best {
        println!(
            "{name:<12}{:>7.2}%{:>13.0}{:>13.0}{:>8.2}x{:>8.2}x",
            100.0 * size / len,
            len / encoding / 1e6,
            len / decoding / 1e6,
            encoding / our_encoding,
            decoding / our_decoding
        );
    }
    Ok(())
}
