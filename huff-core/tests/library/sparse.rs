//! Data that is mostly one byte.

use crate::inputs::{CHUNK, Number, pruned, random, skewed, weights};
use crate::native::round_trip;
use crate::planes::meanings_of_every_bit;
use crate::reference;
use huff_core::code::Histogram;
use huff_core::report::{self, Form, View};
use huff_core::{Codec, Error, Format, compress, decompress};

/// The width and the background of the first chunk, if it is sparse.
fn shape(data: &[u8]) -> Option<(usize, u8)> {
    let explanation = report::explain(&Codec::new(Format::Huff), data).unwrap();
    explanation.chunks[0].sparse.as_ref().map(|sparse| (sparse.width, sparse.background))
}

#[test]
fn sparse_bytes_come_near_their_entropy_whatever_the_background() {
    for (chance, background) in [(0.8, 0), (0.9, 255), (0.95, 0), (0.97, b' '), (0.995, 0)] {
        let mut data = pruned(random(1, CHUNK), 1, chance);
        data.iter_mut().for_each(|byte| *byte ^= background);
        let entropy = Histogram::of(&data).entropy() / 8.0 * CHUNK as f64;
        assert!((round_trip("sparse", &data).len() as f64) < 1.06 * entropy, "{chance}");
        assert_eq!(shape(&data), Some((1, background)));
    }
}

#[test]
fn the_width_is_found_at_any_offset() {
    for (number, width) in [(Number::Bfloat16, 2), (Number::Single, 4), (Number::Double, 8)] {
        for chance in [0.5, 0.9] {
            let array = pruned(weights(2, 100_008, number), width, chance);
            let aligned = compress(&array).len();
            assert!((aligned as f64) < (1.0 - chance + 0.07 / width as f64) * 100_008.0);
            for offset in 0..width {
                let (data, name) = (&array[offset..], format!("{number:?} from {offset}"));
                let packed = round_trip(&name, data);
                assert_eq!(shape(data), Some((width, 0)), "{name}");
                assert!(packed.len() < aligned + aligned / 100, "{name}");
                assert!(offset % 3 > 0 || reference::decode(&packed).unwrap() == data);
            }
        }
    }
}

#[test]
fn a_plane_or_a_lone_value_breaks_the_floor_too() {
    let small_numbers = random(1, 50_000).into_iter().zip(pruned(random(2, 50_000), 1, 0.99));
    let data = Vec::from_iter(small_numbers.flat_map(|(low, high)| [low, high]));
    assert!(round_trip("small numbers", &data).len() < 52_000);
    for place in [0, 70_001, CHUNK - 1] {
        let mut data = vec![0; CHUNK];
        data[place] = 9;
        assert!(round_trip("one value", &data).len() < 200, "{place}");
    }
}

#[test]
fn other_data_gets_no_mask() {
    let few_zeros = pruned(skewed(1, 200_000, 1), 1, 0.3);
    for data in
        [skewed(1, 200_000, 0), weights(1, 200_000, Number::Single), vec![0; 9999], few_zeros]
    {
        assert_eq!(shape(&data), None);
    }
}

#[test]
fn mixtures_of_runs_and_arrays_round_trip() {
    let mut rng = fastrand::Rng::with_seed(12);
    for round in 0..60 {
        let mut data = Vec::new();
        for seed in 0..rng.u64(1..4) {
            let (len, width) = (rng.usize(1..30_000), 1 << rng.u8(..7));
            let chance = [0.3, 0.9, 0.99, 0.999, 1.0][rng.usize(..5)];
            data.extend(pruned(weights(seed, len, Number::Single), width, chance));
        }
        assert!(reference::decode(&round_trip("mixture", &data)) == Some(data), "{round}");
    }
}

/// A sparse payload of single bytes.
fn sparse(count: u8, mask: &[u8], values: &[u8]) -> Vec<u8> {
    [&[0x38, 0, 0, count, 0, 0, mask.len() as u8, 0, 0], mask, values].concat()
}

#[test]
fn each_rule_of_a_sparse_payload_is_kept() {
    let decode = |payload: &[u8], len: usize, version: u8| {
        let original = [vec![7], vec![0; len - 1]].concat();
        let file = reference::file_around(payload, len, crc32fast::hash(&original), version);
        assert_eq!(reference::decode(&file), decompress(&file).ok());
        decompress(&file).map(drop).map_err(|error| matches!(error, Error::Damaged { .. }))
    };
    let sound = sparse(1, &[1, 0, 0], &[7]);
    assert_eq!(decode(&sound, 20, 3), Ok(()));
    assert_eq!(decode(&sound, 20, 2), Err(true));
    for (count, mask, values) in [
        (1, [3, 0, 0], &[7][..]),
        (2, [1, 0, 0], &[7, 7]),
        (2, [1, 0, 16], &[7, 7]),
        (0, [0; 3], &[7]),
    ] {
        assert_eq!(decode(&sparse(count, &mask, values), 20, 3), Err(true), "{mask:?}");
    }

    // Each mask is a 1 and then zeros, and is an eighth as long as the one around it.
    let nested = |depth: usize| {
        let masks = (1..depth).fold(vec![1, 0], |mask, _| sparse(1, &mask, &[1]));
        decode(&sparse(1, &masks, &[7]), 2 << (3 * depth), 3)
    };
    assert_eq!([nested(4), nested(5)], [Ok(()), Err(true)]);
}

#[test]
fn the_reports_account_for_every_bit() {
    let data = &pruned(weights(1, 60_002, Number::Bfloat16), 2, 0.7)[1..];
    let codec = Codec::new(Format::Huff);
    let (packed, explanation) = (compress(data), report::explain(&codec, data).unwrap());
    assert_eq!(explanation.stats.bits_on_disk, 8 * packed.len() as u64);

    let (mut json, mut text) = (Vec::new(), Vec::new());
    explanation.write(&View::new(Form::Json, &[]).unwrap(), &mut json).unwrap();
    explanation.write(&View::new(Form::Text, &[]).unwrap(), &mut text).unwrap();
    assert!(String::from_utf8(text).unwrap().contains("in values > plane 1"));
    let chunk = &serde_json::from_slice::<serde_json::Value>(&json).unwrap()["chunks"][0];
    assert_eq!((&chunk["sparse"]["numbers"], &chunk["planes"]), (&30_000.into(), &2.into()));
    let mask = &chunk["blocks"][0];
    let codes = mask["bits"].as_array().unwrap().iter().map(|bit| bit["code"].as_str().unwrap());
    assert_eq!(mask["within"], serde_json::json!(["mask"]));
    assert_eq!(mask["data_bits"], codes.map(str::len).sum::<usize>());

    let meanings = meanings_of_every_bit(&codec, &packed);
    assert!(meanings.contains("the mask: 3750 bytes") && meanings.contains("from byte 1 on"));
}
