//! Decoding the codes of a course file, through a window of fixed size.
//!
//! A file can say in four ways where its codes end. Each [`Ending`] has a method here.

use super::Options;
use super::header::{Header, Measures, padding_meant};
use super::meter::Meter;
use super::output::Output;
use super::window::Window;
use crate::bits::BitReader;
use crate::code::histogram::Histogram;
use crate::code::tree::{END, NoSymbol, Tree};
use crate::error::{Error, Result};
use crate::formats::description::{Description, Ending, Quantity};
use crate::formats::outcome::{Outcome, Warning};
use crate::formats::sizes::Sizes;
use crate::kernels::stream::{Stop, StreamDecoder};
use std::cmp::Ordering;

/// A file whose header has been read.
pub(crate) struct Opened<'a> {
    pub course: &'a Description,
    pub options: &'a Options,
    pub header: Header,
    /// The bit at which the codes start.
    pub start: u64,
}

/// The codes of one file, on their way out.
pub(crate) struct Body<'a, 'file> {
    course: &'a Description,
    header: &'a Header,
    tree: &'a Tree,
    /// `None` unless the tree has branches.
    decoder: Option<StreamDecoder<'a>>,
    window: &'a mut Window<'file>,
    /// The bit of the file at which the codes start.
    start: u64,
    /// The bit of the file after the last code that was read.
    pub position: u64,
    meter: Meter<'a>,
}

impl<'a, 'file> Body<'a, 'file> {
    pub(crate) fn new(
        opened: &'a Opened,
        tree: &'a Tree,
        window: &'a mut Window<'file>,
        output: &'a mut dyn Output,
    ) -> Self {
        Self {
            course: opened.course,
            header: &opened.header,
            tree,
            decoder: tree.has_branches().then(|| StreamDecoder::new(opened.options.kernel, tree)),
            window,
            start: opened.start,
            position: opened.start,
            meter: Meter::new(opened.options, &opened.header, output),
        }
    }

    /// Decodes the codes, and checks what follows them.
    pub(crate) fn decode(&mut self) -> Result<Outcome> {
        let warnings = Vec::from_iter(self.decode_codes()?);
        self.meter.flush()?;
        if matches!(self.course.ending(), Ending::Counted | Ending::Length) {
            while !self.window.reaches_end_of_file() {
                self.window.read_on(self.position / 8)?;
                self.refuse_garbage()?;
            }
            self.refuse_garbage()?;
        }
        if self.course.ending() != Ending::LastBit && !self.header.is_blank {
            self.check_tail()?;
        }
        self.check_numbers(self.meter.len(), self.window.end())?;
        let sizes = Sizes { original: self.meter.len(), compressed: self.window.end() };
        Ok(Outcome { sizes, warnings, codes: None })
    }

    /// Where the header counts the symbols, this does not wait for what may follow them.
    pub(crate) fn decode_codes(&mut self) -> Result<Option<Warning>> {
        let mut warning = None;
        match (self.course.ending(), self.header.counts()) {
            _ if self.header.is_blank => {}
            (Ending::EndSymbol, counts) => {
                warning = self.decode_to_end_code()?;
                if counts.is_some_and(|counts| !self.meter.has_counts(&counts)) {
                    return Err(self.counts_mismatch());
                }
            }
            (Ending::LastBit, _) => self.decode_to_last_bit()?,
            _ if !self.tree.has_branches() => self.decode_run()?,
            (_, Some(counts)) => self.decode_counted(&counts)?,
            (_, None) => self.decode_length()?,
        }
        Ok(warning)
    }

    /// The end symbol has a code, which is the last. Whole bytes after it are only a warning.
    fn decode_to_end_code(&mut self) -> Result<Option<Warning>> {
        let stop = self.read_codes(u64::MAX)?;
        self.meter.flush()?;
        let size = self.window.file_size()?;
        if !self.tree.has_end() {
            return Err(Error::NoEndSymbol { offset: size });
        }
        if stop != Stop::End {
            let likely = if self.course.drops_full_last_byte {
                "the course's own writer drops the last byte when the bits fill it exactly"
            } else {
                "the file is truncated, or its writer did not flush the last byte"
            };
            return Err(Error::MissingEndCode { offset: size, likely });
        }
        // Some writers flush a byte even when no bit was written.
        let is_lone_zero = size == 1 && self.window.bytes() == [0];
        let offset = self.size_after(self.position);
        let is_spare = is_lone_zero || size == self.allowed_size();
        Ok((size > offset && !is_spare)
            .then(|| Warning::TrailingBytes { offset, len: size - offset }))
    }

    /// The codes run to the end of the file, less the padding that a number counts.
    fn decode_to_last_bit(&mut self) -> Result<()> {
        self.read_codes(u64::MAX)?;
        self.meter.flush()?;
        self.counted_padding()?;
        if self.position > self.last_bit() {
            let inside = "the header or the count of valid bits";
            return Err(Error::Truncated { offset: self.window.end(), inside });
        }
        if self.position < self.last_bit() {
            return Err(Error::EndsInsideCode { offset: self.position / 8 });
        }
        Ok(())
    }

    /// A lone leaf's code has no bits, so the file is checked before a byte is written.
    fn decode_run(&mut self) -> Result<()> {
        let len = self.meter.missing();
        self.refuse_garbage()?;
        self.check_numbers(len, self.allowed_size())?;
        match self.tree.lone_leaf() {
            Some(byte) => self.meter.put_run(byte as u8),
            None if len == 0 => Ok(()),
            None => Err(self.no_such_code()),
        }
    }

    /// The header counts each byte, which says how many bits the codes take. The padding is zeros.
    fn decode_counted(&mut self, counts: &Histogram) -> Result<()> {
        let end = self.start + self.tree.codes().cost(counts).unwrap_or(0);
        self.read_codes(end)?;
        while self.course.has_tail()
            && self.window.end() < self.size_after(end)
            && !self.window.reaches_end_of_file()
        {
            self.window.read_on(self.position / 8)?;
        }
        let size = self.size_after(end);
        if self.window.end() < size {
            return Err(Error::Truncated { offset: self.window.end(), inside: "the codes" });
        }
        if self.window.end() > size + u64::from(self.course.allows_spare_byte) {
            return Err(Error::TrailingGarbage { offset: size });
        }
        if self.position != end || !self.meter.has_counts(counts) {
            return Err(self.counts_mismatch());
        }
        if self.rest_of_window().read_bits(self.course.padding_after(end) as u32) != Some(0) {
            return Err(Error::BadPadding { offset: end / 8 });
        }
        Ok(())
    }

    /// The header has the number of symbols. The padding must not be read as more of them, so each
    /// round takes the bits that the missing symbols are sure to fill, and then one whole code.
    fn decode_length(&mut self) -> Result<()> {
        let leaves = self.tree.preorder().filter(|visit| visit.symbol.is_some());
        let shortest = leaves.map(|leaf| leaf.depth as u64).min().unwrap_or(1);
        while self.meter.missing() > 0 {
            let least_bits = self.meter.missing().saturating_mul(shortest);
            self.read_codes(self.position.saturating_add(least_bits))?;
            if self.meter.missing() > 0 {
                self.read_one_code()?;
            }
        }
        self.refuse_garbage()
    }

    fn read_one_code(&mut self) -> Result<()> {
        loop {
            let mut bits = self.rest_of_window();
            match self.tree.follow(self.tree.root, &mut bits) {
                Ok(byte) => {
                    self.position = 8 * self.window.start() + bits.position() as u64;
                    return self.meter.put(&[byte as u8]);
                }
                Err(NoSymbol::NoSuchCode) => return Err(self.no_such_code()),
                Err(NoSymbol::OutOfBits) if self.window.reaches_end_of_file() => {
                    return Err(Error::Truncated {
                        offset: self.window.end(),
                        inside: "the codes",
                    });
                }
                Err(NoSymbol::OutOfBits) => self.window.read_on(self.position / 8)?,
            }
        }
    }

    /// Decodes every code that ends by bit `end`, and moves the window on as it needs.
    fn read_codes(&mut self, end: u64) -> Result<Stop> {
        loop {
            let limit = end.min(self.last_bit());
            let stop = self.read_codes_in_window(limit)?;
            if stop == Stop::NoSuchCode {
                return Err(self.no_such_code());
            }
            if stop == Stop::End || limit == end || self.window.reaches_end_of_file() {
                return Ok(stop);
            }
            self.window.read_on(self.position / 8)?;
        }
    }

    fn read_codes_in_window(&mut self, limit: u64) -> Result<Stop> {
        let Some(decoder) = &mut self.decoder else {
            return Ok(match self.tree.lone_leaf() {
                Some(END) => Stop::End,
                _ if self.position < limit => Stop::NoSuchCode,
                _ => Stop::OutOfBits,
            });
        };
        // The kernel counts bits from the start of the window.
        let window_start = 8 * self.window.start();
        let mut position = (self.position - window_start) as usize;
        let limit = limit.saturating_sub(window_start) as usize;
        let put = |bytes: &[u8]| self.meter.put(bytes);
        let stop = decoder.decode(self.window.bytes(), &mut position, limit, put)?;
        self.position = window_start + position as u64;
        Ok(stop)
    }

    /// The bit of the file up to which the window is sure to hold codes, if they go on so far.
    fn last_bit(&self) -> u64 {
        let before_trailer = 8 * self.window.end().saturating_sub(self.course.trailer_len());
        if self.course.ending() != Ending::LastBit {
            return before_trailer;
        }
        let padding = match self.counted_padding() {
            Ok(None) => 0,
            // The last byte may turn out to be padding, so it waits until the file goes on.
            _ if !self.window.reaches_end_of_file() => 8,
            Ok(Some(padding)) => padding,
            Err(_) => 0,
        };
        before_trailer.saturating_sub(padding)
    }

    /// The padding that a number counts, if the window's last byte is the file's.
    fn counted_padding(&self) -> Result<Option<u64>> {
        let course = self.course;
        let offset = self.window.end().saturating_sub(1);
        let mut numbers = self.header.numbers.iter();
        if let Some(number) = numbers.find(|number| number.quantity.counts_last_bits()) {
            return padding_meant(course, number.quantity, number.value, offset).map(Some);
        }
        if course.has_unpadded_codes() {
            return Ok(Some(self.window.input().added_zeros));
        }
        let value = course.trailer_value(self.window.bytes().last().copied().unwrap_or(0));
        course.trailer.map(|quantity| padding_meant(course, quantity, value, offset)).transpose()
    }

    /// Where the end of the codes was known, holds it against what the end of the file says.
    fn check_tail(&self) -> Result<()> {
        if !self.course.has_tail() && !self.course.has_unpadded_codes() {
            return Ok(());
        }
        let (size, end) = (self.size_after(self.position), self.window.end());
        let padding = self.course.padding_after(self.position);
        let truncated = Error::Truncated { offset: end, inside: "the codes" };
        match end.cmp(&size) {
            Ordering::Less => return Err(truncated),
            Ordering::Greater => return Err(Error::TrailingGarbage { offset: size }),
            Ordering::Equal => {}
        }
        let said = self.counted_padding()?.unwrap_or(padding);
        match (said.cmp(&padding), self.course.trailer) {
            (Ordering::Equal, _) => Ok(()),
            (_, Some(quantity)) => {
                let count = |padding_bits: u64| {
                    Measures { padding_bits, ..Measures::default() }.value_of(quantity)
                };
                let (got, expected) = (count(said), count(padding).to_string());
                Err(Error::BadNumber { offset: end - 1, what: quantity.words(), got, expected })
            }
            // A number of the header is held against it with the others.
            _ if !self.course.has_unpadded_codes() => Ok(()),
            (Ordering::Greater, None) => Err(truncated),
            (Ordering::Less, None) => Err(Error::TrailingGarbage { offset: self.position / 8 }),
        }
    }

    /// Holds the header's numbers against what was found.
    fn check_numbers(&self, length: u64, file_bytes: u64) -> Result<()> {
        let padding_bits = self.course.padding_after(self.position);
        let measures = Measures { length, file_bytes, padding_bits, ..Measures::default() };
        let is_known = |quantity: Quantity| match quantity {
            Quantity::Length => true,
            // White space may have been added to text.
            Quantity::FileBytes => !self.course.has_text_codes,
            // Where a count of bits gave the end, it cannot disagree with it.
            other => other.counts_last_bits() && self.course.ending() != Ending::LastBit,
        };
        self.header.check(self.course, is_known, &measures)
    }

    fn rest_of_window(&self) -> BitReader<'_> {
        let position = self.position - 8 * self.window.start();
        BitReader::between(self.window.bytes(), position as usize, usize::MAX)
    }

    /// The size of a file whose codes end at this bit.
    fn size_after(&self, codes_end: u64) -> u64 {
        if self.header.is_blank {
            return self.window.end();
        }
        (codes_end + self.course.padding_after(codes_end)) / 8 + self.course.trailer_len()
    }

    /// How long the file may be, once its codes are read. Some programs flush a zero byte even when
    /// it holds no bit. If no code has a bit, they may also count that byte in the file's size.
    fn allowed_size(&self) -> u64 {
        let size = self.size_after(self.position);
        let is_counted =
            !self.tree.has_branches() && self.header.number(Quantity::FileBytes) == Some(size + 1);
        let is_allowed = self.course.allows_spare_byte
            && self.window.end() > size
            && self.window.bytes().last() == Some(&0);
        size + u64::from(is_counted || is_allowed)
    }

    fn refuse_garbage(&self) -> Result<()> {
        let offset = self.allowed_size();
        if self.window.end() > offset { Err(Error::TrailingGarbage { offset }) } else { Ok(()) }
    }

    /// The error for the bits at `position`. What came before them is written first.
    fn no_such_code(&mut self) -> Error {
        self.meter.flush().err().unwrap_or(Error::NoSuchCode { offset: self.position / 8 })
    }

    /// The caller adds which tie rules were tried.
    fn counts_mismatch(&self) -> Error {
        Error::CountsMismatch { offset: self.start / 8, tried: String::new() }
    }
}
