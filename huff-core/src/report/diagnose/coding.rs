//! Mistakes in the program that wrote the file.

use super::case::{Case, Expected, decodes_to};
use super::{Finding, Mistake};
use crate::bits::BitReader;
use crate::code::histogram::Histogram;
use crate::code::queue::Rule;
use crate::code::tree::{END, Tree};
use crate::error::Error;
use crate::formats::course::header::{HeaderReader, Meaning};
use crate::formats::course::{Codes, Ties};
use crate::formats::description::{Ending, Part};
use crate::formats::format::Format;

/// In both formats that store a tree, it follows a field of this many bits.
const TREE_START: usize = 32;

fn ending(case: &Case) -> Option<Ending> {
    case.codec.description().map(|course| course.ending())
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ")
}

pub fn magic_repeated(case: &Case) -> Option<Finding> {
    let magic = case.codec.format.magic();
    let rest = case.file.strip_prefix(magic).filter(|_| !magic.is_empty())?;
    rest.starts_with(magic).then(|| {
        let check =
            if case.is_mended_by(rest) { " Without the first, the file is right." } else { "" };
        let text = format!(
            "The magic number is repeated: the file starts with {} twice.{check} Write it once.",
            hex(magic)
        );
        (Mistake::MagicRepeated, text)
    })
}

pub fn magic_missing_or_wrong(case: &Case) -> Option<Finding> {
    let magic = Some(case.codec.format.magic()).filter(|magic| !magic.is_empty())?;
    if case.is_mended_by(&[magic, case.file].concat()) {
        let text = format!(
            "The magic number is missing: with {} in front, the file is right.",
            hex(magic)
        );
        return Some((Mistake::MagicMissing, text));
    }
    let (start, rest) = case.file.split_at_checked(magic.len())?;
    case.is_mended_by(&[magic, rest].concat()).then(|| {
        let text = format!(
            "The magic number is wrong: with {} for {}, the file is right.",
            hex(magic),
            hex(start)
        );
        (Mistake::MagicWrong, text)
    })
}

pub fn last_byte_not_flushed(case: &Case) -> Option<Finding> {
    case.expected.iter().find_map(|expected| {
        let (last, all_but_last) = expected.bytes.split_last()?;
        let lacks = if case.file == all_but_last {
            format!("its last byte, 0x{last:02X}")
        } else {
            // The count of valid bits may have been written, or lost too.
            let (partial, whole) = all_but_last.split_last().filter(|_| case.codec.description().is_some_and(|it| it.trailer.is_some()))?;
            let rest = case.file.strip_prefix(whole).filter(|rest| rest.is_empty() || *rest == [*last])?;
            let and = if rest.is_empty() { ", and the count of valid bits" } else { "" };
            format!("the last byte of its codes, 0x{partial:02X}{and}")
        };
        let or = match has_only_zeros_after_data(case, expected) {
            true => " Leaving out the end code would give the same file, so check that too.",
            false => "",
        };
        let text = format!(
            "The last byte was not flushed: the file is right but for {lacks}. Flush and close the bit writer after the last code.{or}"
        );
        Some((Mistake::LastByteNotFlushed, text))
    })
}

/// What follows the data in the file, if the format has an end code and all before it is right.
fn after_data<'a>(case: &Case<'a>, expected: &Expected) -> Option<BitReader<'a>> {
    let end = expected.data_end.filter(|_| matches!(ending(case), Some(Ending::EndSymbol)))?;
    let partial =
        |bytes: &[u8]| BitReader::between(bytes, end / 8 * 8, end).read_bits(end as u32 % 8);
    let agrees = case.file.starts_with(&expected.bytes[..end / 8])
        && partial(case.file) == partial(&expected.bytes);
    agrees.then(|| BitReader::between(case.file, end, usize::MAX))
}

fn has_only_zeros_after_data(case: &Case, expected: &Expected) -> bool {
    after_data(case, expected).is_some_and(|rest| rest.remaining() < 8 && rest.peek() == 0)
}

pub fn end_code_missing(case: &Case) -> Option<Finding> {
    let rest = case.expected.iter().find_map(|expected| after_data(case, expected))?;
    // A file that goes on to a proper end holds more than the original, which is another matter.
    (rest.remaining() < 8 || case.texts.is_empty() && rest.remaining() < 64).then(|| {
        let text = format!(
            "The end code is missing: every byte's code is right, up to bit {}, but the end symbol's code does not follow. Give that symbol a leaf, and write its code last.",
            rest.position()
        );
        (Mistake::EndCodeMissing, text)
    })
}

pub fn end_leaf_missing(case: &Case) -> Option<Finding> {
    let ours = &case.expected.last().filter(|_| case.codec.format == Format::Duke)?.bytes;
    let mut header = HeaderReader::new(case.codec.description()?, ours);
    header.read_all().ok()?;
    let (leaf, _) =
        header.fields.iter().find(|(_, meaning)| matches!(meaning, Meaning::Leaf(Some(END))))?;
    let bits = |bytes, start, end| BitReader::between(bytes, start, end).into_bits();
    let without_leaf = bits(ours, 0, leaf.start).chain(bits(ours, leaf.end, usize::MAX));
    let agrees =
        without_leaf.zip(bits(case.file, 0, usize::MAX)).all(|(ours, theirs)| ours == theirs);
    (agrees && matches!(ours.len().checked_sub(case.file.len()), Some(1 | 2))).then(|| {
        let text = format!(
            "The end code is missing from the tree: the file is right but for the end symbol's leaf, which belongs at bit {}. Write a 1 and the 9 bits of 256 there.",
            leaf.start
        );
        (Mistake::EndCodeMissing, text)
    })
}

pub fn lone_leaf(case: &Case) -> Option<Finding> {
    let header = HeaderReader::new(case.codec.description()?, case.file).read_all();
    let has_one_byte = Histogram::of(case.original).occurring().count() == 1;
    (has_one_byte && matches!(header, Err(Error::LoneLeaf { .. }))).then(|| {
        let text = "The tree is a single leaf, because the original has one distinct byte. Its code has no bits, so the length is lost. Give the tree a second leaf.";
        (Mistake::LoneLeaf, text.to_owned())
    })
}

pub fn other_tie_rule(case: &Case) -> Option<Finding> {
    let course = case.codec.description()?;
    let fits = |codec| decodes_to(&codec, case.file, case.original);
    let rule = if case.codec.takes_ties() {
        let ties = Ties::ALL.iter().find(|&&ties| fits(case.codec.clone().ties(ties)))?;
        format!("--ties {ties}")
    } else {
        course.side_extension.as_ref()?;
        let leaves = course.leaves(course.entries(&Histogram::of(case.original)));
        let mut ascending = leaves.clone();
        ascending.sort();
        let fits = |leaves, rule| {
            fits(case.codec.clone().codes(Codes::new(course, Tree::huffman(leaves, rule))))
        };
        let rule = Rule::ALL
            .iter()
            .copied()
            .find(|&rule| fits(&leaves, rule) || fits(&ascending, rule))?;
        rule.description().to_owned()
    };
    let text = format!(
        "The writer used another tie rule for equal weights: the file is right under {rule}."
    );
    Some((Mistake::OtherTieRule, text))
}

pub fn left_and_right_swapped(case: &Case) -> Option<Finding> {
    let is_mirrored = |(tree, start): &(Tree, usize)| {
        tree.has_branches()
            && case.rewritten(&tree.mirrored(), *start).is_some_and(|it| it.bytes == case.file)
    };
    case.trees.iter().any(is_mirrored).then(|| {
        let text = "Left and right are swapped: the file is right with every bit of every code flipped. The first node taken from the queue is the left child, and left is 0.";
        (Mistake::LeftAndRightSwapped, text.to_owned())
    })
}

pub fn bit_order(case: &Case) -> Option<Finding> {
    // Fields of whole bytes are often written around the bit writer, and so escape.
    let header_len = case.trees.first().map_or(0, |(_, start)| start / 8);
    let ends = [case.file.len(), case.file.len().saturating_sub(1)];
    let is_reversed = |(start, end)| {
        let mut file = case.file.to_vec();
        file.get_mut(start..end)
            .into_iter()
            .flatten()
            .for_each(|byte: &mut u8| *byte = byte.reverse_bits());
        case.is_mended_by(&file)
    };
    let starts = [0, case.codec.format.magic().len(), TREE_START / 8, header_len];
    starts.into_iter().flat_map(|start| ends.map(|end| (start, end))).any(is_reversed).then(|| {
        let text = "The bits are packed in the other order: the file is right with the bits of each byte reversed. Fill each byte from its most significant bit.";
        (Mistake::BitOrder, text.to_owned())
    })
}

/// The length in bits of the file's tree, if with leaves of this width it spells the original.
fn fitting_tree_len(case: &Case, leaf_bits: u32) -> Option<usize> {
    let mut course = Format::Duke.description()?.clone();
    (course.header, course.leaf_bits) = (vec![Part::Tree], leaf_bits);
    let mut header = HeaderReader::new(&course, case.file);
    header.bits.skip(TREE_START)?;
    let tree = header.read_all().ok()?.tree?;
    let start = header.bits.position();
    case.spells_original(&tree, start).then_some(start - TREE_START)
}

pub fn wrong_k(case: &Case) -> Option<Finding> {
    let k =
        BitReader::new(case.file).read_bits(32).filter(|_| case.codec.format == Format::Cs245)?;
    let len = fitting_tree_len(case, 8).filter(|&len| len != k as usize)?;
    let text = format!(
        "K is wrong: the file says {k}, but its tree takes {len} bits, and the codes after that tree are right. K is 10 times the number of leaves, less 1, as a big-endian 32-bit number."
    );
    Some((Mistake::WrongK, text))
}

pub fn leaf_width(case: &Case) -> Option<Finding> {
    let (right, wrong) = match case.codec.format {
        Format::Cs245 => (8, 9),
        Format::Duke => (9, 8),
        _ => return None,
    };
    fitting_tree_len(case, wrong).filter(|_| !case.original.is_empty())?;
    let text = format!(
        "The tree's leaves have {wrong} bits instead of {right}: read that way, the file gives the original. Write each leaf as a 1 and {right} bits."
    );
    Some((Mistake::LeafWidth, text))
}
