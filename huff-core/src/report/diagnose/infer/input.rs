//! Is the file right for another text? `other_input`.

use super::Inference;
use super::align::{common_prefix, common_suffix};
use super::data::Data;
use super::relation::{Relation, quote};
use crate::bits::BitReader;
use crate::code::census::Census;
use crate::code::table::label;
use crate::code::tree::{END, Symbol, Tree};
use crate::report::diagnose::case::Case;
use crate::report::diagnose::evidence::{Evidence, EvidenceKind};
use crate::report::diagnose::matcher::Matcher;
use crate::report::diagnose::mistake::{Mistake, Stage};
use crate::text::counted;

/// Where the file has no proper end, a text must leave the original this long before its own end.
/// Otherwise it is rather the ending that is wrong.
const TELLING_TAIL: usize = 8;
/// How many bits of the header and the data must bear a relation out.
const PROOF_BITS: usize = 32;

/// What the data spells.
struct Spelt {
    bytes: Vec<u8>,
    /// How many of them there may be, since padding can look like codes. None if no padding follows.
    lens: Vec<usize>,
    /// Whether the file ends as the format demands.
    is_whole: bool,
}

/// Whether `tree` has more leaves for bytes that are not in `text` than any course adds to it.
pub(super) fn has_strange_leaves(tree: &Tree, text: &[u8]) -> bool {
    const ADDED_LEAVES: usize = 2;
    let counts = Census::of(text).histogram.0;
    let is_strange = |symbol: Symbol| counts.get(usize::from(symbol)) == Some(&0);
    tree.leaves().filter(|&symbol| is_strange(symbol)).count() > ADDED_LEAVES
}

impl<'a> Data<'a> {
    /// The data spells, in the codes of `tree`, a text that comes from the original.
    pub(super) fn of_related_text(&self, tree: &Tree) -> Option<Inference<'a>> {
        let original = &self.input.text;
        let Spelt { bytes, lens, is_whole } = self.spell(tree)?;
        let relation = if is_whole {
            if lens.iter().any(|&len| bytes[..len] == *original) {
                return None;
            }
            let relations =
                lens.iter().filter_map(|&len| Relation::find(original, &bytes[..len], false));
            relations.min_by_key(|relation| relation.rows().len())?
        } else {
            lens.into_iter().chain([bytes.len()]).find_map(|len| {
                let same = common_prefix(original, &bytes[..len]);
                let is_telling = same + TELLING_TAIL <= len
                    || same == len && len + TELLING_TAIL <= original.len();
                Relation::find(original, &bytes[..len], true).filter(|_| is_telling)
            })?
        };
        let shared_bits =
            relation.shared_len() as u64 * self.input.ours.data_bits / original.len().max(1) as u64;
        if self.header_proof as u64 + shared_bits < PROOF_BITS as u64 {
            return None;
        }
        let mut inference =
            from_relation(&relation, "The data holds the right codes for another text");
        inference.is_whole = is_whole;
        let table = tree.codes();
        // Then the bytes were read, and were lost on their way into the tree.
        if has_strange_leaves(tree, original) && table.cost(&self.input.ours.histogram).is_none() {
            inference.findings.retain(|finding| finding.mistake != Mistake::PartOfInput);
        }
        let first_missing = original.get(common_prefix(original, relation.text));
        if let Some(&byte) = first_missing.filter(|&&byte| table.code(byte.into()).is_none()) {
            inference.evidence[0].text +=
                &format!(". The program's tree has no leaf for {}", label(byte.into()));
        }
        Some(inference)
    }

    /// The data spells a text in which some of the original's bytes are always other ones.
    pub(super) fn of_replaced_bytes(&self, tree: &Tree) -> Option<Inference<'a>> {
        let original = &self.input.text;
        let spelt = self
            .spell(tree)
            .filter(|spelt| spelt.is_whole && spelt.lens.contains(&original.len()))?;
        let relation = Relation::find_replaced(original, &spelt.bytes[..original.len()])?;
        let text = "Some bytes are always written with the code of another";
        let mut inference = Inference::at(Stage::Data);
        inference
            .evidence
            .push(Evidence::new(EvidenceKind::OtherCodes, text).with_rows(relation.rows()));
        inference.is_whole = true;
        Some(inference)
    }

    /// `None` if the data has a code that `tree` lacks, or is far longer than the original's.
    fn spell(&self, tree: &Tree) -> Option<Spelt> {
        let file = self.input.case.bits_before_trailer();
        let has_end = self.input.course.end_weight.is_some();
        let is_padding = |position: usize| {
            let rest = Matcher::at(file, position);
            rest.is_at_padding()
                || self.input.course.has_open_byte
                    && position + 8 == rest.len()
                    && rest.peek(8) == 0
        };
        if !tree.has_branches() || self.start > 8 * file.len() {
            return None;
        }
        let mut reader = BitReader::between(file, self.start, 8 * file.len());
        let mut spelt = Spelt { bytes: Vec::new(), lens: Vec::new(), is_whole: false };
        while spelt.bytes.len() <= 3 * self.input.text.len() + 64 {
            if is_padding(reader.position()) {
                spelt.lens.push(spelt.bytes.len());
            }
            match tree.read_symbol(&mut reader) {
                Ok(END) if is_padding(reader.position()) => {
                    return Some(Spelt { lens: vec![spelt.bytes.len()], is_whole: true, ..spelt });
                }
                Ok(END) => return None,
                Ok(byte) => spelt.bytes.push(byte as u8),
                Err(_) if reader.remaining() >= 64 => return None,
                Err(_) => {
                    return Some(Spelt { is_whole: !has_end && !spelt.lens.is_empty(), ..spelt });
                }
            }
        }
        None
    }
}

/// The file decodes without a fault, but to another text.
pub(crate) fn sound_file<'a>(case: &Case) -> Option<Inference<'a>> {
    sound_and_related(case).or_else(|| sound_and_unrelated(case))
}

/// The file is sound, and its text comes from the original.
fn sound_and_related<'a>(case: &Case) -> Option<Inference<'a>> {
    if 8 * case.file.len() < PROOF_BITS {
        return None;
    }
    case.texts.iter().find_map(|text| {
        let relation = Relation::find(case.original, text, false)
            .or_else(|| Relation::find_replaced(case.original, text))?;
        // With the tree of a side file, or of the original, almost any bits spell some text.
        if case.codec.side_extension().is_some() && relation.shared_len() < PROOF_BITS / 2 {
            return None;
        }
        Some(from_relation(&relation, "The file is sound, but holds another text"))
    })
}

/// The file is just what a right program writes for a text that has nothing to do with the original.
fn sound_and_unrelated<'a>(case: &Case) -> Option<Inference<'a>> {
    // Without a header, the file does not show that it is meant as one of this format.
    if case.codec.side_extension().is_some() {
        return None;
    }
    let is_as_short_as_ours = |text: &&Vec<u8>| {
        case.codec.encode_slice(text).is_ok_and(|(ours, _)| ours.len() == case.file.len())
    };
    let text = case.texts.iter().find(is_as_short_as_ours)?;
    // Damage in one place also changes the text, but only there.
    let shared = common_prefix(case.original, text) + common_suffix(case.original, text);
    if 2 * shared > text.len() || case.file.len() < PROOF_BITS / 8 {
        return None;
    }
    let words = match text.len() {
        0 => "The file is sound, but holds an empty text".to_owned(),
        len => format!(
            "The file is sound, but holds another text, of {}: {}",
            counted(len, "byte"),
            quote(text)
        ),
    };
    let mut inference = Inference::at(Stage::Data);
    inference.evidence.push(Evidence::new(EvidenceKind::OtherInput, words));
    inference
        .findings
        .extend(text.is_empty().then(|| Mistake::DataMissing.found_as("The file holds no data")));
    inference.is_whole = true;
    Some(inference)
}

fn from_relation<'a>(relation: &Relation, lead: &str) -> Inference<'a> {
    let mut inference = Inference::at(Stage::Data);
    let text = format!("{lead}: {}", relation.in_words());
    inference
        .evidence
        .push(Evidence::new(EvidenceKind::OtherInput, text).with_rows(relation.rows()));
    let part = || relation.only_leaves_out().then(|| Mistake::PartOfInput.found());
    inference.findings.extend(relation.cause().or_else(part));
    inference.is_whole = true;
    inference
}
