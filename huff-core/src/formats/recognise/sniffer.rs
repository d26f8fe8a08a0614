//! The evidence by which each built-in format shows itself.

use crate::bits::{BitOrder, BitReader};
use crate::buffer::{read_some, read_up_to};
use crate::code::histogram::Histogram;
use crate::code::tree::{END, Tree};
use crate::error::{Error, Result};
use crate::formats::course::header::{self, Header};
use crate::formats::course::packing::{Packing, reverse_each};
use crate::formats::course::unpacked::Unpacked;
use crate::formats::course::{Coding, Options, ReadSeek, Trace, decode};
use crate::formats::description::{Description, Leaves, Quantity};
use crate::formats::format::Format;
use crate::kernels::Kernel;
use std::io::{Cursor, Read, Seek, SeekFrom};

/// The formats whose magic number settles it, the longest first.
const BY_MAGIC: [Format; 5] =
    [Format::Cs314, Format::Cs314Tree, Format::Huff, Format::Duke, Format::Cs106b];
/// What CS 314 sets aside for a header of the student's own.
const OWN_HEADER: &[u8] = b"\xfa\xce\x82\x00\xfa\xce\x82\x04";
/// Almost any bits are a `cmput275` file for a while, and a shorter file would often end rightly too.
const LEAST_CMPUT275_LEN: usize = 6;

/// A file whose format is being sought.
pub(super) struct Sniffer<'a> {
    file: &'a mut dyn ReadSeek,
    packing: Packing,
    pub head: Vec<u8>,
}

impl<'a> Sniffer<'a> {
    /// Reads the head, or as little of it as settles the format.
    pub(super) fn new(file: &'a mut dyn ReadSeek, packing: Packing) -> Result<Self> {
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

    pub(super) fn find(&mut self) -> Result<Option<Format>> {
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

    /// One of the formats that count only if no other is found.
    pub(super) fn find_yielding(&mut self) -> Result<Option<Format>> {
        if self.has_magic(Format::Cse13s2021) {
            return Ok(Some(Format::Cse13s2021));
        }
        let lists_end = |entries: Leaves| entries.iter().any(|&(symbol, _)| symbol == END);
        if let Some(Ok((header, _))) = self.header(Format::Cs106bOld)
            && header.entries.is_some_and(lists_end)
        {
            return Ok(Some(Format::Cs106bOld));
        }
        // A few zeros, or two numbers of text, are too little to go by.
        for (format, least_leaves) in
            [(Format::Cpe357Old, 1), (Format::Ece264, 1), (Format::Csc148, 2), (Format::Cpe202, 2)]
        {
            if self.leaf_count(format) >= least_leaves && self.fits_exactly(format)? {
                return Ok(Some(format));
            }
        }
        Ok(self.is_cmput275()?.then_some(Format::Cmput275))
    }

    fn leaf_count(&self, format: Format) -> usize {
        let Some((header, _)) = self.plausible_header(format) else { return 0 };
        header.tree.iter().flat_map(Tree::leaves).count() + header.entries.iter().flatten().count()
    }

    /// The end code is in the last byte or the one before it, and the code is optimal for the text.
    fn is_cmput275(&mut self) -> Result<bool> {
        let format = Format::Cmput275;
        let (Some(course), Some((Header { tree: Some(tree), .. }, _))) =
            (format.course(), self.plausible_header(format))
        else {
            return Ok(false);
        };
        let table = tree.codes();
        let longest = table.iter().map(|(_, code)| code.len()).max().unwrap_or(0);
        // The end symbol is as light as any, so its code is about the longest.
        let Some(end_code) =
            table.code(END).filter(|code| !code.is_empty() && code.len() + 1 >= longest)
        else {
            return Ok(false);
        };
        // A pipe need not be read to its end if the end code stands early in its head.
        let (mut counts, mut trace) = (Histogram::default(), Trace::default());
        let head = &mut Cursor::new(&self.head);
        let is_ended = decode(course, &Options::default(), head, &mut counts, &mut trace).is_ok();
        let spare_bytes = |size: u64, end: u64| size.saturating_sub(end.div_ceil(8));
        if self.head.len() < LEAST_CMPUT275_LEN
            || is_ended && spare_bytes(self.head.len() as u64, trace.codes.end) > 1
        {
            return Ok(false);
        }
        let Some((counts, end)) = self.decode_all(course)? else { return Ok(false) };
        let best = Coding::new(course, counts.clone().into(), None);
        let is_optimal = table.cost(&counts).map(|bits| bits + end_code.len() as u64)
            == Some(best.data_bits + best.end_code().len() as u64);
        let uses_every_leaf = counts.occurring().count() + 1 == table.iter().count();
        let size = self.size()?;
        Ok(is_optimal
            && uses_every_leaf
            && spare_bytes(size, end) <= 1
            && self.is_zero_from(end)?)
    }

    /// The counts of the decoded bytes and the bit after the codes, if the whole file decodes.
    fn decode_all(&mut self, course: &Description) -> Result<Option<(Histogram, u64)>> {
        let options =
            Options { has_bits_as_text: self.packing == Packing::Text, ..Options::default() };
        let (mut counts, mut trace) = (Histogram::default(), Trace::default());
        self.file.rewind().map_err(Error::Read)?;
        let is_sound = decode(course, &options, self.file, &mut counts, &mut trace).is_ok();
        Ok(is_sound.then_some((counts, trace.codes.end)))
    }

    /// Whether all bits from `start` on are zeros, in a format that fills a byte from the top.
    fn is_zero_from(&mut self, start: u64) -> Result<bool> {
        let mut rest = Vec::new();
        self.file.rewind().map_err(Error::Read)?;
        let mut file = Unpacked::new(self.file, self.packing, Kernel::default());
        file.seek(SeekFrom::Start(start / 8))
            .and_then(|_| file.read_to_end(&mut rest))
            .map_err(Error::Read)?;
        Ok(BitReader::between(&rest, start as usize % 8, usize::MAX).into_bits().all(|bit| !bit))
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
            let end = start + Coding::new(course, counts.into(), None).data_bits;
            // Any text may start with a line of numbers.
            return Ok(end.div_ceil(8) == self.size()?
                && (!course.has_text_header() || self.decode_all(course)?.is_some()));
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
        if !tree.has_branches() {
            return self.is_zero_from(start);
        }
        let Some((counts, end)) = self.decode_all(course)? else { return Ok(false) };
        let has_unused_leaf = depths.len() > 2 && counts.occurring().count() < depths.len();
        Ok(!has_unused_leaf && self.is_zero_from(end)?)
    }
}
