//! A wrong file with its original, and what plain decoding makes of the two.

use super::budget::Budget;
use super::mistake::Stage;
use crate::bits::BitReader;
use crate::code::census::Census;
use crate::code::tree::Tree;
use crate::formats::codec::Codec;
use crate::formats::course::output::Writing;
use crate::formats::course::unpacked::Unpacked;
use crate::formats::course::{Coding, Original, Trace, decode, write};
use crate::formats::description::Part;
use crate::report::readers::readers;
use std::io::{Cursor, Read};

const SMALL_TEXT: u64 = 1 << 20;

pub(crate) struct Case<'a> {
    pub codec: &'a Codec,
    pub original: &'a [u8],
    pub file: &'a [u8],
    /// The file's bits, with the first at the top of each byte.
    pub bits: Vec<u8>,
    /// What the file decodes to without a fault or a warning, under each tie rule that allows that.
    pub texts: Vec<Vec<u8>>,
    /// What the file should have been: with the tree that it holds, and as we would write it.
    pub expected: Vec<Vec<u8>>,
    pub budget: Budget,
}

impl<'a> Case<'a> {
    pub(crate) fn new(codec: &'a Codec, original: &'a [u8], file: &'a [u8]) -> Self {
        let mut case = Self {
            codec,
            original,
            file,
            bits: unpack(codec, file),
            texts: Vec::new(),
            expected: Vec::new(),
            budget: Budget::for_text(original.len()),
        };
        for reader in readers(&completed(codec, original)) {
            // Even converted line endings can only double a text, but a small file may hold any.
            let reader = reader.max_size(2 * original.len() as u64 + SMALL_TEXT);
            let (mut text, mut trace) = (Vec::new(), Trace::default());
            let mut input = Cursor::new(file);
            let outcome = match codec.description() {
                Some(course) => {
                    decode(course, &reader.options, &mut input, &mut Writing(&mut text), &mut trace)
                }
                None => reader.decode(input, &mut text),
            };
            if outcome.is_ok_and(|outcome| outcome.warnings.is_empty())
                && !case.texts.contains(&text)
            {
                case.texts.push(text);
            }
            case.expected.extend(trace.tree.and_then(|tree| case.written_with(tree)));
        }
        let mut with_own_codes = codec.clone();
        with_own_codes.options.codes = None;
        case.expected.extend(with_own_codes.encode_slice(original).map(|(bytes, _)| bytes));
        case.expected.dedup();
        case
    }

    /// The bits without the last byte, in a format in which that counts the padding.
    pub(crate) fn bits_before_trailer(&self) -> &[u8] {
        let trailer_len = self.codec.description().map_or(0, |course| course.trailer_len());
        &self.bits[..self.bits.len().saturating_sub(trailer_len as usize)]
    }

    /// Whether the format has a magic number, and the file starts with it.
    pub(crate) fn has_magic(&self) -> bool {
        let Some(course) = self.codec.description() else {
            return self.file.starts_with(self.codec.format.magic());
        };
        let starts_with = |magic: &Vec<u8>| {
            let start = BitReader::new(&self.bits).into_bits().take(8 * magic.len());
            start.eq(course.bytes(magic))
        };
        course.magics().iter().any(starts_with)
    }

    pub(crate) fn has_magic_twice(&self) -> bool {
        let magic = self.codec.description().map_or(&[][..], |course| course.magic());
        !magic.is_empty() && self.file.starts_with(&magic.repeat(2))
    }

    /// Whether `file` decodes to the original, with nothing left over.
    pub(crate) fn is_mended_by(&self, file: &[u8]) -> bool {
        decodes_to(self.codec, file, self.original)
    }

    /// `None` if the tree cannot code the original, or the result would be far too long to be the file.
    fn written_with(&self, tree: Tree) -> Option<Vec<u8>> {
        let coding = Coding::new(self.codec.description()?, Census::of(self.original), None)
            .with_tree(tree)
            .ok()?;
        let mut file = Vec::new();
        if coding.data_bits > 8 * (self.file.len() + self.original.len()) as u64 + 4096 {
            return None;
        }
        write(&coding, &self.codec.options, &mut Original::Slice(self.original), &mut file).ok()?;
        Some(file)
    }

    /// The first part that a file of this format has.
    pub(crate) fn first_stage(&self) -> Stage {
        match self.codec.description().map(|course| course.header.first()) {
            None | Some(Some(Part::Magic(_))) => Stage::Magic,
            Some(None | Some(Part::FrontPadding)) => Stage::Data,
            Some(Some(_)) => Stage::Header,
        }
    }
}

/// A file's bits, with the first at the top of each byte, as far as they can be read.
pub(crate) fn unpack(codec: &Codec, file: &[u8]) -> Vec<u8> {
    let Some(course) = codec.description() else { return file.to_vec() };
    let mut bits = Vec::new();
    if let Ok(mut unpacked) = Unpacked::open(&mut Cursor::new(file), course, &codec.options) {
        let _ = unpacked.read_to_end(&mut bits);
    }
    bits
}

/// `codec`, with the codes of `original` if it needs codes and has none.
pub(crate) fn completed(codec: &Codec, original: &[u8]) -> Codec {
    let mut codec = codec.clone();
    if codec.options.codes.is_none() {
        codec.options.codes = codec.codes_of(original).ok();
    }
    codec
}

pub(crate) fn decodes_to(codec: &Codec, file: &[u8], text: &[u8]) -> bool {
    readers(&completed(codec, text)).into_iter().any(|reader| {
        let decoded = reader.max_size(text.len() as u64).decode_slice(file);
        decoded.is_ok_and(|(decoded, outcome)| decoded == text && outcome.warnings.is_empty())
    })
}
