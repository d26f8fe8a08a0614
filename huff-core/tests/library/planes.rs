//! Arrays of numbers.

use crate::inputs::{CHUNK, Number, random, sample, skewed, weights};
use crate::native::round_trip;
use crate::reference;
use huff_core::code::Histogram;
use huff_core::report::{self, Form, View};
use huff_core::{Codec, Encoder, Error, Format, compress, decompress};
use std::io::Cursor;

fn shapes(data: &[u8]) -> Vec<(usize, bool)> {
    let chunks = report::explain(&Codec::new(Format::Huff), data).unwrap().chunks;
    chunks.iter().map(|chunk| (chunk.planes, chunk.is_rotated)).collect()
}

#[test]
fn the_width_is_found_at_any_offset() {
    for (number, width) in
        [(Number::Bfloat16, 2), (Number::Single, 4), (Number::Double, 8), (Number::Sample, 2)]
    {
        let array = weights(2, 100_008, number);
        let aligned = compress(&array).len();
        assert!((aligned as f64) < 0.97 * Histogram::of(&array).entropy() / 8.0 * 100_008.0);
        for offset in 0..8 {
            let data = &array[offset..];
            let packed = round_trip(&format!("{number:?} from {offset}"), data);
            assert_eq!(shapes(data)[0].0, width, "{number:?} from {offset}");
            assert!(packed.len() < aligned + aligned / 200, "{number:?} from {offset}");
            assert!(offset % 3 > 0 || reference::decode(&packed).unwrap() == data);
        }
    }
}

#[test]
fn an_exponent_of_eight_bits_gets_a_plane_to_itself() {
    assert_eq!(shapes(&weights(3, CHUNK, Number::Bfloat16)), [(2, true)]);
    assert_eq!(shapes(&weights(3, CHUNK, Number::Single)), [(4, true)]);
}

#[test]
fn mixed_types_and_offsets_cost_little() {
    let arrays = [
        skewed(1, 30_001, b'a'),
        weights(1, 500_001, Number::Bfloat16),
        weights(2, 900_000, Number::Bfloat16),
        vec![0; 1023],
        weights(3, 1_200_002, Number::Single),
        weights(4, 700_000, Number::Double),
    ];
    let apart: usize = arrays.iter().map(|array| compress(array).len()).sum();
    let together = round_trip("mixed", &arrays.concat()).len();
    assert!(together < apart + apart / 50, "{together} against {apart}");
}

#[test]
fn other_data_is_left_whole() {
    let records =
        Vec::from_iter(skewed(1, 200_000, 0).iter().zip((0..13).cycle()).map(|(a, b)| a ^ b << 4));
    for data in [skewed(1, 200_000, b'a'), random(1, 200_000), vec![0; 200_000], records] {
        assert_eq!(shapes(&data), [(1, false)]);
    }
}

#[test]
fn a_stated_width_gives_planes_from_4_kib() {
    let size = |width: usize, data: &[u8]| {
        let packed = Encoder::new().width(width).compress(data);
        assert!(
            reference::decode(&packed).unwrap() == data && decompress(&packed).unwrap() == data
        );
        packed.len()
    };
    for (number, width) in [(Number::Bfloat16, 2), (Number::Single, 4), (Number::Double, 8)] {
        let array = weights(2, 65_536, number);
        let ratio = size(0, &array) as f64 / array.len() as f64;
        for len in [4096, 16_384, 65_536] {
            assert!(size(width, &array[..len]) as f64 <= 1.04 * ratio * len as f64, "{number:?}");
        }
        assert!(size(1, &array) > size(0, &array));
        assert_eq!(size(3 * width, &array[..5000]), size(width, &array[..5000]));
        assert_eq!(size(3, &array), size(0, &array));
    }
    let text = skewed(1, 20_000, b'a');
    assert_eq!(size(4, &text), size(0, &text));
}

#[test]
fn a_stated_width_reaches_writers_and_threads() {
    let (data, encoder) = (weights(2, CHUNK + 8192, Number::Single), || Encoder::new().width(4));
    let (packed, mut writer) = (encoder().compress(&data), encoder().writer(Vec::new()));
    std::io::Write::write_all(&mut writer, &data).unwrap();
    assert!(writer.finish().unwrap() == packed && encoder().threads(2).compress(&data) == packed);
    assert!(packed.len() < compress(&data).len());
}

#[test]
fn version_1_has_no_planes() {
    let mut packed = sample("golden/v2-planes-2.huff");
    packed[4] = 1;
    assert!(matches!(decompress(&packed), Err(Error::Damaged { .. })));
    assert_eq!(reference::decode(&packed), None);
}

#[test]
fn the_reports_account_for_every_bit_of_the_planes() {
    let (data, codec) = (weights(1, 50_001, Number::Single), Codec::new(Format::Huff));
    let (packed, explanation) = (compress(&data), report::explain(&codec, &data[..]).unwrap());
    assert_eq!(explanation.stats.bits_on_disk, 8 * packed.len() as u64);
    let blocks = &explanation.chunks[0].blocks;
    assert_eq!(blocks.iter().map(|it| it.original_size).sum::<u64>(), 50_001);

    let mut json = Vec::new();
    explanation.write(&View::new(Form::Json, &[]).unwrap(), &mut json).unwrap();
    let json: serde_json::Value = serde_json::from_slice(&json).unwrap();
    let exponents = &json["chunks"][0]["blocks"][3];
    let codes = exponents["bits"].as_array().unwrap().iter().map(|it| it["code"].as_str().unwrap());
    assert_eq!((&exponents["plane"], &exponents["kind"]), (&3.into(), &"coded".into()));
    assert_eq!(exponents["data_bits"], codes.map(str::len).sum::<usize>());

    let meanings = meanings_of_every_bit(&codec, &packed);
    assert!(meanings.contains("4 planes") && meanings.contains("plane 3: 12500 bytes"));
}

/// What the fields of a file mean. They must cover it without a gap or an overlap.
pub(crate) fn meanings_of_every_bit(codec: &Codec, packed: &[u8]) -> String {
    let (mut next_bit, mut meanings) = (0, String::new());
    report::annotate(codec, Cursor::new(packed), false, |field| {
        assert_eq!(8 * field.offset + u64::from(field.bit), next_bit);
        next_bit += field.length;
        meanings += &field.meaning;
        Ok(())
    })
    .unwrap();
    assert_eq!(next_bit, 8 * packed.len() as u64);
    meanings
}
