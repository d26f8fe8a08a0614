//! Reading any course format: find the tree, then decode the body with it.

use super::body::Body;
use super::header::{HeaderReader, Meaning, TreeSource};
use super::window::Window;
use super::{Course, Ending, Leaves, ReadSeek, Ties};
use crate::code::histogram::Histogram;
use crate::code::table::CodeTable;
use crate::code::tree::Tree;
use crate::error::list;
use crate::error::{Error, Result};
use crate::formats::codec::Codec;
use crate::formats::format::Format;
use crate::formats::outcome::{Outcome, Warning};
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
    let mut window = Window::new(input);
    let source = read_header(course, &mut window, trace)?;
    let start = trace.codes.start;

    let (mut counts, mut ambiguity) = (None, None);
    let tree = match source {
        TreeSource::Stored(tree) => tree,
        TreeSource::Outside => {
            let codes = codec.codes.as_ref().ok_or(Error::CodesNeeded { format: course.name })?;
            let has_data = start < 8 * window.end();
            if codes.is_empty() && has_data {
                return Err(Error::EmptySideFile);
            }
            codes.tree_for(course)?
        }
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
                    let mut position = start;
                    body.decode_counted(counts, window, &mut position, &mut sink)?;
                    Ok(text.finalize())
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
        .decode(&mut window, &mut trace.codes.end, output)
        .map_err(|it| name_rules(it, rules))?;
    outcome.warnings.extend(ambiguity);
    Ok(outcome)
}

/// Reads the header, waiting only for as much of the file as settles what it says.
fn read_header(course: &Course, window: &mut Window, trace: &mut Trace) -> Result<TreeSource> {
    loop {
        window.read_on(0)?;
        let head = window.bytes();
        let mut header = HeaderReader::new(head);
        let source = (course.read_header)(&mut header);
        let is_past_magic = head.starts_with(course.magic) && head.len() >= 2 * course.magic.len();
        let is_settled = match (&source, course.ending) {
            // These files end only where the input does, and what the header means can hang on that.
            (_, Ending::ValidBits | Ending::LastBit) | (Err(Error::Truncated { .. }), _) => false,
            (Ok(_), _) => true,
            (Err(_), _) => is_past_magic,
        };
        if is_settled || window.reaches_end_of_file() || head.len() >= Format::HEAD_LEN {
            let start = header.bits.position() as u64;
            (trace.fields, trace.codes) = (header.fields, start..start);
            return source;
        }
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
        let table = tree.codes();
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
