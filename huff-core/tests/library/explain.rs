//! Explanations and annotations, as data.

use crate::inputs::{awkward, encoded, hex, mixed, skewed};
use huff_core::report::{self, Coding, Field, Form, Part, View};
use huff_core::{Codec, Format};
use std::io::Cursor;

fn fields(codec: &Codec, file: &[u8], all_data: bool) -> (Vec<Field>, report::Annotation) {
    let mut fields = Vec::new();
    let annotation = report::annotate(codec, Cursor::new(file), all_data, |field| {
        fields.push(field);
        Ok(())
    });
    (fields, annotation.unwrap())
}

#[test]
fn the_stats_add_up_to_the_file_and_the_fields_cover_it() {
    for (name, data) in
        awkward().into_iter().filter(|(_, data)| data.len() % 4 == 0 || data.len() > 100_000)
    {
        for &format in Format::ALL {
            let (file, codec) = encoded(Codec::new(format), &data);
            let stats = report::explain(&codec, &data[..]).unwrap().stats;
            assert_eq!(
                stats.header_bits + stats.data_bits + stats.padding_bits,
                8 * file.len() as u64,
                "{name}, {format}"
            );
            let mut next = 0;
            for field in fields(&codec, &file, false).0 {
                assert_eq!(8 * field.offset + u64::from(field.bit), next, "{name}, {format}");
                next += field.length;
            }
            assert_eq!(next, stats.bits_on_disk, "{name}, {format}");
        }
    }
}

#[test]
fn long_data_is_cut_short_unless_asked_for() {
    let data = skewed(1, 600_000, 0);
    let (file, codec) = encoded(Codec::new(Format::Duke), &data);
    assert!(fields(&codec, &file, false).0.len() < 400);
    let bits: String = fields(&codec, &file, true).0.into_iter().map(|field| field.bits).collect();
    assert!(crate::inputs::pack(&bits) == file);
}

#[test]
fn a_broken_file_is_shown_up_to_its_fault() {
    let (fields, annotation) = fields(&Codec::new(Format::Duke), &hex("face8201 4c3fff"), false);
    let meanings: Vec<_> = fields.iter().map(|field| field.meaning.as_str()).collect();
    assert_eq!(
        meanings,
        [
            "magic number",
            "tree: inner node",
            "tree: leaf 'a' (97)",
            "what follows the last good field"
        ]
    );
    assert!(annotation.fault.unwrap().to_string().contains("leaf at byte 5 holds 511"));
}

#[test]
fn merges_follow_the_queue() {
    let coding =
        report::explain(&Codec::new(Format::Cs245), &b"aaabbc"[..]).unwrap().coding.unwrap();
    let weights = |ids: &[usize]| Vec::from_iter(ids.iter().map(|&id| coding.tree[id].weight));
    let steps: Vec<_> = coding.merges.iter().map(|it| (weights(&it.queue), it.weight)).collect();
    assert_eq!(steps, [(vec![1, 2, 3], 3), (vec![3, 3], 6)]);
}

#[test]
fn the_native_format_shows_its_blocks() {
    let explanation = report::explain(&Codec::new(Format::Huff), &mixed()[..]).unwrap();
    let blocks =
        explanation.chunks[0].blocks.iter().map(|it| (it.offset, it.kind, it.coding.is_some()));
    assert_eq!(
        Vec::from_iter(blocks),
        [
            (0, "coded", true),
            (32_768, "run", false),
            (65_536, "stored", false),
            (98_304, "coded", true)
        ]
    );
}

#[test]
fn a_stored_block_has_the_code_that_it_would_get() {
    let explanation = report::explain(&Codec::new(Format::Huff), &b"go go gophers"[..]).unwrap();
    let block = &explanation.chunks[0].blocks[0];
    let unused = block.unused.as_ref().unwrap();
    assert_eq!((block.kind, &block.coding, unused.data_bits), ("stored", &None, 37));
    assert_eq!((unused.coding.codes.len(), unused.coding.tree[0].weight), (8, 13));
}

fn odd_number(rng: &mut fastrand::Rng) -> u64 {
    [0, 1, 2, rng.u64(..40), u64::MAX - 1, u64::MAX][rng.usize(..6)]
}

fn tamper_with(coding: &mut Coding, rng: &mut fastrand::Rng) {
    let (number, at) = (odd_number(rng), rng.usize(..4));
    let maybe = rng.bool().then_some(number);
    let text = ["", "é", &"1".repeat(70_000)][rng.usize(..3)].to_owned();
    let (node, merge, code) = (&mut coding.tree[at], &mut coding.merges[at], &mut coding.codes[at]);
    match rng.u8(..16) {
        0 => node.id = number as usize,
        1 => node.parent = maybe.map(|it| it as usize),
        2 => node.bit = maybe.map(|it| it as u8),
        3 => node.depth = number as usize,
        4 => node.weight = number,
        5 => node.symbol = maybe.map(|it| it as u16),
        6 => node.label = maybe.map(|_| text),
        7 => merge.left = number as usize,
        8 => merge.parent = number as usize,
        9 => merge.queue.push(number as usize),
        10 => code.code = text,
        11 => code.label = text,
        12 => code.symbol = number as u16,
        13 => coding.tree.truncate(at),
        14 => (coding.merges, coding.codes) = (Vec::new(), Vec::new()),
        _ => rng.shuffle(&mut coding.tree),
    }
}

#[test]
fn no_change_to_a_report_makes_a_renderer_panic() {
    use Part::{Bits, Blocks, Codes, Counts, Merges, Stats, Tree};
    let mut rng = fastrand::Rng::with_seed(12);
    let (mut written, mut refused) = (0, 0);
    for round in 0..600 {
        let format = [Format::Huff, Format::Duke, Format::Rutgers][round % 3];
        let data = b"go go gophers".repeat(1 + round % 2 * 9);
        let mut report = report::explain(&Codec::new(format), &data[..]).unwrap();
        report.coding.iter_mut().for_each(|coding| tamper_with(coding, &mut rng));
        for block in report.chunks.iter_mut().flat_map(|chunk| &mut chunk.blocks) {
            (block.offset, block.original_size) = (odd_number(&mut rng), odd_number(&mut rng));
            block.coding.iter_mut().for_each(|coding| tamper_with(coding, &mut rng));
            if let Some(unused) = &mut block.unused {
                unused.table_bits = odd_number(&mut rng);
                tamper_with(&mut unused.coding, &mut rng);
            }
        }
        report.stats.bits_read = odd_number(&mut rng);
        report.data.truncate(odd_number(&mut rng) as usize);
        let texts = [Counts, Merges, Tree, Codes, Bits, Stats, Blocks]
            .map(|part| View::new(Form::Text, &[part]));
        let wholes =
            [Form::Text, Form::Json, Form::Dot, Form::Svg].map(|form| View::new(form, &[]));
        for view in texts.into_iter().chain(wholes) {
            match report.write(&view.unwrap(), std::io::sink()) {
                Ok(()) => written += 1,
                Err(_) => refused += 1,
            }
        }
    }
    assert!(written > 1000 && refused > 1000);
}
