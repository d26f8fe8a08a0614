//! Reading any course format: find the tree, then decode the body with it.

use super::body::{Body, Opened};
use super::header::{Header, HeaderReader, Meaning};
use super::output::Output;
use super::packing::{Packing, Unpacked};
use super::window::{WINDOW, Window};
use super::{Codes, ReadSeek, Ties, quirks};
use crate::code::table::CodeTable;
use crate::code::tree::Tree;
use crate::error::list;
use crate::error::{Error, Result};
use crate::formats::codec::Codec;
use crate::formats::description::{Description, Ending, Leaves};
use crate::formats::format::Format;
use crate::formats::outcome::{Outcome, Warning};
use crc32fast::Hasher;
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
    course: &Description,
    codec: &Codec,
    input: &mut dyn ReadSeek,
    output: &mut dyn Output,
    trace: &mut Trace,
) -> Result<Outcome> {
    let mut unpacked = Unpacked::new(input, Packing::of(codec), codec.kernel);
    let mut outcome =
        decode_unpacked(course, codec, &mut Window::new(&mut unpacked), output, trace)?;
    if codec.has_bits_as_text {
        outcome.sizes.compressed = unpacked.file_offset;
    }
    Ok(outcome)
}

fn decode_unpacked(
    course: &Description,
    codec: &Codec,
    window: &mut Window,
    output: &mut dyn Output,
    trace: &mut Trace,
) -> Result<Outcome> {
    let header = read_header(course, window, trace)?;
    if header.promised_len().is_some_and(|len| len > codec.max_size) {
        return Err(Error::TooLarge { limit: codec.max_size });
    }
    let opened = Opened { codec, course, header, start: trace.codes.start };
    let rules =
        codec.ties.as_ref().map_or(quirks::likeliest_ties(window.bytes()), std::slice::from_ref);
    let has_empty_side_file =
        course.side_extension.is_some() && codec.codes.as_ref().is_some_and(Codes::is_empty);
    let name_cause = |error: Error| match error {
        Error::NoSuchCode { .. } if has_empty_side_file => Error::EmptySideFile,
        Error::CountsMismatch { offset, .. } => {
            let tried = course
                .queue
                .map_or(list(rules), |rule| format!("of the course ({})", rule.description()));
            Error::CountsMismatch { offset, tried }
        }
        other => other,
    };

    let mut ambiguity = None;
    let tree = match (&opened.header.tree, opened.header.entries.clone(), course.queue) {
        (Some(tree), ..) => tree.clone(),
        (_, Some(entries), Some(rule)) => Tree::huffman(&course.leaves(entries), rule),
        (_, Some(entries), None) => {
            let mut candidates = distinct_trees(&course.leaves(entries), rules);
            (trace.tree, trace.ties) = (Some(candidates[0].tree.clone()), Some(rules[0]));
            if candidates.len() > 1 {
                ambiguity = keep_fitting(&mut candidates, &opened, window).map_err(name_cause)?;
            }
            let chosen = candidates.swap_remove(0);
            trace.ties = Some(chosen.rules[0]);
            chosen.tree
        }
        (None, None, _) => {
            let format = course.format.name();
            let codes = codec.codes.as_ref().ok_or(Error::CodesNeeded { format })?;
            codes.tree_for(course)?
        }
    };
    let mut body = Body::new(&opened, trace.tree.insert(tree), window, output);
    let outcome = body.decode();
    trace.codes.end = body.position;
    let mut outcome = outcome.map_err(name_cause)?;
    outcome.warnings.extend(ambiguity);
    Ok(outcome)
}

/// Reads the header, waiting only for as much of the file as settles what it says.
fn read_header(course: &Description, window: &mut Window, trace: &mut Trace) -> Result<Header> {
    loop {
        window.read_on(0)?;
        let head = window.bytes();
        let mut reader = HeaderReader::new(course, head);
        let header = reader.read_all();
        let is_long = head.len() >= Format::HEAD_LEN;
        let is_settled = match &header {
            Err(Error::Truncated { .. }) => head.len() == WINDOW,
            // These files end only where the input does, and what the header means can hang on that.
            _ if course.ending() == Ending::LastBit => is_long,
            Ok(_) => true,
            Err(Error::BadMagic { .. } | Error::OldLayout) => is_long,
            Err(_) => {
                is_long || !course.magic().is_empty() && head.len() >= 2 * course.magic().len()
            }
        };
        if is_settled || window.reaches_end_of_file() {
            let start = reader.bits.position() as u64;
            (trace.fields, trace.codes) = (reader.fields, start..start);
            return header;
        }
    }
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

/// Tries each candidate on the whole file, and keeps those that fit. The warning is for when their
/// texts differ.
fn keep_fitting(
    candidates: &mut Vec<Candidate>,
    opened: &Opened,
    window: &mut Window,
) -> Result<Option<Warning>> {
    let (mut texts, mut first_misfit) = (Vec::new(), None);
    for candidate in std::mem::take(candidates) {
        let mut text = Hasher::new();
        let outcome = Body::new(opened, &candidate.tree, window, &mut text).decode_codes();
        match outcome {
            Ok(_) => {
                texts.push(text.finalize());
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
