//! Telling what a file is from its content.

use super::codec::Codec;
use super::course::header::{self, Header};
use super::course::packing::{Packing, Unpacked, could_be_text, reverse_each};
use super::course::{Coding, HEAD_LEN, Options, ReadSeek, Trace, decode};
use super::description::{Description, Leaves, Quantity};
use super::foreign::foreign;
use super::format::Format;
use crate::bits::BitOrder;
use crate::buffer::{read_some, read_up_to};
use crate::code::histogram::Histogram;
use crate::code::tree::Tree;
use crate::error::{Error, Result};
use crate::kernels::Kernel;
use std::io::{Cursor, Read, Seek, SeekFrom};

/// The formats whose magic number settles it, the longest first.
const BY_MAGIC: [Format; 5] =
    [Format::Cs314, Format::Cs314Tree, Format::Huff, Format::Duke, Format::Cs106b];
/// What CS 314 sets aside for a header of the student's own.
const OWN_HEADER: &[u8] = b"\xfa\xce\x82\x00\xfa\xce\x82\x04";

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
        let head = sniffer.head;
        if could_be_text(&head) {
            file.rewind().map_err(Error::Read)?;
            if let Ok(Some(format)) =
                Sniffer::new(&mut file, Packing::Text).and_then(|mut sniffer| sniffer.find())
            {
                return Ok(format);
            }
        }
        Err(foreign(&head).unwrap_or(Error::Unrecognised))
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
        let own_codes = Coding::new(course, counts, None).table;
        let is_packed = outcome.is_ok_and(|outcome| outcome.warnings.is_empty())
            && (course.side_extension.is_none()
                || trace.tree.is_some_and(|tree| tree.codes() == own_codes));
        Ok(if is_packed { self } else { self.bits_as_text() })
    }
}

/// A file whose format is being sought.
struct Sniffer<'a> {
    file: &'a mut dyn ReadSeek,
    packing: Packing,
    head: Vec<u8>,
}

impl<'a> Sniffer<'a> {
    /// Reads the head, or as little of it as settles the format.
    fn new(file: &'a mut dyn ReadSeek, packing: Packing) -> Result<Self> {
        let mut sniffer = Self { file, packing, head: Vec::new() };
        let mut buffer = vec![0; Format::HEAD_LEN];
        if packing == Packing::Text {
            let len = read_up_to(
                &mut Unpacked::new(sniffer.file, packing, Kernel::default()),
                &mut buffer,
            )?;
            sniffer.head.extend(&buffer[..len]);
        }
        while packing != Packing::Text
            && sniffer.head.len() < Format::HEAD_LEN
            && sniffer.by_start().is_none()
        {
            match read_some(&mut sniffer.file, &mut buffer[sniffer.head.len()..])? {
                0 => break,
                len => sniffer.head.extend(&buffer[sniffer.head.len()..][..len]),
            }
        }
        Ok(sniffer)
    }

    fn find(&mut self) -> Result<Option<Format>> {
        if let Some(format) = self.by_start() {
            return Ok(Some(format));
        }
        if self.head.starts_with(OWN_HEADER) {
            return Err(Error::Unsupported(
                "this CS 314 file has a header of its writer's own design, which only that program can read",
            ));
        }
        if self.has_magic(Format::DukeOld) {
            return Ok(Some(if self.has_old_counts()? {
                Format::DukeOldCounts
            } else {
                Format::DukeOld
            }));
        }
        if self.is_cs245() {
            return Ok(Some(Format::Cs245));
        }
        for format in [Format::Ece368, Format::Cpe357, Format::Algs4] {
            if self.fits_exactly(format)? {
                return Ok(Some(format));
            }
        }
        let is_cse13s = self.has_magic(Format::Cse13s)
            && self.header(Format::Cse13s).is_some_and(|header| header.is_ok());
        Ok(self.has_magic(Format::Bc).then_some(Format::Bc).or(is_cse13s.then_some(Format::Cse13s)))
    }

    /// What the first bytes prove, whatever follows. Two bytes of magic are too few, since a format
    /// without any can start so, and must be followed by a sound header.
    fn by_start(&self) -> Option<Format> {
        let has_header = |format: &Format| {
            self.has_magic(*format) && self.header(*format).is_some_and(|header| header.is_ok())
        };
        let is_claimed_otherwise = || {
            [Format::Ece368, Format::Cpe357]
                .into_iter()
                .any(|format| self.plausible_header(format).is_some())
        };
        let by_short_magic = || {
            [Format::Bc, Format::Cse13s]
                .into_iter()
                .find(has_header)
                .filter(|_| !is_claimed_otherwise())
        };
        BY_MAGIC.into_iter().find(|&format| self.has_magic(format)).or_else(by_short_magic)
    }

    fn has_magic(&self, format: Format) -> bool {
        let Some(course) = format.course() else {
            return self.packing != Packing::Text && self.head.starts_with(format.magic());
        };
        let mut start = Vec::from_iter(self.head.iter().take(course.magic().len()).copied());
        if self.packing == Packing::Text && course.bit_order == BitOrder::LsbFirst {
            reverse_each(Kernel::default(), &mut start);
        }
        course.magics().contains(&start)
    }

    /// The header, and the bit after it.
    fn header(&self, format: Format) -> Option<Result<(Header, u64)>> {
        let (course, mut head) = (format.course()?, self.head.clone());
        if self.packing != Packing::Text && course.bit_order == BitOrder::LsbFirst {
            reverse_each(Kernel::default(), &mut head);
        }
        let parsed = header::read(course, &head);
        Some(parsed.header.map(|header| (header, parsed.len as u64)))
    }

    /// A header as an honest writer makes it: no leaf twice, and a table in order without zeros.
    fn plausible_header(&self, format: Format) -> Option<(Header, u64)> {
        let (header, end) = self.header(format)?.ok()?;
        let mut leaves = Vec::from_iter(header.tree.iter().flat_map(Tree::leaves));
        leaves.sort();
        let is_in_order =
            |entries: &Leaves| entries.is_sorted() && entries.iter().all(|&(_, count)| count > 0);
        let is_plausible = !header.is_blank
            && leaves.windows(2).all(|pair| pair[0] != pair[1])
            && header.entries.iter().all(is_in_order);
        is_plausible.then_some((header, end))
    }

    fn size(&mut self) -> Result<u64> {
        self.file.rewind().map_err(Error::Read)?;
        Unpacked::new(self.file, self.packing, Kernel::default())
            .seek(SeekFrom::End(0))
            .map_err(Error::Read)
    }

    /// Nothing says which header follows Duke's old magic number. Each counted byte takes a bit.
    fn has_old_counts(&mut self) -> Result<bool> {
        let Some(Ok((header, end))) = self.header(Format::DukeOldCounts) else { return Ok(false) };
        Ok(header.promised_len() <= Some((8 * self.size()?).saturating_sub(end)))
    }

    /// Little else starts with the length of a tree that follows.
    fn is_cs245(&self) -> bool {
        match self.header(Format::Cs245) {
            Some(Ok((header, _))) => {
                header.tree.is_some_and(|tree| tree.has_branches())
                    || self.head == [0; 2]
                    || self.head == [0; 6]
            }
            other => matches!(other, Some(Err(Error::LoneLeaf { .. }))),
        }
    }

    /// Whether the header accounts for every byte of the file.
    fn fits_exactly(&mut self, format: Format) -> Result<bool> {
        let (Some(course), Some((header, start))) =
            (format.course(), self.plausible_header(format))
        else {
            return Ok(false);
        };
        if let Some(said) = header.number(Quantity::FileBytes) {
            return Ok(said == self.size()?);
        }
        if let Some(counts) = header.counts() {
            return Ok(
                (start + Coding::new(course, counts, None).data_bits).div_ceil(8) == self.size()?
            );
        }
        self.ends_in_last_byte(course, &header, start)
    }

    /// For a tree and a length: the codes end in the last byte, before zeros, and use every leaf.
    fn ends_in_last_byte(
        &mut self,
        course: &Description,
        header: &Header,
        start: u64,
    ) -> Result<bool> {
        let (Some(tree), Some(len)) = (&header.tree, header.promised_len()) else {
            return Ok(false);
        };
        let depths = Vec::from_iter(
            tree.preorder().filter(|node| node.symbol.is_some()).map(|leaf| leaf.depth as u64),
        );
        let end_with =
            |depth: Option<&u64>| start.saturating_add(len.saturating_mul(*depth.unwrap_or(&0)));
        let (least, most) = (end_with(depths.iter().min()), end_with(depths.iter().max()));
        // A pipe need not be read to its end if its head is too long already.
        if most.div_ceil(8) < self.head.len() as u64 {
            return Ok(false);
        }
        let size = self.size()?;
        if !(least.div_ceil(8)..=most.div_ceil(8)).contains(&size) {
            return Ok(false);
        }
        let mut end = start;
        if tree.has_branches() {
            let has_bits_as_text = self.packing == Packing::Text;
            let options = Options { has_bits_as_text, ..Options::default() };
            let (mut counts, mut trace) = (Histogram::default(), Trace::default());
            self.file.rewind().map_err(Error::Read)?;
            let is_sound = decode(course, &options, self.file, &mut counts, &mut trace).is_ok();
            if !is_sound || depths.len() > 2 && counts.occurring().count() < depths.len() {
                return Ok(false);
            }
            end = trace.codes.end;
        }
        let mut last = [0];
        self.file.rewind().map_err(Error::Read)?;
        let mut file = Unpacked::new(self.file, self.packing, Kernel::default());
        file.seek(SeekFrom::Start(size - 1))
            .and_then(|_| file.read_exact(&mut last))
            .map_err(Error::Read)?;
        Ok(u64::from(last[0].trailing_zeros()) >= 8 * size - end)
    }
}
