//! The diagnosis against the textbook programs, with one slip and with two.
//!
//! `HUFF_PAIR_STEP=1 cargo test --release mutants -- --nocapture` takes every pair, and prints the tally.

use crate::inputs::sample;
use crate::textbook::{Layout, OF_DECODER, OF_ENCODER, OWN_DESCRIPTION, Program, Slip};
use huff_core::report::{self, Comparison};
use huff_core::{Codec, Description, Format};
use std::io::Cursor;

#[derive(Debug, Default)]
struct Tally {
    mutants: usize,
    located: usize,
    named: usize,
    misnamed: usize,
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
        .map(|(a, b)| [&singles[a].0[..], &singles[b].0].concat())
        .map(|slips| (slips.clone(), run(&slips)));
    // Where one slip hides the other, the mutant is none of two.
    let pairs = Vec::from_iter(
        pairs.filter(|it| it.1 != right && singles.iter().all(|single| single.1 != it.1)),
    );

    let count = |mutants: &[(Vec<Slip>, Vec<u8>)], step: usize| {
        let mut tally = Tally::default();
        for (own, file) in mutants.iter().step_by(step) {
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
            if is_misnamed || !is_located {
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
            tally.misnamed += usize::from(is_misnamed);
        }
        tally
    };
    [count(&singles, 1), count(&pairs, step)]
}

fn check(step: usize) {
    let text = [&sample("prose.txt")[..300], b"\ncaf\xe9"].concat();
    let own = Codec::from_description(Description::parse(OWN_DESCRIPTION.as_bytes()).unwrap());
    let duke = Codec::new(Format::Duke);
    let program = |layout, has_odd_ties, slips: &[Slip]| Program {
        layout,
        has_odd_ties,
        slips: slips.iter().map(|it| it.0).collect(),
    };
    let mut tallies = Vec::new();
    for (name, codec, layout, has_odd_ties) in [
        ("duke", &duke, Layout::Duke, false),
        ("own", &own, Layout::Own, false),
        ("odd ties", &duke, Layout::Duke, true),
    ] {
        let judge =
            |file: &[u8]| report::compare(codec, Cursor::new(&text), Cursor::new(file)).unwrap();
        tallies.push((
            name,
            tally(
                OF_ENCODER,
                step,
                |slips| program(layout, has_odd_ties, slips).encode(&text),
                judge,
            ),
        ));
    }
    let file = program(Layout::Duke, false, &[]).encode(&text);
    let judge = |output: &[u8]| {
        report::compare_decoded(&duke, Cursor::new(&text), Cursor::new(&file), Cursor::new(output))
            .unwrap()
    };
    tallies.push((
        "decoder",
        tally(OF_DECODER, 1, |slips| program(Layout::Duke, false, slips).decode(&text), judge),
    ));

    println!("{tallies:#?}");
    for (name, [one, two]) in tallies {
        assert!(one.mutants >= 10 && two.mutants >= 5, "{name}: {one:?} {two:?}");
        assert!(one.misnamed == 0 && 10 * one.named >= 8 * one.mutants, "{name}: {one:?}");
        assert!(
            10 * (one.located + two.located) >= 9 * (one.mutants + two.mutants),
            "{name}: {two:?}"
        );
        assert!(two.misnamed <= 1 + two.mutants / 40, "{name}: {two:?}");
    }
}

#[test]
fn mutants_are_located_and_named() {
    check(std::env::var("HUFF_PAIR_STEP").map_or(101, |it| it.parse().unwrap()));
}
