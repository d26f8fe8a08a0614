//! Finding the line of the student's source at which a program goes wrong.

use super::Rebuild;
use super::lab::{Lab, Run};
use crate::clock::Clock;
use crate::marking::Steps;
use crate::process::{ENDLESS, Ending, Fault};
use crate::role::Role;
use crate::sheet::Symptom;
use crate::sources::{Place, Source, place_named, places_in};
use crate::submission::{Programs, Purpose};
use anyhow::Result;
use std::time::Duration;

const SHOWN_PLACES: usize = 3;
const SHOWN_WARNINGS: usize = 4;
/// A warning this near a line of the stack is about that code.
const NEAR: usize = 3;
/// How long a program that does not end runs before it is asked for its stack.
const TIME_TO_HANG: Duration = Duration::from_secs(2);

/// Warnings that mean a wrong pointer or value, which may do its harm anywhere.
const GRAVE_WARNINGS: [&str; 11] = [
    "-Wint-conversion",
    "-Wint-to-pointer-cast",
    "-Wuninitialized",
    "-Wreturn-type",
    "-Wreturn-local-addr",
    "-Wreturn-stack-address",
    "-Warray-bounds",
    "-Wstringop-overflow",
    "-Wuse-after-free",
    "-Wfree-nonheap-object",
    "-Wdangling-pointer",
];

/// The lines to show of `run`, which was on `input`. `may_quote` allows the program's own words.
pub(super) fn locate(
    lab: &Lab,
    input: &[u8],
    run: &Run,
    rebuild: Option<Rebuild>,
    may_quote: bool,
    clock: &Clock,
) -> Result<Vec<String>> {
    let role = run.record.role;
    let sources = &lab.programs.sources[role as usize];
    let has_stopped = matches!(run.verdict.symptom, Symptom::Stopped { .. });
    let is_endless = run.verdict.causes == [ENDLESS];
    let mut places = places_in(run.record.ending.lines(), sources);
    let mut warnings = lab.programs.warnings.clone();
    let mut lines = Vec::new();

    let run_again = |programs: &Programs| -> Result<Option<Ending>> {
        let mut steps = Steps::new(lab.grader, programs, clock.with_steps_of(TIME_TO_HANG));
        steps.wants_stack = is_endless;
        let record = lab.run(input, steps)?.map(|run| run.record);
        Ok(record.filter(|record| record.role == role).map(|record| record.ending))
    };
    let is_unexplained =
        has_stopped || run.verdict.symptom == Symptom::WrongOutput && !lab.failure.names_mistakes;
    if let Some(rebuild) = rebuild.filter(|_| is_unexplained && lab.programs.has_c(role)) {
        let checked = rebuild(Purpose::Locating, clock)?;
        warnings.extend(checked.warnings.iter().cloned());
        if let Some(ending) = run_again(&checked)? {
            let (report, found) = sanitizers_report(&ending, sources, is_endless);
            lines.extend(
                report
                    .filter(|_| may_quote)
                    .map(|what| format!("A build with sanitizers reports: {what}")),
            );
            places = if found.is_empty() { places } else { found };
        }
    } else if is_endless && lab.programs.stack_signal.is_some() {
        let ending = run_again(lab.programs)?
            .filter(|ending| ending.fault.map(Fault::cause) == Some(ENDLESS));
        places = ending.map_or(Vec::new(), |ending| places_in(ending.lines(), sources));
    }

    let first =
        if is_endless && lines.is_empty() { "It was stopped at" } else { "It goes wrong at" };
    let leads = [first].into_iter().chain(std::iter::repeat("  called from"));
    lines.extend(
        leads.zip(&places).take(SHOWN_PLACES).map(|(lead, place)| format!("{lead} {place}")),
    );
    let has_crashed = matches!(run.record.ending.fault, Some(Fault::Signal(_)));
    let warnings = telling_warnings(&warnings, &places, lab.programs, role, has_crashed);
    if !warnings.is_empty() {
        lines.push(format!("The compiler warns:\n  {}", warnings.join("\n  ")));
    }
    Ok(lines)
}

/// What the sanitizers have found, and where.
fn sanitizers_report(
    ending: &Ending,
    sources: &[Source],
    is_endless: bool,
) -> (Option<String>, Vec<Place>) {
    const MEMORY: &str = "ERROR: AddressSanitizer: ";
    const UNDEFINED: &str = ": runtime error: ";
    if let Some(what) = ending.lines().find_map(|line| Some(line.split_once(MEMORY)?.1.to_owned()))
    {
        let what = what
            .split(" on ")
            .next()
            .unwrap_or_default()
            .split([':', '('])
            .next()
            .unwrap_or_default();
        // The first stack is the fault's. Later ones say where the memory came from.
        let stack = ending.lines().skip_while(|line| !line.contains(MEMORY));
        let is_frame = |line: &String| line.trim_start().starts_with('#');
        let places =
            places_in(stack.skip_while(|line| !is_frame(line)).take_while(is_frame), sources);
        let is_our_signal = is_endless && what.trim() == "ABRT";
        return ((!is_our_signal && !places.is_empty()).then(|| what.trim().to_owned()), places);
    }
    let found = ending.lines().find_map(|line| {
        let (start, what) = line.split_once(UNDEFINED)?;
        Some((what.to_owned(), place_named(start, sources)?))
    });
    // Most shifts that C leaves undefined do what the student meant.
    let (what, place) = found.filter(|(what, _)| !what.starts_with("left shift of")).unzip();
    (what, Vec::from_iter(place))
}

/// The warnings about the code at `places`, and after a crash also the grave ones.
fn telling_warnings(
    warnings: &[String],
    places: &[Place],
    programs: &Programs,
    role: Role,
    has_crashed: bool,
) -> Vec<String> {
    let sources = &programs.sources[role as usize];
    let has_main = |name: &str| {
        sources.iter().any(|source| source.name == name && source.text.contains("int main"))
    };
    let located = Vec::from_iter(
        warnings.iter().filter_map(|line| Some((line, place_named(line, sources)?))),
    );
    let is_grave = |(line, place): &&(&String, Place)| {
        // A file with another main is the other program's.
        let is_elsewhere = has_main(&place.name)
            && places.iter().any(|other| has_main(&other.name) && other.name != place.name);
        has_crashed && !is_elsewhere && GRAVE_WARNINGS.iter().any(|kind| line.contains(kind))
    };
    let grave = Vec::from_iter(located.iter().filter(is_grave).map(|(_, place)| place));
    let is_telling = |(line, place): &&(&String, Place)| {
        let is_near =
            |other: &Place| other.name == place.name && other.line.abs_diff(place.line) <= NEAR;
        !line.contains("-Wunused")
            && (grave.contains(&place) || places.iter().take(SHOWN_PLACES).any(is_near))
    };
    let mut shown: Vec<String> = Vec::new();
    for (line, place) in located.iter().filter(is_telling) {
        let line = line[line.find(&place.name).unwrap_or(0)..].to_owned();
        shown.extend(Some(line).filter(|line| !shown.contains(line)));
    }
    shown.truncate(SHOWN_WARNINGS);
    shown
}
