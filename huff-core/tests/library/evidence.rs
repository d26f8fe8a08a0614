//! Each kind of evidence, from files that were spoilt in ways that have no name.

use crate::inputs::{encoded, pack, sample};
use huff_core::Format::{Algs4, Cpe357, Cpe357Old, Cs245, Cs314, Cs314Tree, Duke};
use huff_core::bits::BitReader;
use huff_core::code::{Rule, Tree};
use huff_core::report::EvidenceKind::*;
use huff_core::report::{self, Comparison, EvidenceKind, Form, Mistake, View};
use huff_core::{Codec, Format};
use std::io::Cursor;

const SHORT: &[u8] = b"peter piper picked a peck of pickled peppers\n";

fn prose() -> Vec<u8> {
    sample("prose.txt")
}

fn with_high_bytes() -> Vec<u8> {
    [SHORT, "na\u{ef}ve caf\u{e9} \u{2014} d\u{e9}j\u{e0} vu".as_bytes(), SHORT].concat()
}

fn encode(format: Format, text: &[u8]) -> Vec<u8> {
    encoded(Codec::new(format), text).0
}

fn compare(format: Format, original: &[u8], file: &[u8]) -> Comparison {
    report::compare(&Codec::new(format), Cursor::new(original), Cursor::new(file)).unwrap()
}

fn compare_output(format: Format, original: &[u8], output: &[u8]) -> Comparison {
    let file = Cursor::new(encode(format, original));
    report::compare_decoded(&Codec::new(format), Cursor::new(original), file, Cursor::new(output))
        .unwrap()
}

fn kinds(report: &Comparison) -> Vec<EvidenceKind> {
    report.evidence.iter().map(|evidence| evidence.kind).collect()
}

fn written(report: &Comparison, form: Form) -> String {
    let mut out = Vec::new();
    report.write(&View::new(form, &[]).unwrap(), &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

fn spell(bits: impl IntoIterator<Item = bool>) -> String {
    bits.into_iter().map(|bit| if bit { '1' } else { '0' }).collect()
}

/// The header of the right file, and its codes.
fn header_and_data(format: Format, text: &[u8]) -> (String, String) {
    let stats = report::explain(&Codec::new(format), text).unwrap().stats;
    let mut bits = spell(BitReader::new(&encode(format, text)).into_bits());
    let data = bits.split_off(stats.header_bits as usize)[..stats.data_bits as usize].to_owned();
    (bits, data)
}

/// The symbols of `text` in ascending order, with their counts, and the end symbol if `cs314` is to read it.
fn leaves(text: &[u8], has_end: bool) -> Vec<(u16, u64)> {
    let count =
        |byte: u8| (u16::from(byte), text.iter().filter(|&&other| other == byte).count() as u64);
    (0..=255).map(count).filter(|leaf| leaf.1 > 0).chain(has_end.then_some((256, 1))).collect()
}

/// A file with the right header, and with what `write` makes of each code of `tree`.
fn with_codes(
    format: Format,
    text: &[u8],
    tree: &Tree,
    write: impl Fn(String) -> String,
) -> Vec<u8> {
    let table = tree.codes();
    let symbols = text.iter().map(|&byte| u16::from(byte)).chain([256]);
    let codes = symbols
        .filter_map(|symbol| table.code(symbol))
        .map(|code| write(spell(code.iter().copied())));
    pack(&(header_and_data(format, text).0 + &codes.collect::<String>()))
}

/// What a decoder with this tree makes of `bits`.
fn decode(tree: &Tree, bits: &str, most: usize) -> Vec<u8> {
    let bytes = pack(bits);
    let mut reader = BitReader::new(&bytes);
    std::iter::from_fn(|| u8::try_from(tree.read_symbol(&mut reader).ok()?).ok())
        .take(most)
        .collect()
}

/// A tree whose ties are broken in an order that no known queue has.
fn odd_tree(text: &[u8], has_end: bool) -> Tree {
    let mut leaves = leaves(text, has_end);
    fastrand::Rng::with_seed(4).shuffle(&mut leaves);
    Tree::huffman(&leaves, Rule::Fifo)
}

#[test]
fn a_tie_rule_is_told_by_the_first_merge_that_differs() {
    let text = b"abcd".repeat(12);
    let tree = Tree::huffman(&[(97, 1), (99, 1), (98, 1), (100, 1)], Rule::Fifo);
    let report = compare(Cpe357, &text, &with_codes(Cpe357, &text, &tree, |code| code));
    assert_eq!(
        (kinds(&report), &report.mistakes[..]),
        (vec![OtherTree], &[Mistake::OtherTieRule][..])
    );
    let expected = "merge 1, which should put 'a' (weight 12) on the left and 'b' (weight 12) on the right. Here 'a' (weight 12) is joined with 'c' (weight 12)";
    assert!(report.evidence[0].text.ends_with(expected), "{report:#?}");
    assert_eq!(report.right, ["The header"]);
}

#[test]
fn any_tree_is_worked_out_from_an_encoders_data_and_from_a_decoders_output() {
    for text in [SHORT.to_vec(), prose()] {
        let tree = odd_tree(&text, false);
        let file = with_codes(Cpe357, &text, &tree, |code| code);
        let output = decode(&tree, &header_and_data(Cpe357, &text).1, text.len());
        for report in [
            compare(Cpe357, &text, &file),
            compare(Cpe357, &text, &file[..file.len() - 2]),
            compare_output(Cpe357, &text, &output),
        ] {
            assert_eq!(kinds(&report)[..1], [OtherTree], "{report:#?}");
            assert!(
                !report
                    .right
                    .iter()
                    .any(|part| part.contains("tree") || part.contains("The codes"))
            );
            for row in &report.evidence[0].rows {
                let is_its_code =
                    |(_, code): (u16, &[bool])| spell(code.iter().copied()) == row.found;
                assert!(tree.codes().iter().any(is_its_code), "{row:?}");
            }
        }
    }
}

#[test]
fn the_causes_of_another_tree_are_named() {
    let text = with_high_bytes();
    let right = leaves(&text, true);
    let count = |symbol: u16| right.iter().find(|leaf| leaf.0 == symbol).map_or(0, |leaf| leaf.1);
    let mut signed = right.clone();
    signed.sort_by_key(|&(symbol, _)| symbol ^ 0x80);
    for (leaves, mistake) in [
        (Vec::from_iter((0..=256).map(|symbol| (symbol, count(symbol)))), Mistake::ZeroCountLeaves),
        (signed, Mistake::BytesOrderedAsSigned),
        (leaves(&text, false), Mistake::EndSymbolNotInTree),
    ] {
        let tree = Tree::huffman(&leaves, Rule::Fifo);
        let output = decode(&tree, &header_and_data(Cs314, &text).1, usize::MAX);
        assert_eq!(compare_output(Cs314, &text, &output).mistakes, [mistake]);
        if mistake != Mistake::EndSymbolNotInTree {
            let report = compare(Cs314, &text, &with_codes(Cs314, &text, &tree, |code| code));
            assert_eq!((kinds(&report), report.mistakes), (vec![OtherTree], vec![mistake]));
        }
    }
}

#[test]
fn a_wrong_tree_is_not_praised_behind_another_terms_header() {
    let tree = Tree::huffman(&leaves(SHORT, false), Rule::Lifo);
    let report = compare(Cpe357, SHORT, &with_codes(Cpe357Old, SHORT, &tree, |code| code));
    assert!(!report.matches && report.right.is_empty(), "{report:#?}");
    let report = compare(Cpe357, SHORT, &encode(Cpe357Old, SHORT));
    assert_eq!(
        (report.evidence[0].kind, report.evidence[0].format),
        (OtherFormat, Some(Cpe357Old))
    );
}

#[test]
fn both_trees_are_drawn_with_the_moved_leaves_marked() {
    let report =
        compare(Cpe357, SHORT, &with_codes(Cpe357, SHORT, &odd_tree(SHORT, false), |code| code));
    let moved = report.evidence[0].rows.len();
    assert_eq!(written(&report, Form::Svg).matches("stroke-width=\"3\"").count(), 2 * moved);
    assert_eq!(written(&report, Form::Dot).matches("fillcolor").count(), 2 * moved);
    let right = compare(Cpe357, SHORT, &encode(Cpe357, SHORT));
    assert!(written(&right, Form::Svg).contains("no trees to compare"));
}

#[test]
fn wrong_codes_are_shown_beside_the_right_ones() {
    let tree = Tree::huffman(&leaves(SHORT, true), Rule::Fifo);
    let report =
        compare(Cs314, SHORT, &with_codes(Cs314, SHORT, &tree, |code| format!("{}1", &code[1..])));
    assert_eq!((kinds(&report), &report.mistakes[..]), (vec![OtherCodes], &[][..]));
    assert!(
        report.evidence[0].rows.iter().all(|row| row.found == format!("{}1", &row.expected[1..]))
    );

    let as_decimal = |code: String| format!("{:08b}", code.parse::<u64>().unwrap() % 256);
    let report = compare(Cs314, SHORT, &with_codes(Cs314, SHORT, &tree, as_decimal));
    assert_eq!(report.mistakes, [Mistake::CodeParsedAsDecimal]);

    let as_characters =
        |code: String| code.replace('1', "x").replace('0', "00110000").replace('x', "00110001");
    let report = compare(Cs314, SHORT, &with_codes(Cs314, SHORT, &tree, as_characters));
    assert!(report.evidence[0].text.ends_with("the character 0 or 1"), "{report:#?}");

    let report = compare_output(Duke, SHORT, &SHORT.to_ascii_uppercase());
    assert_eq!(
        (kinds(&report), report.evidence[0].rows[0].found.as_str()),
        (vec![OtherCodes], "\"A\"")
    );
}

#[test]
fn a_change_to_every_byte_of_the_data_is_seen() {
    let mut file = encode(Cpe357, SHORT);
    let header_len = header_and_data(Cpe357, SHORT).0.len() / 8;
    file[header_len..].iter_mut().for_each(|byte| *byte &= 0x7f);
    assert_eq!(compare(Cpe357, SHORT, &file).evidence[0].rows[0].found, "0bcdefgh");
}

#[test]
fn the_text_that_was_coded_is_held_against_the_original() {
    let (text, prose) = (with_high_bytes(), prose());
    let ascii = Vec::from_iter(text.iter().copied().filter(u8::is_ascii));
    for format in [Duke, Cpe357, Format::Huff] {
        let report = compare(format, &text, &encode(format, &ascii));
        assert_eq!(
            (kinds(&report), report.mistakes),
            (vec![OtherInput], vec![Mistake::HighBytesDropped])
        );
        let blocks = Vec::from_iter(prose.chunks(256).step_by(2).flatten().copied());
        let said = &compare(format, &prose, &encode(format, &blocks)).evidence[0].text;
        assert!(said.contains("512 bytes apart") && said.contains("buffer"), "{said}");
    }
    assert_eq!(compare_output(Duke, &text, &ascii).mistakes, [Mistake::HighBytesDropped]);
}

#[test]
fn wrong_numbers_are_shown_in_decimal_and_in_the_courses_terms() {
    let mut file = encode(Cs314, SHORT);
    file[8 + 4 * usize::from(b'e') + 3] = 200;
    let report = compare(Cs314, SHORT, &file);
    let row = &report.evidence[0].rows[0];
    assert_eq!([&row.what, &row.expected, &row.found], ["the count of 'e'", "8", "200"]);
    assert_eq!(report.mistakes, [Mistake::WrongCounts]);
    assert!(
        written(&report, Form::Text)
            .lines()
            .any(|line| line.starts_with('>') && line.contains(" 200 "))
    );

    for (format, offset) in [(Cs245, 3), (Cs314Tree, 11)] {
        let mut file = encode(format, SHORT);
        file[offset] += 1;
        let report = compare(format, SHORT, &file);
        let said = written(&report, Form::Json);
        assert_eq!(
            (kinds(&report), said.contains('K')),
            (vec![OtherNumbers], format == Cs245),
            "{said}"
        );
    }
}

#[test]
fn extra_and_missing_spans_are_placed_and_measured() {
    let text = prose();
    let (header, data) = header_and_data(Cpe357, &text);
    let spans = |report: &Comparison| {
        Vec::from_iter(report.evidence[0].spans.iter().map(|span| span.length))
    };

    let pieces =
        Vec::from_iter(data.as_bytes().chunks(8 * 256).map(|piece| str::from_utf8(piece).unwrap()));
    let report = compare(Cpe357, &text, &pack(&(header.clone() + &pieces.join("000"))));
    assert_eq!((kinds(&report), spans(&report)), (vec![ExtraBits], vec![3; pieces.len() - 1]));
    assert!(report.evidence[0].text.contains("256 bytes into the data"), "{report:#?}");

    let report =
        compare(Cpe357, &text, &pack(&format!("{header}{}{}", &data[..1001], &data[1014..])));
    assert_eq!((kinds(&report), spans(&report)), (vec![MissingBits], vec![13]));
}

#[test]
fn a_bit_buffer_that_is_off_by_one_is_seen_in_an_encoder_and_in_a_decoder() {
    let (header, data) = header_and_data(Cpe357, SHORT);
    let sevens = String::from_iter(
        data.chars().enumerate().filter(|(index, _)| index % 8 != 7).map(|(_, bit)| bit),
    );
    let output =
        decode(&Tree::huffman(&leaves(SHORT, false), Rule::ParentsFirst), &sevens, SHORT.len());
    for report in
        [compare(Cpe357, SHORT, &pack(&(header + &sevens))), compare_output(Cpe357, SHORT, &output)]
    {
        assert_eq!(kinds(&report), [MissingBits]);
        assert!(report.evidence[0].text.ends_with("7 bits apart"), "{report:#?}");
    }
}

#[test]
fn one_changed_bit_or_byte_is_no_span() {
    let text = prose();
    for offset in (300..800).step_by(50) {
        let (mut file, mut output) = (encode(Duke, &text), text.clone());
        file[offset] ^= 4;
        output[offset] = if output[offset] == b'e' { b'w' } else { b'e' };
        for report in [compare(Duke, &text, &file), compare_output(Duke, &text, &output)] {
            assert!(report.evidence.is_empty() && report.mistakes.is_empty(), "{report:#?}");
        }
    }
}

#[test]
fn a_tree_far_too_deep_for_the_file_is_not_written_out() {
    // Bytes 0 and 1 get codes of 256 bits, so the right file for this tree would be 3 MB.
    let leaves = String::from_iter((0..=256).map(|symbol| format!("1{symbol:09b}")));
    let file = pack(&format!("{:032b}{}{leaves}", 0xface_8201u32, "0".repeat(256)));
    let report = compare(Duke, &[0, 1].repeat(50_000), &file);
    assert!(report.right == ["The magic number"] && report.mistakes.is_empty(), "{report:#?}");
}

#[test]
fn printed_text_is_quoted_and_stays_text() {
    let file = [b"read 45 bytes\n", &encode(Algs4, SHORT)[..]].concat();
    let output = [SHORT, b"Done: <45 bytes>\n"].concat();
    for report in [compare(Algs4, SHORT, &file), compare_output(Algs4, SHORT, &output)] {
        assert_eq!(
            (kinds(&report), &report.mistakes[..]),
            (vec![ExtraBits], &[Mistake::TextInOutput][..])
        );
        assert!(
            report.evidence[0].text.contains("45 bytes") && !report.evidence[0].text.contains('\n')
        );
    }
}

#[test]
fn a_decoder_that_starts_at_another_bit_is_told_which() {
    let (header, data) = header_and_data(Algs4, SHORT);
    let tree = Tree::huffman(&leaves(SHORT, false), Rule::JavaHeap(std::cmp::Ordering::Equal));
    let output = decode(&tree, &format!("{}{data}", &header[header.len() - 32..]), SHORT.len());
    let report = compare_output(Algs4, SHORT, &output);
    let evidence = &report.evidence[0];
    assert_eq!((evidence.kind, evidence.start), (OtherStart, Some(header.len() as u64 - 32)));
    assert!(evidence.text.contains("the length of the input"), "{report:#?}");
}

#[test]
fn a_short_output_and_a_missing_body_get_their_likely_causes() {
    let header = pack(&header_and_data(Cpe357, SHORT).0);
    for report in [compare_output(Duke, SHORT, &SHORT[..20]), compare(Cpe357, SHORT, &header)] {
        assert_eq!(kinds(&report), [MissingBits]);
        assert!(report.findings[0].fix.contains("Likely ones"), "{report:#?}");
    }
}

#[test]
fn leaves_that_hold_ranks_are_not_taken_for_a_loop_that_skips_bytes() {
    let text = prose();
    let rank = |(rank, (symbol, count))| (if symbol == 256 { symbol } else { rank }, count);
    let ranked = Vec::from_iter((0..).zip(leaves(&text, true)).map(rank));
    let tree = Tree::huffman(&ranked, Rule::JavaHeap(std::cmp::Ordering::Equal));
    let node = |visit: huff_core::code::Visit| match visit.symbol {
        Some(symbol) => format!("1{symbol:09b}"),
        None => "0".to_owned(),
    };
    let header = format!("{:b}", 0xface_8201_u32) + &String::from_iter(tree.preorder().map(node));
    // Only the bytes that equal a rank find a code.
    let table = tree.codes();
    let symbols = text.iter().map(|&byte| u16::from(byte)).chain([256]);
    let data = spell(symbols.filter_map(|symbol| table.code(symbol)).flatten().copied());
    let report = compare(Duke, &text, &pack(&(header + &data)));
    assert_eq!((kinds(&report)[0], &report.mistakes[..]), (OtherNumbers, &[][..]), "{report:#?}");
}

#[test]
fn a_file_of_another_format_has_no_unknown_cause() {
    let report = compare(Cpe357, &prose(), &encode(Cpe357Old, &prose()));
    assert_eq!(kinds(&report)[0], OtherFormat);
    assert!(!report.diagnosis.unwrap().contains("unknown"));
}
