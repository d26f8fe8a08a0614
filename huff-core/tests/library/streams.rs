//! Adapters and threads.

use crate::inputs::{CHUNK, courses, encoded, skewed};
use huff_core::{Codec, Decoder, Encoder, Error, Format, Reader, Writer, compress, decompress};
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

/// Moves a random number of bytes in each call, and is sometimes interrupted.
struct Ragged<T>(T, fastrand::Rng, usize);

impl<T> Ragged<T> {
    fn new(inner: T, most: usize) -> Self {
        Self(inner, fastrand::Rng::with_seed(most as u64), most)
    }

    fn next_len(&mut self, len: usize) -> io::Result<usize> {
        if self.1.u8(..8) == 0 {
            Err(io::ErrorKind::Interrupted.into())
        } else {
            Ok(len.min(self.1.usize(1..=self.2)))
        }
    }
}

impl<T: Read> Read for Ragged<T> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.next_len(buffer.len())?;
        self.0.read(&mut buffer[..len])
    }
}

impl<T: Seek> Seek for Ragged<T> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

impl<T: Write> Write for Ragged<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.next_len(bytes.len())?;
        self.0.write(&bytes[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

#[test]
fn adapters_take_any_chunking() {
    for (len, most) in [(0, 1), (3000, 1), (70_000, 7), (CHUNK, 5000), (2 * CHUNK + 1, 3 * CHUNK)] {
        let data = skewed(1, len, 0);
        let mut writer = Ragged::new(Writer::new(Ragged::new(Vec::new(), most)), most + 1);
        writer.write_all(&data).unwrap();
        let packed = writer.0.finish().unwrap().0;
        assert!(packed == compress(&data), "{len}");

        let (mut reader, mut restored) =
            (Ragged::new(Reader::new(Ragged::new(&packed[..], most)), most + 1), Vec::new());
        reader.read_to_end(&mut restored).unwrap();
        assert!(restored == data && reader.0.finish().is_ok(), "{len}");
    }
}

#[test]
fn every_format_takes_any_chunking_and_starts_where_the_input_stands() {
    let data = skewed(1, 600_000, 0);
    for &format in Format::ALL {
        let (file, codec) = encoded(Codec::new(format), &data);
        let after_junk = |bytes: &[u8]| {
            let mut input = Cursor::new([b"junk", bytes].concat());
            input.set_position(4);
            Ragged::new(input, 9000)
        };
        let (mut packed, mut restored) =
            (Ragged::new(Vec::new(), 777), Ragged::new(Vec::new(), 777));
        let encoding = codec.encode(after_junk(&data), &mut packed).unwrap().sizes;
        let decoding = codec.decode(after_junk(&file), &mut restored).unwrap().sizes;
        assert!(packed.0 == file && restored.0 == data, "{format}");
        assert_eq!(
            (encoding.original, encoding.compressed, encoding),
            (600_000, file.len() as u64, decoding)
        );
    }
}

#[test]
fn threads_change_no_byte() {
    for len in [0, CHUNK, 7 * CHUNK + 5] {
        let data = skewed(1, len, 0);
        for threads in [0, 1, 2, 5, usize::MAX] {
            let (mut packed, mut restored) = (Vec::new(), Vec::new());
            Encoder::new().threads(threads).compress_stream(&data[..], &mut packed).unwrap();
            Decoder::new().threads(threads).decompress_stream(&packed[..], &mut restored).unwrap();
            assert!(
                packed == compress(&data) && restored == data,
                "{len} bytes, {threads} threads"
            );
        }
    }
}

#[test]
fn threads_write_all_before_a_fault_and_nothing_after() {
    let data = skewed(1, 6 * CHUNK, 0);
    let mut packed = compress(&data);
    let in_fourth_chunk = packed.len() * 7 / 12;
    packed[in_fourth_chunk] ^= 1;
    packed.truncate(packed.len() * 9 / 12);
    let mut restored = Vec::new();
    let error =
        Decoder::new().threads(4).decompress_stream(&packed[..], &mut restored).unwrap_err();
    assert!(!matches!(error, Error::Truncated { .. }) && restored == data[..3 * CHUNK], "{error}");
}

#[test]
fn a_panic_in_the_writer_does_not_hang_the_other_threads() {
    struct Panics(usize);
    impl Write for Panics {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            self.0 = self.0.checked_sub(1).expect("the test's own panic");
            Ok(bytes.len())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let packed = compress(&vec![0; 20 * CHUNK]);
    assert!(
        std::panic::catch_unwind(|| Decoder::new()
            .threads(4)
            .decompress_stream(&packed[..], Panics(5)))
        .is_err()
    );
}

#[test]
fn a_failure_of_the_very_last_write_is_reported() {
    let data = skewed(1, 3000, 0);
    for &format in Format::ALL {
        let (file, codec) = encoded(Codec::new(format), &data);
        let encoding = codec.encode(Cursor::new(&data), &mut vec![0; file.len() - 1][..]);
        let decoding = codec.decode(Cursor::new(&file), &mut vec![0; data.len() - 1][..]);
        assert!(
            matches!((encoding, decoding), (Err(Error::Write(_)), Err(Error::Write(_)))),
            "{format}"
        );
    }
    for &format in Format::ALL {
        let (file, codec) = encoded(Codec::new(format), &data);
        let (mut packed, mut restored) = (vec![0; file.len()], vec![0; data.len()]);
        assert!(matches!(
            codec.encode_into(&data, &mut packed[1..]),
            Err(Error::BufferTooSmall { .. })
        ));
        assert!(matches!(
            codec.decode_into(&file, &mut restored[1..]),
            Err(Error::BufferTooSmall { .. })
        ));
        codec
            .encode_into(&data, &mut packed)
            .and_then(|_| codec.decode_into(&packed, &mut restored))
            .unwrap();
        assert!(packed == file && restored == data, "{format}");
    }
    let mut room = vec![0; compress(&data).len() - 1];
    let mut writer = Writer::new(&mut room[..]);
    writer.write_all(&data).unwrap();
    assert!(matches!(writer.finish(), Err(Error::Write(_))));
}

#[test]
fn a_flushed_writer_can_be_read_but_is_not_finished() {
    let mut packed = Vec::new();
    let mut writer = Writer::new(&mut packed);
    writer.write_all(b"so far").and_then(|()| writer.flush()).unwrap();
    drop(writer);
    let (mut reader, mut text) = (Reader::new(&packed[..]), [0; 6]);
    reader.read_exact(&mut text).unwrap();
    assert_eq!(&text, b"so far");
    assert_eq!(reader.read(&mut text).unwrap_err().kind(), io::ErrorKind::UnexpectedEof);
    assert!(reader.read(&mut text).is_err() && decompress(&packed).is_err());
}

#[test]
fn an_input_that_changes_between_the_passes_is_an_error() {
    struct Changing(Cursor<Vec<u8>>, &'static [u8]);
    impl Read for Changing {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(buffer)
        }
    }
    impl Seek for Changing {
        fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
            *self.0.get_mut() = self.1.to_vec();
            self.0.seek(to)
        }
    }
    for format in courses() {
        for second in [&b"abcabcab"[..], b"abcabcabca", b"cbacbacba", b"zzzzzzzzz", b""] {
            let result = Codec::new(format)
                .encode(Changing(Cursor::new(b"abcabcabc".to_vec()), second), io::sink());
            assert!(matches!(result, Err(Error::InputChanged)), "{format}");
        }
    }
}
