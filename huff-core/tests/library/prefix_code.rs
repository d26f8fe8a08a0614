//! `PrefixCode`.

use crate::inputs::{hex, pack};
use huff_core::Error;
use huff_core::bits::{BitOrder, BitReader, BitWriter};
use huff_core::code::{PrefixCode, Rule, Tree};

fn cost(weights: &[u64], lengths: &[u8]) -> u128 {
    weights.iter().zip(lengths).map(|(&weight, &len)| u128::from(weight) * u128::from(len)).sum()
}

#[test]
fn the_codes_are_those_of_rfc_1951() {
    let code = PrefixCode::from_lengths(&[3, 3, 3, 3, 3, 2, 4, 4]).unwrap();
    let spelt = Vec::from_iter((0..8).map(|symbol| code.code(symbol).unwrap().to_string()));
    assert_eq!(spelt, ["010", "011", "100", "101", "110", "00", "1110", "1111"]);
    assert_eq!(code.encode(&[0u8, 5, 7]).unwrap(), pack("010 00 1111"));
}

#[test]
fn deflates_fixed_code_writes_what_zlib_does() {
    let lengths = [&[8; 144][..], &[9; 112], &[7; 24], &[8; 8]].concat();
    let code = PrefixCode::from_lengths(&lengths).unwrap();
    let mut writer = BitWriter::with_order(BitOrder::LsbFirst);
    writer.write_bit(true);
    writer.write_bits(1, 2).unwrap();
    for symbol in [97, 98, 200, 256] {
        code.write_symbol(symbol, &mut writer).unwrap();
    }
    assert_eq!(writer.finish(), hex("4b4c3a0100"));
}

/// The least cost over every choice of lengths that fits into `space`.
fn brute_force(weights: &[u64], limit: u8, space: u64) -> Option<u128> {
    let Some((&weight, rest)) = weights.split_first() else { return Some(0) };
    let with_len = |len: u8| {
        let others = brute_force(rest, limit, space.checked_sub(1 << (limit - len))?)?;
        Some(others + u128::from(weight) * u128::from(len))
    };
    (1..=limit).filter_map(with_len).min()
}

#[test]
fn no_code_within_the_limit_is_cheaper() {
    let mut rng = fastrand::Rng::with_seed(14);
    for _ in 0..1500 {
        let (limit, shift) = (rng.u8(1..=5), [0, 30, 60][rng.usize(..3)]);
        let weights =
            Vec::from_iter((0..rng.usize(..8)).map(|_| rng.u64(..) >> rng.u32(shift..64)));
        let used = Vec::from_iter(weights.iter().copied().filter(|&weight| weight > 0));
        let code = PrefixCode::from_weights(&weights, limit).ok();
        assert_eq!(
            code.as_ref().map(|it| cost(&weights, it.lengths())),
            brute_force(&used, limit, 1 << limit),
            "{weights:?}"
        );
        for (&weight, &len) in weights.iter().zip(code.iter().flat_map(|it| it.lengths())) {
            assert!(len <= limit && (len == 0) == (weight == 0));
        }
    }
}

#[test]
fn the_largest_alphabet_costs_what_huffmans_tree_does() {
    let mut rng = fastrand::Rng::with_seed(15);
    let weights = Vec::from_iter((0..1 << 16).map(|_| rng.u64(1 << 54..)));
    let codes =
        Tree::huffman(&Vec::from_iter((0..=u16::MAX).zip(weights.clone())), Rule::Fifo).codes();
    let depths = Vec::from_iter(codes.iter().map(|(_, code)| code.len() as u8));
    assert_eq!(
        cost(&weights, PrefixCode::from_weights(&weights, 32).unwrap().lengths()),
        cost(&weights, &depths)
    );
    assert!(PrefixCode::from_weights(&weights, 16).unwrap().lengths() == [16; 1 << 16]);
}

/// Complete or not, with short and very long codes, over bytes or more.
fn random_code(rng: &mut fastrand::Rng) -> (PrefixCode, Vec<u16>) {
    let (symbols, spread) =
        ([1, 2, 9, 60, 256, 300, 5000][rng.usize(..7)], [1, 8, 50][rng.usize(..3)]);
    let weights = Vec::from_iter((0..symbols).map(|_| 1 << rng.u32(..spread)));
    let mut lengths =
        PrefixCode::from_weights(&weights, rng.u8(13..=32)).unwrap().lengths().to_vec();
    if rng.bool() {
        lengths.iter_mut().skip(1).step_by(3).for_each(|len| *len = 0);
    }
    let mut used = Vec::from_iter((0..symbols as u16).filter(|&it| lengths[usize::from(it)] > 0));
    used.sort_by_key(|&it| lengths[usize::from(it)]);
    (PrefixCode::from_lengths(&lengths).unwrap(), used)
}

#[test]
fn every_way_to_code_agrees_with_the_codes_spelt_out() {
    let mut rng = fastrand::Rng::with_seed(16);
    for _ in 0..400 {
        let (code, used) = random_code(&mut rng);
        let (commonest, len) = (rng.usize(1..=used.len()), rng.usize(..200));
        let symbols = Vec::from_iter((0..len).map(|_| used[rng.usize(..commonest)]));
        let expected =
            pack(&String::from_iter(symbols.iter().map(|&it| code.code(it).unwrap().to_string())));
        assert_eq!(code.encode(&symbols).unwrap(), expected);
        assert_eq!(code.decode::<u16>(&expected, len).unwrap(), symbols);

        let (mut roomy, mut restored) =
            (vec![0xff; expected.len() + rng.usize(..20)], vec![0u16; len]);
        assert_eq!(code.encode_into(&symbols, &mut roomy).unwrap(), expected.len());
        assert_eq!(code.decode_into(&roomy, &mut restored).unwrap(), expected.len());
        assert!(roomy.starts_with(&expected) && restored == symbols);
        if let Some(short) = expected.len().checked_sub(1) {
            assert!(matches!(
                code.encode_into(&symbols, &mut roomy[..short]),
                Err(Error::BufferTooSmall { .. })
            ));
            assert!(code.decode::<u16>(&expected[..short], len).is_err());
        }
        match symbols.iter().map(|&it| u8::try_from(it)).collect::<Result<Vec<u8>, _>>() {
            Ok(bytes) => assert!(
                code.encode(&bytes).unwrap() == expected
                    && code.decode::<u8>(&expected, len).unwrap() == bytes
            ),
            Err(_) => assert!(matches!(
                code.decode::<u8>(&expected, len),
                Err(Error::SymbolTooLarge { .. })
            )),
        }

        for (order, arrange) in
            [(BitOrder::MsbFirst, u8::from as fn(u8) -> u8), (BitOrder::LsbFirst, u8::reverse_bits)]
        {
            let mut writer = BitWriter::with_order(order);
            symbols.iter().for_each(|&it| code.write_symbol(it, &mut writer).unwrap());
            let bytes = writer.finish();
            assert!(bytes.iter().copied().map(arrange).eq(expected.iter().copied()));
            let mut reader = BitReader::with_order(&bytes, order);
            assert!(symbols.iter().all(|&it| code.read_symbol(&mut reader).unwrap() == it));
        }
    }
}

#[test]
fn any_bytes_decode_as_they_do_symbol_by_symbol() {
    let mut rng = fastrand::Rng::with_seed(17);
    let mut decoded = 0;
    for _ in 0..400 {
        let (code, _) = random_code(&mut rng);
        let packed = Vec::from_iter((0..rng.usize(..60)).map(|_| rng.u8(..) & rng.u8(..)));
        let (count, mut reader) = (rng.usize(..50), BitReader::new(&packed));
        let expected: Result<Vec<u16>, _> =
            (0..count).map(|_| code.read_symbol(&mut reader)).collect();
        decoded += usize::from(expected.is_ok() && count > 0);
        assert_eq!(code.decode(&packed, count).ok(), expected.ok());
    }
    assert!((40..360).contains(&decoded), "both verdicts must be common: {decoded}");
}

#[test]
fn each_misuse_has_its_error() {
    let lone = PrefixCode::from_weights(&[0, u64::MAX], 1).unwrap();
    assert_eq!((lone.lengths(), lone.encode(&[1u8; 9]).unwrap()), (&[0, 1][..], vec![0, 0]));
    let none = PrefixCode::from_weights(&[], 9).unwrap();
    assert!(
        none.encode::<u8>(&[]).unwrap().is_empty() && none.decode::<u8>(&[], 0).unwrap().is_empty()
    );
    let long = PrefixCode::from_lengths(&[1, 32]).unwrap();
    for (error, words) in [
        (PrefixCode::from_lengths(&[1, 1, 32]).err(), "more codes than"),
        (PrefixCode::from_lengths(&[33]).err(), "over 32 bits"),
        (PrefixCode::from_lengths(&[0; 65_537]).err(), "65,536"),
        (PrefixCode::from_weights(&[1; 5], 2).err(), "fewer codes than"),
        (PrefixCode::from_weights(&[1], 0).err(), "1 to 32"),
        (PrefixCode::from_weights(&[1], 33).err(), "1 to 32"),
        (lone.encode(&[1u8, 0]).err(), "symbol 0 occurs, but has no code"),
        (lone.encode_into(&[999u16; 30], &mut [0; 99]).err(), "symbol 999"),
        (lone.write_symbol(2, &mut BitWriter::new()).err(), "symbol 2"),
        (lone.decode::<u8>(&[0, 0, 0, 1], 32).err(), "byte 3 match no code"),
        (lone.decode::<u16>(&[0], usize::MAX).err(), "cannot hold"),
        (long.decode::<u8>(&[0, 0x80], 9).err(), "middle of the code that starts in byte 1"),
        (none.decode::<u8>(&[0], 1).err(), "match no code"),
    ] {
        assert!(
            error.as_ref().is_some_and(|it| it.to_string().contains(words)),
            "{words}: {error:?}"
        );
    }
}
