//! The experiments on one program in their order, and their result in words.

use super::lab::{Lab, Run, is_same_failure};
use super::shrink::{alphabet, replaced, shrink, unused_letter};
use super::spelling::{command_for, describe};
use super::{Rebuild, Retry, confirm, locate};
use crate::clock::Clock;
use crate::marking::{Steps, from_start};
use crate::process::ENDLESS;
use crate::role::Role;
use crate::rubric::Question;
use crate::sheet::{Symptom, Verdict};
use anyhow::Result;
use std::fs::File;
use std::io::Read;
use std::time::Duration;

/// Long enough that a program which is stopped then, on a small input, is not merely slow.
const PATIENT_STEP: Duration = Duration::from_secs(4);
/// Of an endless output, only this much is kept.
const MAX_KEPT_LEN: u64 = 2 << 20;

/// What the experiments have shown of one program.
pub(crate) struct Lead {
    pub role: Role,
    pub text: String,
    /// For `--failures`, each with the ending of its name.
    pub files: Vec<(&'static str, Vec<u8>)>,
}

/// `None` if the failure does not come again, or there is no time.
pub(super) fn find(
    lab: &mut Lab,
    role: Role,
    rebuild: Option<Rebuild>,
    retry: &Retry,
    may_quote: bool,
    clock: &Clock,
) -> Result<Option<Lead>> {
    let Some((input, run)) = smallest(lab, clock)? else { return Ok(None) };
    let places = locate::locate(
        lab,
        &input,
        &run,
        rebuild,
        may_quote,
        &clock.within(clock.time_left() / 2),
    )?;
    let working = nearest_that_works(lab, &input, &clock.within(clock.time_left() / 2))?;

    let who = match (lab.question, &run.verdict.symptom) {
        (Question::DecodesOwn, Symptom::WrongOutput) => "round trip",
        _ => role.name(),
    };
    let verb =
        if run.verdict.symptom == Symptom::TooLarge { "writes too large a file" } else { "fails" };
    let mut lines = vec![format!(
        "The {who} {verb} on {}, the smallest such input that was found.",
        describe(&input)
    )];
    lines.push(match working {
        Some(working) => format!("It works on {}.", describe(&working)),
        None => "No input near it was found that works.".to_owned(),
    });
    if may_quote {
        let diagnosis = confirm::diagnose(lab, &input, clock)?;
        lines.extend(diagnosis.or(run.verdict.remark.clone()));
        let printed = run.record.ending.printed();
        if run.verdict.symptom == Symptom::WrongOutput && !printed.is_empty() {
            lines.push(format!("On {}, it printed:\n{printed}", describe(&input)));
        }
    }
    lines.extend(places);
    lines.extend(how_to_retry(&input, &run, role, retry, may_quote)?);
    let files = if may_quote {
        files_of(input, &run, lab.grader.rubric.is_any_format)?
    } else {
        vec![("input", input)]
    };
    Ok(Some(Lead { role, text: lines.join("\n"), files }))
}

/// Shrinks for half of the time. The result is run once more, since a program may be slow or erratic.
fn smallest(lab: &mut Lab, clock: &Clock) -> Result<Option<(Vec<u8>, Run)>> {
    let (half, mut error) = (clock.within(clock.time_left() / 2), None);
    let start = lab.start.clone();
    let mut fails =
        |input: &[u8]| lab.fails(input, &half).map_err(|cause| error = Some(cause)).ok()?;
    let shrunk = shrink(start.clone(), &mut fails);
    error.map_or(Ok(()), Err)?;

    let is_endless = lab.failure.causes == [ENDLESS];
    let patient = if is_endless { clock.with_steps_of(PATIENT_STEP) } else { clock.clone() };
    let mut inputs = vec![shrunk, start];
    inputs.dedup();
    for input in inputs {
        let run = lab.run(&input, Steps::new(lab.grader, lab.programs, patient.clone()))?;
        if let Some(run) = run.filter(|run| is_same_failure(lab.failure, &run.verdict)) {
            return Ok(Some((input, run)));
        }
    }
    Ok(None)
}

/// Of the inputs that work, the one that differs from `failing` in the shortest stretch.
fn nearest_that_works(lab: &mut Lab, failing: &[u8], clock: &Clock) -> Result<Option<Vec<u8>>> {
    let letter = unused_letter(failing).unwrap_or(b'a');
    let odd_bytes = alphabet(failing).into_iter().filter(|byte| !byte.is_ascii_lowercase());
    let mut neighbours =
        Vec::from_iter(odd_bytes.take(2).map(|byte| replaced(failing, byte, letter)));
    if let Some((&first, rest)) = failing.split_first() {
        neighbours.extend([rest.to_vec(), [&[first], failing].concat()]);
    }
    neighbours.extend([[failing, &[letter]].concat(), b"ab".to_vec(), b"go go gophers".to_vec()]);
    for input in neighbours {
        let has_time = lab.fails(&input, clock)?.is_some();
        if !has_time || lab.tried.get(&input).is_some_and(Verdict::is_full) {
            break;
        }
    }
    let distance = |other: &[u8]| {
        let same_start = failing.iter().zip(other).take_while(|(one, two)| one == two).count();
        let ends = failing[same_start..].iter().rev().zip(other[same_start..].iter().rev());
        failing.len().max(other.len())
            - same_start
            - ends.take_while(|(one, two)| one == two).count()
    };
    let working = lab.tried.iter().filter(|(_, verdict)| verdict.is_full()).map(|(input, _)| input);
    let oddness = |input: &[u8]| input.iter().filter(|byte| !byte.is_ascii_lowercase()).count();
    let rank =
        |input: &[u8]| (distance(input), input.len().abs_diff(failing.len()), oddness(input));
    Ok(working.min_by_key(|input| rank(input)).cloned())
}

fn how_to_retry(
    input: &[u8],
    run: &Run,
    role: Role,
    retry: &Retry,
    may_quote: bool,
) -> Result<Vec<String>> {
    let name = format!("{}.input", role.name());
    let mut lines = vec![match command_for(input, &name) {
        Some(command) => format!("To try it again:\n  {command}"),
        None => format!("To try it again, with the {name} that the grader's --failures keeps:"),
    }];
    lines.push(format!("  {}", retry.command(&name)));

    let mut by_hand = Vec::new();
    for (name, file) in &run.record.inputs {
        by_hand.push(command_for(&content(file)?, name));
    }
    by_hand.push(run.record.command.as_ref().filter(|_| may_quote).map(huff_cli::quote));
    if let Some(commands) = by_hand.into_iter().collect::<Option<Vec<_>>>() {
        lines.push(format!("or without the grader:\n  {}", commands.join("\n  ")));
    }
    Ok(lines)
}

fn content(file: &File) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    from_start(file)?.take(MAX_KEPT_LEN).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn files_of(
    input: Vec<u8>,
    run: &Run,
    is_any_format: bool,
) -> Result<Vec<(&'static str, Vec<u8>)>> {
    let mut files = vec![("input", input)];
    match run.record.role {
        Role::Encoder if is_any_format => {}
        Role::Encoder => files.push(("expected", content(&run.reference)?)),
        Role::Decoder => {
            for (ending, (_, file)) in ["compressed", "side"].into_iter().zip(&run.record.inputs) {
                files.push((ending, content(file)?));
            }
        }
    }
    if let Some(output) = &run.record.output {
        files.push(("output", content(output)?));
    }
    Ok(files)
}
