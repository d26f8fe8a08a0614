//! Reading any course format: find the tree, then decode the body with it.

use super::body::{Body, Opened};
use super::header::{self, Field, Header, Parsed};
use super::output::Output;
use super::unpacked::Unpacked;
use super::window::{WINDOW, Window};
use super::{Codes, Options, ReadSeek};
use crate::code::table::CodeTable;
use crate::code::tree::Tree;
use crate::error::{Error, Result, list};
use crate::formats::description::{Description, Ending, Leaves, Ties};
use crate::formats::outcome::{Outcome, Warning};
use crc32fast::Hasher;
use std::ops::Range;

/// More than the header of any built-in format takes. A verdict on a pipe waits for no more.
pub(crate) const HEAD_LEN: usize = 8192;

/// What the decoder learnt of a file, whether or not it got to the end.
#[derive(Default)]
pub(crate) struct Trace {
    pub fields: Vec<Field>,
    pub tree: Option<Tree>,
    /// The rule that the tree was built with, where the format leaves that open.
    pub ties: Option<Ties>,
    /// The bits that were read as codes, the end code included.
    pub codes: Range<u64>,
}

pub(crate) fn decode(
    course: &Description,
    options: &Options,
    input: &mut dyn ReadSeek,
    output: &mut dyn Output,
    trace: &mut Trace,
) -> Result<Outcome> {
    let mut window = Window::new(Unpacked::open(input, course, options)?);
    let mut header = read_header(course, &mut window, trace)?;
    if let Some(codes) = &options.codes {
        codes.complete(course, &mut header)?;
    }
    if header.promised_len().is_some_and(|len| len > options.max_size) {
        return Err(Error::TooLarge { limit: options.max_size });
    }
    let opened = Opened { course, options, header, start: trace.codes.start };
    let rules = rules_to_try(options, window.bytes());
    let mut outcome = decode_body(&opened, rules, &mut window, output, trace)
        .map_err(|error| name_cause(error, &opened, rules))?;
    if options.has_bits_as_text || course.has_text_codes {
        outcome.sizes.compressed = window.input().file_offset;
    }
    Ok(outcome)
}

/// Reads the header, waiting only for as much of the file as settles what it says.
fn read_header(course: &Description, window: &mut Window, trace: &mut Trace) -> Result<Header> {
    loop {
        window.read_on(0)?;
        let parsed = header::read(course, window.bytes());
        if window.reaches_end_of_file() || is_settled(course, &parsed, window.bytes().len()) {
            trace.fields = parsed.fields;
            trace.codes = parsed.len as u64..parsed.len as u64;
            return parsed.header;
        }
    }
}

/// Whether more than the first `len` bytes of a file could not change what was `parsed`.
fn is_settled(course: &Description, parsed: &Parsed, len: usize) -> bool {
    let magic_len = course.magic().len();
    match &parsed.header {
        _ if parsed.is_cut_off => len == WINDOW,
        // More digits may follow, or the text that a short header lacks.
        _ if course.has_text_header() && parsed.len + 8 > 8 * len => len == WINDOW,
        _ if len >= HEAD_LEN => true,
        // These files end only where the input does, and what the header means can depend on that.
        _ if course.ending() == Ending::LastBit => false,
        Ok(_) => true,
        // More bytes may show what other kind of file it is, or a repeated magic number.
        Err(Error::BadMagic { .. } | Error::OldLayout) => false,
        Err(_) => magic_len > 0 && len >= 2 * magic_len,
    }
}

/// The tie rules to try where a format leaves them open, likeliest first.
fn rules_to_try<'a>(options: &'a Options, file: &[u8]) -> &'a [Ties] {
    const BOSTON_COLLEGE_2012: &[u8] = b"\x00\xbc";
    match &options.ties {
        Some(ties) => std::slice::from_ref(ties),
        None if file.starts_with(BOSTON_COLLEGE_2012) => {
            &[Ties::Zero, Ties::Fifo, Ties::Plus, Ties::Minus]
        }
        None => Ties::ALL,
    }
}

fn decode_body(
    opened: &Opened,
    rules: &[Ties],
    window: &mut Window,
    output: &mut dyn Output,
    trace: &mut Trace,
) -> Result<Outcome> {
    let Opened { course, options, header, .. } = opened;
    let mut ambiguity = None;
    let tree = if let Some(tree) = &header.tree {
        tree.clone()
    } else if let Some(entries) = &header.entries {
        let leaves = course.leaves(entries.clone());
        match course.queue {
            Some(rule) => course.build(&leaves, rule),
            None => {
                let mut candidates = distinct_trees(course, &leaves, rules);
                trace.tree = Some(candidates[0].tree.clone());
                trace.ties = Some(rules[0]);
                if candidates.len() > 1 {
                    ambiguity = keep_fitting(&mut candidates, opened, window)?;
                }
                trace.ties = Some(candidates[0].rules[0]);
                candidates.swap_remove(0).tree
            }
        }
    } else {
        let format = course.origin.name;
        options.codes.as_ref().ok_or(Error::CodesNeeded { format })?.tree_for(course)?
    };
    let mut body = Body::new(opened, trace.tree.insert(tree), window, output);
    let outcome = body.decode();
    trace.codes.end = body.position;
    let mut outcome = outcome?;
    outcome.warnings.extend(ambiguity);
    Ok(outcome)
}

/// Adds to an error of the body what only its caller knows.
fn name_cause(error: Error, opened: &Opened, rules: &[Ties]) -> Error {
    let Opened { course, options, .. } = opened;
    let has_empty_side_file =
        course.side_extension.is_some() && options.codes.as_ref().is_some_and(Codes::is_empty);
    match error {
        Error::NoSuchCode { .. } if has_empty_side_file => Error::EmptySideFile,
        Error::CountsMismatch { offset, .. } => {
            let tried = match course.queue {
                Some(rule) => format!("of the course ({})", rule.description()),
                None => list(rules),
            };
            Error::CountsMismatch { offset, tried }
        }
        other => other,
    }
}

/// A tree, and the tie rules that all build it.
struct Candidate {
    tree: Tree,
    table: CodeTable,
    rules: Vec<Ties>,
}

fn distinct_trees(course: &Description, leaves: &Leaves, rules: &[Ties]) -> Vec<Candidate> {
    let mut candidates: Vec<Candidate> = Vec::new();
    for &ties in rules {
        let tree = course.build(leaves, ties.rule());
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
            // With extra bytes, another rule may give codes of another total length.
            Err(error @ (Error::Truncated { .. } | Error::TrailingGarbage { .. }))
                if !opened.course.extra_bytes.is_empty() =>
            {
                first_misfit = first_misfit.or(Some(error))
            }
            // Otherwise all rules give the same length, so any other fault is the file's.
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
