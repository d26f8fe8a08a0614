//! A file of any size through `Writer` and back through `Reader`, in flat memory.
//!
//! `cargo run --example stream -- FILE`; without FILE it takes its own executable.

use huff_core::{Reader, Writer};
use std::fs::File;
use std::io::{self, Seek};

fn main() -> io::Result<()> {
    let path = match std::env::args_os().nth(1) {
        Some(path) => path.into(),
        None => std::env::current_exe()?,
    };

    let mut writer = Writer::new(tempfile::tempfile()?);
    let original_len = io::copy(&mut File::open(path)?, &mut writer)?;
    // Without `finish` the stream has no end mark, and a failed write would go unseen.
    let mut packed = writer.finish()?;
    println!("{original_len} bytes become {}", packed.stream_position()?);

    // Reading to the end checks every checksum.
    packed.rewind()?;
    let restored_len = io::copy(&mut Reader::new(packed), &mut io::sink())?;
    assert_eq!(restored_len, original_len);
    Ok(())
}
