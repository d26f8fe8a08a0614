//! Explanations and annotations, as data.

use crate::inputs::{awkward, encoded, hex, mixed, skewed};
use huff_core::report::{self, Field};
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
