//! A wrong file, its original, and the experiments that the checks are made of.

use crate::bits::{BitReader, BitWriter};
use crate::code::histogram::Histogram;
use crate::code::tree::Tree;
use crate::formats::codec::Codec;
use crate::formats::course::Codes;
use crate::formats::course::{Coding, Trace};
use crate::report::readers::readers;
use std::io::Cursor;

pub struct Case<'a> {
    pub codec: &'a Codec,
    pub original: &'a [u8],
    pub file: &'a [u8],
    /// What the file decodes to without a fault, under each tie rule that allows that.
    pub texts: Vec<Vec<u8>>,
    /// The trees that the file's header allows, each with the bit at which its codes start.
    pub trees: Vec<(Tree, usize)>,
    /// What the file should have been: with each of those trees, and as we would write it.
    pub expected: Vec<Expected>,
}

pub struct Expected {
    pub bytes: Vec<u8>,
    /// The bit after the last byte's code, where that is known.
    pub data_end: Option<usize>,
}

impl<'a> Case<'a> {
    pub fn new(codec: &'a Codec, original: &'a [u8], file: &'a [u8]) -> Self {
        let (texts, trees, expected) = (Vec::new(), Vec::new(), Vec::new());
        let mut case = Self { codec, original, file, texts, trees, expected };
        for reader in readers(&completed(codec, original)) {
            // Even converted line endings can only double a text.
            let reader = reader.max_size(2 * original.len() as u64 + 2);
            let (mut text, mut trace) = (Vec::new(), Trace::default());
            let is_sound = reader.decode_traced(Cursor::new(file), &mut text, &mut trace).is_ok();
            if is_sound && !case.texts.contains(&text) {
                case.texts.push(text);
            }
            case.trees.extend(trace.tree.map(|tree| (tree, trace.codes.start as usize)));
        }
        let rewritten = case.trees.iter().filter_map(|(tree, start)| case.rewritten(tree, *start));
        let with_own_codes = with_codes(codec, None);
        let ours = with_own_codes
            .encode_slice(original)
            .map(|(bytes, _)| Expected { bytes, data_end: None });
        case.expected = rewritten.chain(ours).collect();
        case
    }

    /// Whether `file` decodes to the original, with nothing left over.
    pub fn is_mended_by(&self, file: &[u8]) -> bool {
        decodes_to(self.codec, file, self.original)
    }

    /// The file's own bits up to `start`, then the original as `tree` codes it, then the ending.
    /// `None` if the tree cannot code the original, or the result would be far too long to be the file.
    pub fn rewritten(&self, tree: &Tree, start: usize) -> Option<Expected> {
        let mut coding = Coding::new(self.codec.description()?, Histogram::of(self.original), None);
        coding.table = tree.codes();
        coding.data_bits = coding.table.cost(&coding.histogram)?;
        if coding.data_bits > 16 * (self.file.len() + self.original.len()) as u64 + 4096 {
            return None;
        }
        let header = BitReader::between(self.file, 0, start).into_bits();
        let codes = self.original.iter().filter_map(|&byte| coding.table.code(byte.into()));
        let bits = start as u64 + coding.data_bits + coding.end_code().len() as u64;
        let measures = crate::formats::course::Measures {
            padding_bits: coding.course.padding_after(bits),
            ..Default::default()
        };
        let mut padding = vec![false; measures.padding_bits as usize];
        padding.extend(
            coding
                .course
                .trailer
                .into_iter()
                .flat_map(|it| coding.course.number(measures.value_of(it), 8)),
        );
        let after_header = codes.chain([coding.end_code(), &padding]).flatten().copied();
        let mut out = BitWriter::default();
        header.chain(after_header).for_each(|bit| out.write_bit(bit));
        Some(Expected {
            bytes: out.padded().to_vec(),
            data_end: Some(start + coding.data_bits as usize),
        })
    }

    /// Whether the bits from `start` spell the original in `tree`, with only an ending after it.
    pub fn spells_original(&self, tree: &Tree, start: usize) -> bool {
        let mut bits = BitReader::between(self.file, start, usize::MAX);
        let longest_code = tree.preorder().map(|visit| visit.depth).max().unwrap_or(0);
        tree.has_branches()
            && self
                .original
                .iter()
                .all(|&byte| tree.follow(tree.root, &mut bits) == Ok(byte.into()))
            && bits.remaining() <= longest_code + 16
    }
}

/// `codec`, with the codes of `original` if it needs codes and has none.
fn completed(codec: &Codec, original: &[u8]) -> Codec {
    let codes = codec.codes.clone().or_else(|| codec.codes_of(original).ok());
    with_codes(codec, codes)
}

fn with_codes(codec: &Codec, codes: Option<Codes>) -> Codec {
    let mut codec = codec.clone();
    codec.codes = codes;
    codec
}

pub fn decodes_to(codec: &Codec, file: &[u8], text: &[u8]) -> bool {
    readers(&completed(codec, text)).into_iter().any(|reader| {
        let decoded = reader.max_size(text.len() as u64).decode_slice(file);
        decoded.is_ok_and(|(decoded, outcome)| decoded == text && outcome.warnings.is_empty())
    })
}
