//! A header that can be read, but whose counts or leaves are not the original's.

use super::data::Data;
use super::input::has_strange_leaves;
use super::{Inference, numbers, tree};
use crate::bits::BitReader;
use crate::code::tree::Tree;
use crate::error::Error;
use crate::formats::course::header::{self, Field, Header};
use crate::formats::description::{Description, Part};
use crate::report::diagnose::candidates::Input;
use crate::report::diagnose::codebook::Codebook;
use crate::report::diagnose::mistake::{Mistake, Stage};

/// Either the whole file is that of another text, or only the header's numbers are wrong.
pub(super) fn after_other_header<'a>(input: &'a Input) -> Option<Inference<'a>> {
    let parsed = header::read(
        &Description { has_signed_numbers: false, ..input.course.clone() },
        &input.case.bits,
    );
    if let Err(Error::BadLeaf { .. }) = parsed.header {
        return with_impossible_leaves(input, &parsed.fields);
    }
    let header = parsed.header.ok().filter(|header| !header.is_blank)?;
    let data = Data { input, start: parsed.len, header_proof: 0 };
    let trees = trees_of(input, &header);
    let of_related_text = || {
        let mut seen = trees.iter().find_map(|tree| data.of_related_text(tree))?;
        seen.first_wrong = if parsed.len > 0 { Stage::Header } else { Stage::Data };
        Some(seen)
    };
    match (&header.entries, &header.tree) {
        (Some(_), _) => of_related_text().or_else(|| with_other_counts(&data, &header, &trees)),
        (None, Some(tree)) => with_other_leaves(&data, &header, tree).or_else(of_related_text),
        (None, None) => of_related_text(),
    }
}

/// A leaf holds a number that is no symbol, so only the `fields` before it could be read.
fn with_impossible_leaves<'a>(input: &'a Input, fields: &[Field]) -> Option<Inference<'a>> {
    input.course.header.last().filter(|&part| *part == Part::Tree)?;
    let before_tree = fields.iter().take_while(|field| !field.meaning.is_node());
    let start = before_tree.last().map_or(0, |field| field.bits.end);
    let mut reader = BitReader::between(&input.case.bits, start, usize::MAX);
    let stored = tree::read_any(input.course, &mut reader)?;
    let data = Data { input, start: reader.position(), header_proof: 0 };
    with_other_leaves(&data, &Header::default(), &stored)
}

/// The trees that a decoder may take from `header`.
fn trees_of(input: &Input, header: &Header) -> Vec<Tree> {
    let options = &input.case.codec.options;
    match (&header.tree, &header.entries) {
        (Some(tree), _) => vec![tree.clone()],
        (None, Some(entries)) => input.trees_for(entries),
        (None, None) => Vec::from_iter(options.codes.as_ref().map(|codes| codes.tree.clone())),
    }
}

fn with_other_counts<'a>(
    data: &Data<'a>,
    header: &Header,
    trees: &[Tree],
) -> Option<Inference<'a>> {
    let (input, stored) = (data.input, header.entries.as_ref()?);
    let rows = numbers::count_rows(input, stored);
    if rows.is_empty() {
        return None;
    }
    let right = Vec::from_iter(&input.likely);
    let codes_all = |tree: &&Tree| tree.codes().cost(&input.ours.histogram).is_some();
    let follows =
        |tree: &Tree| data.follow(&Codebook::of(tree)).is_some_and(|finish| data.proves(finish));
    let mut seen = Inference::at(Stage::Header);
    let how = if let Some(in_right_codes) = data.in_right_codes(&right) {
        seen = Inference { first_wrong: Stage::Header, ..in_right_codes };
        Some("The codes are those of the right counts")
    } else if trees.iter().filter(codes_all).any(follows) {
        Some("The codes are those of the tree that these wrong counts give")
    } else if input.variants().iter().any(|candidate| follows(&candidate.tree)) {
        Some("The codes are those of a tree for the right counts")
    } else {
        None
    };
    if how.is_none() && (!numbers::is_table_of_text(input, stored) || !input.case.texts.is_empty())
    {
        return None;
    }
    let mut evidence =
        numbers::evidence([numbers::number_rows(input, header, &input.ours.tree), rows].concat());
    evidence.text.extend(how.map(|how| format!(". {how}")));
    seen.evidence.insert(0, evidence);
    seen.findings.extend(how.map(|_| Mistake::WrongCounts.found()));
    Some(seen)
}

fn with_other_leaves<'a>(data: &Data<'a>, header: &Header, stored: &Tree) -> Option<Inference<'a>> {
    /// So many marks of nodes do not agree by chance.
    const TELLING_NODES: usize = 21;
    let input = data.input;
    let by_data = numbers::with_shape_of(input, stored)
        .find_map(|candidate| data.in_right_codes(&[candidate]));
    let mut seen = by_data.or_else(|| {
        // A sound file of another text may have a tree of the same shape.
        let is_telling = stored.nodes.len() >= TELLING_NODES || input.case.has_magic();
        let is_its_text = |text: &Vec<u8>| !text.is_empty() && !has_strange_leaves(stored, text);
        let is_sound = input.case.texts.iter().any(is_its_text);
        let candidate =
            numbers::with_shape_of(input, stored).next().filter(|_| is_telling && !is_sound)?;
        Some(Inference { candidate: Some(candidate), ..Inference::at(Stage::Header) })
    })?;
    let right = &seen.candidate?.tree;
    let rows = numbers::leaf_rows(stored, right);
    // With the same symbols in other places, it is rather another tree.
    if rows.is_empty()
        || stored.codes().cost(&input.ours.histogram).is_some() && seen.right.is_empty()
    {
        return None;
    }
    seen.evidence
        .insert(0, numbers::evidence([numbers::number_rows(input, header, right), rows].concat()));
    seen.first_wrong = Stage::Header;
    Some(seen)
}
