//! A teacher's own description.

use crate::inputs::{encoded, random, skewed};
use huff_core::{Codec, Description, Error, Format, report};
use std::io::Cursor;

/// A description that may well be invalid.
pub(crate) fn random_description(rng: &mut fastrand::Rng) -> String {
    let source = rng.choice(["tree", "tree", "counts:13", "counts:64", "pairs:24", ""]).unwrap();
    let mut parts = Vec::from_iter([source].into_iter().filter(|it| !it.is_empty()));
    let others = "0xCAFE 0x00|0xFF length:19 length:64 leaves:16 leaves_less_one:9 tree_bits:17 tree_bytes:16 \
        file_bytes:40 padding_bits:4 valid_bits:8 ignored:3 leaf_list align front_padding";
    parts.extend(others.split(' ').filter(|_| rng.u8(..5) == 0));
    rng.shuffle(&mut parts);
    parts.push("codes");
    parts.extend(
        ["open_byte", "valid_bits:8", "padding_bits:8"].into_iter().filter(|_| rng.u8(..7) == 0),
    );

    let mut text = format!("layout = {parts:?}\n");
    if source.is_empty() {
        text += &format!(
            "side_extension = 'side'\nside_order = '{}'\n",
            rng.choice(["signed", "tree", "ascending"]).unwrap()
        );
    }
    for choices in [
        "bit_order = 'lsb'",
        "byte_order = 'little'",
        "signed_numbers = true",
        "empty_file = true",
        "tree_order = 'post'",
        "leaf_bits = 9,leaf_bits = 16,leaf_bits = 32",
        "parent_mark = '1'\nleaf_mark = '0',parent_mark = '0x30'\nleaf_mark = '0x31'",
        "queue = 'lifo',queue = 'cpp',queue = 'by_symbol',queue = 'unknown',queue = 'two_queues'",
        "leaf_order = 'signed',leaf_order = 'java_map'",
        "end_weight = 0,end_weight = 1",
        "extra_bytes = [0],extra_bytes = [7]",
        "one_leaf = 'alone',one_leaf = 'twice',one_leaf = 'add_next',one_leaf = 'add_zero'",
    ] {
        if rng.u8(..3) == 0 {
            text += rng.choice(Vec::from_iter(choices.split(','))).unwrap();
            text += "\n";
        }
    }
    text
}

#[test]
fn random_valid_descriptions_round_trip() {
    let (mut rng, mut valid) = (fastrand::Rng::with_seed(12), 0);
    for attempt in 0.. {
        if valid == 600 {
            break;
        }
        assert!(attempt < 100_000, "only {valid} descriptions were accepted");
        let text = random_description(&mut rng);
        let Ok(description) = Description::parse(text.as_bytes()) else { continue };
        valid += 1;
        let codec = Codec::from_description(description);
        let codec = if valid % 5 == 0 { codec.bits_as_text() } else { codec };
        for data in [
            vec![],
            vec![0; 3],
            vec![127; 9],
            skewed(valid, rng.usize(..40), 250),
            random(valid, 700),
        ] {
            let (file, mut codec) = encoded(codec.clone(), &data);
            if let Ok(codes) = codec.codes_of(&data[..]) {
                codec = codec.codes(huff_core::Codes::parse(codes.to_string().as_bytes()).unwrap());
            }
            let decoded =
                codec.decode_slice(&file).unwrap_or_else(|it| panic!("{it}\n{text}{data:?}"));
            let is_ambiguous = text.contains("unknown");
            assert!(
                decoded.0 == data && (is_ambiguous || decoded.1.warnings.is_empty()),
                "{text}{data:?}"
            );

            let (stats, mut bits) = (report::explain(&codec, &data[..]).unwrap().stats, 0);
            let annotation = report::annotate(&codec, Cursor::new(&file), false, |field| {
                bits += field.length;
                Ok(())
            });
            assert!(
                annotation.unwrap().fault.is_none() && bits == stats.bits_on_disk,
                "{text}{data:?}"
            );
        }
    }
}

#[test]
fn a_flaw_is_named_with_its_line_and_its_cure() {
    const LAYOUT: &str = "layout = ['tree', 'length:32', 'codes']\n";
    for (text, expected) in [
        ("", "line 1: the layout must be a list"),
        (
            "layout = [\n'tree',\n'lenght:8', 'codes']",
            "line 3: there is no part \"lenght:8\"; write length",
        ),
        (
            "layout = ['tree', 'length', 'codes']",
            "length needs its width, 1 to 64 bits, as in \"length:32\"",
        ),
        ("layout = ['0xCAF', 'codes']", "whole bytes"),
        ("layout = [0xCAFE, 'codes']", "must be in quotes"),
        ("layout = ['codes', 'tree']", "\"tree\" is out of place"),
        ("layout = ['tree']", "lacks \"codes\""),
        ("\nlayout = ['tree', 'codes']", "line 2: nothing says where the codes end; add"),
        ("layout = ['length:8', 'codes']", "nothing gives a reader the tree"),
        ("layout = ['pairs:8', 'codes']", "nothing says how long the list is"),
        ("layout = [\u{201c}codes\u{201d}]", "straight quotes"),
        ("layout =\u{a0}['codes']", "plain spaces"),
        ("```toml\nlayout = ['codes']\n```", "backticks"),
        (&format!("{LAYOUT}Queue = 'fifo'"), "line 2: there is no setting \"Queue\"; write queue"),
        (&format!("{LAYOUT}queue = 'heap'"), "line 2: queue cannot be that; choose from: fifo"),
        (&format!("{LAYOUT}queue = fifo"), "line 2: "),
        (&format!("{LAYOUT}{LAYOUT}"), "line 2: duplicate key"),
        (
            &format!("{LAYOUT}end_weight = 1\nleaf_bits = 8"),
            "line 3: the end symbol is 256, which needs leaf_bits = 9",
        ),
        (&format!("{LAYOUT}tree_order = 'post'"), "line 2: a reader cannot tell where"),
        (&format!("{LAYOUT}leaf_mark = '0'"), "line 2: the two marks must differ"),
        (&format!("{LAYOUT}extension = '../x'"), "line 2: extension must be"),
        (&format!("{LAYOUT}\"\\u001b[2J\" = 1"), "setting \"\\u{1b}[2J\""),
    ] {
        let message = Description::parse(text.as_bytes()).unwrap_err().to_string();
        assert!(message.contains(expected), "{text}: {message}");
    }
    assert!(matches!(Codec::new(Format::Custom).encode_slice(b""), Err(Error::Unsupported(_))));
}

#[test]
fn an_invisible_character_is_named_wherever_it_stands() {
    let clean = "layout = ['tree', 'length:32', 'codes']\nqueue = 'java'\nleaf_bits = 9\n";
    let side_file = "97\n0\n98\n1\n";
    for (odd, name) in [('\u{feff}', "U+FEFF"), ('\u{200b}', "U+200B"), ('\u{2060}', "U+2060")] {
        let spoil = |text: &str, at: usize| {
            let line = 1 + text[..at].matches('\n').count();
            (format!("{}{odd}{}", &text[..at], &text[at..]), format!("line {line}: column"))
        };
        for (text, place) in (1..clean.len()).map(|at| spoil(clean, at)) {
            let message = Description::parse(text.as_bytes()).unwrap_err().to_string();
            assert!(message.starts_with(&place) && message.contains(name), "{text:?}: {message}");
        }
        for (text, place) in (1..side_file.len()).map(|at| spoil(side_file, at)) {
            let message = huff_core::Codes::parse(text.as_bytes()).unwrap_err().to_string();
            assert!(message.starts_with(&place) && message.contains(name), "{text:?}: {message}");
        }
    }
    // In a comment it does no harm, and is not blamed for another fault.
    let commented = format!("{clean}queue = 'fifo' # \u{201c}ours\u{201d}\u{feff}");
    let message = Description::parse(commented.as_bytes()).unwrap_err().to_string();
    assert!(message.contains("duplicate key") && !message.contains("U+"), "{message}");
}

#[test]
fn it_is_read_as_people_save_it() {
    let clean = Format::Cs106b.description().unwrap().to_string();
    let windows = format!("\u{feff}{}", clean.replace('\n', "\r\n"));
    let utf16 = |unit: fn(u16) -> [u8; 2]| Vec::from_iter(windows.encode_utf16().flat_map(unit));
    for file in [
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        windows.clone().into(),
        clean.replace('\n', "\r").into(),
    ] {
        assert_eq!(Description::parse(&file).unwrap().to_string(), clean);
    }
}
