//! Damaged input: the native format notices, and nothing panics.

use crate::inputs::{CHUNK, Number, encoded, mixed, pruned, random, sample, skewed, weights};
use crate::reference;
use huff_core::{
    Codec, Codes, Decoder, Error, Format, Kernel, Ties, Writer, compress, decompress, report,
};
use std::io::{Cursor, Write};

const END_MARK_LEN: usize = 3;

/// A stream of small chunks of every kind.
fn small_chunks() -> (Vec<u8>, Vec<u8>) {
    let parts = [
        skewed(1, 200, 0),
        vec![5; 900],
        random(2, 30),
        skewed(3, 700, 250),
        pruned(random(4, 2001), 2, 0.97),
    ];
    let mut writer = Writer::new(Vec::new());
    parts.iter().for_each(|part| writer.write_all(part).and_then(|()| writer.flush()).unwrap());
    (writer.finish().unwrap(), parts.concat())
}

#[test]
fn every_cut_is_an_error() {
    for packed in [small_chunks().0, compress(b""), compress(&sample("prose.txt"))] {
        for len in 0..packed.len() {
            assert!(matches!(decompress(&packed[..len]), Err(Error::Truncated { .. })), "{len}");
            assert!(Codec::new(Format::Huff).decode_slice(&packed[..len]).is_err(), "{len}");
        }
    }
}

#[test]
fn every_flipped_bit_is_an_error_or_changes_nothing() {
    let (mut packed, data) = small_chunks();
    for kernel in Kernel::available() {
        let mut decoder = Decoder::new().kernel(kernel);
        assert!(decoder.decompress(&packed).unwrap() == data);
        for bit in 0..8 * packed.len() {
            packed[bit / 8] ^= 1 << (bit % 8);
            assert!(
                decoder.decompress(&packed).ok().is_none_or(|restored| restored == data),
                "{bit}"
            );
            packed[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

#[test]
fn a_lost_repeated_moved_or_foreign_chunk_is_an_error() {
    // Stored chunks are all of one size. After four bytes of ones, zeros leave a CRC-32 unchanged.
    let zeros = [vec![0xff; 4], vec![0; 4 * CHUNK - 4]].concat();
    for data in [random(1, 4 * CHUNK), zeros] {
        let packed = compress(&data);
        let len = compress(&data).len() - compress(&data[..3 * CHUNK]).len();
        let (front, rest) = packed.split_at(packed.len() - END_MARK_LEN - 3 * len);
        let [b, c, d, end] = [0, 1, 2, 3].map(|index| rest.chunks(len).nth(index).unwrap());
        assert!(decompress(&[front, b, c, d, end].concat()).unwrap() == data);
        for order in [
            &[front, c, d, end][..],
            &[front, b, c, end],
            &[front, b, b, c, d, end],
            &[front, c, b, d, end],
        ] {
            assert!(matches!(decompress(&order.concat()), Err(Error::ChunkOutOfOrder { .. })));
        }
    }
    let (ours, theirs) = (compress(&random(1, 2 * CHUNK)), compress(&random(2, 2 * CHUNK)));
    let second = compress(&random(1, CHUNK)).len() - END_MARK_LEN;
    let spliced = [&ours[..second], &theirs[second..]].concat();
    assert!(matches!(decompress(&spliced), Err(Error::ChecksumMismatch { .. })));
}

#[test]
fn each_fault_of_the_frame_has_its_own_error() {
    let good = compress(b"hello");
    let message = |file: &[u8]| decompress(file).unwrap_err().to_string();
    assert!(
        message(&[&good[..], b"\0"].concat())
            .starts_with("trailing garbage: the data ends at byte 19")
    );
    assert!(message(b"\x89HUF\x04").starts_with("format version 4 at byte 4 is newer"));
    assert!(message(b"hello").contains("magic number is missing"));
    assert!(message(b"\x89HUF\x01\x01\xff\xff\xff\xff\x7f\x01").contains("sizes are impossible"));
    assert!(message(&[&b"\x89HUF\x01"[..], &[0x80; 99]].concat()).contains("never ends"));
    assert!(message(&[&good[..6], b"\x06", &good[7..]].concat()).contains("fails its own check"));
    let newer = reference::file_around(b"\x39\x00", 9, 0, 3);
    assert!(message(&newer).contains("a newer huff is needed"));
    assert!(message(&reference::file_around(b"\x39\x00", 9, 0, 2)).starts_with("damaged"));
}

fn mutate(rng: &mut fastrand::Rng, bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..rng.usize(1..4) {
        let reach = bytes.len().min([40, 200, usize::MAX][rng.usize(..3)]);
        if reach == 0 {
            break;
        }
        let at = rng.usize(..reach);
        match rng.u8(..8) {
            0 => bytes.truncate(at),
            1 => bytes.insert(at, rng.u8(..)),
            2 => drop(bytes.remove(at)),
            3 => bytes[at] = [0, 0xff][at % 2],
            _ => bytes[at] ^= 1 << rng.u8(..8),
        }
    }
    bytes
}

#[test]
fn on_mutated_payloads_every_kernel_agrees_with_the_reference() {
    let mut rng = fastrand::Rng::with_seed(8);
    let files = [
        (skewed(1, 300, 0), 1500),
        (skewed(1, 1500, 99), 1500),
        (sample("image.pgm"), 100),
        (mixed(), 30),
        (weights(1, 33_001, Number::Bfloat16), 60),
        (weights(1, 33_000, Number::Double), 60),
        (pruned(random(1, 3001), 1, 0.9), 1000),
        (pruned(random(1, 30_000), 1, 0.995), 200),
        (pruned(weights(1, 20_003, Number::Single), 4, 0.6)[1..].to_vec(), 100),
    ]
    .map(|(data, rounds)| (compress(&data), rounds));
    for (packed, rounds) in files.into_iter().chain([(sample("golden/v2-planes-2.huff"), 40)]) {
        let (payload, len, version) = reference::first_chunk(&packed).unwrap();
        reference::assert_kernels_agree(payload, len, version);
        for _ in 0..rounds {
            reference::assert_kernels_agree(&mutate(&mut rng, payload), len, version);
        }
    }
}

#[test]
fn on_mutated_files_the_decoder_and_the_reports_agree() {
    let mut rng = fastrand::Rng::with_seed(9);
    let mut diagnosed = 0;
    for data in [&b""[..], b"aaa", &sample("source.c")] {
        for &format in Format::ALL {
            let (file, codec) = encoded(Codec::new(format).max_size(1 << 16), data);
            for round in 0..60 {
                let file = mutate(&mut rng, &file);
                let codec = codec.clone().fit_to(Cursor::new(&file)).unwrap();
                let decoded = codec.decode_slice(&file);
                if matches!(decoded, Err(Error::TooLarge { .. })) {
                    continue;
                }
                let annotation =
                    report::annotate(&codec, Cursor::new(&file), rng.bool(), |_| Ok(())).unwrap();
                assert_eq!(annotation.fault.is_some(), decoded.is_err());
                // A diagnosis takes far longer than a decoding.
                if round > 1 {
                    continue;
                }
                // Without a rule, a comparison tries each, and the decoder only those that fit.
                let codec = codec.ties(Ties::Fifo);
                let is_restored = codec.decode_slice(&file).is_ok_and(|(text, _)| text == data);
                let comparison =
                    report::compare(&codec, Cursor::new(data), Cursor::new(&file)).unwrap();
                assert_eq!(comparison.matches, is_restored, "{format} {file:?}");
                assert_eq!(comparison.diagnosis.is_none(), is_restored, "{format} {file:?}");
                diagnosed += usize::from(!is_restored);
            }
        }
    }
    assert!(diagnosed > Format::ALL.len());
}

#[test]
fn a_mutated_side_file_is_refused_or_reads_back() {
    let mut rng = fastrand::Rng::with_seed(10);
    let side = Codes::from_original(Format::Cs133, &sample("utf8.txt")[..]).unwrap().to_string();
    let (mut accepted, mut refused) = (0, 0);
    for _ in 0..3000 {
        let mutated = mutate(&mut rng, side.as_bytes());
        let Ok(codes) = Codes::parse(&mutated) else {
            refused += 1;
            continue;
        };
        accepted += 1;
        let written = codes.to_string();
        assert_eq!(Codes::parse(written.as_bytes()).unwrap().to_string(), written);
        assert_eq!(sorted_codes(written.as_bytes()), sorted_codes(&mutated));
    }
    assert!(accepted > 100 && refused > 100, "{accepted} accepted, {refused} refused");
}

/// Every second word of a side file.
fn sorted_codes(side_file: &[u8]) -> Vec<String> {
    let text = String::from_utf8_lossy(side_file);
    let words = text.trim_end_matches('\x1a').split_whitespace();
    let mut codes = Vec::from_iter(words.skip(1).step_by(2).map(str::to_owned));
    codes.sort();
    codes
}
