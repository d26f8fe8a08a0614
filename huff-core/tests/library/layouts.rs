//! Each part and setting of a description, against files that were worked out without it.

use crate::inputs::{hex, pack, skewed, testdata};
use huff_core::{Codec, Description, Error, Format};
use std::io::{self, Read, Seek, SeekFrom};

fn codec(description: &str) -> Codec {
    Codec::from_description(Description::parse(description.as_bytes()).unwrap())
}

/// The data file and the side file, once they have been read back.
fn written(codec: &Codec, text: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let (file, outcome) = codec.encode_slice(text).unwrap();
    let side_file = outcome.codes.map(|codes| codes.to_bytes());
    let codes = side_file.iter().map(|side_file| codec.parse_codes(side_file).unwrap());
    assert_eq!(codes.fold(codec.clone(), Codec::codes).decode_slice(&file).unwrap().0, text);
    (file, side_file.unwrap_or_default())
}

fn text_and_bits(text: &str, bits: &str) -> Vec<u8> {
    [text.as_bytes(), &pack(bits)].concat()
}

#[test]
fn the_courses_write_their_own_programs_bytes() {
    let skewed = ["a".repeat(2), "b".repeat(4), "c".repeat(8), "d".repeat(16), "e".repeat(32)];
    assert_eq!(
        written(&Codec::new(Format::Cs225), (skewed.concat() + "\n").as_bytes()),
        (hex("084444492492555555557fffffffc001"), hex("042ac362b1d92ca005"))
    );
    let with_header = |header: &str, codes: &str| [header.as_bytes(), &hex(codes)].concat();
    for (format, text, file) in [
        (Format::Ece264, "aab", hex("b15840 03000000 0a c0")),
        (Format::Csc148, "ab ab cab", hex("03 00630020 00610062 01000101 09000000 b6d2c0")),
        (Format::Csc148, "aaaa", hex("01 00620061 04000000 f0")),
        (Format::Cpe202, "abcd abc ab a", with_header("32 3 97 4 98 3 99 2 100 1\n", "db0da698")),
        (Format::Cpe202, "a", b"97 1".to_vec()),
        (Format::Cpe202, "", Vec::new()),
        (Format::Cpe357Old, "aab", hex("02000000 61 02000000 62 01000000 c0")),
        (Format::Cs106bOld, "ab ab cab", with_header("{98:3, 99:1, 97:3, 32:2, 256:1}", "c7a133")),
        (Format::Cmput275, "ab ab cab", hex("d6158b58c48071e0d0")),
        (
            Format::Cse13s2021,
            "aaaa",
            hex("efbeadde a481 0800 0400000000000000 4c004cff494c6149 0f"),
        ),
    ] {
        assert_eq!(written(&Codec::new(format), text.as_bytes()).0, file, "{format}");
    }
}

#[test]
fn one_spare_zero_byte_is_no_fault_where_the_course_writes_it() {
    let counted = codec("layout = ['tree', 'length:8', 'codes']\nspare_byte = true");
    for (codec, allows_it) in
        [(Codec::new(Format::Cmput275), true), (counted, true), (Codec::new(Format::Duke), false)]
    {
        for text in [&b"ab ab cab"[..], b"aaa"] {
            let (file, _) = written(&codec, text);
            let is_clean = |more: &[u8]| {
                let decoded = codec.decode_slice(&[&file, more].concat());
                decoded.is_ok_and(|(_, outcome)| outcome.warnings.is_empty())
            };
            assert_eq!([&b"\0"[..], b"\x01", b"\0\0"].map(is_clean), [allows_it, false, false]);
        }
    }
}

#[test]
fn a_stored_tree_need_not_be_ours() {
    let theirs = hex("b0d92e4b142ac600 0c000000 0a 6af46ae0");
    assert_eq!(Codec::new(Format::Ece264).decode_slice(&theirs).unwrap().0, b"abracadabra\n");
}

/// In `aaabc`, b has the code 00, c has 01, and a has 1, unless the case says otherwise.
#[test]
fn each_part_is_written_as_the_manual_says() {
    const CODES: &str = "111 00 01";
    let count_of = |byte: u8| b"aaabc".iter().filter(|&&other| other == byte).count();
    let lines = String::from_iter((0..=255).map(|byte| format!("{}\n", count_of(byte))));
    const TEXT_MARKS: &str = "parent_mark = 'text:0'\nleaf_mark = 'text:1'\n";
    for (description, file) in [
        (
            format!("{TEXT_MARKS}layout = ['tree', 'text:#', 'length:decimal', \"text:\\n\", 'codes']"),
            text_and_bits("001b1c1a#5\n", CODES),
        ),
        (
            "layout = ['counts:decimal', \"text:\\n\", 'codes']\nseparator = \"\\n\"".into(),
            text_and_bits(&lines, CODES),
        ),
        (
            "layout = ['leaves:decimal', 'text:;', 'pairs', 'codes:text', \"text:\\n\"]
             entry = ['symbol:8', 'text:=', 'count:decimal', 'text:;']".into(),
            b"3;a=3;b=1;c=1;1110001\n".to_vec(),
        ),
        (
            format!("{TEXT_MARKS}layout = ['tree', 'codes:text']\ntree_order = 'post'\nclosing_mark = 'text:0'"),
            b"1b1c01a001110001".to_vec(),
        ),
        (
            "layout = ['tree', 'text:|', 'padding_bits:decimal', 'text:|', 'codes:text']
             parent_mark = 'text:P'\nleaf_mark = 'text:L'\nentry = ['symbol:decimal']\nseparator = ' '".into(),
            b"P P L98 L99 L97|1|11100010".to_vec(),
        ),
        (
            "layout = ['tree_bytes:8', 'tree', 'align', 'codes', 'padding_bits:decimal']\ntree_order = 'post'".into(),
            pack("00000100 101100010 101100011 0 101100001 0 000 1110001 0 00110001"),
        ),
        (
            "layout = ['tree_nodes:8', 'ignored:8=0o17', 'nodes', 'length:8', 'codes', 'valid_bits:8']
             tree_order = 'pre'\nentry = ['left:8', 'right:8', 'left_kind:4', 'right_kind:4']".into(),
            hex("05 0f 016110 626300 05 e2 07"),
        ),
        (
            "layout = ['pairs:decimal', 'text:.', 'codes']\nseparator = ','\nleaf_order = 'descending'".into(),
            text_and_bits("99,1,98,1,97,3.", "111 01 00"),
        ),
        (
            "layout = ['tree', 'length:8', 'codes']\nfirst_taken = 'right'".into(),
            pack("0 101100001 0 101100011 101100010 00000101 000 11 10"),
        ),
    ] {
        assert_eq!(written(&codec(&description), b"aaabc").0, file, "{description}");
    }
}

#[test]
fn each_queue_breaks_ties_as_the_manual_says() {
    // After the first merge, the parent of a and d weighs as much as b and c do.
    let codes = |settings: &str| {
        let codec = codec(&format!("layout = ['codes:text']\nside_extension = 'c'\n{settings}"));
        let side_file = String::from_utf8(written(&codec, b"ccbbda").1).unwrap();
        Vec::from_iter(side_file.lines().skip(1).step_by(2)).join(" ")
    };
    assert_eq!(codes("queue = 'fifo'"), "00 10 11 01");
    assert_eq!(codes("leaf_order = 'file'"), "01 11 10 00");
    assert_eq!(codes("queue = 'least_symbol'"), "100 11 0 101");
    assert_eq!(codes("queue = 'least_symbol'\nparent_symbol = 'greatest'"), "00 10 11 01");
    assert_eq!(codes("queue = 'greatest_symbol'"), "101 0 11 100");
    assert_eq!(codes("queue = 'greatest_symbol'\nparent_symbol = 'least'"), "01 11 10 00");

    let end_first = codec(
        "layout = ['0x00000736', 'tree', 'codes']\nparent_mark = '1'\nleaf_mark = '0'
         queue = 'java'\nend_weight = 1\nend_first = true",
    );
    assert_eq!(written(&end_first, b"ab ab cab").0, hex("00000736c20a0031c6118acb1da0"));
}

#[test]
fn a_guessed_tie_rule_may_give_codes_of_another_length() {
    let codec =
        codec("layout = ['leaves:8', 'pairs:8', 'codes']\nqueue = 'unknown'\nextra_bytes = [7]");
    for seed in 0..200 {
        written(&codec, &skewed(seed, 13, 0));
    }
}

#[test]
fn a_lone_leaf_can_have_the_code_zero() {
    let side = codec(
        "layout = ['codes', 'open_byte', 'valid_bits:8']\nside_extension = 'c'\none_leaf = 'code_zero'",
    );
    assert_eq!(written(&side, b"aaa"), (vec![0, 3], b"97\n0\n".to_vec()));
    let stored = codec("layout = ['tree', 'codes:text']\none_leaf = 'code_zero'");
    assert_eq!(written(&stored, b"aaa").0, b"\xb0\x80000");
}

#[test]
fn a_side_file_of_text_is_read_as_people_save_it() {
    let codec = codec(
        "layout = ['codes']\nside_extension = 'freq'\nside_layout = ['pairs']
         entry = ['symbol:decimal', 'text: ', 'count:decimal', \"text:\\n\"]",
    );
    let (file, side_file) = written(&codec, b"aaabc");
    assert_eq!(side_file, b"97 3\n98 1\n99 1\n");
    let utf16 = Vec::from_iter(
        "\u{feff}97 3\r\n98 1\r\n99 1\r\n".encode_utf16().flat_map(u16::to_le_bytes),
    );
    for saved in [
        &b"97 3\r\n98 1\r\n99 1\r\n"[..],
        b"\xef\xbb\xbf97 3\n98 1\n99 1",
        b"97 3\n98 1\n99 1\n\n",
        &utf16,
    ] {
        let reader = codec.clone().codes(codec.parse_codes(saved).unwrap());
        assert_eq!(reader.decode_slice(&file).unwrap().0, b"aaabc");
    }
    assert!(codec.parse_codes(b"97 3\n98\n").is_err());
}

#[test]
fn a_header_of_text_may_have_windows_line_endings_and_signed_bytes() {
    let decoded = Codec::new(Format::Cpe202).decode_slice(b"-61 2 97 1\r\n\xc0").unwrap().0;
    assert_eq!(decoded, b"\xc3\xc3a");
}

#[test]
fn a_bad_file_is_refused_with_its_cause() {
    let long_number = [b"97 ".to_vec(), vec![b'1'; 1 << 20]].concat();
    let nodes = |rows: &str| hex(&format!("{:02x} {rows} 01000000 00", rows.split(' ').count()));
    let as_text = codec("layout = ['tree', 'align', 'length:8', 'codes:text']");
    let counted = codec("layout = ['tree', 'align', 'length:8', 'codes', 'padding_bits:8']");
    let after_header = |codes: &[u8]| [&hex("586c40 03"), codes].concat();
    let [cpe202, csc148] = [Format::Cpe202, Format::Csc148].map(Codec::new);
    for (codec, file, cause) in [
        (&cpe202, long_number, "byte 3: the decimal number there is too long"),
        (&cpe202, b"97 18446744073709551616\n".to_vec(), "too long for 64 bits"),
        (&cpe202, b"97 1 98 1 \n\x40".to_vec(), "byte 10: a decimal number belongs there"),
        (&cpe202, b"97:1\n".to_vec(), "the text \" \" belongs at byte 2"),
        (&cpe202, b"300 1\n".to_vec(), "greater than any in this format"),
        (&cpe202, b"\xef\xbb\xbf97 1".to_vec(), "byte-order mark"),
        (&cpe202, b"97 1 98 1".to_vec(), "truncated"),
        (&csc148, nodes("01000061"), "its own ancestor"),
        (&csc148, nodes("01010061 01000062"), "its own ancestor"),
        (&csc148, nodes("00610062 01000100"), "has two parents"),
        (&csc148, nodes("00610062 00630064"), "not below the root"),
        (&csc148, nodes("01050061"), "not in the table"),
        (&csc148, nodes("02000061"), "neither 0 nor 1"),
        (&as_text, after_header(b"01"), "truncated"),
        (&as_text, after_header(b"0100"), "trailing garbage"),
        (&as_text, after_header(b"012"), "neither 0 nor 1"),
        (&counted, after_header(b"\x40\x04"), "is 4, but should be 5"),
        (&counted, after_header(b"\x40"), "truncated"),
    ] {
        let message = codec.decode_slice(&file).unwrap_err().to_string();
        assert!(message.contains(cause), "{cause}: {message}");
    }
    assert_eq!(as_text.decode_slice(&after_header(b"0 10\r\n")).unwrap().0, b"aba");
    assert_eq!(counted.decode_slice(&after_header(b"\x40\x05")).unwrap().0, b"aba");
    let narrow = codec("layout = ['tree', 'length:8', 'codes']\nentry = ['symbol:7']");
    assert!(matches!(narrow.encode_slice(b"\x80"), Err(Error::NumberTooLarge { .. })));
}

/// Gives one byte at a time, as a slow pipe does.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.0).take(1).read(buffer)
    }
}

impl Seek for Trickle<'_> {
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        Err(io::ErrorKind::NotSeekable.into())
    }
}

#[test]
fn a_header_is_not_cut_off_where_a_pipe_pauses() {
    // The start of this tree looks like a repeated magic number.
    let zeros = codec(
        "layout = ['0x00', 'tree', 'codes']\nparent_mark = '1'\nleaf_mark = '0'\nleaf_bits = 32\nend_weight = 1",
    );
    zeros.decode(Trickle(&written(&zeros, b"").0), io::sink()).unwrap();

    let text = ["a".repeat(123), "b".repeat(45)].concat();
    for format in [Format::Cpe202, Format::Cs106bOld] {
        for text in [&text[..], &text[..123]] {
            let (file, _) = written(&Codec::new(format), text.as_bytes());
            let mut decoded = Vec::new();
            Codec::new(format).decode(Trickle(&file), &mut decoded).unwrap();
            assert_eq!(decoded, text.as_bytes());
        }
    }
}

#[test]
fn the_manuals_examples_give_the_files_in_their_comments() {
    let manual = std::fs::read_to_string(testdata().join("../docs/descriptions.md")).unwrap();
    let examples = manual.split("```toml\n").skip(1).filter_map(|rest| rest.split("```").next());
    let mut compared = 0;
    for example in examples {
        let (file, _) = written(&codec(example), b"aaabc");
        let comment = example.lines().next().and_then(|line| line.split_once("# "));
        if let Some((_, shown)) = comment.filter(|(_, shown)| shown.ends_with(['…', '⏎'])) {
            let start = shown.replace('⏎', "\n").replace('…', "");
            assert!(file.starts_with(start.as_bytes()), "{example}{}", file.escape_ascii());
            compared += 1;
        }
    }
    assert_eq!(compared, 5);
}
