//! `Reader` and `Writer` on sources that wait, and what flate2 and zstd users expect of them.

use crate::inputs::{CHUNK, encoded, skewed};
use huff_core::{Codec, Format, Reader, Writer, compress, decompress};
use std::io::{self, BufRead, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};
use std::sync::Mutex;

/// Makes every second call wait, and moves up to `most` bytes in the others.
struct Stalling<T> {
    inner: T,
    most: usize,
    calls: usize,
}

impl<T> Stalling<T> {
    fn new(inner: T, most: usize) -> Self {
        Self { inner, most, calls: 0 }
    }

    fn turn(&mut self, len: usize) -> io::Result<usize> {
        self.calls += 1;
        match self.calls % 4 {
            1 => Err(ErrorKind::WouldBlock.into()),
            3 => Err(ErrorKind::TimedOut.into()),
            _ => Ok(len.min(self.most)),
        }
    }
}

impl<T: Read> Read for Stalling<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.turn(buffer.len())?;
        self.inner.read(&mut buffer[..len])
    }
}

impl<T: Write> Write for Stalling<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.turn(bytes.len())?;
        self.inner.write(&bytes[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.turn(0).map(drop)
    }
}

fn retry<T>(mut call: impl FnMut() -> io::Result<T>) -> T {
    loop {
        match call() {
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {}
            result => return result.unwrap(),
        }
    }
}

#[test]
fn both_go_on_after_a_wait_at_any_byte() {
    for (len, most) in [(0, 1), (3000, 1), (CHUNK, 1), (2 * CHUNK + 9, 70_001)] {
        let data = skewed(1, len, 0);
        let (mut writer, mut rest) = (Writer::new(Stalling::new(Vec::new(), most)), &data[..]);
        while !rest.is_empty() {
            rest = &rest[retry(|| writer.write(rest))..];
        }
        retry(|| writer.try_finish());
        retry(|| writer.try_finish());
        assert!(writer.write(b"late").is_err());
        let packed = writer.into_inner().inner;
        assert!(packed == compress(&data), "{len}");

        let joined = [&packed[..], &compress(b""), &compress(b"more")].concat();
        let (mut reader, mut restored) =
            (Reader::new(Stalling::new(&joined[..], most)), Vec::new());
        retry(|| reader.read_to_end(&mut restored));
        assert!(restored == [&data[..], b"more"].concat(), "{len}");
        let mut reader = Reader::new(Stalling::new(&joined[..], most));
        retry(|| reader.try_finish());
        assert!(reader.get_ref().inner.is_empty());
    }
}

#[test]
fn a_flush_that_waits_repeats_nothing() {
    let mut writer = Writer::new(Stalling::new(Vec::new(), 2));
    for line in ["one\n", "two\n"] {
        assert_eq!(retry(|| writer.write(line.as_bytes())), 4);
        retry(|| writer.flush());
    }
    let so_far = Reader::new(&writer.get_ref().inner[..]).lines().take(2).map(Result::unwrap);
    assert_eq!(Vec::from_iter(so_far), ["one", "two"]);
    retry(|| writer.try_finish());
    assert_eq!(decompress(&writer.get_mut().inner).unwrap(), b"one\ntwo\n");
}

#[test]
fn any_other_error_is_final() {
    let mut writer = Writer::new(Cursor::new([0; 40]));
    writer.write_all(&skewed(1, 100, 0)).unwrap();
    assert_eq!(writer.flush().unwrap_err().kind(), ErrorKind::WriteZero);
    writer.get_mut().set_position(0);
    assert!(writer.write(b"x").is_err() && writer.try_finish().is_err());
}

#[test]
fn a_read_into_an_empty_buffer_leaves_the_source_alone() {
    let mut reader = Reader::new(Stalling::new(io::empty(), 1));
    assert_eq!((reader.read(&mut []).unwrap(), reader.get_mut().calls), (0, 0));
}

#[test]
fn one_stream_is_read_and_what_follows_is_left() {
    for len in [0, 50, CHUNK, CHUNK + 1] {
        let data = skewed(1, len, 0);
        for rest in [&b""[..], b"junk", &compress(b"next")] {
            let file = [&compress(&data), rest].concat();
            let (mut reader, mut restored) = (Reader::new(&file[..]).single_stream(), Vec::new());
            reader.read_to_end(&mut restored).unwrap();
            assert!(restored == data && reader.read(&mut [0]).unwrap() == 0);
            assert_eq!(reader.into_inner(), rest);
            assert_eq!(Reader::new(&file[..]).single_stream().finish().unwrap(), rest);
        }
    }
    assert!(Reader::new(&b""[..]).single_stream().finish().is_err());
}

#[test]
fn a_panic_does_not_finish_a_stream() {
    let mut packed = Vec::new();
    let cut_short = std::panic::AssertUnwindSafe(|| {
        let mut writer = Writer::new(&mut packed).auto_finish();
        writer.write_all(b"half").and_then(|()| writer.flush()).unwrap();
        panic!("the test's own panic");
    });
    assert!(std::panic::catch_unwind(cut_short).is_err());
    assert!(!packed.is_empty() && decompress(&packed).is_err());
}

/// A pipe that stays open: where it would wait, it notes what has been flushed by then.
struct Open<'a> {
    file: &'a [u8],
    flushed: &'a Mutex<Vec<u8>>,
    at_first_wait: Option<Vec<u8>>,
}

impl Read for Open<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.file.is_empty() {
            self.at_first_wait.get_or_insert(self.flushed.lock().unwrap().clone());
        }
        self.file.read(buffer)
    }
}

impl Seek for Open<'_> {
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        Err(ErrorKind::NotSeekable.into())
    }
}

struct Shared<'a>(&'a Mutex<Vec<u8>>);

impl Write for Shared<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_complete_stream_is_not_held_back() {
    for format in [Format::Huff, Format::Duke, Format::Bc, Format::Cs133] {
        for data in [b"aaa".to_vec(), skewed(1, 300, 0)] {
            let ((file, codec), flushed) = (encoded(Codec::new(format), &data), Mutex::default());
            let mut input = Open { file: &file, flushed: &flushed, at_first_wait: None };
            codec.decode(&mut input, io::BufWriter::new(Shared(&flushed))).unwrap();
            assert_eq!(input.at_first_wait, Some(data), "{format}");
        }
    }
}

#[test]
fn damage_ends_the_call_while_another_thread_waits_for_input() {
    struct Idle;
    impl Read for Idle {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            std::thread::yield_now();
            Err(ErrorKind::Interrupted.into())
        }
    }
    let mut packed = compress(&skewed(1, 4 * CHUNK, 0));
    packed.truncate(packed.len() - 2);
    let in_last_chunk = packed.len() - 9000;
    packed[in_last_chunk] ^= 1;
    let result =
        huff_core::Decoder::new().threads(3).decompress_stream(packed.chain(Idle), io::sink());
    assert!(result.unwrap_err().to_string().starts_with("damaged"));
}
