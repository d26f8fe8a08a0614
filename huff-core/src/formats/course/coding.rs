//! All that a course decides from the counts of an input: the tree, and the bits around the codes.

use super::Ties;
use crate::code::histogram::Histogram;
use crate::code::table::{CodeTable, bits_of};
use crate::code::tree::{END, Symbol, Tree};
use crate::error::{Error, Result};
use crate::formats::codec::Codec;
use crate::formats::description::{Description, Leaves, Part, Quantity};

#[derive(Clone)]
pub struct Coding<'a> {
    pub course: &'a Description,
    pub histogram: Histogram,
    pub leaves: Leaves,
    /// The tie rule that was asked for, if any.
    pub ties: Option<Ties>,
    pub tree: Tree,
    pub table: CodeTable,
    /// The length of all the bytes' codes.
    pub data_bits: u64,
}

/// What the numbers in a file are worked out from.
#[derive(Clone, Copy, Debug, Default)]
pub struct Measures {
    pub length: u64,
    /// Those of a stored tree, or the entries of a table.
    pub leaves: u64,
    pub tree_bits: u64,
    pub file_bytes: u64,
    pub padding_bits: u64,
}

impl Measures {
    pub fn value_of(&self, quantity: Quantity) -> u64 {
        match quantity {
            Quantity::Length => self.length,
            Quantity::Leaves => self.leaves,
            Quantity::LeavesLessOne => self.leaves.saturating_sub(1),
            Quantity::TreeBits => self.tree_bits,
            Quantity::TreeBytes => self.tree_bits.div_ceil(8),
            Quantity::FileBytes => self.file_bytes,
            Quantity::PaddingBits => self.padding_bits,
            Quantity::ValidBits => 8 - self.padding_bits,
            Quantity::Ignored => 0,
        }
    }
}

/// The bits of a file that are not codes.
#[derive(Default)]
pub struct Frame {
    /// Those of each part of the header.
    pub parts: Vec<Vec<bool>>,
    /// The padding and the trailer.
    pub tail: Vec<bool>,
    pub measures: Measures,
}

impl<'a> Coding<'a> {
    pub fn new(course: &'a Description, histogram: Histogram, ties: Option<Ties>) -> Self {
        let leaves = course.leaves(course.entries(&histogram));
        let tree = Tree::huffman(&leaves, course.rule(ties));
        let table = tree.codes();
        let data_bits = table.cost(&histogram).expect("every byte that occurs has a leaf");
        Self { course, histogram, leaves, ties, tree, table, data_bits }
    }

    /// The coding that `codec` asks for: with its codes, if it has any that `course` can use.
    pub fn with_settings(
        course: &'a Description,
        histogram: Histogram,
        codec: &Codec,
    ) -> Result<Self> {
        let own = Self::new(course, histogram, codec.ties);
        match (&codec.codes, &course.side_extension) {
            (Some(codes), Some(_)) => own.with_tree(codes.tree_for(course)?),
            _ => Ok(own),
        }
    }

    pub fn with_tree(self, tree: Tree) -> Result<Self> {
        let table = tree.codes();
        let mut data_bits = 0;
        for (byte, count) in self.histogram.occurring() {
            let code = table.code(byte.into()).ok_or(Error::NoCode { symbol: byte.into() })?;
            data_bits += count * code.len() as u64;
        }
        Ok(Self { tree, table, data_bits, ..self })
    }

    /// The code of the end symbol, where there is one.
    pub fn end_code(&self) -> &[bool] {
        if self.is_empty_file() { &[] } else { self.table.code(END).unwrap_or_default() }
    }

    fn is_empty_file(&self) -> bool {
        self.course.has_empty_file && self.histogram.total() == 0
    }

    pub fn frame(&self) -> Result<Frame> {
        if self.is_empty_file() {
            return Ok(Frame::default());
        }
        let course = self.course;
        let (tree, entries) = (tree_bits(course, &self.tree), course.entries(&self.histogram));
        let leaves =
            if course.stores_counts() { entries.len() } else { self.tree.leaves().count() };
        let mut measures = Measures {
            length: self.histogram.total(),
            leaves: leaves as u64,
            tree_bits: tree.len() as u64,
            ..Measures::default()
        };

        // No part's length hangs on a number's value, so the numbers can be filled in afterwards.
        let (mut parts, mut len) = (Vec::new(), 0);
        for part in &course.header {
            let bits: Vec<bool> = match *part {
                Part::Magic(ref magics) => course.bytes(&magics[0]),
                Part::Number(_, width) => vec![false; width as usize],
                Part::Tree => tree.clone(),
                Part::LeafList => {
                    self.tree.leaves().flat_map(|byte| course.number(byte.into(), 8)).collect()
                }
                Part::Counts(width) => {
                    let counts = (0..).zip(self.histogram.0).map(|entry| self.count(entry, width));
                    counts.collect::<Result<Vec<_>>>()?.concat()
                }
                Part::Pairs(width) => {
                    let pair = |&entry: &(Symbol, u64)| {
                        Ok([course.bytes(&[entry.0 as u8]), self.count(entry, width)?].concat())
                    };
                    entries.iter().map(pair).collect::<Result<Vec<_>>>()?.concat()
                }
                Part::Align => vec![false; u64::wrapping_neg(len) as usize % 8],
                Part::FrontPadding => Vec::new(),
            };
            len += bits.len() as u64;
            parts.push(bits);
        }
        len += self.data_bits + self.end_code().len() as u64;
        if let Some(at) = course.header.iter().position(|part| *part == Part::FrontPadding) {
            parts[at] = bits_of(1, 8 - (len % 8) as u32).collect();
            len += parts[at].len() as u64;
        }
        measures.padding_bits = course.padding_after(len);
        let mut tail = vec![false; measures.padding_bits as usize];
        tail.extend(
            course.trailer.into_iter().flat_map(|it| course.number(measures.value_of(it), 8)),
        );
        measures.file_bytes = (len + tail.len() as u64) / 8;

        for (part, bits) in course.header.iter().zip(&mut parts) {
            if let Part::Number(quantity, width) = *part {
                let (value, most) = (measures.value_of(quantity), course.most(width));
                if value > most {
                    return Err(Error::NumberTooLarge {
                        what: quantity.words(),
                        value,
                        format: course.format.name(),
                        most,
                    });
                }
                *bits = course.number(value, width).collect();
            }
        }
        Ok(Frame { parts, tail, measures })
    }

    fn count(&self, (byte, count): (Symbol, u64), width: u32) -> Result<Vec<bool>> {
        let (format, most) = (self.course.format.name(), self.course.most(width));
        if count > most {
            return Err(Error::CountTooLarge { byte: byte as u8, count, format, most });
        }
        Ok(self.course.number(count, width).collect())
    }
}

/// A tree as `course` stores it.
pub fn tree_bits(course: &Description, tree: &Tree) -> Vec<bool> {
    let nodes: Vec<_> =
        if course.is_post_order { tree.postorder().collect() } else { tree.preorder().collect() };
    let mut bits = Vec::new();
    for node in nodes {
        match node.symbol {
            Some(symbol) => {
                bits.extend(&course.leaf_mark);
                bits.extend(course.number(symbol.into(), course.leaf_bits));
            }
            None => bits.extend(&course.parent_mark),
        }
    }
    bits
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::format::Format;

    #[test]
    fn a_count_or_a_length_must_fit_a_java_int() {
        let frame = |format: Format, count: u64| {
            let histogram =
                Histogram(std::array::from_fn(|byte| if byte == 0 { count } else { 0 }));
            Coding::new(format.description().unwrap(), histogram, None).frame().map(drop)
        };
        assert!(frame(Format::Bc, (1 << 31) - 1).is_ok() && frame(Format::Cpe357, 1 << 31).is_ok());
        assert!(matches!(frame(Format::Bc, 1 << 31), Err(Error::CountTooLarge { byte: 0, .. })));
        assert!(matches!(frame(Format::Algs4, 1 << 31), Err(Error::NumberTooLarge { .. })));
    }
}
