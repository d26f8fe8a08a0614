//! Decoding the codes of a course file up to its ending, through a window of fixed size.

use super::Ending;
use super::window::{WINDOW, Window};
use crate::bits::BitReader;
use crate::code::histogram::{Histogram, fingerprint};
use crate::code::tree::{END, Tree};
use crate::error::{Error, Result};
use crate::formats::codec::Codec;
use crate::formats::outcome::{Outcome, Sizes, Warning};
use crate::kernels::stream::{Stop, StreamDecoder};
use std::io::Write;

/// The bytes of [`Ending::ValidBits`]. They are not decoded until the file is known to go on.
const ENDING_LEN: u64 = 2;

/// What is needed to decode a body.
pub struct Body<'a> {
    pub codec: &'a Codec,
    pub ending: Ending,
    pub tree: &'a Tree,
    /// What the header says will come out.
    pub counts: Option<&'a Histogram>,
}

type Sink<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

impl Body<'_> {
    /// Decodes from bit `*position` of the file, and leaves that after the last code read.
    pub fn decode(
        &self,
        window: &mut Window,
        position: &mut u64,
        output: &mut dyn Write,
    ) -> Result<Outcome> {
        let mut original = 0;
        let limit = self.codec.max_size;
        let mut sink = |bytes: &[u8]| {
            original += bytes.len() as u64;
            if original > limit {
                return Err(Error::TooLarge { limit });
            }
            output.write_all(bytes).map_err(Error::Write)
        };
        let stop = match self.counts {
            Some(counts) => {
                self.decode_counted(counts, window, position, &mut sink)?;
                Stop::End
            }
            None => self.read_codes(window, position, u64::MAX, &mut sink)?,
        };
        // The end of a pipe may be long in coming.
        output.flush().map_err(Error::Write)?;
        let warning = self.check_ending(window, *position, stop)?;
        let sizes = Sizes { original, compressed: window.end() };
        Ok(Outcome { sizes, warnings: Vec::from_iter(warning), codes: None })
    }

    /// Where the codes in the window end, at the latest.
    fn last_bit(&self, window: &Window) -> u64 {
        let before_ending = 8 * window.end().saturating_sub(ENDING_LEN);
        match (window.reaches_end_of_file(), self.ending, window.bytes().last()) {
            (false, Ending::ValidBits, _) => before_ending,
            (true, Ending::ValidBits, Some(&valid)) => before_ending + u64::from(valid.min(8)),
            _ => 8 * window.end(),
        }
    }

    fn read_codes(
        &self,
        window: &mut Window,
        position: &mut u64,
        end: u64,
        sink: Sink,
    ) -> Result<Stop> {
        if !self.tree.has_branches() {
            return Ok(match self.tree.lone_leaf() {
                Some(END) => Stop::End,
                _ if *position < end.min(self.last_bit(window)) => Stop::NoSuchCode,
                _ => Stop::OutOfBits,
            });
        }
        let mut decoder = StreamDecoder::new(self.codec.kernel, self.tree);
        loop {
            let (base, last_bit) = (8 * window.start(), end.min(self.last_bit(window)));
            let mut within = (*position - base) as usize;
            let stop = decoder.decode(
                window.bytes(),
                &mut within,
                (last_bit - base) as usize,
                &mut *sink,
            )?;
            *position = base + within as u64;
            if stop != Stop::OutOfBits || last_bit == end || window.reaches_end_of_file() {
                return Ok(stop);
            }
            window.read_on(*position / 8)?;
        }
    }

    fn check_ending(
        &self,
        window: &mut Window,
        position: u64,
        stop: Stop,
    ) -> Result<Option<Warning>> {
        let (offset, size) = (position / 8, window.end());
        match (stop, self.ending, window.bytes().last()) {
            (Stop::NoSuchCode, ..) => Err(Error::NoSuchCode { offset }),
            (_, Ending::Counted, _) => {
                window.read_on(size)?;
                refuse_more_than(size, window).map(|()| None)
            }
            (Stop::End, ..) => {
                let size = window.file_size()?;
                // Some writers flush a byte even when no bit was written.
                let is_lone_zero = size == 1 && window.bytes() == [0];
                let offset = if is_lone_zero { 1 } else { position.div_ceil(8) };
                let len = size - offset;
                Ok((len > 0).then_some(Warning::TrailingBytes { offset, len }))
            }
            (_, Ending::EndSymbol(likely), _) => Err(match self.tree.has_end() {
                true => Error::MissingEndCode { offset: size, likely },
                false => Error::NoEndSymbol { offset: size },
            }),
            (_, Ending::ValidBits, Some(&got @ 9..)) => {
                Err(Error::BadBitCount { offset: size - 1, got })
            }
            _ if position > self.last_bit(window) => Err(Error::Truncated {
                offset: size,
                inside: "the header or the count of valid bits",
            }),
            _ if position < self.last_bit(window) => Err(Error::EndsInsideCode { offset }),
            _ => Ok(None),
        }
    }

    /// Decodes as many symbols as the header counts, without waiting for what may follow them.
    pub fn decode_counted(
        &self,
        counts: &Histogram,
        window: &mut Window,
        position: &mut u64,
        sink: Sink,
    ) -> Result<()> {
        let start = *position;
        let end = start + self.tree.codes().cost(counts).unwrap_or(0);
        let (mut decoded, mut decoded_len, total) = (0u32, 0, counts.total());
        self.read_codes(window, position, end, &mut |bytes| {
            decoded = decoded.wrapping_add(self.codec.kernel.accelerate(
                #[inline(always)]
                || fingerprint(bytes),
            ));
            // A wrong tree can give more symbols than the header promised. Hold those back.
            let promised = total.saturating_sub(decoded_len).min(bytes.len() as u64);
            decoded_len += bytes.len() as u64;
            sink(&bytes[..promised as usize])
        })?;

        let size = end.div_ceil(8);
        if window.end() < size {
            return Err(Error::Truncated { offset: window.end(), inside: "the codes" });
        }
        refuse_more_than(size, window)?;
        if let Some(byte) = self.tree.lone_leaf() {
            let run = vec![byte as u8; total.min(WINDOW as u64) as usize];
            let mut lengths =
                (0..total).step_by(WINDOW).map(|done| (total - done).min(WINDOW as u64));
            return lengths.try_for_each(|len| sink(&run[..len as usize]));
        }
        if (*position, decoded_len, decoded) != (end, total, counts.fingerprint()) {
            return Err(Error::CountsMismatch { offset: start / 8, tried: String::new() });
        }
        let padding =
            BitReader::between(window.bytes(), (end - 8 * window.start()) as usize, usize::MAX);
        if padding.peek() != 0 {
            return Err(Error::BadPadding { offset: end / 8 });
        }
        Ok(())
    }
}

fn refuse_more_than(size: u64, window: &Window) -> Result<()> {
    if window.end() > size { Err(Error::TrailingGarbage { offset: size }) } else { Ok(()) }
}
