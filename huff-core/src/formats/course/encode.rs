//! Writing any course format: count, build the tree, then read again and code.

use super::{Codes, Course, Ending, Leaves, ReadSeek, Ties};
use crate::buffer::read_up_to;
use crate::code::histogram::Histogram;
use crate::code::table::{CodeTable, bits_of};
use crate::code::tree::{END, Tree};
use crate::error::{Error, Result};
use crate::formats::codec::Codec;
use crate::formats::outcome::{Outcome, Sizes, Warning};
use crate::kernels::stream::StreamEncoder;
use crc32fast::Hasher;
use std::io::{Read, SeekFrom, Write};

/// Small enough to stay in cache between being read and being coded.
const PIECE: usize = 128 * 1024;

/// All that a course decides from the counts of an input.
pub struct Coding {
    pub course: &'static Course,
    pub histogram: Histogram,
    pub leaves: Leaves,
    /// The tie rule that was asked for, if any.
    pub ties: Option<Ties>,
    pub tree: Tree,
    pub table: CodeTable,
    /// The length of all the bytes' codes.
    pub data_bits: u64,
}

impl Coding {
    pub fn new(course: &'static Course, histogram: Histogram, ties: Option<Ties>) -> Self {
        let leaves = (course.leaves)(&histogram);
        let tree = Tree::huffman(&leaves, (course.rule)(ties));
        let table = tree.codes();
        let data_bits = table.cost(&histogram).expect("every byte that occurs has a leaf");
        Self { course, histogram, leaves, ties, tree, table, data_bits }
    }

    /// The coding that `codec` asks for: with its codes, if it has any that `course` can use.
    pub fn with_settings(
        course: &'static Course,
        histogram: Histogram,
        codec: &Codec,
    ) -> Result<Self> {
        let own = Self::new(course, histogram, codec.ties);
        let (Some(codes), Some(_)) = (&codec.codes, course.side_extension) else { return Ok(own) };
        let tree = codes.tree_for(course)?;
        let table = tree.codes();
        let mut data_bits = 0;
        for (byte, count) in own.histogram.occurring() {
            let code = table.code(byte.into()).ok_or(Error::NoCode { symbol: byte.into() })?;
            data_bits += count * code.len() as u64;
        }
        Ok(Self { tree, table, data_bits, ..own })
    }

    /// The bits before the first code.
    pub fn header(&self) -> Result<Vec<bool>> {
        let magic = self.course.magic.iter().flat_map(|&byte| bits_of(byte.into(), 8));
        Ok(magic.chain((self.course.write_header)(self)?).collect())
    }

    /// The code of the end symbol, where there is one.
    pub fn end_code(&self) -> &[bool] {
        self.table.code(END).unwrap_or_default()
    }

    /// The bits after the last code and the end code.
    pub fn padding(&self, header_bits: usize) -> Vec<bool> {
        let valid = (((header_bits + self.end_code().len()) as u64 + self.data_bits) % 8) as u32;
        match self.course.ending {
            Ending::ValidBits => bits_of(valid, 8 - valid + 8).collect(),
            _ => bits_of(0, (8 - valid) % 8).collect(),
        }
    }

    /// The size of the file in bytes.
    pub fn file_size(&self) -> Result<u64> {
        let header = self.header()?.len();
        let around = header + self.end_code().len() + self.padding(header).len();
        Ok((around as u64 + self.data_bits) / 8)
    }
}

/// An input that can be gone through twice.
pub enum Source<'a> {
    Slice(&'a [u8]),
    Stream(&'a mut dyn ReadSeek),
}

impl Source<'_> {
    /// Hands the input to `visit` piece by piece. Returns a checksum of an input that could change.
    fn pass(&mut self, visit: impl FnMut(&[u8]) -> Result<()>) -> Result<Option<u32>> {
        match self {
            Self::Slice(data) => data.chunks(PIECE).try_for_each(visit).map(|()| None),
            Self::Stream(input) => for_each_piece(input, visit).map(Some),
        }
    }
}

/// Hands `input` to `visit` piece by piece, and returns its checksum.
fn for_each_piece(mut input: impl Read, mut visit: impl FnMut(&[u8]) -> Result<()>) -> Result<u32> {
    let (mut buffer, mut checksum) = (vec![0; PIECE], Hasher::new());
    loop {
        let len = read_up_to(&mut input, &mut buffer)?;
        checksum.update(&buffer[..len]);
        visit(&buffer[..len])?;
        if len < PIECE {
            return Ok(checksum.finalize());
        }
    }
}

fn count_into(histogram: &mut Histogram) -> impl FnMut(&[u8]) -> Result<()> {
    |piece| {
        histogram.add(piece);
        Ok(())
    }
}

/// Counts the rest of `input`.
pub fn count_all(input: impl Read) -> Result<Histogram> {
    let mut histogram = Histogram::default();
    for_each_piece(input, count_into(&mut histogram))?;
    Ok(histogram)
}

pub fn encode(
    course: &'static Course,
    codec: &Codec,
    mut input: Source,
    output: &mut dyn Write,
) -> Result<Outcome> {
    let mut histogram = Histogram::default();
    let checksum = input.pass(count_into(&mut histogram))?;
    if let Source::Stream(input) = &mut input {
        input.seek(SeekFrom::Current(-(histogram.total() as i64))).map_err(Error::Read)?;
    }
    let original = histogram.total();
    let coding = Coding::with_settings(course, histogram, codec)?;
    let header = coding.header()?;

    let mean_len = coding.data_bits as f64 / original as f64;
    let mut stream = StreamEncoder::new(codec.kernel, &coding.table, mean_len);
    stream.push_bits(&header);
    let mut left = original;
    let second_checksum = input.pass(|piece| {
        left = left.checked_sub(piece.len() as u64).ok_or(Error::InputChanged)?;
        stream.push_symbols(piece);
        output.write_all(stream.take_bytes()).map_err(Error::Write)
    })?;
    if left > 0 || second_checksum != checksum {
        return Err(Error::InputChanged);
    }
    stream.push_bits(coding.end_code());
    stream.push_bits(&coding.padding(header.len()));
    output.write_all(stream.take_bytes()).and_then(|()| output.flush()).map_err(Error::Write)?;

    let unreadable = (course.unreadable)(&coding);
    Ok(Outcome {
        sizes: Sizes { original, compressed: coding.file_size()? },
        warnings: Vec::from_iter(unreadable.map(|cause| Warning::CourseCannotRead { cause })),
        codes: course.side_extension.map(|_| Codes::new(coding.tree)),
    })
}
