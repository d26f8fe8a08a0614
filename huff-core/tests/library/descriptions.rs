//! A teacher's own description.

use crate::inputs::{encoded, random, skewed};
use huff_core::{Codec, Description, Error, Format, report};
use std::io::Cursor;

/// Numbers and fixed bytes, of which each comes with what it needs after it.
const OTHER_PARTS: &str = "0xCAFE 0x00|0xFF text:# length:19 length:64 length:decimal+text:; leaves:16 \
    leaves:decimal+text:, leaves_less_one:9 parents:9 tree_nodes:10 tree_bits:17 tree_bytes:16 \
    tree_bytes:decimal+0x0A file_bytes:40 file_bytes:decimal+text:! padding_bits:4 valid_bits:8 \
    padding_bits:decimal+text:/ ignored:3 ignored:16=0x81A4 leaf_list align align+padding_bits:8 front_padding";

/// Each source of the tree, with the settings that it may have. `|` separates choices.
const SOURCES: [(&str, &[&str]); 8] = [
    ("", &["side_order = 'signed'|side_order = 'tree'"]),
    ("counts:13", &["end_listed = true"]),
    ("counts:decimal+text:.", &["separator = ' '|separator = \"\\n\"", "end_listed = true"]),
    ("pairs:24", &["separator = '0x00'"]),
    ("pairs:decimal+text:\n", &["separator = ' '", "end_listed = true", "short_header = true"]),
    (
        "pairs",
        &[
            "entry = ['symbol:8', 'count:decimal', 'text:,']|entry = ['count:20', 'symbol:9']\
             |entry = ['text:(', 'count:decimal', 'text: ', 'symbol:decimal']",
            "end_listed = true",
        ],
    ),
    (
        "nodes",
        &[
            "tree_order = 'pre'",
            "entry = ['left:9', 'left_kind:1', 'right:9', 'right_kind:1']\
             |entry = ['left_kind:8', 'right_kind:8', 'left:decimal', 'text:,', 'right:decimal', 'text:;']",
        ],
    ),
    (
        "tree",
        &[
            "tree_order = 'post'",
            "leaf_bits = 9|leaf_bits = 32|entry = ['symbol:decimal', 'text: ']|entry = ['symbol:decimal']\
             |entry = ['symbol:9', 'count:16']",
            "parent_mark = '1'\nleaf_mark = '0'|parent_mark = '0x30'\nleaf_mark = '0x31'\
             |parent_mark = '1'\nleaf_mark = '01'|parent_mark = 'text:I'\nleaf_mark = 'text:L'",
            "end_mark = '00'|end_mark = 'text:E'",
            "closing_mark = '0'|closing_mark = '1'|closing_mark = 'text:$'",
            "separator = ' '",
        ],
    ),
];

const SETTINGS: [&str; 12] = [
    "spare_byte = true",
    "bit_order = 'lsb'",
    "byte_order = 'little'",
    "signed_numbers = true",
    "empty_file = true",
    "queue = 'lifo'|queue = 'cpp'|queue = 'by_symbol'|queue = 'unknown'|queue = 'two_queues'\
     |queue = 'least_symbol'|queue = 'greatest_symbol'\nparent_symbol = 'least'",
    "leaf_order = 'signed'|leaf_order = 'java_map'|leaf_order = 'file'|leaf_order = 'uic_map'|leaf_order = 'descending'",
    "end_weight = 0|end_weight = 1|end_weight = 1\nend_first = true",
    "first_taken = 'right'",
    "extra_bytes = [0]|extra_bytes = [7]",
    "one_leaf = 'alone'|one_leaf = 'twice'|one_leaf = 'add_next'|one_leaf = 'add_next_byte'",
    "one_leaf = 'code_zero'",
];

fn random_parts(rng: &mut fastrand::Rng, source: &'static str) -> Vec<&'static str> {
    let mut groups = Vec::from_iter(OTHER_PARTS.split(' ').filter(|_| rng.u8(..10) == 0));
    groups.push(source);
    rng.shuffle(&mut groups);
    groups.iter().flat_map(|group| group.split('+')).filter(|part| !part.is_empty()).collect()
}

/// A description that may well be invalid.
pub(crate) fn random_description(rng: &mut fastrand::Rng) -> String {
    // Most ways to store a tree are refused, so it is drawn more often.
    let (source, own_settings) = SOURCES[rng.usize(..2 * SOURCES.len()).min(SOURCES.len() - 1)];
    let has_side_layout = !source.is_empty() && rng.u8(..3) == 0;
    let mut parts = random_parts(rng, if has_side_layout { "" } else { source });
    let endings = [
        "codes",
        "codes",
        "codes",
        "codes:text",
        "codes:text+text:\n",
        "codes+open_byte",
        "codes+valid_bits:8",
        "codes+open_byte+padding_bits:decimal",
    ];
    parts.extend(rng.choice(endings).unwrap().split('+'));

    let mut text = format!("layout = {parts:?}\n");
    if has_side_layout {
        text += &format!("side_layout = {:?}\n", random_parts(rng, source));
    }
    if has_side_layout || source.is_empty() {
        text += "side_extension = 'side'\n";
    }
    let odds = own_settings.iter().map(|choices| (choices, 2)).chain(SETTINGS.iter().zip([3; 12]));
    for (choices, one_in) in odds {
        if rng.u8(..one_in) == 0 {
            text += rng.choice(Vec::from_iter(choices.split('|'))).unwrap();
            text += "\n";
        }
    }
    text
}

#[test]
fn random_valid_descriptions_round_trip() {
    let (mut rng, mut valid) = (fastrand::Rng::with_seed(12), 0);
    let mut unseen = vec![
        "nodes",
        "leaf_list",
        "side_layout",
        "codes:text",
        "closing_mark",
        "end_mark",
        "end_listed",
        "short_header",
        "code_zero",
        "counts:decimal",
        "symbol:decimal",
        "tree_bytes",
        "unknown",
    ];
    for attempt in 0.. {
        if valid == 600 {
            break;
        }
        assert!(attempt < 100_000, "only {valid} descriptions were accepted");
        let text = random_description(&mut rng);
        let Ok(description) = Description::parse(text.as_bytes()) else { continue };
        valid += 1;
        unseen.retain(|word| !text.contains(word));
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
                codec = {
                    let read = codec.parse_codes(&codes.to_bytes());
                    codec.codes(read.unwrap_or_else(|error| panic!("{error}\n{text}{data:?}")))
                };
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
    assert_eq!(unseen, [""; 0]);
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
        ("\nlayout = ['tree', 'codes']", "line 2: nothing says where the codes end"),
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
        (
            &format!("{LAYOUT}tree_order = 'post'"),
            "line 2: a reader cannot tell where a post-order tree ends; if a mark follows its root, set closing_mark",
        ),
        (
            "layout = ['tree', 'length:decimal', 'codes']",
            "could run into what follows it; name the text",
        ),
        (
            "layout = ['pairs:decimal', 'text:;', 'codes']",
            "could run into what follows; name the text",
        ),
        (
            "layout = ['pairs:8', 'text:;', 'codes']",
            "the text after the pairs could also start a pair",
        ),
        ("layout = ['tree', 'text:\\n', 'codes:text']", "\\n is two characters here"),
        ("layout = ['tree', ', ', 'codes:text']", "put text: before it"),
        ("layout = ['tree', 'codes:text', 'text:END']", "only white space"),
        ("layout = ['nodes', 'length:8', 'codes']", "call the number before it that does"),
        ("layout = ['ignored:4=16', 'tree', 'codes:text']", "16 does not fit in 4 bits"),
        (
            "layout = ['leaves:8', 'pairs', 'codes']\nentry = ['symbol:8']",
            "line 2: an entry of pairs has symbol and count",
        ),
        ("layout = ['counts:8', 'codes']\nleaf_order = 'file'", "line 2: 256 counts do not show"),
        (&format!("{LAYOUT}side_layout = ['tree']"), "line 2: there is no side file"),
        (&format!("{LAYOUT}end_weight = 1\nend_mark = '10'"), "line 3: no mark may start another"),
        (
            &format!("{LAYOUT}tree_order = 'post'\nclosing_mark = '1'"),
            "line 3: this could also be the start of a leaf",
        ),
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
