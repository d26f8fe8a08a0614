//! Files that have nothing to do with the original must be told nothing that is untrue of them.
//!
//! `HUFF_ROUNDS=20 cargo test --release --test library unrelated` tries many more.

use crate::inputs::{encoded, hex, random, sample, skewed};
use huff_core::report::{self, Comparison, EvidenceKind, Mistake};
use huff_core::{Codec, Format};
use std::io::Cursor;

fn rounds() -> u64 {
    std::env::var("HUFF_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

fn compare(codec: &Codec, original: &[u8], file: &[u8]) -> Comparison {
    report::compare(codec, Cursor::new(original), Cursor::new(file)).unwrap()
}

/// A piece of one of the sample texts.
fn text(rng: &mut fastrand::Rng, name: &str, most_len: usize) -> Vec<u8> {
    let all = sample(name);
    let len = rng.usize(4..most_len);
    let start = rng.usize(..all.len() - len);
    all[start..start + len].to_vec()
}

fn original(rng: &mut fastrand::Rng) -> Vec<u8> {
    match rng.u8(..12) {
        0 => Vec::new(),
        1 => vec![b'a'; rng.usize(1..40)],
        2 => skewed(rng.u64(..), rng.usize(8..40), 120),
        _ => text(rng, "prose.txt", 40),
    }
}

/// Noise, text, and text with replacement characters, often of about the length that would be right.
fn foreign_bytes(rng: &mut fastrand::Rng, right_len: usize) -> Vec<u8> {
    let len = if rng.bool() { right_len.max(2) - rng.usize(..2) } else { rng.usize(1..60) };
    match rng.u8(..4) {
        0 => text(rng, "source.c", 60),
        1 => String::from_utf8_lossy(&random(rng.u64(..), len)).into_owned().into_bytes(),
        _ => random(rng.u64(..), len),
    }
}

#[test]
fn noise_and_other_texts_get_no_mistake_no_evidence_and_no_right_part() {
    let mut rng = fastrand::Rng::with_seed(21);
    for _ in 0..32 * rounds() {
        for &format in Format::ALL {
            let (codec, original) = (Codec::new(format), original(&mut rng));
            let (right, _) = encoded(codec.clone(), &original);
            let file = foreign_bytes(&mut rng, right.len());
            let report = compare(&codec, &original, &file);
            // Once in a while, a byte or two of noise are just the start of the right file.
            if report.matches || right.starts_with(&file) {
                continue;
            }
            let is_foreign = report.mistakes == [Mistake::ForeignFile];
            let says_nothing =
                report.mistakes.is_empty() && report.evidence.is_empty() && report.right.is_empty();
            assert!(says_nothing || is_foreign, "{original:?} {file:?} {report:#?}");
        }
    }
}

#[test]
fn a_right_file_of_another_original_is_called_no_more_than_that() {
    let mut rng = fastrand::Rng::with_seed(22);
    let mut recognised = 0;
    for _ in 0..14 * rounds() {
        for &format in Format::ALL {
            let (original, other) = (original(&mut rng), text(&mut rng, "source.c", 80));
            let (file, _) = encoded(Codec::new(format), &other);
            if other.len() < 8 || other.iter().all(|&byte| byte == other[0]) {
                continue;
            }
            let report = compare(&Codec::new(format), &original, &file);
            let is_true = report.mistakes.is_empty()
                && report.evidence.iter().all(|evidence| evidence.kind == EvidenceKind::OtherInput)
                && report.right.iter().all(|part| part == "The magic number");
            assert!(is_true, "{original:?} {other:?} {report:#?}");
            recognised += report.evidence.len();
        }
    }
    assert!(recognised >= 60, "{recognised}");
}

#[test]
fn without_a_format_they_are_taken_for_none() {
    let mut rng = fastrand::Rng::with_seed(23);
    for _ in 0..6 * rounds() {
        let original = original(&mut rng);
        let file = foreign_bytes(&mut rng, 20);
        let codecs = Format::ALL.iter().map(|&format| Codec::new(format));
        let found = report::compare_each(codecs, Cursor::new(&original), Cursor::new(&file));
        let report = found
            .map(|(report, _)| report)
            .filter(|report| !report.matches && report.mistakes != [Mistake::ForeignFile]);
        assert!(report.is_none(), "{original:?} {file:?} {report:#?}");
    }
}

#[test]
fn an_unrelated_output_gets_no_mistake_and_no_evidence() {
    let mut rng = fastrand::Rng::with_seed(24);
    for _ in 0..30 * rounds() {
        for &format in Format::ALL {
            let original = original(&mut rng);
            let (file, codec) = encoded(Codec::new(format), &original);
            let output = foreign_bytes(&mut rng, original.len());
            let same = output.iter().zip(&original).take_while(|(a, b)| a == b).count();
            if same >= 4.min(output.len()).min(original.len()) {
                continue;
            }
            let report = report::compare_decoded(
                &codec,
                Cursor::new(&original),
                Cursor::new(file),
                Cursor::new(&output),
            )
            .unwrap();
            let says_nothing =
                report.mistakes.is_empty() && report.evidence.is_empty() && report.right.len() == 1;
            assert!(says_nothing, "{original:?} {output:?} {report:#?}");
        }
    }
}

#[test]
fn a_poor_original_gets_no_name_that_it_cannot_prove_and_is_told_so() {
    let duke = Codec::new(Format::Duke);
    let (right, _) = encoded(duke.clone(), &[b'a'; 40]);
    let flipped_codes =
        [&right[..7], &Vec::from_iter(right[7..].iter().map(|byte| !byte))].concat();
    for (codec, original, file) in [
        (&Codec::new(Format::Cpe357), &b""[..], vec![0; 4]),
        (&duke, &[b'a'; 40], right[..7].iter().copied().chain([0x55; 5]).collect()),
        (&duke, &[b'a'; 40], flipped_codes),
    ] {
        let report = compare(codec, original, &file);
        assert!(!report.matches && report.mistakes.is_empty(), "{report:#?}");
        assert!(report.notes.iter().any(|note| note.contains("go go gophers")), "{report:#?}");
    }
}

#[test]
fn wrong_leaves_are_not_blamed_on_a_missing_rewind() {
    let report = compare(&Codec::new(Format::Duke), b"aab", &hex("face82016008020100"));
    assert!(!report.diagnosis.unwrap().contains("rewound"));
}
