//! Reading any course format: find the tree, then decode the body with it.

use super::body::{Body, Window};
use super::header::{HeaderReader, Meaning, TreeSource};
use super::{Course, Ending, Leaves, ReadSeek, Ties};
use crate::code::histogram::Histogram;
use crate::code::table::CodeTable;
use crate::code::tree::Tree;
use crate::error::list;
use crate::{Codec, Error, Outcome, Result, Warning};
use crc32fast::Hasher;
use std::io::Write;
use std::ops::Range;

/// What the decoder learnt of a file, whether or not it got to the end.
#[derive(Default)]
pub struct Trace {
    pub fields: Vec<(Range<usize>, Meaning)>,
    pub tree: Option<Tree>,
    /// The rule that the tree was built with, where only counts are stored.
    pub ties: Option<Ties>,
    /// The bits that were read as codes, the end code included.
    pub codes: Range<u64>,
}

pub fn decode(
    course: &'static Course,
    codec: &Codec,
    input: &mut dyn ReadSeek,
    output: &mut dyn Write,
    trace: &mut Trace,
) -> Result<Outcome> {
    let mut window = Window::new(input)?;
    let mut header = HeaderReader::new(window.bytes());
    let source = (course.read_header)(&mut header);
    let start = header.bits.position() as u64;
    (trace.fields, trace.codes) = (header.fields, start..start);
    let mut sink = |bytes: &[u8]| output.write_all(bytes).map_err(Error::Write);

    let (mut counts, mut ambiguity) = (None, None);
    let tree = match source? {
        TreeSource::Stored(tree) => tree,
        TreeSource::Outside => outside_tree(course, codec)?,
        TreeSource::Counts(leaves, likeliest_first) => {
            let counts = counts.insert(histogram_of(&leaves));
            if counts.total() > codec.max_size {
                return Err(Error::TooLarge { limit: codec.max_size });
            }
            let rules = codec.ties.as_ref().map_or(likeliest_first, std::slice::from_ref);
            let mut candidates = distinct_trees(&leaves, rules);
            (trace.tree, trace.ties) = (Some(candidates[0].tree.clone()), Some(rules[0]));
            if candidates.len() > 1 {
                let fits = |tree: &Tree, window: &mut Window| {
                    let mut text = Hasher::new();
                    let body = Body { codec, ending: course.ending, tree, counts: Some(counts) };
                    let mut sink = |bytes: &[u8]| {
                        text.update(bytes);
                        Ok(())
                    };
                    body.decode(window, &mut { start }, &mut sink).map(|_| text.finalize())
                };
                ambiguity = keep_fitting(&mut candidates, &mut window, fits)
                    .map_err(|error| name_rules(error, rules))?;
            }
            let chosen = candidates.swap_remove(0);
            trace.ties = Some(chosen.rules[0]);
            chosen.tree
        }
    };
    let tree = trace.tree.insert(tree);
    let body = Body { codec, ending: course.ending, tree, counts: counts.as_ref() };
    let rules = codec.ties.as_ref().map_or(Ties::ALL, std::slice::from_ref);
    let mut outcome = body
        .decode(&mut window, &mut trace.codes.end, &mut sink)
        .map_err(|it| name_rules(it, rules))?;
    output.flush().map_err(Error::Write)?;
    outcome.warnings.extend(ambiguity);
    Ok(outcome)
}

fn outside_tree(course: &Course, codec: &Codec) -> Result<Tree> {
    let codes = codec.codes.as_ref().ok_or(Error::CodesNeeded { format: course.name })?;
    match (matches!(course.ending, Ending::EndSymbol(_)), codes.tree.has_end()) {
        (true, false) => {
            Err(Error::Unsupported("the side file has no code for the end symbol (-1)"))
        }
        (false, true) => {
            Err(Error::Unsupported("the side file has an end symbol, but this format has none"))
        }
        _ => Ok(codes.tree.clone()),
    }
}

fn histogram_of(leaves: &Leaves) -> Histogram {
    let mut histogram = Histogram::default();
    leaves.iter().for_each(|&(byte, count)| histogram.0[usize::from(byte)] = count);
    histogram
}

/// A tree, and the tie rules that all build it.
struct Candidate {
    tree: Tree,
    table: CodeTable,
    rules: Vec<Ties>,
}

fn distinct_trees(leaves: &Leaves, rules: &[Ties]) -> Vec<Candidate> {
    let mut candidates: Vec<Candidate> = Vec::new();
    for &ties in rules {
        let tree = Tree::huffman(leaves, ties.rule());
        let table = CodeTable::new(&tree);
        match candidates.iter_mut().find(|known| known.table == table) {
            Some(known) => known.rules.push(ties),
            None => candidates.push(Candidate { tree, table, rules: vec![ties] }),
        }
    }
    candidates
}

/// Tries each candidate on the whole file, and keeps those that fit. `fits` gives a checksum of the
/// text, and the warning is for when those differ.
fn keep_fitting(
    candidates: &mut Vec<Candidate>,
    window: &mut Window,
    fits: impl Fn(&Tree, &mut Window) -> Result<u32>,
) -> Result<Option<Warning>> {
    let (mut texts, mut first_misfit) = (Vec::new(), None);
    for candidate in std::mem::take(candidates) {
        match fits(&candidate.tree, window) {
            Ok(text) => {
                texts.push(text);
                candidates.push(candidate);
            }
            Err(error @ Error::CountsMismatch { .. }) => {
                first_misfit = first_misfit.or(Some(error))
            }
            // All rules give codes of the same total length, so any other fault is the file's.
            Err(error) => return Err(error),
        }
        window.rewind()?;
    }
    if let (None, Some(error)) = (candidates.first(), first_misfit) {
        return Err(error);
    }
    let differing = candidates.iter().zip(&texts).filter(|&(_, text)| *text != texts[0]);
    let others: Vec<Ties> = differing.flat_map(|(candidate, _)| candidate.rules.clone()).collect();
    Ok((!others.is_empty())
        .then(|| Warning::AmbiguousTies { used: candidates[0].rules[0], others }))
}

fn name_rules(error: Error, rules: &[Ties]) -> Error {
    match error {
        Error::CountsMismatch { offset, .. } => {
            Error::CountsMismatch { offset, tried: list(rules) }
        }
        other => other,
    }
}
