//! The questions that a decoder's output is asked, in their order.

use super::run::Run;
use super::start;
use crate::code::census::Census;
use crate::code::table::label;
use crate::code::tree::Symbol;
use crate::formats::course::Coding;
use crate::formats::description::Part;
use crate::report::diagnose::Diagnosis;
use crate::report::diagnose::codebook::Codebook;
use crate::report::diagnose::evidence::{Evidence, EvidenceKind, EvidenceRow, Span};
use crate::report::diagnose::infer::align::{Change, Gap};
use crate::report::diagnose::infer::relation::{self, Relation, is_printed_text, quote};
use crate::report::diagnose::infer::spans::{MAX_SPANS, RightFile};
use crate::report::diagnose::infer::tree::{self, pruned};
use crate::report::diagnose::infer::wiring::Wiring;
use crate::report::diagnose::matcher::Matcher;
use crate::report::diagnose::mistake::{Mistake, Stage, shared_cause};
use crate::report::diagnose::solver::{Demand, Puzzle};
use crate::report::diagnose::variants::{self, Origin, Variant};

/// Hundreds of trees are tried, so this many bits must bear one out.
const PROOF_BITS: usize = 32;
/// How many bytes must only repeat what a table that is read off the output has already said.
const REPEATED_BYTES: usize = 8;
const LEAD: &str = "The output is what the file's bits give with another tree than the encoder's";

/// Each question is asked only if those before it found nothing.
pub(super) fn infer(run: &Run) -> Option<Diagnosis> {
    let ours = run
        .codec
        .description()
        .map(|course| Coding::new(course, Census::of(run.original), run.trace.ties));
    let ours = ours.as_ref().filter(|_| run.tree.has_branches());
    let of_original = from_original(run);
    if let Some(evidence) = start::of_codes(run) {
        let mut diagnosis = of_original.unwrap_or(Diagnosis::at(Stage::Decoding));
        diagnosis.evidence.insert(0, evidence);
        return Some(diagnosis);
    }
    ours.and_then(|ours| with_known_tree(run, ours))
        .or(of_original)
        .or_else(|| Some(seen([start::of_tree(run).or_else(|| start::of_each_code(run))?])))
        .or_else(|| from_other_bits(run))
        .or_else(|| with_any_tree(run, ours?))
        .or_else(|| with_other_bytes(run))
        .or_else(|| starts_with_any_tree(run, ours?))
}

fn seen(evidence: impl IntoIterator<Item = Evidence>) -> Diagnosis {
    Diagnosis { evidence: Vec::from_iter(evidence), ..Diagnosis::at(Stage::Decoding) }
}

/// The output is the original with bytes left out or added.
fn from_original(run: &Run) -> Option<Diagnosis> {
    let relation = Relation::find(run.original, run.output, false)?;
    let text = format!("The output is {}", relation.in_words());
    let evidence = |kind: EvidenceKind| Evidence::new(kind, &text).with_rows(relation.rows());
    let mut diagnosis = match &relation.kind {
        relation::Kind::Gaps(gaps) => {
            // An end that is lost as well says less than what went wrong before it.
            let change = gaps[0].change;
            let span = |gap: &Gap| Span {
                position: 8 * gap.position as u64,
                length: 8 * gap.len as u64,
                in_output: true,
            };
            let spans =
                gaps.iter().filter(|gap| gap.change == change).take(MAX_SPANS).map(span).collect();
            let kind = if change == Change::Extra {
                EvidenceKind::ExtraBits
            } else {
                EvidenceKind::MissingBits
            };
            seen([Evidence { spans, ..evidence(kind) }])
        }
        relation::Kind::Every(_) => seen([evidence(EvidenceKind::MissingBits)]),
        _ => seen([evidence(EvidenceKind::OtherCodes)]),
    };
    let printed = || {
        let relation::Kind::Gaps(gaps) = &relation.kind else { return None };
        let extra = gaps.iter().filter(|gap| gap.change == Change::Extra);
        let is_foreign = |text: &&[u8]| {
            // Padding that is decoded gives only bytes of the original, and may look like words.
            is_printed_text(text) && text.iter().any(|byte| !run.original.contains(byte))
        };
        let text = extra
            .take(MAX_SPANS)
            .map(|gap| gap.items(run.original, run.output))
            .find(is_foreign)?;
        Some(
            Mistake::TextInOutput
                .found_as(format!("Text is printed into the output: {}", quote(text))),
        )
    };
    diagnosis.findings.extend(relation.cause().or_else(printed));
    Some(diagnosis)
}

/// The decoder builds a tree that other programs build too.
fn with_known_tree(run: &Run, ours: &Coding) -> Option<Diagnosis> {
    let course = ours.course;
    let builds_its_tree = !course.header.iter().any(Part::holds_tree)
        && (course.stores_counts() || course.is_side_optional);
    let mut variants =
        if builds_its_tree { variants::all(ours, &ours.entries) } else { Vec::new() };
    variants.push(Variant { tree: run.tree.mirrored(), origin: Origin::Unknown });
    let decode = |variant: Variant| {
        let decoded = run.decode_with(&variant.tree, run.data_start())?;
        (decoded.bit_count >= PROOF_BITS).then_some((variant, decoded))
    };
    let fitting = Vec::from_iter(variants.into_iter().filter_map(decode));
    let (first, decoded) = fitting.first()?;
    let census = Census::of(&run.output[..decoded.byte_count]);
    let is_shown = |symbol: Symbol| {
        census.histogram.0.get(usize::from(symbol)).is_some_and(|&count| count > 0)
    };
    let mut diagnosis =
        seen([tree::evidence(ours, &run.tree, &pruned(&first.tree, is_shown), LEAD)?]);
    let causes =
        fitting.iter().map(|(variant, _)| variants::cause(ours, &variant.tree, variant.origin));
    match shared_cause(causes.collect()) {
        Ok(finding) => diagnosis.findings.extend(builds_its_tree.then_some(finding)),
        Err(note) => diagnosis.notes.extend(note),
    }
    Some(diagnosis)
}

/// Some prefix code, which no known program builds, links the bits and the output.
fn with_any_tree(run: &Run, ours: &Coding) -> Option<Diagnosis> {
    let puzzle = puzzle(run)?;
    let solution =
        [0, 1, 2, 4, 12].into_iter().find_map(|leeway| puzzle.solve(Demand::Agrees, leeway))?;
    if 2 * solution.symbol_count < run.output.len() {
        return None;
    }
    let mut diagnosis = seen([tree::evidence(ours, &run.tree, &solution.sure, LEAD)?]);
    if ours.course.stores_counts() {
        diagnosis.findings.extend(variants::cause(ours, &solution.sure, Origin::Unknown));
    }
    Some(diagnosis)
}

/// Some prefix code links the bits and the start of the output.
fn starts_with_any_tree(run: &Run, ours: &Coding) -> Option<Diagnosis> {
    let solution = puzzle(run)?.solve(Demand::Starts, 2)?;
    Some(seen([tree::evidence_of_start(
        ours,
        &run.tree,
        &solution.sure,
        LEAD,
        solution.symbol_count,
    )?]))
}

fn puzzle<'a>(run: &'a Run) -> Option<Puzzle<'a>> {
    // A tree of other symbols says less than a table of what each byte becomes.
    run.table.cost(&Census::of(run.output).histogram)?;
    let bits = Matcher::at(&run.bits, run.data_start());
    Some(Puzzle { text: run.output, has_end: false, bits, guide: &run.table })
}

/// The decoder has the right tree, but its reader gives it other bits than the file's.
fn from_other_bits(run: &Run) -> Option<Diagnosis> {
    let course = run.codec.description().filter(|_| run.tree.has_branches())?;
    let output_bits = run.table.cost(&Census::of(run.output).histogram)?;
    // One wrong byte may have the code of the right one with a bit more or less, by chance.
    let differing = run.original.iter().zip(run.output).filter(|(a, b)| a != b);
    let is_one_byte = run.original.len() == run.output.len() && differing.count() == 1;
    if is_one_byte || output_bits > 16 * run.bits.len() as u64 {
        return None;
    }
    let mut codebook = Codebook::default();
    run.table.iter().for_each(|(symbol, code)| codebook.set(symbol, code.to_vec()));
    let file_of =
        |text| RightFile::with_header_of(course, &run.bits, run.data_start(), text, &codebook);
    let (right, read) = (file_of(run.original), file_of(run.output));
    if let Some(spans) = right.align(&read.bits, 0).filter(|spans| right.is_proven_by_data(spans)) {
        return Some(seen(right.evidence(
            &spans,
            &read.bits,
            "The data, as the decoder has read it,",
        )));
    }

    let read = read.packed(run.data_start() + output_bits as usize);
    let start = run.data_start().div_ceil(8);
    let wiring =
        Wiring::find(run.bits.get(start..)?, read.get(start..read.len().checked_sub(1)?)?)?;
    // One repeated byte is the reading of any bits, so its length must prove it.
    if wiring.is_constant()
        && run.output.len() != run.original.len()
        && read.len().abs_diff(run.bits.len()) > 2
    {
        return None;
    }
    let mut diagnosis = seen([wiring.evidence("read")]);
    let bug = "The bits of each byte are read in the other order";
    diagnosis.findings.extend(wiring.is_reversal().then(|| Mistake::BitOrder.found_as(bug)));
    Some(diagnosis)
}

/// The decoder finds the right symbols, and always writes the same wrong bytes for each.
fn with_other_bytes(run: &Run) -> Option<Diagnosis> {
    let code_len = |byte: u8| run.table.code(byte.into()).map_or(0, <[bool]>::len);
    let digits = |byte: u8| byte.checked_ilog10().unwrap_or(0) as usize + 1;
    let rows = (1..=9)
        .find_map(|width| read_off(run, &|_| width))
        .or_else(|| {
            (-1..=2)
                .find_map(|more| read_off(run, &|byte| code_len(byte).saturating_add_signed(more)))
        })
        .or_else(|| (0..=2).find_map(|more| read_off(run, &|byte| digits(byte) + more)))?;
    let text = "The decoder writes the same bytes wherever a symbol occurs, but not that symbol";
    Some(seen([Evidence::new(EvidenceKind::OtherCodes, text).with_rows(rows)]))
}

/// What is written for each byte that comes out wrong, if that always has the length `len_of` it.
fn read_off(run: &Run, len_of: &dyn Fn(u8) -> usize) -> Option<Vec<EvidenceRow>> {
    let mut written: [Option<&[u8]>; 256] = [None; 256];
    let mut rest = run.output;
    let (mut repeated, mut is_wrong_twice) = (0, false);
    for &byte in run.original {
        let bytes = rest.split_off(..len_of(byte))?;
        match written[usize::from(byte)].replace(bytes) {
            Some(earlier) if earlier != bytes => return None,
            Some(_) => {
                repeated += bytes.len();
                is_wrong_twice |= bytes != [byte];
            }
            None => {}
        }
    }
    let row = |(byte, bytes): (u8, Option<&[u8]>)| {
        let bytes = bytes.filter(|&bytes| bytes != [byte])?;
        Some(EvidenceRow::new(label(byte.into()), quote(&[byte]), quote(bytes)))
    };
    (rest.is_empty() && repeated >= REPEATED_BYTES && is_wrong_twice)
        .then(|| (0..=u8::MAX).zip(written).filter_map(row).collect())
}
