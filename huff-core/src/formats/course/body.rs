//! Decoding the codes of a course file up to its ending, through a window of fixed size.

use super::header::{Header, padding_meant};
use super::output::Output;
use super::window::Window;
use super::{Measures, quirks};
use crate::bits::BitReader;
use crate::code::histogram::{Histogram, fingerprint};
use crate::code::tree::{END, NoSymbol, Tree};
use crate::error::{Error, Result};
use crate::formats::codec::Codec;
use crate::formats::description::{Description, Ending, Quantity};
use crate::formats::outcome::{Outcome, Sizes, Warning};
use crate::kernels::stream::{Stop, StreamDecoder};

/// A file whose header has been read.
pub struct Opened<'a> {
    pub codec: &'a Codec,
    pub course: &'a Description,
    pub header: Header,
    /// The bit at which the codes start.
    pub start: u64,
}

/// The codes of one file, on their way out.
pub struct Body<'a, 'file> {
    course: &'a Description,
    header: &'a Header,
    tree: &'a Tree,
    /// `None` unless the tree has branches.
    decoder: Option<StreamDecoder<'a>>,
    window: &'a mut Window<'file>,
    /// The bit after the last code that was read.
    pub position: u64,
    out: Tally<'a>,
}

/// Counts what comes out, and holds back what the header did not promise.
struct Tally<'a> {
    codec: &'a Codec,
    sink: &'a mut dyn Output,
    len: u64,
    promised: u64,
    /// Kept only where the header has counts.
    fingerprint: Option<u32>,
}

impl Tally<'_> {
    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        if let Some(sum) = &mut self.fingerprint {
            *sum = sum.wrapping_add(self.codec.kernel.accelerate(
                #[inline(always)]
                || fingerprint(bytes),
            ));
        }
        let allowed = self.promised.saturating_sub(self.len).min(bytes.len() as u64);
        if allowed > 0 && self.len + allowed > self.codec.max_size {
            return Err(Error::TooLarge { limit: self.codec.max_size });
        }
        self.len += bytes.len() as u64;
        self.sink.put(&bytes[..allowed as usize])
    }
}

impl<'a, 'file> Body<'a, 'file> {
    pub fn new(
        opened: &'a Opened,
        tree: &'a Tree,
        window: &'a mut Window<'file>,
        sink: &'a mut dyn Output,
    ) -> Self {
        let &Opened { codec, course, ref header, start: position } = opened;
        let promised = header.promised_len().unwrap_or(u64::MAX);
        let fingerprint = header.entries.is_some().then_some(0);
        let decoder = tree.has_branches().then(|| StreamDecoder::new(codec.kernel, tree));
        let out = Tally { codec, sink, len: 0, promised, fingerprint };
        Self { course, header, tree, decoder, window, position, out }
    }

    /// Decodes the codes, and checks what follows them.
    pub fn decode(&mut self) -> Result<Outcome> {
        let warnings = self.decode_codes()?;
        self.out.sink.flush()?;
        if matches!(self.course.ending(), Ending::Counted | Ending::Length) {
            while !self.window.reaches_end_of_file() {
                self.window.read_on(self.position / 8)?;
                self.refuse_garbage()?;
            }
        }
        self.check_numbers(self.out.len, self.window.end())?;
        let sizes = Sizes { original: self.out.len, compressed: self.window.end() };
        Ok(Outcome { sizes, warnings, codes: None })
    }

    /// Where the header counts the symbols, this does not wait for what may follow them.
    pub fn decode_codes(&mut self) -> Result<Vec<Warning>> {
        let (start, mut warnings) = (self.position, Vec::new());
        let counts = self.header.counts();
        match (self.course.ending(), &counts) {
            _ if self.header.is_blank => {}
            (Ending::EndSymbol, _) => warnings.extend(self.decode_to_end_code()?),
            (Ending::LastBit, _) => self.decode_to_last_bit()?,
            _ if !self.tree.has_branches() => self.decode_run()?,
            (_, Some(counts)) => self.decode_counted(counts)?,
            (_, None) => self.decode_length()?,
        }
        if let Some(counts) = counts
            && (self.out.len, self.out.fingerprint) != (counts.total(), Some(counts.fingerprint()))
            && (self.tree.has_branches() || self.course.end_weight.is_some())
        {
            return Err(Error::CountsMismatch { offset: start / 8, tried: String::new() });
        }
        Ok(warnings)
    }

    /// Holds the header's numbers against what was found.
    fn check_numbers(&self, length: u64, file_bytes: u64) -> Result<()> {
        let padding_bits = self.course.padding_after(self.position);
        let measures = Measures { length, file_bytes, padding_bits, ..Measures::default() };
        let known =
            [Quantity::Length, Quantity::FileBytes, Quantity::PaddingBits, Quantity::ValidBits];
        // Where the counts of bits gave the end, they cannot disagree with it.
        let is_given = self.course.ending() == Ending::LastBit;
        self.header.check(if is_given { &known[..2] } else { &known }, &measures)
    }

    /// Where the codes in the window end, at the latest.
    fn last_bit(&self) -> u64 {
        let (course, end) = (self.course, self.window.end());
        let before_trailer = 8 * end.saturating_sub(course.trailer.map_or(0, |_| 1));
        let padding = match self.padding() {
            _ if course.ending() != Ending::LastBit => 0,
            Ok(None) => 0,
            // The last byte may turn out to be padding, so it waits until the file goes on.
            _ if !self.window.reaches_end_of_file() => 8,
            Ok(Some(padding)) => padding,
            Err(_) => 0,
        };
        before_trailer.saturating_sub(padding)
    }

    /// The padding that a number counts, if the window's last byte is the file's.
    fn padding(&self) -> Result<Option<u64>> {
        let course = self.course;
        let last = self.window.bytes().last().map_or(0, |&byte| course.arrange(byte.into(), 8));
        let in_header = [Quantity::PaddingBits, Quantity::ValidBits]
            .into_iter()
            .find_map(|it| Some((it, self.header.number(it)?)));
        let Some((quantity, value)) = in_header.or(course.trailer.map(|it| (it, last))) else {
            return Ok(None);
        };
        padding_meant(course, quantity, value, self.window.end().saturating_sub(1)).map(Some)
    }

    /// Decodes every code that ends by bit `end`.
    fn read_codes(&mut self, end: u64) -> Result<Stop> {
        loop {
            let (base, last_bit) = (8 * self.window.start(), end.min(self.last_bit()));
            let stop = match &mut self.decoder {
                Some(decoder) => {
                    let (mut within, limit) =
                        ((self.position - base) as usize, last_bit.saturating_sub(base) as usize);
                    let stop =
                        decoder.decode(self.window.bytes(), &mut within, limit, |bytes| {
                            self.out.put(bytes)
                        })?;
                    self.position = base + within as u64;
                    stop
                }
                None if self.tree.lone_leaf() == Some(END) => Stop::End,
                None if self.position < last_bit => Stop::NoSuchCode,
                None => Stop::OutOfBits,
            };
            if stop == Stop::NoSuchCode {
                self.out.sink.flush()?;
                return Err(Error::NoSuchCode { offset: self.position / 8 });
            }
            if stop == Stop::End || last_bit == end || self.window.reaches_end_of_file() {
                return Ok(stop);
            }
            self.window.read_on(self.position / 8)?;
        }
    }

    fn decode_to_end_code(&mut self) -> Result<Option<Warning>> {
        let stop = self.read_codes(u64::MAX)?;
        self.out.sink.flush()?;
        let size = self.window.file_size()?;
        if stop != Stop::End {
            let likely = quirks::why_end_is_missing(self.course.format);
            return Err(match self.tree.has_end() {
                true => Error::MissingEndCode { offset: size, likely },
                false => Error::NoEndSymbol { offset: size },
            });
        }
        // Some writers flush a byte even when no bit was written.
        let is_lone_zero = size == 1 && self.window.bytes() == [0];
        let offset = if is_lone_zero { 1 } else { self.position.div_ceil(8) };
        Ok((size > offset).then(|| Warning::TrailingBytes { offset, len: size - offset }))
    }

    fn decode_to_last_bit(&mut self) -> Result<()> {
        self.read_codes(u64::MAX)?;
        self.out.sink.flush()?;
        self.padding()?;
        if self.position > self.last_bit() {
            let inside = "the header or the count of valid bits";
            return Err(Error::Truncated { offset: self.window.end(), inside });
        }
        if self.position < self.last_bit() {
            return Err(Error::EndsInsideCode { offset: self.position / 8 });
        }
        Ok(())
    }

    /// A lone leaf has no codes, so the file is checked before a byte is written.
    fn decode_run(&mut self) -> Result<()> {
        let len = self.out.promised;
        self.refuse_garbage()?;
        self.check_numbers(len, self.allowed_size())?;
        let byte = match self.tree.lone_leaf() {
            Some(byte) => byte as u8,
            None if len == 0 => 0,
            None => return Err(Error::NoSuchCode { offset: self.position / 8 }),
        };
        self.out.len = len;
        self.out.sink.put_run(byte, len)
    }

    /// The counts say how many bits the codes take.
    fn decode_counted(&mut self, counts: &Histogram) -> Result<()> {
        let (start, end) =
            (self.position, self.position + self.tree.codes().cost(counts).unwrap_or(0));
        self.read_codes(end)?;
        if 8 * self.window.end() < end {
            return Err(Error::Truncated { offset: self.window.end(), inside: "the codes" });
        }
        if self.window.end() > end.div_ceil(8) {
            return Err(Error::TrailingGarbage { offset: end.div_ceil(8) });
        }
        if (self.position, self.out.len, self.out.fingerprint)
            != (end, counts.total(), Some(counts.fingerprint()))
        {
            return Err(Error::CountsMismatch { offset: start / 8, tried: String::new() });
        }
        if self.rest_of_window().peek() != 0 {
            return Err(Error::BadPadding { offset: end / 8 });
        }
        Ok(())
    }

    /// Only the number of symbols is known, and the padding must not be read as more of them. So each
    /// round takes the bits that the missing symbols are sure to fill, and then one whole code.
    fn decode_length(&mut self) -> Result<()> {
        let leaves = self.tree.preorder().filter(|visit| visit.symbol.is_some());
        let shortest = leaves.map(|leaf| leaf.depth as u64).min().unwrap_or(1);
        while self.out.len < self.out.promised {
            let least_bits = (self.out.promised - self.out.len).saturating_mul(shortest);
            self.read_codes(self.position.saturating_add(least_bits))?;
            if self.out.len < self.out.promised {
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
                    return self.out.put(&[byte as u8]);
                }
                Err(NoSymbol::NoSuchCode) => {
                    self.out.sink.flush()?;
                    return Err(Error::NoSuchCode { offset: self.position / 8 });
                }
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

    fn rest_of_window(&self) -> BitReader<'_> {
        BitReader::between(
            self.window.bytes(),
            (self.position - 8 * self.window.start()) as usize,
            usize::MAX,
        )
    }

    /// How long the file may be, once its codes are read. One course's program flushes a byte even
    /// when no bit was written, and counts it.
    fn allowed_size(&self) -> u64 {
        let size = self.position.div_ceil(8);
        let has_spare_byte =
            !self.tree.has_branches() && self.header.number(Quantity::FileBytes) == Some(size + 1);
        size + u64::from(has_spare_byte)
    }

    fn refuse_garbage(&self) -> Result<()> {
        let offset = self.allowed_size();
        if self.window.end() > offset { Err(Error::TrailingGarbage { offset }) } else { Ok(()) }
    }
}
