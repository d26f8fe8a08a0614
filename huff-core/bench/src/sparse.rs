//! Data that is mostly zeros, beside `zstd -1`.

use crate::huff0::Zstd;
use crate::{Sample, coders, library};
use huff_core::code::Histogram;
use std::path::PathBuf;

const LEN: usize = 8 << 20;
const PERCENT_ZEROS: [f64; 5] = [80.0, 90.0, 95.0, 99.0, 99.5];

fn random_bytes(percent_zeros: f64) -> Sample {
    let mut rng = fastrand::Rng::with_seed(1);
    let byte = |_| if 100.0 * rng.f64() < percent_zeros { 0 } else { rng.u8(1..) };
    let data = (0..LEN).map(byte).collect();
    Sample { name: format!("{percent_zeros}% zeros"), path: PathBuf::new(), data }
}

/// Times random bytes, and each of `files` of which a third or more is zeros.
pub(crate) fn report(files: &[Sample]) {
    let is_sparse =
        |file: &&Sample| 3 * Histogram::of(&file.data).counts()[0] >= file.data.len() as u64;
    let mut samples = Vec::from(PERCENT_ZEROS.map(random_bytes));
    samples.extend(files.iter().filter(is_sparse).cloned());

    println!("\nSparse data, one thread");
    let peer = ("zstd -1".to_owned(), Box::new(Zstd::new()) as _);
    library::report_beside(peer, coders::native(), &samples, None);
    println!("\n{:<20}{:>12}{:>16}", "file", "size", "against entropy");
    for Sample { name, data, .. } in &samples {
        let share = huff_core::compress(data).len() as f64 / data.len() as f64;
        let entropy = Histogram::of(data).entropy() / 8.0;
        println!("{name:<20}{:>11.2}%{:>15.3}x", 100.0 * share, share / entropy);
    }
}
