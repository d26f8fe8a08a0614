//! The diagnosis against the textbook programs, with one slip and with two.
//!
//! `HUFF_PAIR_STEP=1 cargo test --release mutants -- --nocapture` takes every pair, and prints the tally.

use crate::inputs::{sample, skewed};
use crate::textbook::{Layout, OF_DECODER, OF_ENCODER, Program, Slip};
use huff_core::report::{self, Comparison};
use huff_core::{Codec, Description};
use std::io::Cursor;

#[derive(Debug, Default)]
struct Tally {
    mutants: usize,
    located: usize,
    named: usize,
    /// Named, or shown as evidence.
    explained: usize,
    misnamed: usize,
}

impl Tally {
    fn add(&mut self, other: &Self) {
        self.mutants += other.mutants;
        self.located += other.located;
        self.named += other.named;
        self.explained += other.explained;
        self.misnamed += other.misnamed;
    }
}

/// Judges the mutants with one slip, and one in `step` of those with two.
fn tally(
    slips: &[Slip],
    step: usize,
    run: impl Fn(&[Slip]) -> Vec<u8>,
    judge: impl Fn(&[u8]) -> Comparison,
) -> [Tally; 2] {
    let right = run(&[]);
    let singles = Vec::from_iter(
        slips.iter().map(|&slip| (vec![slip], run(&[slip]))).filter(|it| it.1 != right),
    );
    let pairs = (0..singles.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
    let pairs = pairs
        .step_by(step)
        .map(|(a, b)| [&singles[a].0[..], &singles[b].0].concat())
        .map(|slips| (slips.clone(), run(&slips)));
    // Where one slip hides the other, the mutant is none of two.
    let pairs = Vec::from_iter(
        pairs.filter(|it| it.1 != right && singles.iter().all(|single| single.1 != it.1)),
    );

    let count = |mutants: &[(Vec<Slip>, Vec<u8>)]| {
        let mut tally = Tally::default();
        for (own, file) in mutants {
            let report = judge(file);
            if report.matches {
                continue;
            }
            // Whatever holds of another mutant with the same bytes cannot be told from the truth.
            let twins = || singles.iter().chain(&pairs).filter(|it| it.1 == *file).map(|it| &it.0);
            let is_cut =
                |name: &str| right.starts_with(file) && ["cut_short", "empty_file"].contains(&name);
            let is_true = |name: &str| {
                is_cut(name) || twins().flatten().any(|slip| slip.2.split(' ').any(|it| it == name))
            };
            let is_located = twins().any(|slips| slips[0].1 == report.stage.unwrap().name());
            let is_misnamed = !report.mistakes.iter().all(|it| is_true(it.name()));
            let has_result = !report.mistakes.is_empty() || !report.evidence.is_empty();
            if is_misnamed || !is_located || own.len() == 1 && !has_result {
                println!(
                    "{:?} gave {:?} {:?}",
                    Vec::from_iter(own.iter().map(|it| it.0)),
                    report.stage,
                    report.mistakes
                );
            }
            tally.mutants += 1;
            tally.located += usize::from(is_located);
            tally.named += usize::from(!report.mistakes.is_empty() && !is_misnamed);
            tally.explained += usize::from(has_result && !is_misnamed);
            tally.misnamed += usize::from(is_misnamed);
        }
        tally
    };
    [count(&singles), count(&pairs)]
}

/// Prose, a short line, source code, and bytes of many values.
fn texts() -> [Vec<u8>; 4] {
    [
        [&sample("prose.txt")[..300], b"\ncaf\xe9 cr\xe8me"].concat(),
        b"she sells sea shells by the sea shore\n".to_vec(),
        sample("source.c"),
        skewed(7, 200, 100),
    ]
}

#[test]
fn mutants_are_located_and_named() {
    let every_pair = std::env::var("HUFF_PAIR_STEP").ok().map(|step| step.parse().unwrap());
    let step = every_pair.unwrap_or(211);
    let (mut encoders, mut decoders) = <([Tally; 2], [Tally; 2])>::default();
    let programs = [
        (Layout::Duke, false),
        (Layout::Own, false),
        (Layout::Counts, false),
        (Layout::Pairs, false),
        (Layout::Duke, true),
    ];
    for (nth, (layout, has_odd_ties)) in programs.into_iter().enumerate() {
        let codec =
            Codec::from_description(Description::parse(layout.description().as_bytes()).unwrap());
        let program = |slips: &[Slip]| Program {
            layout,
            has_odd_ties,
            slips: slips.iter().map(|slip| slip.0).collect(),
        };
        // The quick run gives each layout one of the texts.
        let is_taken = |&(index, _): &(usize, _)| every_pair.is_some() || index == nth % 4;
        for (_, text) in texts().into_iter().enumerate().filter(is_taken) {
            let original = || Cursor::new(&text);
            let judge =
                |file: &[u8]| report::compare(&codec, original(), Cursor::new(file)).unwrap();
            let found = tally(OF_ENCODER, step, |slips| program(slips).encode(&text), judge);
            encoders.iter_mut().zip(&found).for_each(|(sum, more)| sum.add(more));
            if matches!(layout, Layout::Duke | Layout::Counts) && !has_odd_ties {
                let file = program(&[]).encode(&text);
                let judge = |output: &[u8]| {
                    report::compare_decoded(
                        &codec,
                        original(),
                        Cursor::new(&file),
                        Cursor::new(output),
                    )
                    .unwrap()
                };
                let found =
                    tally(OF_DECODER, step.min(7), |slips| program(slips).decode(&text), judge);
                decoders.iter_mut().zip(&found).for_each(|(sum, more)| sum.add(more));
            }
        }
    }

    println!("encoders: {encoders:#?}\ndecoders: {decoders:#?}");
    for [one, two] in [encoders, decoders] {
        assert!(one.mutants >= 30 && two.mutants >= 15, "{one:?} {two:?}");
        assert!(one.misnamed == 0 && 10 * one.explained >= 9 * one.mutants, "{one:?}");
        assert!(10 * one.named >= 7 * one.mutants, "{one:?}");
        assert!(10 * (one.located + two.located) >= 9 * (one.mutants + two.mutants), "{two:?}");
        assert!(two.misnamed <= 1 + two.mutants / 40, "{two:?}");
    }
}
