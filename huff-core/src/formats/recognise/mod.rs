//! Telling what a file is from its content.

mod sniffer;

use super::codec::Codec;
use super::course::output::Discard;
use super::course::packing::{Packing, could_be_text};
use super::course::{Coding, HEAD_LEN, Trace, decode};
use super::foreign::foreign;
use super::format::Format;
use crate::bits::BitOrder;
use crate::buffer::read_some;
use crate::code::histogram::Histogram;
use crate::error::{Error, Result};
use sniffer::Sniffer;
use std::io::{Cursor, Read, Seek};

impl Format {
    /// How many of a file's first bytes [`recognise`](Self::recognise) may look at.
    pub const HEAD_LEN: usize = HEAD_LEN;

    /// Tells a file's format from its first [`HEAD_LEN`](Self::HEAD_LEN) bytes, or from all of it.
    ///
    /// Files without a header are never recognised, and may by chance look like something else.
    /// Some formats show only in a whole file; [`identify`](Self::identify) reads what it needs.
    ///
    /// ```
    /// use huff_core::{Error, Format};
    ///
    /// assert_eq!(Format::recognise(&huff_core::compress(b"hello"))?, Format::Huff);
    /// assert!(matches!(Format::recognise(b"<!DOCTYPE html>"), Err(Error::Foreign { .. })));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn recognise(head: &[u8]) -> Result<Format> {
        Self::identify(Cursor::new(head))
    }

    /// Tells the format of `file`, which must stand at its start, and is left anywhere. Where a
    /// magic number or a header settles it, nothing more is read. Bits as text are seen through.
    ///
    /// A format without a magic number is named only if the whole file fits it exactly. An empty
    /// file is none.
    pub fn identify(mut file: impl Read + Seek) -> Result<Format> {
        let mut sniffer = Sniffer::new(&mut file, Packing::Bytes(BitOrder::MsbFirst))?;
        if let Some(format) = sniffer.find()? {
            return Ok(format);
        }
        let yielding = sniffer.find_yielding()?;
        let head = sniffer.head;
        if could_be_text(&head) {
            file.rewind().map_err(Error::Read)?;
            let as_text = Sniffer::new(&mut file, Packing::Text).and_then(|mut sniffer| {
                sniffer.find()?.map_or_else(|| sniffer.find_yielding(), |format| Ok(Some(format)))
            });
            if let Ok(Some(format)) = as_text {
                return Ok(format);
            }
        }
        yielding.ok_or_else(|| foreign(&head).unwrap_or(Error::Unrecognised))
    }

    /// Whether it is taken for a file's format only if no other format claims the file, by content
    /// or by name. Every format that is added yields, so that no file changes its meaning.
    #[cfg(feature = "report")]
    pub(crate) fn yields(self) -> bool {
        self as u8 > Self::Custom as u8
    }
}

impl Codec {
    /// This codec, with [`bits_as_text`](Self::bits_as_text) if `file` is written so. The file must
    /// stand at its start, and is put back there.
    pub fn fit_to(self, mut file: impl Read + Seek) -> Result<Self> {
        let Some(course) = self.description().filter(|_| !self.options.has_bits_as_text) else {
            return Ok(self);
        };
        // The first bytes of most files settle it, and a pipe may be slow to give more.
        let (mut head, mut len) = (vec![0; Format::HEAD_LEN], 0);
        while len < head.len() && could_be_text(&[&head[..len], b"0"].concat()) {
            match read_some(&mut file, &mut head[len..])? {
                0 => break,
                more => len += more,
            }
        }
        file.rewind().map_err(Error::Read)?;
        if !could_be_text(&head[..len]) {
            return Ok(self);
        }
        // Without a header, packed bits may spell digits by chance. They then give their own codes.
        let (mut counts, mut trace) = (Histogram::default(), Trace::default());
        let outcome = decode(course, &self.options, &mut file, &mut counts, &mut trace);
        file.rewind().map_err(Error::Read)?;
        let own_codes = Coding::new(course, counts.into(), None).table;
        let is_packed = outcome.is_ok_and(|outcome| outcome.warnings.is_empty())
            && (course.side_extension.is_none()
                || course.has_text_codes
                || trace.tree.is_some_and(|tree| tree.codes() == own_codes));
        if is_packed {
            return Ok(self);
        }
        // A file that is text anyway may have no other digits, and be broken.
        let is_text_anyway = course.has_text_codes || course.has_text_header();
        let as_text = self.clone().bits_as_text();
        let is_unfit = is_text_anyway
            && decode(course, &as_text.options, &mut file, &mut Discard, &mut Trace::default())
                .is_err();
        file.rewind().map_err(Error::Read)?;
        Ok(if is_unfit { self } else { as_text })
    }
}
