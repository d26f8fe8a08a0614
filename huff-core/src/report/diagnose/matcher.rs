//! Holding what a program would write against the file, bit by bit, and stopping at the first difference.

use crate::bits::fast::window;
use crate::formats::course::header::Sink;

/// A program may write this far past the end of the file, to show whether only a byte or two were lost.
const OVERRUN: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stop {
    Differs,
    /// The file agrees to its end, and the program has much more to write.
    RanOut,
}

pub(crate) type Step = Result<(), Stop>;

/// A place in the file, up to which a program's output has agreed with it.
#[derive(Clone, Copy)]
pub(crate) struct Matcher<'a> {
    bytes: &'a [u8],
    pub position: usize,
    /// How many of the bits so far were taken as they came, and so prove nothing.
    pub free: usize,
}

impl<'a> Matcher<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self::at(bytes, 0)
    }

    pub(crate) fn at(bytes: &'a [u8], position: usize) -> Self {
        Self { bytes, position, free: 0 }
    }

    pub(crate) fn len(&self) -> usize {
        8 * self.bytes.len()
    }

    /// As it stands once a program has [run out](Stop::RanOut).
    pub(crate) fn run_out(self) -> Self {
        Self { position: self.len() + OVERRUN + 1, ..self }
    }

    /// Whether all that is left is the zeros that fill a last byte.
    pub(crate) fn is_at_padding(&self) -> bool {
        self.len().checked_sub(self.position).is_some_and(|left| left < 8 && self.peek(8) == 0)
    }

    /// The next `width` bits, up to 56, with zeros past the end.
    #[inline]
    pub(crate) fn peek(&self, width: u32) -> u64 {
        window(self.bytes, self.position) >> 1 >> (63 - width)
    }

    /// Expects `value` in `width` bits, up to 56.
    #[inline]
    pub(crate) fn expect(&mut self, value: u64, width: u32) -> Step {
        let past_end = (self.position + width as usize).saturating_sub(self.len());
        if (self.peek(width) ^ value).unbounded_shr(past_end as u32) != 0 {
            return Err(Stop::Differs);
        }
        self.position += width as usize;
        if past_end > OVERRUN { Err(Stop::RanOut) } else { Ok(()) }
    }

    pub(crate) fn expect_wide(&mut self, value: u64, width: u32) -> Step {
        self.expect(value >> 32, width.saturating_sub(32))?;
        self.expect(value & u64::from(u32::MAX), width.min(32))
    }

    pub(crate) fn expect_bits(&mut self, bits: &[bool]) -> Step {
        bits.iter().try_for_each(|&bit| self.expect(bit.into(), 1))
    }

    /// Takes `width` bits, whatever they are. `None` if the file ends among them.
    pub(crate) fn take(&mut self, width: u32) -> Option<u64> {
        let mut value = 0;
        for part in [width.saturating_sub(32), width.min(32)] {
            value = value << part | self.peek(part);
            self.position += part as usize;
        }
        self.free += width as usize;
        (self.position <= self.len()).then_some(value)
    }
}

/// Lets the real writer of a header write to a matcher.
pub(crate) struct Checking<'a, 'file> {
    pub matcher: &'a mut Matcher<'file>,
    pub step: Step,
}

impl Sink for Checking<'_, '_> {
    fn put(&mut self, bits: u64, width: u32) {
        self.step = self.step.and_then(|()| self.matcher.expect_wide(bits, width));
    }

    fn position(&self) -> usize {
        self.matcher.position
    }

    fn has_stopped(&self) -> bool {
        self.step.is_err()
    }
}
