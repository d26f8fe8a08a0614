//! A compressed file, field by field.

mod course;
mod native;

use super::Coding;
use crate::bits::BitReader;
use crate::code::table::spell;
use crate::error::{Error, Result};
use crate::formats::codec::Codec;
use crate::formats::outcome::Warning;
use serde::Serialize;
use std::io::{self, Read, Seek};
use std::ops::Range;

/// A stretch of a file that has one meaning.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Field {
    /// The byte in which it starts.
    pub offset: u64,
    /// The bit of that byte at which it starts, from 0 for the first to be read.
    pub bit: u8,
    /// Its length in bits.
    pub length: u64,
    /// Its bits as `0` and `1`. Empty for a stretch that is cut short.
    pub bits: String,
    /// What it means.
    pub meaning: String,
    /// The symbol that it is about, in a course's file. JSON has this only within `meaning`.
    #[serde(skip)]
    pub subject: Option<Subject>,
    /// The nodes of a stored tree that it holds, by their `id` in [`Annotation::coding`]. A row of a
    /// table of nodes holds its leaves, and then their parent. JSON does not have this.
    #[serde(skip)]
    pub nodes: Vec<usize>,
}

impl Field {
    /// The bits `range` of `bytes`, which stand at `offset` in the file.
    fn of(bytes: &[u8], offset: u64, range: Range<usize>, meaning: String) -> Self {
        let bits = Vec::from_iter(BitReader::between(bytes, range.start, range.end).into_bits());
        let start = 8 * offset + range.start as u64;
        Self { bits: spell(&bits), ..Self::unshown(start..start + range.len() as u64, meaning) }
    }

    fn unshown(range: Range<u64>, meaning: String) -> Self {
        Self {
            offset: range.start / 8,
            bit: range.start as u8 % 8,
            length: range.end.saturating_sub(range.start),
            bits: String::new(),
            meaning,
            subject: None,
            nodes: Vec::new(),
        }
    }
}

/// The symbol that a field is about: a byte, or 256 for the end symbol.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// Its leaf or its count, in the header.
    Entry(u16),
    /// Its code, in the data.
    Code(u16),
}

/// What is known of a file once its fields have been gone through.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Annotation {
    /// What is wrong with the file. The fields stop where it lies.
    pub fault: Option<Error>,
    /// What the decoder warns of.
    pub warnings: Vec<Warning>,
    /// The code of a course file, weighted by what was decoded.
    pub coding: Option<Coding>,
}

/// Hands each field of `file`, from its start, to `visit`. Unless `all_data` is set, long data is
/// cut short. A broken file is a result, not an error. Memory is flat.
pub fn annotate(
    codec: &Codec,
    mut file: impl Read + Seek,
    all_data: bool,
    mut visit: impl FnMut(Field) -> io::Result<()>,
) -> Result<Annotation> {
    file.rewind().map_err(Error::Read)?;
    let mut fields = Fields { visit: &mut visit, all_data };
    match codec.course()? {
        Some(course) => course::annotate(course, codec, &mut file, &mut fields),
        None => native::annotate(codec, &mut file, &mut fields),
    }
}

/// Where fields go.
struct Fields<'a> {
    visit: &'a mut dyn FnMut(Field) -> io::Result<()>,
    all_data: bool,
}

impl Fields<'_> {
    /// The bits `range` of `bytes`, which stand at `offset` in the file.
    fn show(
        &mut self,
        bytes: &[u8],
        offset: u64,
        range: Range<usize>,
        meaning: String,
    ) -> Result<()> {
        self.emit(Field::of(bytes, offset, range, meaning))
    }

    /// A stretch whose bits are not shown.
    fn skip(&mut self, range: Range<u64>, meaning: String) -> Result<()> {
        self.emit(Field::unshown(range, meaning))
    }

    fn emit(&mut self, field: Field) -> Result<()> {
        if field.length == 0 {
            return Ok(());
        }
        (self.visit)(field).map_err(Error::Write)
    }
}
