//! Writing any course format: count, build the tree, then read again and code.

use super::packing::{Packing, pack};
use super::{Codes, Coding, Options, ReadSeek, warnings};
use crate::buffer::read_up_to;
use crate::code::census::Census;
use crate::error::{Error, Result};
use crate::formats::description::Description;
use crate::formats::outcome::{Outcome, Warning};
use crate::formats::sizes::Sizes;
use crate::kernels::stream::StreamEncoder;
use crc32fast::Hasher;
use std::io::{Read, SeekFrom, Write};

/// Small enough to stay in cache between being read and being coded.
const PIECE: usize = 128 * 1024;

/// An input that can be gone through twice.
pub(crate) enum Original<'a> {
    Slice(&'a [u8]),
    Stream(&'a mut dyn ReadSeek),
}

impl Original<'_> {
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

fn count_into(census: &mut Census) -> impl FnMut(&[u8]) -> Result<()> {
    |piece| {
        census.add(piece);
        Ok(())
    }
}

/// Counts the rest of `input`.
pub(crate) fn count_all(input: impl Read) -> Result<Census> {
    let mut census = Census::default();
    for_each_piece(input, count_into(&mut census))?;
    Ok(census)
}

pub(crate) fn encode(
    course: &Description,
    options: &Options,
    mut input: Original,
    output: &mut dyn Write,
) -> Result<Outcome> {
    let mut census = Census::default();
    let checksum = input.pass(count_into(&mut census))?;
    if let Original::Stream(input) = &mut input {
        input.seek(SeekFrom::Current(-(census.histogram.total() as i64))).map_err(Error::Read)?;
    }
    let original = census.histogram.total();
    let coding = options.coding(course, census)?;
    let codes = Codes::of(&coding)?;
    let (compressed, second_checksum) = write(&coding, options, &mut input, output)?;
    if second_checksum != checksum {
        return Err(Error::InputChanged);
    }
    let unreadable = warnings::unreadable(&coding);
    Ok(Outcome {
        sizes: Sizes { original, compressed },
        warnings: Vec::from_iter(unreadable.map(|cause| Warning::CourseCannotRead { cause })),
        codes,
    })
}

/// Writes the file of a coding. Returns its size, and a checksum of an input that could change.
pub(crate) fn write(
    coding: &Coding,
    options: &Options,
    input: &mut Original,
    output: &mut dyn Write,
) -> Result<(u64, Option<u32>)> {
    let course = coding.course;
    let original = coding.histogram.total();
    let frame = coding.frame()?;
    let mut packing = options.packing(course);
    let mut header = frame.parts.concat();
    let mut compressed = 0;
    if course.has_text_codes && packing != Packing::Text {
        let bytes = pack(course.bit_order, &std::mem::take(&mut header));
        output.write_all(&bytes).map_err(Error::Write)?;
        compressed = bytes.len() as u64;
        packing = Packing::Text;
    }
    let mut write = |bytes: &mut [u8], spare: u64| {
        compressed +=
            packing.write(options.kernel, bytes, spare as usize, output).map_err(Error::Write)?;
        Ok(())
    };

    let mean_len = coding.data_bits as f64 / original as f64;
    let mut stream = StreamEncoder::new(options.kernel, &coding.table, mean_len);
    stream.push_bits(&header);
    let mut left = original;
    let checksum = input.pass(|piece| {
        left = left.checked_sub(piece.len() as u64).ok_or(Error::InputChanged)?;
        stream.push_symbols(piece);
        write(stream.take_bytes(), 0)
    })?;
    if left > 0 {
        return Err(Error::InputChanged);
    }
    stream.push_bits(coding.end_code());
    stream.push_bits(&frame.tail);
    let needs_padding = course.has_tail() || course.has_text_codes && !course.has_unpadded_codes();
    write(stream.take_bytes(), if needs_padding { 0 } else { frame.measures.padding_bits })?;
    if !coding.is_empty_file() {
        output.write_all(&course.closing_text).map_err(Error::Write)?;
        compressed += course.closing_text.len() as u64;
    }
    output.flush().map_err(Error::Write)?;
    Ok((compressed, checksum))
}
