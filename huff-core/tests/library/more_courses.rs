//! The courses whose headers hold lengths, lists and full tables, or whose bits run from the bottom.

use crate::inputs::{courses, encoded, hex, random, sample, skewed};
use huff_core::Format::{
    Algs4, Cpe357, Cs106b, Cs314, Cs314Tree, Cse13s, Cse123, Cse143, DukeOld, DukeOldCounts, Ece368,
};
use huff_core::{Codec, Codes, Error, Format};
use std::io::Cursor;

const CAB: &[u8] = b"ab ab cab";

/// The hex of 256 counts.
fn counts(text: &[u8]) -> String {
    (0..=255).map(|byte| format!("{:08x}", text.iter().filter(|&&it| it == byte).count())).collect()
}

#[test]
fn the_vectors_hold_both_ways() {
    let cs314 = |text, codes: &str| format!("face8200 face8201 {} {codes}", counts(text));
    let old = |text, codes: &str| format!("face8200 {} {codes}", counts(text));
    for (format, text, expected) in [
        (Algs4, &b"ABRACADABRA!"[..], "504a2243 4354a840 0000018f 968f94"),
        (Algs4, CAB, "5856258e 40000000 12baf900"),
        (Algs4, b"aaaa", "b0800000 0200"),
        (Algs4, b"", "80000000 0000"),
        (Cs314, CAB, &cs314(CAB, "b2c56c")),
        (Cs314, b"aaaa", &cs314(b"aaaa", "f0")),
        (Cs314, b"", &cs314(b"", "")),
        (Cs314Tree, CAB, "face8200 face8202 00000036 2204c780 26198acb 15b0"),
        (Cs314Tree, b"aaaa", "face8200 face8202 00000015 60130f80"),
        (Cs314Tree, b"", "face8200 face8202 0000000a c000"),
        (DukeOldCounts, CAB, &old(CAB, "e385cc")),
        (DukeOldCounts, b"aaaa", &old(b"aaaa", "f0")),
        (DukeOldCounts, b"", &old(b"", "")),
        (DukeOld, CAB, "face8200 4c2988c0 26388175 f560"),
        (DukeOld, b"aaaa", "face8200 60130f80"),
        (DukeOld, b"", "face8200 c000"),
        (Cse143, CAB, "c7a133"),
        (Cse143, b"", ""),
        (Cse123, CAB, "06ba3e01"),
        (Cse123, b"", "00"),
        (Cs106b, CAB, "a76b10c5 03 61632062 01 0dd78d01"),
        (Cs106b, b"a\xff\xffb", "a76b10c5 02 6261ff 03 c301"),
        (Cs106b, b"aaaab", "a76b10c5 01 6261 08 79"),
        (Cpe357, CAB, "03 2000000002 6100000003 6200000003 6300000001 d75980"),
        (Cpe357, b"a\xff\xffb", "02 6100000001 6200000001 ff00000002 34"),
        (Cpe357, b"aaaa", "00 6100000004"),
        (Cpe357, b"", ""),
        (Cse13s, CAB, "4843 09000000 0600 41fe0738 8661c568 1a6f"),
        (Cse13s, b"", "4843 00000000 0200 01fe03"),
        (
            Ece368,
            b"go go gophers",
            "2700000000000000 0a00000000000000 0d00000000000000 3cfbc6b9202c8b265c39 582cdece07",
        ),
        (Ece368, b"aaaa", "1a00000000000000 0200000000000000 0400000000000000 c300"),
        (Ece368, b"", &format!("18{}", "00".repeat(23))),
    ] {
        let (file, codec) = encoded(Codec::new(format), text);
        assert_eq!(file, hex(expected), "{format} {text:?}");
        assert_eq!(codec.decode_slice(&file).unwrap().0, text, "{format} {text:?}");
    }
    let side =
        |format, text| Codes::from_original(format, text).unwrap().to_string().replace('\n', " ");
    assert_eq!(side(Cse143, CAB), "32 00 99 010 256 011 98 10 97 11 ");
    assert_eq!(side(Cse123, CAB), "97 0 98 10 99 110 32 111 ");
    assert_eq!((side(Cse143, b""), side(Cse123, b"")), ("256  ".into(), String::new()));
}

#[test]
fn other_writers_forms_are_recognised_and_read() {
    for (format, file, text) in [
        (Algs4, "402c2000 00009e", &b"aaaa"[..]),
        (DukeOld, "face8200 4c2988c0 26388175 f563", CAB),
        (DukeOld, "face8200 60130fa0", b"aaaa"),
        (Cs106b, "a86b10c5 01 6261 08 79", b"aaaab"),
        (Ece368, "1b00000000000000 0200000000000000 0400000000000000 c300 00", b"aaaa"),
    ] {
        assert_eq!(Format::recognise(&hex(file)).unwrap(), format);
        assert_eq!(Codec::new(format).decode_slice(&hex(file)).unwrap().0, text);
    }
    assert!(
        Format::recognise(&hex("face8200 face8204 00"))
            .unwrap_err()
            .to_string()
            .contains("own design")
    );
    assert!(Codes::parse(b"97\n\n").is_err(), "a cse123 file that has lost its length");
}

#[test]
fn each_way_to_be_broken_has_its_own_error() {
    let wrong_counts =
        format!("face8200 face8201 {} b2c56c", counts(CAB).replacen("00000003", "00000004", 1));
    for (format, file, expected) in [
        (Algs4, "b0c00000 0200", "input at byte 1 is 2147483652, but should be positive"),
        (Algs4, "5856258e 40000000 12baf9", "inside the codes"),
        (Algs4, "5856258e 40000000 12baf900 00", "the data ends at byte 12"),
        (Cs314, &wrong_counts, "do not give the counts"),
        (
            Cs314Tree,
            "face8200 face8202 00000016 60130f80",
            "the number at byte 8 says that the tree takes 22",
        ),
        (DukeOld, "face8200 60130f", "did not flush the last byte"),
        (Cs106b, "a76b10c5 00 61 08 00", "single leaf"),
        (Cs106b, "a76b10c5 01 6261 00 79", "valid bits at byte 7 is 0, but should be 1 to 8"),
        (Cs106b, "a76b10c5 02 626163 08 79", "less one at byte 4 is 2, but should be 1"),
        (Cse13s, "4843 00000000 0200 00fe03", "a parent comes before its children"),
        (
            Ece368,
            "1c00000000000000 0200000000000000 0400000000000000 c300",
            "the file at byte 0 is 28, but should be 26",
        ),
        (Cpe357, "00 6100000004 00", "the data ends at byte 6"),
    ] {
        let message = Codec::new(format).decode_slice(&hex(file)).unwrap_err().to_string();
        assert!(message.contains(expected), "{format}: {message}");
    }
}

#[test]
fn a_header_that_promises_too_much_is_refused_before_any_output() {
    for (format, file) in [
        (Algs4, "b0bfffff ff80"),
        (Cpe357, "00 61ffffffff"),
        (Cse13s, "4843 ffffffff 0200 01fe03"),
        (Ece368, "1a00000000000000 0200000000000000 ffffffffffffff7f c300"),
    ] {
        let (codec, mut out) = (Codec::new(format).max_size(1 << 20), Vec::new());
        assert!(matches!(
            codec.decode(Cursor::new(hex(file)), &mut out),
            Err(Error::TooLarge { .. })
        ));
        assert!(out.is_empty());
    }
}

#[test]
fn random_bytes_and_text_are_no_format() {
    let (prose, mut rng) = (sample("prose.txt").repeat(8), fastrand::Rng::with_seed(1));
    for seed in 0..6000 {
        let len = [rng.usize(8..40), rng.usize(40..9000)][seed as usize % 2];
        let start = rng.usize(..2000);
        for file in [&random(seed, len)[..], &prose[start..start + len]] {
            let found = Format::recognise(file);
            assert!(
                found.is_err() || file.starts_with(&[0x0b, 0xc0]) || file.starts_with(&[0, 0xbc]),
                "{found:?}"
            );
        }
    }
}

#[test]
fn a_file_that_starts_with_a_short_magic_number_by_chance_is_still_found() {
    let twelve_bytes_from_0xc0 = Vec::from_iter((0..300).map(|at| 0xc0 + (at % 12) as u8));
    assert_eq!(encoded(Codec::new(Cpe357), &twelve_bytes_from_0xc0).0[..2], [0x0b, 0xc0]);
    let two_bytes = |size: usize| b"ab".repeat(4 * (size - 27));
    for (format, text) in [
        (Cpe357, twelve_bytes_from_0xc0),
        (Cpe357, vec![0xbc]),
        (Ece368, two_bytes(0xc00b)),
        (Ece368, two_bytes(0x4348)),
    ] {
        assert_eq!(Format::recognise(&encoded(Codec::new(format), &text).0).unwrap(), format);
    }
}

#[test]
fn what_a_course_could_not_read_is_a_warning() {
    let warns =
        |format, data: &[u8]| !Codec::new(format).encode_slice(data).unwrap().1.warnings.is_empty();
    assert!(
        warns(Cs106b, b"aa")
            && warns(Cse123, b"aa")
            && warns(Cse123, b"a\xff")
            && warns(Cs314, b"")
    );
    assert!(!warns(Cs106b, b"a\xff") && !warns(Cse143, b"\xff") && !warns(Algs4, b""));
}

#[test]
fn bits_as_text_round_trip_and_packed_digits_stay_packed() {
    for format in courses() {
        for data in [Vec::new(), b"a".to_vec(), skewed(1, 500_000, 0)] {
            let (file, outcome) = Codec::new(format).bits_as_text().encode_slice(&data).unwrap();
            assert!(
                file.iter().all(|it| b"01".contains(it))
                    && outcome.sizes.compressed == file.len() as u64
            );
            let codec = outcome.codes.into_iter().fold(Codec::new(format), Codec::codes);
            let codec = codec.fit_to(Cursor::new(&file)).unwrap();
            assert!(codec.decode_slice(&file).unwrap().0 == data, "{format}");
        }
    }
    let mut lookalikes = 0;
    for seed in 0..1500 {
        let text =
            Vec::from_iter(random(seed, 1 + seed as usize % 6).iter().map(|it| b'a' + it % 3));
        for format in [Format::Cs133, Format::Rutgers, Cse143] {
            let (file, codec) = encoded(Codec::new(format), &text);
            lookalikes += usize::from(file.iter().all(|it| b"01".contains(it)));
            assert_eq!(
                codec.fit_to(Cursor::new(&file)).unwrap().decode_slice(&file).unwrap().0,
                text
            );
        }
    }
    assert!(lookalikes > 0);
}

/// Reading each code again for each of its bits would take this test many minutes.
#[test]
fn codes_of_the_greatest_length_are_read_once() {
    const DEPTH: usize = 4095;
    const SYMBOLS: usize = 4000;
    let leaf = |byte: u8| format!("1{byte:08b}");
    let tree = format!("0{}", leaf(b'a')).repeat(DEPTH) + &leaf(b'z');
    let bits = format!("{tree}{SYMBOLS:032b}{}", "1".repeat(DEPTH * SYMBOLS));
    let (codec, file) = (Codec::new(Format::Algs4), crate::inputs::pack(&bits));
    assert_eq!(codec.decode_slice(&file).unwrap().0, [b'z'; SYMBOLS]);
    let cut = codec.decode_slice(&file[..file.len() - 1]);
    assert!(matches!(cut, Err(huff_core::Error::Truncated { .. })));
}
