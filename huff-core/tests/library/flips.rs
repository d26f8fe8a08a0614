//! One flipped bit, on the paths that do not decode all of a file.

use crate::inputs::{CHUNK, sample, skewed};
use huff_core::{Reader, Writer, compress, decompress, decompressed_len};
use std::io::{Cursor, Read, Result, Seek, SeekFrom, Write};

fn each_flip(packed: &[u8], mut check: impl FnMut(&[u8], usize)) {
    let mut file = packed.to_vec();
    for bit in 0..8 * file.len() {
        file[bit / 8] ^= 1 << (bit % 8);
        check(&file, bit);
        file[bit / 8] ^= 1 << (bit % 8);
    }
}

/// Where a seek ends, and the bytes there.
fn seek_and_read(mut reader: impl Read + Seek, to: SeekFrom) -> Result<(u64, Vec<u8>)> {
    let (position, mut bytes) = (reader.seek(to)?, Vec::new());
    reader.take(40).read_to_end(&mut bytes)?;
    Ok((position, bytes))
}

fn assert_seeks_fail_or_agree(
    reader: impl Fn() -> Reader<Cursor<Vec<u8>>>,
    data: &[u8],
    bit: usize,
) {
    for to in [SeekFrom::End(0), SeekFrom::Start(data.len() as u64 - 30)] {
        let expected = seek_and_read(Cursor::new(data), to).unwrap();
        assert!(seek_and_read(reader(), to).ok().is_none_or(|got| got == expected), "{bit}");
    }
}

#[test]
fn in_version_3_no_flip_gives_a_wrong_result() {
    // Headers with sizes of each length, and an empty last chunk.
    let parts = [vec![1; 70_000], skewed(1, 20, 0), vec![2; 300], skewed(2, 40, 0)];
    let mut writer = Writer::new(Vec::new());
    parts.iter().for_each(|part| writer.write_all(part).and_then(|()| writer.flush()).unwrap());
    let (first, second) = (parts.concat(), skewed(3, 35, 0));
    let packed = [writer.finish().unwrap(), compress(&second)].concat();
    let both = [first.clone(), second].concat();
    each_flip(&packed, |file, bit| {
        let reader = || Reader::new(Cursor::new(file.to_vec()));
        assert!(decompressed_len(file).ok().is_none_or(|len| len == both.len() as u64), "{bit}");
        assert_seeks_fail_or_agree(reader, &both, bit);
        assert_seeks_fail_or_agree(|| reader().single_stream(), &first, bit);
        let mut read = Vec::new();
        assert!(reader().single_stream().read_to_end(&mut read).is_err() || read == first, "{bit}");
    });
}

#[test]
fn every_flip_in_a_header_is_found_by_the_header() {
    for len in [0, 9, 300, CHUNK - 1] {
        let packed = compress(&vec![5; len]);
        let header_end = packed.len() - if len == 0 { 0 } else { 2 };
        each_flip(&packed, |file, bit| {
            let end = Reader::new(Cursor::new(file)).single_stream().seek(SeekFrom::End(0));
            assert_eq!(end.is_err(), bit < 8 * header_end, "{len}, {bit}");
        });
    }
}

#[test]
fn in_older_versions_a_seek_checks_the_sizes_that_it_passes() {
    let packed = ["v1-stored", "v1-run", "v2-plain", "v1-stored"]
        .map(|name| sample(&format!("golden/{name}.huff")));
    let (packed, data) = (packed.concat(), decompress(&packed.concat()).unwrap());
    each_flip(&packed, |file, bit| {
        // Most of the bits are the payloads'.
        if bit < 1000 || bit % 50 == 0 {
            assert_seeks_fail_or_agree(|| Reader::new(Cursor::new(file.to_vec())), &data, bit);
        }
    });
}

#[test]
fn in_older_versions_an_end_mark_on_a_full_chunk_must_end_the_input() {
    for name in ["v1-chunks", "v2-chunks"] {
        let mut packed = sample(&format!("golden/{name}.huff"));
        packed[5] ^= 1;
        assert!(Reader::new(&packed[..]).single_stream().finish().is_err(), "{name}");
    }
    let mut packed = sample("golden/v1-full-chunk.huff");
    packed[5] ^= 1;
    packed.truncate(packed.len() - 2);
    assert!(Reader::new(&packed[..]).single_stream().finish().is_ok());
}
