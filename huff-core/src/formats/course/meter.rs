//! Measuring what a course file decodes to, on its way out.

use super::output::Output;
use super::{Options, header::Header};
use crate::code::histogram::{Histogram, fingerprint};
use crate::error::{Error, Result};

/// Counts the bytes that come out, and holds back those that the header did not promise.
pub(crate) struct Meter<'a> {
    options: &'a Options,
    output: &'a mut dyn Output,
    len: u64,
    promised: u64,
    /// A hash of the bytes' counts. It is kept only where the header has counts to compare with.
    fingerprint: Option<u32>,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(options: &'a Options, header: &Header, output: &'a mut dyn Output) -> Self {
        let promised = header.promised_len().unwrap_or(u64::MAX);
        let fingerprint = header.entries.is_some().then_some(0);
        Self { options, output, len: 0, promised, fingerprint }
    }

    /// How many bytes have been decoded.
    pub(crate) fn len(&self) -> u64 {
        self.len
    }

    /// How many more the header has promised.
    pub(crate) fn missing(&self) -> u64 {
        self.promised.saturating_sub(self.len)
    }

    pub(crate) fn put(&mut self, bytes: &[u8]) -> Result<()> {
        if let Some(sum) = &mut self.fingerprint {
            *sum = sum.wrapping_add(self.options.kernel.accelerate(
                #[inline(always)]
                || fingerprint(bytes),
            ));
        }
        let allowed = self.missing().min(bytes.len() as u64);
        if allowed > 0 && self.len + allowed > self.options.max_size {
            return Err(Error::TooLarge { limit: self.options.max_size });
        }
        self.len += bytes.len() as u64;
        self.output.put(&bytes[..allowed as usize])
    }

    /// Puts `byte` as often as the header has promised, which the caller has held against the limit.
    pub(crate) fn put_run(&mut self, byte: u8) -> Result<()> {
        self.len = self.promised;
        self.output.put_run(byte, self.promised)
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        self.output.flush()
    }

    /// Whether the bytes that were `put` have these counts.
    pub(crate) fn has_counts(&self, counts: &Histogram) -> bool {
        self.len == counts.total() && self.fingerprint == Some(counts.fingerprint())
    }
}
