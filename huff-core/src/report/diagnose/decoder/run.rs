//! One run of a student's decoder, and whether a right decoder with some tree would give its output.

use crate::bits::BitReader;
use crate::code::table::CodeTable;
use crate::code::tree::{END, Tree};
use crate::formats::codec::Codec;
use crate::formats::course::Trace;
use crate::report::diagnose::budget::Budget;
use crate::report::diagnose::case::unpack;
use crate::report::diagnose::codebook::Progress;
use crate::report::diagnose::matcher::Stop;

/// An output of this many bytes proves a tree even if it stops for no known reason.
const LONG_OUTPUT: usize = 24;

pub(super) struct Run<'a> {
    pub codec: &'a Codec,
    /// What our decoder learnt of the file.
    pub trace: &'a Trace,
    pub original: &'a [u8],
    pub file: &'a [u8],
    pub output: &'a [u8],
    /// The file's bits, with the first at the top of each byte.
    pub bits: Vec<u8>,
    /// The right tree, which is empty for the native format, and its codes.
    pub tree: Tree,
    pub table: CodeTable,
    budget: Budget,
}

/// How much of the output a tree gives.
#[derive(Clone, Copy)]
pub(super) struct Decoded {
    pub byte_count: usize,
    pub bit_count: usize,
}

impl<'a> Run<'a> {
    pub(super) fn new(
        codec: &'a Codec,
        trace: &'a Trace,
        original: &'a [u8],
        file: &'a [u8],
        output: &'a [u8],
    ) -> Self {
        let tree = trace.tree.clone().unwrap_or_default();
        let (bits, table) = (unpack(codec, file), tree.codes());
        Self {
            codec,
            trace,
            original,
            file,
            output,
            bits,
            tree,
            table,
            budget: Budget::for_text(original.len()),
        }
    }

    pub(super) fn data_start(&self) -> usize {
        self.trace.codes.start as usize
    }

    /// `None` unless `tree` gives the output from bit `start` on, and that is not the original's start.
    pub(super) fn decode_with(&self, tree: &Tree, start: usize) -> Option<Decoded> {
        self.decode_skipping(tree, start, 0)
    }

    /// The same for a decoder that loses `skip` bits after each code.
    pub(super) fn decode_skipping(
        &self,
        tree: &Tree,
        start: usize,
        skip: usize,
    ) -> Option<Decoded> {
        if !tree.has_branches() || start > 8 * self.bits.len() {
            return None;
        }
        let mut reader = BitReader::between(&self.bits, start, usize::MAX);
        let Progress { symbol_count, step } = self.budget.spend(|| {
            for (symbol_count, &byte) in self.output.iter().enumerate() {
                let stop = match tree.read_symbol(&mut reader) {
                    Ok(symbol) if symbol != END && symbol as u8 == byte => {
                        reader.skip(skip);
                        continue;
                    }
                    Err(_) if reader.remaining() < 64 => Stop::RanOut,
                    _ => Stop::Differs,
                };
                return Progress { symbol_count, step: Err(stop) };
            }
            Progress { symbol_count: self.output.len(), step: Ok(()) }
        });
        let bit_count = reader.position() - start;
        let stops_rightly = match step {
            Err(Stop::Differs) => false,
            // A decoder that counts its output writes anything once the bits run out.
            Err(Stop::RanOut) => 2 * symbol_count >= self.output.len(),
            Ok(()) => {
                symbol_count >= LONG_OUTPUT
                    || symbol_count == self.original.len()
                    || reader.remaining() < 16
                    || !tree.read_symbol(&mut reader).is_ok_and(|symbol| symbol != END)
            }
        };
        (stops_rightly && !self.original.starts_with(&self.output[..symbol_count]))
            .then_some(Decoded { byte_count: symbol_count, bit_count })
    }
}
