//! Timing whole processes: our binaries beside `pigz -H`, `lz4` and `zstd -1`.

use crate::Sample;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

const INPUT_LEN: usize = 200_000_000;
const ROUNDS: usize = 4;
const SCALING_ROUNDS: usize = 15;

/// Two command lines that take an input's path, and write to standard output.
struct Tool {
    name: &'static str,
    encode: &'static str,
    decode: &'static str,
}

/// The peers for encoding and for decoding come first, in that order.
const TOOLS: [Tool; 5] = [
    Tool { name: "pigz -H", encode: "pigz -H -p2 -c", decode: "pigz -d -p2 -c" },
    Tool { name: "lz4", encode: "lz4 -q -c", decode: "lz4 -q -d -c" },
    Tool { name: "zstd -1", encode: "zstd -q -1 -T2 -c", decode: "zstd -q -d -c" },
    Tool { name: "huff -T1", encode: "huff-encoder -T1 -c", decode: "huff-decoder -T1 -c" },
    Tool { name: "huff -T2", encode: "huff-encoder -T2 -c", decode: "huff-decoder -T2 -c" },
];

/// Our binaries lie beside the benchmark's own.
fn locate(word: &str) -> PathBuf {
    match std::env::current_exe() {
        Ok(exe) if word.starts_with("huff-") => exe.with_file_name(word),
        _ => word.into(),
    }
}

/// Runs `line` on `input`, and gives the seconds. With no `output`, the result is thrown away.
fn time(line: &str, input: &Path, output: Option<&Path>) -> io::Result<f64> {
    let mut words = line.split(' ').map(locate);
    let mut command = Command::new(words.next().unwrap_or_default());
    // Truncating would make some file systems write the new data out when the file is closed.
    let fresh =
        |path: &Path| fs::remove_file(path).or(Ok(())).and_then(|()| File::create_new(path));
    command
        .args(words)
        .arg(input)
        .stdout(output.map(fresh).transpose()?.map_or(Stdio::null(), Stdio::from));
    let start = Instant::now();
    let status = command
        .status()
        .map_err(|error| io::Error::other(format!("{line}: {error}; is it installed?")))?;
    let seconds = start.elapsed().as_secs_f64();
    if status.success() { Ok(seconds) } else { Err(io::Error::other(format!("{line}: {status}"))) }
}

/// Peak resident memory in MiB, from GNU time.
fn peak_memory(line: &str, input: &Path, scratch: &Path) -> io::Result<f64> {
    let report = scratch.join("memory");
    let mut command = Command::new("time");
    command.args(["-f", "%M", "-o"]).arg(&report).args(line.split(' ').map(locate)).arg(input);
    command.stdout(Stdio::null()).status()?;
    Ok(fs::read_to_string(report)?.trim().parse::<f64>().map_err(io::Error::other)? / 1024.0)
}

pub(crate) fn report(samples: &[Sample]) -> io::Result<()> {
    let once: Vec<u8> = samples.iter().flat_map(|sample| &sample.data).copied().collect();
    let data = once.repeat((INPUT_LEN + once.len() / 2).max(once.len()) / once.len());
    let scratch = tempfile::tempdir()?;
    let (input, restored) = (scratch.path().join("input"), scratch.path().join("restored"));
    let packed = |tool: usize| scratch.path().join(format!("packed{tool}"));
    fs::write(&input, &data)?;

    for to_file in [true, false] {
        let mut best = [[f64::MAX; 2]; TOOLS.len()];
        for round in 0..ROUNDS {
            for (index, (tool, best)) in TOOLS.iter().zip(&mut best).enumerate() {
                let packed = packed(index);
                // The first run may pay for memory that a virtual machine had handed back.
                for _ in 0..2 {
                    best[0] = best[0].min(time(tool.encode, &input, to_file.then_some(&packed))?);
                    best[1] =
                        best[1].min(time(tool.decode, &packed, to_file.then_some(&restored))?);
                }
                assert!(
                    !to_file || round > 0 || fs::read(&restored)? == data,
                    "{} restored other bytes",
                    tool.name
                );
            }
        }
        println!(
            "\nWhole process, {} bytes, output to {}",
            data.len(),
            if to_file { "a file" } else { "/dev/null" }
        );
        println!(
            "{:<10}{:>12}{:>13}{:>13}{:>14}{:>13}",
            "tool", "bytes", "encode MB/s", "decode MB/s", "enc. / pigz", "dec. / lz4"
        );
        for (index, (tool, [encoding, decoding])) in TOOLS.iter().zip(best).enumerate() {
            let (size, megabytes) = (fs::metadata(packed(index))?.len(), data.len() as f64 / 1e6);
            let (speeds, ratios) = (
                (megabytes / encoding, megabytes / decoding),
                (best[0][0] / encoding, best[1][1] / decoding),
            );
            println!(
                "{:<10}{size:>12}{:>13.0}{:>13.0}{:>13.2}x{:>12.2}x",
                tool.name, speeds.0, speeds.1, ratios.0, ratios.1
            );
        }
    }
    report_scaling(&data, scratch.path())
}

/// Compares speed and memory on one and two threads, at two sizes.
fn report_scaling(data: &[u8], scratch: &Path) -> io::Result<()> {
    println!("\nScaling, output to /dev/null");
    println!(
        "{:<8}{:>12}{:>11}{:>11}{:>10}{:>10}",
        "", "bytes", "-T1 MB/s", "-T2 MB/s", "T2 / T1", "-T2 MiB"
    );
    let [.., one, two] = TOOLS;
    let (input, packed) = (scratch.join("scaled"), scratch.join("scaled.huff"));
    for copies in [1, 10] {
        let mut file = File::create(&input)?;
        (0..copies).try_for_each(|_| file.write_all(data))?;
        time(two.encode, &input, Some(&packed))?;
        // Writing back in the background would take a core away.
        file.sync_all().and_then(|()| File::open(&packed)?.sync_all())?;
        let size = copies * data.len();
        for (name, lines, path) in [
            ("encode", [one.encode, two.encode], &input),
            ("decode", [one.decode, two.decode], &packed),
        ] {
            let mut best = [0f64; 2];
            for _ in 0..SCALING_ROUNDS {
                for (line, best) in lines.iter().zip(&mut best) {
                    *best = best.max(size as f64 / time(line, path, None)? / 1e6);
                }
            }
            let memory = peak_memory(lines[1], path, scratch)
                .map_or("unknown".to_owned(), |mebibytes| format!("{mebibytes:.1}"));
            println!(
                "{name:<8}{size:>12}{:>11.0}{:>11.0}{:>9.2}x{memory:>10}",
                best[0],
                best[1],
                best[1] / best[0]
            );
        }
    }
    Ok(())
}
