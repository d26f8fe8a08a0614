//! The benchmark. `scripts/bench.sh` builds and runs it; `docs/benchmark.md` has the method.

mod arrays;
mod coders;
mod huff0;
mod library;
mod messages;
mod process;
mod sparse;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

const ROUNDS: usize = 11;
const PARTS: [&str; 8] =
    ["native", "threads", "small", "sparse", "messages", "course", "arrays", "process"];
const SMALL_SIZES: [usize; 5] = [256, 1024, 4096, 16_384, 65_536];

#[derive(Clone)]
struct Sample {
    name: String,
    path: PathBuf,
    data: Vec<u8>,
}

fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}

fn main() -> ExitCode {
    let (mut parts, mut samples) = (Vec::new(), Vec::new());
    for argument in std::env::args_os().skip(1) {
        if let Some(&part) = PARTS.iter().find(|part| argument == *format!("--{part}")) {
            parts.push(part);
            continue;
        }
        let path = Path::new(&argument);
        let name =
            path.file_name().unwrap_or_default().to_string_lossy().escape_debug().to_string();
        match std::fs::read(path) {
            Ok(data) if data.is_empty() => eprintln!("{path:?} is empty, so it is left out"),
            Ok(data) => samples.push(Sample { name, path: path.to_owned(), data }),
            Err(error) => {
                eprintln!("cannot read {path:?}: {error}");
                return ExitCode::FAILURE;
            }
        }
    }
    if samples.is_empty() {
        eprintln!("usage: scripts/bench.sh [--{}] FILE...", PARTS.join("] [--"));
        return ExitCode::from(2);
    }
    let wanted = |part: &str| parts.is_empty() || parts.contains(&part);
    if wanted("native") {
        println!("\nNative format, one thread, checksums on");
        library::report(coders::native(), &samples, None);
    }
    if wanted("threads") {
        println!("\nNative format, all files as one slice");
        let data = samples.iter().flat_map(|sample| &sample.data).copied().collect();
        let joined = Sample { name: "joined".to_owned(), path: PathBuf::new(), data };
        library::report(coders::threaded(), &[joined], None);
    }
    if wanted("small") {
        for len in SMALL_SIZES {
            println!("\nNative format, pieces of {len} bytes");
            library::report(coders::native(), &samples, Some(len));
        }
    }
    if wanted("sparse") {
        sparse::report(&samples);
    }
    if wanted("messages") {
        messages::report(&samples);
    }
    if wanted("course") {
        let kernel = huff_core::Kernel::from_env().expect("HUFF_KERNEL");
        println!("\nCourse formats, one thread, kernel {}", kernel.name());
        library::report(coders::courses(kernel), &samples, None);
    }
    let is_array = |sample: &&Sample| {
        arrays::EXTENSIONS
            .iter()
            .any(|known| sample.path.extension().is_some_and(|own| own == *known))
    };
    let mut outcome = Ok(());
    if wanted("arrays") {
        outcome = samples.iter().filter(is_array).try_for_each(arrays::report);
    }
    if wanted("process") {
        outcome = outcome.and_then(|()| process::report(&samples));
    }
    if let Err(error) = outcome {
        eprintln!("{error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
