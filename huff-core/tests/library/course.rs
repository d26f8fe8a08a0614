//! The course formats: their published vectors, and each way for a file to be broken.

use crate::inputs::{awkward, courses, encoded, fibonacci, hex, pack, skewed};
use huff_core::Format::{Bc, Cs133, Cs245, Duke, Rutgers};
use huff_core::{Codec, Codes, Error, Format, Kernel, Ties, Warning};

const MISSISSIPPI: &str = "0bc0 00000005 0a00000001 4900000004 4d00000001 5000000002 5300000004";

fn decode(format: Format, file: &[u8]) -> Result<Vec<u8>, Error> {
    Codec::new(format).decode_slice(file).map(|(text, _)| text)
}

fn side_file(format: Format, text: &str) -> String {
    Codec::new(format).encode_slice(text.as_bytes()).unwrap().1.codes.unwrap().to_string()
}

#[test]
fn the_vectors_hold_both_ways() {
    for (format, text, expected) in [
        (Cs245, "aaabbc", "0000001d 58563b10 f806"),
        (Cs245, "", "00000000 0000"),
        (Cs245, "aaaa", "00000013 586c2007"),
        (
            Duke,
            "Compsci 201: Duke\n",
            "face8201 09d63141 5802204d b3289ae6 94df1912 1a308e89 c2634893 9e5373fd 957a1daf 043918",
        ),
        (Duke, "a", "face8201 4c3802"),
        (Duke, "", "face8201 401804"),
        (Bc, "", "0bc0 00000000"),
        (Bc, "aaa", "0bc0 00000001 6100000003"),
        (Cs133, "ab ab cab", "b2c56c"),
        (Cs133, "abcde", "c76c"),
        (Cs133, "", ""),
        (Rutgers, "aaaabbbccd", "0855fe"),
        (Rutgers, "aaaaabbbbccccd", "107ffd56"),
        (Rutgers, "aaaaa", "3f"),
        (Rutgers, "aaaaaaaa", "01ff"),
        (Rutgers, "", "01"),
    ] {
        let (file, codec) = encoded(Codec::new(format), text.as_bytes());
        assert_eq!(file, hex(expected), "{format} {text:?}");
        assert_eq!(codec.decode_slice(&file).unwrap().0, text.as_bytes(), "{format} {text:?}");
    }
}

#[test]
fn each_tie_rule_has_its_vector() {
    for (ties, codes) in [
        (Ties::Fifo, "77df0480"),
        (Ties::Plus, "77df0480"),
        (Ties::Zero, "f529b380"),
        (Ties::Minus, "87bd6a40"),
    ] {
        let (file, codec) = encoded(Codec::new(Bc).ties(ties), b"MISSISSIPPI\n");
        assert_eq!(file, hex(&format!("{MISSISSIPPI} {codes}")), "{ties}");
        assert_eq!(codec.decode_slice(&file).unwrap().0, b"MISSISSIPPI\n");
    }
}

#[test]
fn the_side_files_are_as_published() {
    let words = |format, text| side_file(format, text).replace('\n', " ");
    assert_eq!(words(Cs133, "ab ab cab"), "-1 011 32 00 97 10 98 11 99 010 ");
    assert_eq!(words(Cs133, "abcde"), "-1 100 97 110 98 00 99 111 100 01 101 101 ");
    assert_eq!(side_file(Cs133, ""), "-1\n\n");
    assert_eq!(words(Rutgers, "aaaabbbccd"), "97 0 98 10 99 111 100 110 ");
    let codes =
        Codec::new(Cs133).encode_slice(&[255, 254, 128, 0]).unwrap().1.codes.unwrap().to_string();
    assert_eq!(codes.lines().step_by(2).collect::<Vec<_>>(), ["-128", "-2", "-1", "0", "255"]);
}

#[test]
fn other_writers_forms_are_read() {
    let handout =
        pack(&format!("{:032b} 00 101100100 101100011 101100010  1 01 00 1 00000  00000011", 29));
    assert_eq!(decode(Cs245, &handout).unwrap(), b"bcdb");
    assert_eq!(decode(Cs245, &hex("0000")).unwrap(), b"");
    assert_eq!(decode(Cs245, &hex("00000013 586c2008")).unwrap(), b"aaaaa");
    assert_eq!(decode(Duke, &hex("face8201 c000")).unwrap(), b"");
    let repeated_leaves = pack("00 1001100001 1001100001 0 1100000000 1100000000  00 01 11");
    assert_eq!(decode(Duke, &[hex("face8201"), repeated_leaves].concat()).unwrap(), b"aa");
    let of_2012 = hex(&format!("{} f529b380", MISSISSIPPI.replace("0bc0", "00bc")));
    assert_eq!(decode(Bc, &of_2012).unwrap(), b"MISSISSIPPI\n");
    let (text, outcome) =
        Codec::new(Cs133).codes(Codes::parse(b"-1\n\n").unwrap()).decode_slice(&[0]).unwrap();
    assert!(text.is_empty() && outcome.warnings.is_empty());
    let rutgers = Codec::new(Rutgers).codes(Codes::from_original(Rutgers, &b"a"[..]).unwrap());
    assert_eq!(rutgers.decode_slice(&hex("00ff")).unwrap().0, b"aaaaaaaa");
}

#[test]
fn a_cs245_file_whose_codes_spell_html_is_still_read() {
    // K is 139, which is no ASCII, and the tree's first byte is a `<`.
    let tree = format!("00 1 11100000 1 00000000 {} 1 00000000", "0 1 00000000 ".repeat(11));
    let file = [&pack(&format!("{:032b} {tree}", 139))[..], b"<html>", &[0xff, 8]].concat();
    assert_eq!((file[4], Format::recognise(&file).unwrap()), (b'<', Cs245));
}

#[test]
fn every_input_round_trips_in_every_format_on_every_kernel() {
    let mut inputs = awkward();
    inputs.push(("several windows".into(), skewed(1, 1_500_000, 100)));
    let kernels = Vec::from_iter(Kernel::available());
    for (name, data) in inputs {
        for (nth, format) in courses().enumerate() {
            let (expected, _) = encoded(Codec::new(format), &data);
            // All formats share the kernels, so on a large input they take turns.
            let step = if data.len() > 100_000 { kernels.len() } else { 1 };
            for &kernel in kernels.iter().skip(nth % step).step_by(step) {
                let (file, codec) = encoded(Codec::new(format).kernel(kernel), &data);
                assert!(file == expected, "{name}, {format}, {kernel:?}");
                assert!(
                    codec.decode_slice(&file).unwrap().0 == data,
                    "{name}, {format}, {kernel:?}"
                );
            }
            let is_too_little = match format {
                Format::Csc148 | Format::Cpe357Old => data.is_empty(),
                Format::Cpe202 => data.iter().all(|&byte| byte == data[0]),
                Format::Cmput275 => expected.len() < 6,
                _ => expected.is_empty(),
            };
            assert!(
                format.side_extension().is_some()
                    || is_too_little
                    || Format::recognise(&expected).ok() == Some(format),
                "{name}, {format}"
            );
        }
    }
}

#[test]
fn codes_of_over_32_bits_round_trip() {
    let data = fibonacci(34);
    let (file, outcome) = Codec::new(Rutgers).encode_slice(&data).unwrap();
    let codes = outcome.codes.unwrap();
    assert_eq!(codes.to_string().lines().map(str::len).max(), Some(33));
    assert!(Codec::new(Rutgers).codes(codes).decode_slice(&file).unwrap().0 == data);
}

#[test]
fn a_tree_of_256_levels_is_read() {
    let tree: String = (0..256).map(|byte| format!("0 1{byte:09b} ")).collect();
    let text: Vec<u8> = (0..=255).cycle().take(2000).collect();
    let codes: String = text.iter().map(|&byte| "1".repeat(byte.into()) + "0").collect();
    let file =
        [hex("face8201"), pack(&format!("{tree} 1100000000 {codes} {}", "1".repeat(256)))].concat();
    assert_eq!(decode(Duke, &file).unwrap(), text);
}

#[test]
fn each_way_to_be_broken_has_its_own_error() {
    let endless = format!("face8201 {}", "00".repeat(1_000_000));
    for (format, file, expected) in [
        (Duke, "", "ends at byte 0, inside the magic number"),
        (Duke, "face8202 4c3802", "magic number is missing at byte 0"),
        (Duke, "face8200 4c3802", "older layouts"),
        (Duke, "face8201 face8201 4c3802", "repeated at byte 4"),
        (Duke, "face8201 4c", "ends at byte 5, inside the tree"),
        (Duke, &endless, "never closes: it has more than 4095 inner nodes by byte 515"),
        (Duke, "face8201 7fff02", "leaf at byte 4 holds 511"),
        (Duke, "face8201 9840", "ends at byte 5 is a single leaf"),
        (Duke, "face8201 4c3800", "end code is missing: the data just stops at byte 7"),
        (Duke, "face8201 4c3310", "no end symbol"),
        (Duke, "504b0304 0000", "a real ZIP archive"),
        (Cs245, "000000", "ends at byte 3, inside the header"),
        (Cs245, "0000001e 58563b10 f806", "the tree takes 30 bits, but it takes 29"),
        (Cs245, "00000009 b08001", "single leaf"),
        (
            Cs245,
            "0000001d 58563b10 f809",
            "last byte, at 9, should count 0 to 8 valid bits, but is 9",
        ),
        (Cs245, "0000001d 58563b10 f805", "middle of the code that starts in byte 8"),
        (Cs245, "00000013 586c2001", "ends at byte 8, inside the header or the count"),
        (Cs245, "00000000 0003", "bits in byte 4 match no code"),
        (Bc, "0bc0 ffffffff", "byte 2: it claims more than 256 entries"),
        (Bc, "0bc0 00000002 6100000001", "ends at byte 11, inside the table"),
        (Bc, "0bc0 00000001 6180000000", "byte 6: a count is negative"),
        (Bc, "0bc0 00000002 6100000001 6100000001 40", "byte 11: a byte is listed twice"),
        (Bc, &format!("{MISSISSIPPI} 77df04"), "ends at byte 34, inside the codes"),
        (Bc, &format!("{MISSISSIPPI} 77df0480 00"), "the data ends at byte 35"),
        (Bc, &format!("{MISSISSIPPI} 77df0481"), "padding in byte 34"),
        (
            Bc,
            &format!("{MISSISSIPPI} 00000000"),
            "from byte 31 on do not give the counts in the table under the tie rule fifo, plus, zero, minus",
        ),
        (Cs133, "c76c", "does not hold its own codes"),
    ] {
        let message = decode(format, &hex(file)).unwrap_err().to_string();
        assert!(message.contains(expected), "{format}: {message}");
    }
    for (format, codes, file, expected) in [
        (Cs133, "-1\n00\n97\n1", "ff", "drops the last byte"),
        (Cs133, "-1\n00\n97\n1", "ff40", "bits in byte 1 match no code"),
        (Cs133, "97\n1", "ff", "no code for the end symbol"),
        (Rutgers, "97\n00\n98\n1", "02", "middle of the code that starts in byte 0"),
        (Rutgers, "97\n1", "", "ends at byte 0, inside the padding"),
        (Rutgers, "", "03", "the side file is empty"),
        (Cs133, "", "03", "the side file is empty"),
    ] {
        let codec = Codec::new(format).codes(Codes::parse(codes.as_bytes()).unwrap());
        let message = codec.decode_slice(&hex(file)).unwrap_err().to_string();
        assert!(message.contains(expected), "{format}: {message}");
    }
}

#[test]
fn bytes_after_the_end_code_are_a_warning() {
    let (text, outcome) = Codec::new(Duke)
        .decode_slice(&[hex("face8201 4c3802"), vec![0; 300_000]].concat())
        .unwrap();
    assert_eq!(text, b"a");
    assert!(matches!(
        outcome.warnings[..],
        [Warning::TrailingBytes { offset: 7, len: 300_000, .. }]
    ));
}

#[test]
fn what_a_course_could_not_read_is_a_warning() {
    let warns =
        |format, data: &[u8]| !Codec::new(format).encode_slice(data).unwrap().1.warnings.is_empty();
    assert!(
        warns(Cs133, b"a\xff")
            && warns(Rutgers, b"a\x80")
            && warns(Bc, b"aa")
            && warns(Rutgers, b"")
            && warns(Cs245, b"a\x80")
            && warns(Bc, b"a\x80")
    );
    assert!(
        !warns(Cs133, b"a\xfe")
            && !warns(Rutgers, b"a\x7f")
            && !warns(Bc, b"ab")
            && !warns(Duke, b"\xff")
            && !warns(Cs245, b"a\x7f")
    );
}

#[test]
fn bc_never_gives_another_rules_text_in_silence() {
    let (mut ambiguous, mut refused) = (0, 0);
    for seed in 0..300 {
        let data = skewed(seed, 2 + seed as usize % 60, b'a');
        for &ties in Ties::ALL {
            let (file, _) = encoded(Codec::new(Bc).ties(ties), &data);
            let (text, outcome) = Codec::new(Bc).decode_slice(&file).unwrap();
            if text != data {
                assert_ne!(ties, Ties::Fifo, "our own files always decode");
                assert!(
                    matches!(&outcome.warnings[..], [Warning::AmbiguousTies { others, .. }] if others.contains(&ties))
                );
                ambiguous += 1;
            }
            match Codec::new(Bc).ties(Ties::Minus).decode_slice(&file) {
                Ok((text, _)) => {
                    assert!((0..=255).all(|byte| count(&text, byte) == count(&data, byte)))
                }
                Err(_) => refused += 1,
            }
        }
    }
    assert!(ambiguous > 0 && refused > 0);
}

fn count(bytes: &[u8], byte: u8) -> usize {
    bytes.iter().filter(|&&other| other == byte).count()
}

#[test]
fn bc_checks_the_counts_of_a_long_file_too() {
    // With four equal codes, a flipped bit changes one byte and nothing else.
    let (mut file, codec) = encoded(Codec::new(Bc).ties(Ties::Fifo), &b"abcd".repeat(400_000));
    for at in [30, 200_000, 400_020] {
        file[at] ^= 4;
        assert!(matches!(codec.decode_slice(&file), Err(Error::CountsMismatch { .. })));
        file[at] ^= 4;
    }
}

#[test]
fn eleven_bytes_of_bc_stream_two_gibibytes() {
    let file = || std::io::Cursor::new(hex("0bc0 00000001 617fffffff"));
    assert_eq!(
        Codec::new(Bc).decode(file(), std::io::sink()).unwrap().sizes.original,
        (1 << 31) - 1
    );
    let mut out = Vec::new();
    assert!(Codec::new(Bc).max_size(1 << 30).decode(file(), &mut out).is_err() && out.is_empty());
}

#[test]
fn bc_warns_just_where_the_courses_decoder_would_build_another_tree() {
    let mut warned = 0;
    for seed in 0..100 {
        let data = [b"ab", &skewed(seed, seed as usize % 12, b'0')[..]].concat();
        let (file, outcome) = Codec::new(Bc).encode_slice(&data).unwrap();
        let (for_puff, silent) = Codec::new(Bc).ties(Ties::Plus).encode_slice(&data).unwrap();
        let warns = outcome.warnings.iter().any(|it| it.to_string().contains("--ties plus"));
        assert_eq!((warns, silent.warnings.len()), (file != for_puff, 0), "{data:?}");
        warned += usize::from(warns);
    }
    assert!((1..100).contains(&warned));
}

#[test]
fn given_codes_are_encoded_with() {
    for format in [Cs133, Rutgers] {
        let codes = Codes::from_original(format, &b"aaaabbbccd"[..]).unwrap();
        let codec = Codec::new(format).codes(codes.clone());
        for text in [&b"ddddcccbba"[..], b"d", b""] {
            let (file, outcome) = codec.encode_slice(text).unwrap();
            assert_eq!(codec.decode_slice(&file).unwrap().0, text);
            assert_eq!(outcome.codes.unwrap().to_string(), codes.to_string());
            let stats = huff_core::report::explain(&codec, text).unwrap().stats;
            assert_eq!([stats.bits_on_disk / 8, outcome.sizes.compressed], [file.len() as u64; 2]);
        }
        assert!(matches!(codec.encode_slice(b"abe"), Err(Error::NoCode { symbol: 101, .. })));
        let other = if format == Cs133 { Rutgers } else { Cs133 };
        assert!(Codec::new(other).codes(codes).encode_slice(b"a").is_err());
    }
}

#[test]
fn a_course_number_names_its_format() {
    for (names, format) in [
        (&["duke", "cs201", "CompSci 201", "201", "duke-cs-201", "Duke CompSci 201"][..], Duke),
        (&["BC", "cs1102", "CSCI1102"], Bc),
        (&["cs112", "rutgers112"], Rutgers),
        (&["CS 245", "245"], Cs245),
        (&["cs_133"], Cs133),
    ] {
        assert!(names.iter().all(|name| name.parse::<Format>().unwrap() == format), "{format}");
    }
    assert!(["cs2201", "cs102", "cse201", "cs", ""].iter().all(|it| it.parse::<Format>().is_err()));
}
