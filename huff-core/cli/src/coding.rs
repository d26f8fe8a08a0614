//! Running a codec from an input to an output, with each thread at its own offsets where it can.

use crate::input::Input;
use crate::messages::blame;
use crate::output::Output;
use anyhow::Result;
use huff_core::{Codec, Error, Format, Outcome, Sink, Sizes, Source};
use std::io::{Seek, SeekFrom};

pub fn encode(codec: &Codec, input: &mut Input, output: &mut Output) -> Result<Outcome> {
    let outcome = if codec.format() == Format::Huff && input.is_long_file() {
        let run = |source: Source, sink: Sink| codec.encoder().compress_between(source, sink);
        in_parallel(input, output, run, |sizes| sizes.original)
    } else {
        codec.encode(&mut *input, &mut *output)
    };
    blame(outcome, &input.name, &output.name)
}

/// Runs the native format on a file, and leaves both ends where plain reads and writes would have.
fn in_parallel(
    input: &mut Input,
    output: &mut Output,
    run: impl FnOnce(Source, Sink) -> huff_core::Result<Sizes>,
    bytes_read: fn(Sizes) -> u64,
) -> huff_core::Result<Outcome> {
    let sizes = match output.positioned() {
        Some(positioned) => {
            let sizes = run(Source::Positioned(input), Sink::Positioned(&positioned));
            let finished = positioned.finish().map_err(Error::Write);
            sizes.and_then(|sizes| finished.and(Ok(sizes)))?
        }
        None => run(Source::Positioned(input), Sink::Stream(output))?,
    };
    input.seek(SeekFrom::Start(bytes_read(sizes))).map_err(Error::Read)?;
    Ok(sizes.into())
}

pub fn decode(codec: &Codec, input: &mut Input, output: &mut Output) -> Result<Outcome> {
    let outcome = if codec.format() == Format::Huff && input.is_long_file() {
        let run = |source: Source, sink: Sink| codec.decoder().decompress_between(source, sink);
        in_parallel(input, output, run, |sizes| sizes.compressed)
    } else {
        codec.decode(&mut *input, &mut *output)
    };
    blame(outcome, &input.name, &output.name)
}
