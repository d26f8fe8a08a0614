//! Good files, damaged as students' programs damage them.

use crate::inputs::{encoded, hex, pack, random, sample, skewed};
use huff_core::Format::{Bc, Cs133, Cs245, Duke, Huff, Rutgers};
use huff_core::report::{self, Comparison, Mistake};
use huff_core::{Codec, Format, Ties};
use std::io::Cursor;

fn compare(codec: &Codec, original: &[u8], file: &[u8]) -> Comparison {
    report::compare(codec, Cursor::new(original), Cursor::new(file)).unwrap()
}

fn encode(format: Format, text: &[u8]) -> Vec<u8> {
    encoded(Codec::new(format), text).0
}

/// `damage` gets a good file and its text.
fn assert_diagnosis(
    formats: &[Format],
    expected: Mistake,
    damage: impl Fn(Format, Vec<u8>, &[u8]) -> Vec<u8>,
) {
    let texts = [sample("prose.txt"), skewed(1, 9000, b' ')];
    for (nth, &format) in formats.iter().enumerate() {
        // With many formats, each takes one of the texts.
        for text in texts
            .iter()
            .skip(if formats.len() > 5 { nth % 2 } else { 0 })
            .step_by(1 + formats.len() / 6)
        {
            let comparison =
                compare(&Codec::new(format), text, &damage(format, encode(format, text), text));
            assert_eq!(comparison.mistake, Some(expected), "{comparison:#?}");
        }
    }
}

/// A file's bits: its first field, its tree with leaves of `leaf_bits`, and its codes.
fn parts(format: Format, text: &[u8], leaf_bits: usize) -> (String, String) {
    let coding = report::explain(&Codec::new(format), text).unwrap().coding.unwrap();
    let leaf = |symbol: u16| format!("1{:0leaf_bits$b}", usize::from(symbol) % (1 << leaf_bits));
    let code =
        |symbol| coding.codes.iter().find(|it| it.symbol == symbol).map_or("", |it| &it.code);
    let codes = text.iter().map(|&byte| code(byte.into())).chain([code(256)]).collect();
    (coding.tree.iter().map(|node| node.symbol.map_or("0".into(), leaf)).collect(), codes)
}

fn assemble(format: Format, tree: &str, codes: &str) -> Vec<u8> {
    let valid = (tree.len() + codes.len()) % 8;
    match format {
        Duke => [hex("face8201"), pack(&format!("{tree}{codes}"))].concat(),
        _ => pack(&format!("{:032b}{tree}{codes}{valid:0width$b}", tree.len(), width = 16 - valid)),
    }
}

#[test]
fn a_good_file_matches() {
    for text in [sample("prose.txt"), Vec::new(), b"aaa".to_vec()] {
        for &format in Format::ALL {
            let it = compare(&Codec::new(format), &text, &encode(format, &text));
            assert!(
                it.matches
                    && it.recovered_percent == 100.0
                    && it.size == it.optimal_size
                    && it.diagnosis.is_none()
            );
            assert_eq!(it.optimal_code, (format != Huff).then_some(true), "{format}");
        }
    }
}

#[test]
fn the_last_byte_was_not_flushed() {
    assert_diagnosis(Format::ALL, Mistake::LastByteNotFlushed, |_, file, _| {
        file[..file.len() - 1].to_vec()
    });
    assert_diagnosis(&[Cs245], Mistake::LastByteNotFlushed, |_, file, _| {
        file[..file.len() - 2].to_vec()
    });
    assert_diagnosis(&[Cs245], Mistake::LastByteNotFlushed, |_, file, _| {
        [&file[..file.len() - 2], &file[file.len() - 1..]].concat()
    });
    assert_diagnosis(Format::ALL, Mistake::CutShort, |_, file, _| file[..file.len() / 2].to_vec());
}

#[test]
fn a_lost_byte_that_holds_only_the_end_code_has_two_causes() {
    // In the first, 53 bits and three codes end a byte.
    for (format, text, is_open) in [
        (Format::Duke, "aaa", true),
        (Format::Duke, "aaaa", false),
        (Format::Cs245, "ababa", false),
    ] {
        let mut file = encode(format, text.as_bytes());
        file.pop();
        let said = compare(&Codec::new(format), text.as_bytes(), &file).diagnosis.unwrap();
        assert_eq!(said.contains("or that code was never written"), is_open, "{said}");
    }
}

#[test]
fn the_end_code_is_missing() {
    for len in 1000..1016 {
        let text = &sample("prose.txt")[..len];
        let ((tree, codes), end) =
            (parts(Duke, text, 9), report::explain(&Codec::new(Duke), text).unwrap());
        let end_len = end.coding.unwrap().codes.last().unwrap().code.len();
        let it = compare(
            &Codec::new(Duke),
            text,
            &assemble(Duke, &tree, &codes[..codes.len() - end_len]),
        );
        assert!(it.diagnosis.as_ref().unwrap().contains("end code"), "{it:#?}");
    }
}

#[test]
fn the_tree_lacks_its_end_leaf_or_a_second_leaf() {
    assert_diagnosis(&[Duke], Mistake::EndLeafNotInHeader, |_, _, text| {
        let (tree, codes) = parts(Duke, text, 9);
        let at = tree.find("1100000000").unwrap();
        assemble(Duke, &[&tree[..at], &tree[at + 10..]].concat(), &codes)
    });
    assert_eq!(
        compare(&Codec::new(Cs245), b"zzz", &assemble(Cs245, "101111010", "")).mistake,
        Some(Mistake::LoneLeaf)
    );
}

#[test]
fn other_line_endings_do_not_hide_a_second_mistake() {
    let file = encode(Duke, b"one\r\ntwo\r\n");
    let it = compare(&Codec::new(Duke), b"one\ntwo\n", &file[4..]);
    assert!(
        it.mistake == Some(Mistake::MagicMissing) && it.diagnosis.unwrap().contains("line endings")
    );
}

#[test]
fn the_magic_number_is_missing_repeated_or_wrong() {
    let magic = |format| if format == Bc { 2 } else { 4 };
    assert_diagnosis(&[Duke, Bc, Huff], Mistake::MagicMissing, |format, file, _| {
        file[magic(format)..].to_vec()
    });
    assert_diagnosis(&[Duke, Bc, Huff], Mistake::MagicRepeated, |format, file, _| {
        [&file[..magic(format)], &file].concat()
    });
    assert_diagnosis(&[Duke], Mistake::MagicWrong, |_, file, _| {
        [&hex("0182cefa"), &file[4..]].concat()
    });
}

#[test]
fn the_file_was_treated_as_text() {
    let text = skewed(1, 9000, b' ');
    for &format in Format::ALL {
        let file = encode(format, &text);
        let mistake = |file: &[u8]| compare(&Codec::new(format), &text, file).mistake;
        let converted = file.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..]);
        assert_eq!(mistake(&converted), Some(Mistake::LineEndingsConverted), "{format}");
        assert_eq!(
            mistake(String::from_utf8_lossy(&file).as_bytes()),
            Some(Mistake::SavedAsUtf8),
            "{format}"
        );
        let latin1: String = file.iter().map(|&byte| char::from(byte)).collect();
        assert_eq!(mistake(latin1.as_bytes()), Some(Mistake::SavedAsUtf8), "{format}");
    }
}

#[test]
fn left_and_right_are_swapped() {
    assert_diagnosis(
        &[Cs245, Duke, Bc, Cs133, Rutgers],
        Mistake::LeftAndRightSwapped,
        |format, mut file, text| {
            let stats = report::explain(&Codec::new(format), text).unwrap().stats;
            let start = match format {
                Cs245 => stats.header_bits - 8,
                Rutgers => stats.padding_bits,
                _ => stats.header_bits,
            };
            (start..start + stats.data_bits)
                .for_each(|bit| file[bit as usize / 8] ^= 0x80 >> (bit % 8));
            file
        },
    );
}

#[test]
fn the_bits_are_packed_in_the_other_order() {
    let reversed = |bytes: &[u8]| Vec::from_iter(bytes.iter().map(|byte| byte.reverse_bits()));
    assert_diagnosis(Format::ALL, Mistake::BitOrder, |_, file, _| reversed(&file));
    assert_diagnosis(&[Duke, Cs245], Mistake::BitOrder, |_, file, _| {
        [&file[..4], &reversed(&file[4..])].concat()
    });
}

#[test]
fn the_leaves_have_the_other_width() {
    assert_diagnosis(&[Duke, Cs245], Mistake::LeafWidth, |format, good, text| {
        let with = |leaf_bits| {
            let (tree, codes) = parts(format, text, leaf_bits);
            assemble(format, &tree, &codes)
        };
        let (right, wrong) = if format == Duke { (9, 8) } else { (8, 9) };
        assert_eq!(with(right), good);
        with(wrong)
    });
}

#[test]
fn k_is_wrong() {
    for k in ["00000000", "00000031", "7d020000"] {
        assert_diagnosis(&[Cs245], Mistake::WrongK, |_, file, _| [&hex(k), &file[4..]].concat());
    }
}

#[test]
fn another_tie_rule_was_used() {
    let text = b"MISSISSIPPI\n";
    let (file, _) = encoded(Codec::new(Bc).ties(Ties::Minus), text);
    let open = compare(&Codec::new(Bc), text, &file);
    assert!(open.matches && open.ties == Some(Ties::Minus));
    let fixed = compare(&Codec::new(Bc).ties(Ties::Fifo), text, &file);
    assert!(
        fixed.mistake == Some(Mistake::OtherTieRule)
            && fixed.diagnosis.unwrap().contains("--ties minus")
    );
    let with_integer_weights = compare(&Codec::new(Rutgers), b"aaaaabbbbccccd", &hex("1ffd56a8"));
    assert_eq!(with_integer_weights.mistake, Some(Mistake::OtherTieRule));
}

#[test]
fn a_decoder_built_another_tree_from_the_counts() {
    let (bc, text) = (Codec::new(Format::Bc), b"abcd".repeat(8));
    let (file, _) = bc.encode_slice(&text).unwrap();
    // A Java heap takes these leaves as a, d, c, b.
    let output = Cursor::new(b"adcb".repeat(8));
    let report =
        report::compare_decoded(&bc, Cursor::new(&text), Cursor::new(file), output).unwrap();
    assert_eq!(report.mistakes, [Mistake::OtherTieRule]);
}

#[test]
fn the_original_differs_only_in_newlines() {
    let lf = sample("prose.txt");
    let crlf = String::from_utf8(lf.clone()).unwrap().replace('\n', "\r\n").into_bytes();
    for &format in Format::ALL {
        for (a, b) in
            [(&lf[..], &crlf[..]), (&lf, &lf[..lf.len() - 1]), (&crlf, &lf[..lf.len() - 1])]
        {
            for (original, other) in [(a, b), (b, a)] {
                let it = compare(&Codec::new(format), original, &encode(format, other));
                assert_eq!(it.mistake, Some(Mistake::OriginalDiffers), "{it:#?}");
            }
        }
    }
}

#[test]
fn only_a_part_was_encoded() {
    assert_diagnosis(&[Duke, Bc], Mistake::PartOfInput, |format, _, text| {
        encode(format, &text[..100])
    });
    assert_diagnosis(&[Cs245], Mistake::PartOfInput, |format, _, text| {
        encode(format, &Vec::from_iter(text.iter().copied().step_by(2)))
    });
}

#[test]
fn without_evidence_the_cause_is_unknown() {
    assert_diagnosis(Format::ALL, Mistake::Unknown, |_, file, _| random(1, file.len()));
    assert_diagnosis(Format::ALL, Mistake::Unknown, |_, mut file, _| {
        let at = file.len() - 300;
        file[at] ^= 0x10;
        file
    });
}

#[test]
fn a_file_that_was_never_coded_is_called_what_it_is() {
    for (mistake, file) in [
        (Mistake::EmptyFile, (|_| Vec::new()) as fn(&[u8]) -> Vec<u8>),
        (Mistake::CopyOfInput, <[u8]>::to_vec),
        (Mistake::ForeignFile, |_| b"\n<!DOCTYPE html><html>".to_vec()),
    ] {
        assert_diagnosis(Format::ALL, mistake, |_, _, text| file(text));
    }
    assert_diagnosis(Format::ALL, Mistake::LastSymbolRepeated, |format, _, text| {
        encode(format, &[text, &text[text.len() - 1..]].concat())
    });
}

#[test]
fn a_dropped_byte_is_not_the_fault_of_a_cs133_student() {
    let (text, codec) = (b"abcde", Codec::new(Cs133));
    let it = compare(&codec, text, &encode(Cs133, text)[..1]);
    assert!(
        it.findings[0].step.contains("not your code") && !it.fault.unwrap().contains("happens")
    );
}

#[test]
fn a_text_in_ascending_order_is_not_taken_for_the_code_table() {
    let text = Vec::from_iter(0..255);
    let report = compare(&Codec::new(Cs133), &text, &encode(Cs133, &text)[..255]);
    assert_eq!(report.mistakes, [Mistake::LastByteNotFlushed]);
}

#[test]
fn a_code_is_called_optimal_only_if_it_is_known() {
    let (text, codec) = (&sample("prose.txt")[..200], Codec::new(Rutgers));
    assert_eq!(compare(&codec, text, &random(1, 150)).optimal_code, None);
    let skewed_counts = [text, &b"s".repeat(150)].concat();
    let poor = codec.clone().codes(codec.codes_of(&skewed_counts[..]).unwrap());
    let it = compare(&codec, text, &poor.encode_slice(text).unwrap().0);
    assert_eq!((it.mistakes, it.optimal_code), (vec![Mistake::TreeNotOptimal], Some(false)));
}

#[test]
fn a_right_file_that_is_too_large_is_told_why() {
    let (text, codec) = (b"aaaaaaaaaaaaaaaaaaaaaaaabc", Codec::new(Duke));
    let leaf = |symbol: u8| format!("1{symbol:09b}");
    let (a, b, c, end) = (leaf(b'a'), leaf(b'b'), leaf(b'c'), "1100000000");
    for (tree, codes, cause) in [
        (format!("0{b}0{c}0{a}{end}"), "110".repeat(24) + "0 10 111", "not optimal"),
        (
            format!("0{a}00{b}{c}0{end}{end}"),
            "0".repeat(24) + "100 101 111",
            "more than one leaf for the end symbol",
        ),
        (
            format!("0{a}00{b}{c}0{end}{}", leaf(0)),
            "0".repeat(24) + "100 101 110",
            "1 leaves for bytes that do not occur",
        ),
        (
            format!("0{a}0{b}0{c}{end}"),
            "0".repeat(24) + "10 110 111" + &"0".repeat(16),
            "2 bytes after the end code",
        ),
    ] {
        let it = compare(&codec, text, &assemble(Duke, &tree, &codes));
        assert!(it.matches && it.stage.is_none() && it.mistakes.is_empty(), "{it:#?}");
        assert!(it.notes.len() == 1 && it.notes[0].contains(cause), "{it:#?}");
    }
}

#[test]
fn without_a_name_the_stage_and_the_bits_still_show() {
    let text = sample("prose.txt");
    for format in crate::inputs::courses().filter(|it| it.side_extension().is_none()) {
        let mut file = encode(format, &text);
        let at = file.len() - 100;
        file[at] ^= 1;
        let it = compare(&Codec::new(format), &text, &file);
        let bits = it.bits.unwrap();
        assert_eq!(
            (it.stage, bits.position / 8),
            (Some(report::Stage::Data), at as u64),
            "{format}"
        );
        assert!(
            bits.rows[..2].iter().all(|row| row.expected == row.found)
                && bits.rows[2].expected != bits.rows[2].found
        );
    }
}

#[test]
fn the_manual_lists_every_mistake() {
    let page =
        std::fs::read_to_string(crate::inputs::testdata().join("../docs/reports.md")).unwrap();
    for mistake in Mistake::ALL.iter().filter(|&&it| it != Mistake::Unknown) {
        assert!(
            page.contains(&format!("| `{}` | {} |", mistake.name(), mistake.summary())),
            "{mistake:?}"
        );
    }
}

#[test]
fn the_share_and_the_first_difference_are_exact() {
    let it =
        compare(&Codec::new(Duke), b"one\ntwo\x1b three", &encode(Duke, b"one\ntwo! three......"));
    assert_eq!(
        (it.recovered_bytes, it.recovered_percent, it.optimal_code),
        (13, 65.0, Some(false))
    );
    let expected =
        r#"byte 7 (line 2), after "one\ntwo": expected "\x1b three", got "! three......""#;
    assert_eq!(it.first_difference.unwrap().to_string(), expected);
}
