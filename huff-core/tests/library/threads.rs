//! Threads on slices, and on files at their own offsets.

use crate::inputs::{CHUNK, Number, skewed, weights};
use huff_core::{Decoder, Encoder, Error, ReadAt, Sink, Source, WriteAt, compress, decompress};
use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::sync::{Condvar, Mutex};
use std::thread::{self, ThreadId};
use std::time::Duration;

fn long() -> Vec<u8> {
    [skewed(1, CHUNK + 5, 0), vec![0; 9 * CHUNK], weights(1, CHUNK, Number::Single)].concat()
}

#[test]
fn threads_change_nothing_in_slices_or_files() {
    let data = long();
    for (len, threads) in [(0, 2), (CHUNK, 2), (CHUNK + 1, 3), (10 * CHUNK, 0), (data.len(), 5)] {
        let (data, packed) = (&data[..len], compress(&data[..len]));
        let (mut encoder, mut decoder) =
            (Encoder::new().threads(threads), Decoder::new().threads(threads));
        assert!(encoder.compress(data) == packed && decoder.decompress(&packed).unwrap() == data);
        let too_small = encoder.compress_into(data, &mut vec![0; packed.len() - 1]);
        assert!(matches!(too_small, Err(Error::BufferTooSmall { .. })));

        let [mut original, mut middle, mut restored] =
            [(); 3].map(|()| tempfile::tempfile().unwrap());
        original.write_all(data).unwrap();
        encoder.compress_between(Source::Positioned(&original), Sink::Positioned(&middle)).unwrap();
        decoder
            .decompress_between(Source::Positioned(&middle), Sink::Positioned(&restored))
            .unwrap();
        for (file, expected) in [(&mut middle, &packed[..]), (&mut restored, data)] {
            let mut bytes = Vec::new();
            file.rewind().and_then(|()| file.read_to_end(&mut bytes)).unwrap();
            assert!(bytes == expected, "{len}");
        }
    }
}

#[test]
fn threads_report_the_first_damage_in_a_slice() {
    let mut packed = compress(&long());
    let last = packed.len() - 9;
    packed[2000] ^= 1;
    packed[last] ^= 1;
    let error = Decoder::new().threads(4).decompress(&packed).unwrap_err();
    assert_eq!(error.to_string(), decompress(&packed).unwrap_err().to_string());
}

/// A source or a sink that a function stands for.
struct Calls<F>(F);

impl<F: Fn(u64, usize) -> io::Result<usize> + Sync> ReadAt for Calls<F> {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        buffer.fill(7);
        self.0(offset, buffer.len())
    }
}

impl<F: Fn(u64, usize) -> io::Result<usize> + Sync> WriteAt for Calls<F> {
    fn write_at(&self, bytes: &[u8], offset: u64) -> io::Result<usize> {
        self.0(offset, bytes.len())
    }
}

#[test]
fn two_threads_read_at_once_and_write_at_once() {
    let meeting = || {
        let (present, arrival) = (Mutex::new(HashSet::<ThreadId>::new()), Condvar::new());
        Calls(move |offset: u64, len: usize| {
            // The end of the source is looked for in turn, one byte at a time.
            if len == 1 || offset >= 3 * CHUNK as u64 {
                return Ok(if offset < 3 * CHUNK as u64 { len } else { 0 });
            }
            present.lock().unwrap().insert(thread::current().id());
            arrival.notify_all();
            let patience = Duration::from_secs(60);
            let waited =
                arrival.wait_timeout_while(present.lock().unwrap(), patience, |it| it.len() < 2);
            assert!(!waited.unwrap().1.timed_out());
            Ok(len)
        })
    };
    let mut encoder = Encoder::new().threads(2);
    let sizes =
        encoder.compress_between(Source::Positioned(&meeting()), Sink::Positioned(&meeting()));
    assert_eq!(sizes.unwrap().original, 3 * CHUNK as u64);
}

#[test]
fn a_file_that_changes_ends_at_the_first_end_that_was_met() {
    for end in [CHUNK, CHUNK + 10] {
        // It is cut while its second chunk is read, and has grown again by the third.
        let gap = end as u64..2 * CHUNK as u64;
        let changing = Calls(|offset: u64, len: usize| match offset {
            _ if gap.contains(&offset) => Ok(0),
            _ if offset < gap.start => Ok(len.min((gap.start - offset) as usize)),
            _ => Ok(len),
        });
        let mut packed = Vec::new();
        let mut encoder = Encoder::new().threads(4);
        encoder.compress_between(Source::Positioned(&changing), Sink::Stream(&mut packed)).unwrap();
        assert!(packed == compress(&vec![7; end]));
    }
}

#[test]
fn a_failed_write_at_an_offset_is_reported() {
    let packed = compress(&long());
    let full = Calls(|offset: u64, len: usize| {
        if offset == 2 * CHUNK as u64 { Err(ErrorKind::StorageFull.into()) } else { Ok(len) }
    });
    let mut decoder = Decoder::new().threads(3);
    let result =
        decoder.decompress_between(Source::Stream(&mut &packed[..]), Sink::Positioned(&full));
    assert!(matches!(result, Err(Error::Write(error)) if error.kind() == ErrorKind::StorageFull));
}

#[test]
fn a_thread_starts_only_for_a_chunk_of_work() {
    for (len, most) in [(0, 1), (5, 1), (CHUNK - 1, 1), (CHUNK + 5, 2), (3 * CHUNK, 4)] {
        let readers = Mutex::new(HashSet::new());
        let source = Calls(|offset: u64, wanted: usize| {
            readers.lock().unwrap().insert(thread::current().id());
            // Gives any other thread the time to start, and to read too.
            thread::sleep(Duration::from_millis(10));
            Ok(wanted.min(len.saturating_sub(offset as usize)))
        });
        let mut packed = Vec::new();
        let mut encoder = Encoder::new().threads(16);
        encoder.compress_between(Source::Positioned(&source), Sink::Stream(&mut packed)).unwrap();
        assert!(packed == compress(&vec![7; len]));
        assert!(readers.lock().unwrap().len() <= most, "{len}");
    }
}

#[test]
fn a_positioned_file_loses_its_old_tail_and_must_not_be_open_for_appending() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out");
    for data in [&b""[..], b"short", &skewed(1, 2 * CHUNK, 0)] {
        let packed = compress(data);
        let encode = |file: &File| {
            Encoder::new().compress_between(Source::Stream(&mut &data[..]), Sink::Positioned(file))
        };
        let decode = |file: &File| {
            let source = Source::Stream(&mut &packed[..]);
            Decoder::new().decompress_between(source, Sink::Positioned(file))
        };
        let old = vec![9; 3 * CHUNK];
        for (code, expected) in [(&encode as &dyn Fn(&File) -> _, &packed[..]), (&decode, data)] {
            fs::write(&path, &old).unwrap();
            code(&File::options().write(true).open(&path).unwrap()).unwrap();
            assert!(fs::read(&path).unwrap() == expected);

            // Windows refuses to set the length of such a file, but Wine, where this runs, does not.
            if cfg!(windows) {
                continue;
            }
            fs::write(&path, &old).unwrap();
            let appending = File::options().append(true).open(&path).unwrap();
            assert!(matches!(code(&appending), Err(Error::Write(_))));
            assert!(fs::read(&path).unwrap() == old);
        }
    }
}

/// Sets the length of a file when it is first written to.
struct Resizing<'a>(&'a File, Option<u64>);

impl Write for Resizing<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1.take().map_or(Ok(()), |len| self.0.set_len(len))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_file_that_shrinks_is_an_error_and_one_that_grows_is_not() {
    let stream = compress(&skewed(1, 100, 0));
    for (len, is_error) in [(0, true), (CHUNK + 5, true), (4 * CHUNK, false)] {
        let file = tempfile::tempfile().unwrap();
        file.set_len(3 * CHUNK as u64).unwrap();
        let sink = Sink::Stream(&mut Resizing(&file, Some(len as u64)));
        let result = Encoder::new().compress_between(Source::Positioned(&file), sink);
        assert_eq!(matches!(result, Err(Error::InputChanged)), is_error, "{len}");
    }
    // No checksum misses a whole stream.
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(&stream.repeat(3)).unwrap();
    let sink = Sink::Stream(&mut Resizing(&file, Some(2 * stream.len() as u64)));
    let result = Decoder::new().decompress_between(Source::Positioned(&file), sink);
    assert!(matches!(result, Err(Error::InputChanged)));
}
