//! `Reader` as `Seek`.

use crate::inputs::{CHUNK, Number, random, sample, skewed, weights};
use crate::reader_model;
use huff_core::{Error, Reader, Writer, compress, decompress};
use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom, Write};

/// Counts the bytes that are read, and blocks at every `patience`th call.
struct Watched {
    file: Cursor<Vec<u8>>,
    bytes_read: usize,
    calls: usize,
    patience: usize,
}

impl Watched {
    fn new(file: Vec<u8>, patience: usize) -> Self {
        Self { file: Cursor::new(file), bytes_read: 0, calls: 0, patience }
    }
}

impl Read for Watched {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.calls += 1;
        if self.calls.is_multiple_of(self.patience) {
            return Err(ErrorKind::WouldBlock.into());
        }
        self.file.read(buffer).inspect(|len| self.bytes_read += len)
    }
}

impl Seek for Watched {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

fn patiently<T>(mut call: impl FnMut() -> io::Result<T>) -> Option<T> {
    let has_answered =
        |it: &io::Result<T>| !matches!(it, Err(it) if it.kind() == ErrorKind::WouldBlock);
    (0..1000).map(|_| call()).find(has_answered).unwrap().ok()
}

#[test]
fn seeks_and_reads_agree_with_a_cursor_on_the_original() {
    let mut flushed = Writer::new(Vec::new());
    for part in skewed(1, 300_000, 0).chunks(30_001) {
        flushed.write_all(part).and_then(|()| flushed.flush()).unwrap();
    }
    let joined = [
        sample("golden/v1-chunks.huff"),
        compress(b""),
        flushed.finish().unwrap(),
        compress(&weights(1, CHUNK, Number::Single)),
    ];
    for patience in [usize::MAX, 101] {
        let mut original = Cursor::new(decompress(&joined.concat()).unwrap());
        let mut input = Watched::new([&b"before"[..], &joined.concat()].concat(), patience);
        input.file.set_position(6);
        let (mut reader, mut rng) = (Reader::new(input), fastrand::Rng::with_seed(patience as u64));
        for _ in 0..150 {
            let to = match rng.u8(..5) {
                0 => SeekFrom::Start(rng.u64(..4 << 20)),
                1 => SeekFrom::Start((rng.u64(..3) << 20).saturating_sub(rng.u64(..2))),
                2 => SeekFrom::End(rng.i64(-4 << 20..1 << 19)),
                _ => SeekFrom::Current(rng.i64(-40_000..40_000)),
            };
            assert_eq!(patiently(|| reader.seek(to)), original.seek(to).ok(), "{to:?}");
            let (mut got, mut expected) = (vec![0; rng.usize(1..50_000)], Vec::new());
            let len = patiently(|| reader.read(&mut got)).unwrap();
            (&mut original).take(len.max(1) as u64).read_to_end(&mut expected).unwrap();
            assert!(got[..len] == expected, "{to:?}");
            assert_eq!(reader.stream_position().unwrap(), original.position());
        }
    }
}

#[test]
fn seeks_and_reads_agree_with_a_cursor_while_the_file_grows_and_blocks() {
    for seed in 0..300 {
        reader_model::check(&random(seed, 400));
    }
}

#[test]
fn a_seek_past_the_end_is_reached_by_a_stream_that_is_appended() {
    for (appended, expected) in [(&b"de"[..], &b""[..]), (b"defgh", b"fgh")] {
        let mut reader = Reader::new(Cursor::new(compress(b"abc")));
        reader.seek(SeekFrom::Start(5)).unwrap();
        reader
            .get_mut()
            .get_mut()
            .extend([compress(&appended[..1]), compress(&appended[1..])].concat());
        let mut rest = Vec::new();
        reader.read_to_end(&mut rest).unwrap();
        assert_eq!(rest, expected);
    }
}

#[test]
fn only_the_needed_chunk_is_read_and_it_is_checked() {
    let data = skewed(1, 4 * CHUNK, 0);
    let mut packed = compress(&data);
    let quarter = packed.len() / 4;
    packed[quarter + quarter / 2] ^= 1;
    let (mut reader, mut part) = (Reader::new(Watched::new(packed, usize::MAX)), [0; 99]);
    let mut read_at = |offset: usize| {
        reader.seek(SeekFrom::Start(offset as u64))?;
        reader.read_exact(&mut part)?;
        assert_eq!(part, data[offset..][..99]);
        io::Result::Ok(reader.get_ref().bytes_read)
    };
    let bytes_read = read_at(3 * CHUNK + 5).unwrap();
    assert!(bytes_read < quarter + 2000);
    assert_eq!(read_at(3 * CHUNK).unwrap(), bytes_read);
    assert!(read_at(CHUNK + 5).is_err() && read_at(CHUNK + 6).is_err());
    assert!(read_at(7).is_ok());
}

#[test]
fn a_wrong_size_in_a_skipped_header_does_not_shift_the_data() {
    let mut packed = crate::inputs::sample("golden/v2-chunks.huff");
    assert_eq!(packed[6..9], [0x80, 0x80, 0x40]);
    packed[8] = 0x3f;
    let mut reader = Reader::new(Cursor::new(packed));
    let error = reader.seek(SeekFrom::Start(CHUNK as u64 + 5)).unwrap_err();
    assert!(matches!(error.downcast(), Ok(Error::ChecksumMismatch { .. } | Error::Damaged { .. })));
}

#[test]
fn a_cut_file_has_no_end_and_a_single_stream_has_its_own() {
    let packed = compress(&skewed(1, 5000, 0));
    for len in [0, 3, 9, packed.len() - 1] {
        let error = Reader::new(Cursor::new(&packed[..len])).seek(SeekFrom::End(0)).unwrap_err();
        assert!(
            matches!(error.downcast(), Ok(Error::Truncated { offset, .. }) if offset == len as u64)
        );
    }
    let mut reader = Reader::new(Cursor::new([&packed[..], b"more"].concat())).single_stream();
    assert_eq!(reader.seek(SeekFrom::End(0)).unwrap(), 5000);
    assert_eq!(reader.into_inner().position(), packed.len() as u64);
}
