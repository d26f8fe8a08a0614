//! Arrays of numbers beside ZipNN, Blosc2 and zstd, which `peers.py` runs. All write into fresh
//! buffers, on one thread.

use crate::{ROUNDS, Sample};
use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Write};
use std::process::{Command, Stdio};
use std::time::Instant;

/// The extensions that tell the peers a file's type.
pub(crate) const EXTENSIONS: [&str; 3] = ["bf16", "f16", "f32"];

/// A coder's size, and its seconds to encode and to decode.
type Timing = [f64; 3];

fn time_ours(data: &[u8]) -> Timing {
    let start = Instant::now();
    let packed = huff_core::compress(data);
    let encoded = Instant::now();
    let restored = huff_core::decompress(&packed).expect("decoding");
    let decoding = encoded.elapsed();
    assert!(restored == data, "huff restored other bytes than it was given");
    [packed.len() as f64, (encoded - start).as_secs_f64(), decoding.as_secs_f64()]
}

fn parse(result: &str) -> Option<(&str, Timing)> {
    let mut words = result.split_whitespace();
    let name = words.next()?;
    let mut number = || words.next()?.parse().ok();
    Some((name, [number()?, number()?, number()?]))
}

pub(crate) fn report(sample: &Sample) -> io::Result<()> {
    let mut python = Command::new("python3")
        .args([concat!(env!("CARGO_MANIFEST_DIR"), "/peers.py"), "time"])
        .arg(&sample.path)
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
        for (name, timing) in
            peers.ok_or_else(failed)?.into_iter().chain([("huff", time_ours(&sample.data))])
        {
            let best = best.entry(name.to_owned()).or_insert(timing);
            *best = std::array::from_fn(|at| best[at].min(timing[at]));
        }
    }
    python.wait()?;

    println!("\n{}, into fresh buffers; ratios are to ZipNN", sample.name);
    println!(
        "{:<8}{:>8}{:>13}{:>13}{:>9}{:>9}",
        "coder", "size", "encode MB/s", "decode MB/s", "encode", "decode"
    );
    let (len, [_, peer_encoding, peer_decoding]) = (sample.data.len() as f64, best["ZipNN"]);
    for (name, [size, encoding, decoding]) in best {
        println!(
            "{name:<8}{:>7.2}%{:>13.0}{:>13.0}{:>8.2}x{:>8.2}x",
            100.0 * size / len,
            len / encoding / 1e6,
            len / decoding / 1e6,
            peer_encoding / encoding,
            peer_decoding / decoding
        );
    }
    Ok(())
}
