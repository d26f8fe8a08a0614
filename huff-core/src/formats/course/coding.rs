//! All that a course decides from the counts of an input: the tree, and the bits around the codes.

use super::header::{self, Contents, Measures, tree_bits};
use super::options::Options;
use crate::bits::bits_to_next_byte;
use crate::code::histogram::Histogram;
use crate::code::table::CodeTable;
use crate::code::tree::{END, Tree};
use crate::error::{Error, Result};
use crate::formats::description::{Description, Leaves, Part, Ties};

#[derive(Clone)]
pub(crate) struct Coding<'a> {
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

/// The bits of a file that are not codes.
#[derive(Default)]
pub(crate) struct Frame {
    /// Those of each part of the header.
    pub parts: Vec<Vec<bool>>,
    /// The padding and the trailer.
    pub tail: Vec<bool>,
    pub measures: Measures,
}

impl<'a> Coding<'a> {
    pub(crate) fn new(course: &'a Description, histogram: Histogram, ties: Option<Ties>) -> Self {
        let leaves = course.leaves(course.entries(&histogram));
        let tree = Tree::huffman(&leaves, course.rule(ties));
        let table = tree.codes();
        let data_bits = table.cost(&histogram).expect("every byte that occurs has a leaf");
        Self { course, histogram, leaves, ties, tree, table, data_bits }
    }

    /// The coding that `options` ask for: with their codes, if they have any that `course` can use.
    pub(crate) fn with_options(
        course: &'a Description,
        histogram: Histogram,
        options: &Options,
    ) -> Result<Self> {
        let own = Self::new(course, histogram, options.ties);
        match (&options.codes, &course.side_extension) {
            (Some(codes), Some(_)) => own.with_tree(codes.tree_for(course)?),
            _ => Ok(own),
        }
    }

    pub(crate) fn with_tree(self, tree: Tree) -> Result<Self> {
        let table = tree.codes();
        let mut data_bits = 0;
        for (byte, count) in self.histogram.occurring() {
            let code = table.code(byte.into()).ok_or(Error::NoCode { symbol: byte.into() })?;
            data_bits += count * code.len() as u64;
        }
        Ok(Self { tree, table, data_bits, ..self })
    }

    /// The code of the end symbol, where there is one.
    pub(crate) fn end_code(&self) -> &[bool] {
        if self.is_empty_file() { &[] } else { self.table.code(END).unwrap_or_default() }
    }

    fn is_empty_file(&self) -> bool {
        self.course.has_empty_file && self.histogram.total() == 0
    }

    pub(crate) fn frame(&self) -> Result<Frame> {
        if self.is_empty_file() {
            return Ok(Frame::default());
        }
        let course = self.course;
        let entries = course.entries(&self.histogram);
        let leaves =
            if course.stores_counts() { entries.len() } else { self.tree.leaves().count() };
        let measures = Measures {
            length: self.histogram.total(),
            leaves: leaves as u64,
            tree_bits: tree_bits(course, &self.tree).len() as u64,
            // A first guess that every field can hold, as padding bits and as valid ones.
            padding_bits: 1,
            ..Measures::default()
        };
        // Some numbers in a header depend on its own length, so it is written until they agree.
        let mut contents = Contents { tree: &self.tree, entries: &entries, measures };
        loop {
            let parts = header::write(course, &contents)?;
            let header_bits = parts.iter().map(|part| part.len() as u64).sum();
            let measures = self.measure_file(contents.measures, header_bits);
            if measures == contents.measures {
                return Ok(Frame { parts, tail: self.tail(&measures), measures });
            }
            contents.measures = measures;
        }
    }

    /// The padding and the size of the file, if a header that was written from `guess` has this length.
    fn measure_file(&self, guess: Measures, header_bits: u64) -> Measures {
        let course = self.course;
        let mut bits =
            header_bits - guess.front_zeros + self.data_bits + self.end_code().len() as u64;
        let pads_in_front = course.header.contains(&Part::FrontPadding);
        let front_zeros = if pads_in_front { bits_to_next_byte(bits) } else { 0 };
        bits += front_zeros;
        let padding_bits = course.padding_after(bits);
        let file_bytes = (bits + padding_bits) / 8 + course.trailer_len();
        Measures { front_zeros, padding_bits, file_bytes, ..guess }
    }

    fn tail(&self, measures: &Measures) -> Vec<bool> {
        let mut tail = vec![false; measures.padding_bits as usize];
        if let Some(quantity) = self.course.trailer {
            tail.extend(self.course.number(measures.value_of(quantity), 8));
        }
        tail
    }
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
