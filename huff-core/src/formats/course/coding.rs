//! All that a course decides from the counts of an input: the tree, and the bits around the codes.

use super::header::{self, Contents, Measures};
use crate::bits::bits_to_next_byte;
use crate::code::census::Census;
use crate::code::histogram::Histogram;
use crate::code::table::CodeTable;
use crate::code::tree::{END, Tree};
use crate::error::{Error, Result};
use crate::formats::description::{Description, Leaves, Part, Ties};

#[derive(Clone)]
pub(crate) struct Coding<'a> {
    pub course: &'a Description,
    pub histogram: Histogram,
    /// What a table of counts holds.
    pub entries: Leaves,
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
    pub(crate) fn new(course: &'a Description, census: Census, ties: Option<Ties>) -> Self {
        let entries = course.entries(&census);
        let leaves = course.leaves(entries.clone());
        let tree = course.build(&leaves, course.rule(ties));
        let histogram = census.histogram;
        let table = tree.codes();
        let data_bits = table.cost(&histogram).expect("every byte that occurs has a leaf");
        Self { course, histogram, entries, leaves, ties, tree, table, data_bits }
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

    pub(crate) fn is_empty_file(&self) -> bool {
        self.course.has_empty_file && self.histogram.total() == 0
    }

    pub(crate) fn frame(&self) -> Result<Frame> {
        if self.is_empty_file() {
            return Ok(Frame::default());
        }
        let course = self.course;
        let leaves =
            if course.stores_counts() { self.entries.len() } else { self.tree.leaves().count() };
        let measures = Measures {
            length: self.histogram.total(),
            leaves: leaves as u64,
            tree_bits: header::tree_len(course, &self.contents(Measures::default())),
            // A first guess that every field can hold, as padding bits and as valid ones.
            padding_bits: 1,
            ..Measures::default()
        };
        // Some numbers in a header depend on its own length, so it is written until they agree.
        let mut contents = self.contents(measures);
        loop {
            let parts = header::write(course, &contents, course.header_for(self.code_bits() > 0))?;
            let header_bits = parts.iter().map(|part| part.len() as u64).sum();
            let measures = self.measure_file(contents.measures, header_bits);
            if measures == contents.measures {
                return Ok(Frame { parts, tail: self.tail(&measures), measures });
            }
            contents.measures = measures;
        }
    }

    /// The bits of a side file that has a layout.
    pub(crate) fn side_bits(&self) -> Result<Vec<bool>> {
        if self.is_empty_file() {
            return Ok(Vec::new());
        }
        let contents = self.contents(self.frame()?.measures);
        Ok(header::write(self.course, &contents, &self.course.side_layout)?.concat())
    }

    fn contents(&self, measures: Measures) -> Contents<'_> {
        Contents { tree: &self.tree, entries: &self.entries, measures }
    }

    /// The length of the codes, with the end code.
    fn code_bits(&self) -> u64 {
        self.data_bits + self.end_code().len() as u64
    }

    /// The padding and the size of the file, if a header that was written from `guess` has this length.
    fn measure_file(&self, guess: Measures, header_bits: u64) -> Measures {
        let course = self.course;
        let mut bits = header_bits - guess.front_zeros + self.code_bits();
        let pads_in_front = course.header.contains(&Part::FrontPadding);
        let front_zeros = if pads_in_front { bits_to_next_byte(bits) } else { 0 };
        bits += front_zeros;
        let padding_bits = course.padding_after(bits);
        let file_bytes = if course.has_text_codes {
            let zeros = if course.has_unpadded_codes() { 0 } else { padding_bits };
            header_bits / 8 + self.code_bits() + zeros + course.closing_text.len() as u64
        } else {
            (bits + padding_bits) / 8 + course.trailer_len()
        };
        Measures { front_zeros, padding_bits, file_bytes, ..guess }
    }

    fn tail(&self, measures: &Measures) -> Vec<bool> {
        let mut tail = vec![false; measures.padding_bits as usize];
        if let Some(quantity) = self.course.trailer {
            tail.extend(self.course.trailer_bits(measures.value_of(quantity)));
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
            Coding::new(format.description().unwrap(), histogram.into(), None).frame().map(drop)
        };
        assert!(frame(Format::Bc, (1 << 31) - 1).is_ok() && frame(Format::Cpe357, 1 << 31).is_ok());
        assert!(matches!(frame(Format::Bc, 1 << 31), Err(Error::CountTooLarge { byte: 0, .. })));
        assert!(matches!(frame(Format::Algs4, 1 << 31), Err(Error::NumberTooLarge { .. })));
    }
}
