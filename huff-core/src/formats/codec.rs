//! One way to encode and decode every format.

use super::course::output::{Discard, Writing};
use super::course::{self, Codes, Options, Original, Trace};
use super::description::{Description, Ties};
use super::format::Format;
use super::native::{self, Decoder, Encoder};
use super::outcome::Outcome;
use crate::buffer::Growing;
use crate::error::{Error, Result};
use crate::kernels::Kernel;
use std::io::{self, Cursor, Read, Seek, Write};
use std::sync::Arc;

/// Encodes and decodes any [`Format`], in flat memory. Settings that a format has no use for are
/// ignored.
///
/// ```
/// use huff_core::{Codec, Codes, Format};
///
/// let (packed, _) = Codec::new(Format::Duke).encode_slice(b"a")?;
/// assert_eq!(packed, [0xfa, 0xce, 0x82, 0x01, 0x4c, 0x38, 0x02]);
///
/// // CS 133 keeps its codes in a side file.
/// let (packed, outcome) = Codec::new(Format::Cs133).encode_slice(b"ab ab cab")?;
/// let side_file = outcome.codes.unwrap().to_string();
/// let codec = Codec::new(Format::Cs133).codes(Codes::parse(side_file.as_bytes())?);
/// assert_eq!(codec.decode_slice(&packed)?.0, b"ab ab cab");
/// # Ok::<(), huff_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Codec {
    pub(crate) format: Format,
    description: Option<Arc<Description>>,
    threads: usize,
    pub(crate) options: Options,
}

impl Codec {
    /// A codec with the fastest kernel, one thread and no limit on size.
    pub fn new(format: Format) -> Self {
        Self {
            format,
            description: format.course().cloned(),
            threads: 1,
            options: Options::default(),
        }
    }

    /// As [`new`](Self::new), for a format that a description defines. One that equals a built-in
    /// description is that format, and any other is [`Format::Custom`].
    pub fn from_description(mut description: Description) -> Self {
        let is_equal = |format: &Format| format.description() == Some(&description);
        let format = Format::ALL.iter().copied().find(is_equal).unwrap_or(Format::Custom);
        description.origin.name = format.name();
        Self { description: Some(Arc::new(description)), ..Self::new(format) }
    }

    /// The format that it codes.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The description of that format, if it is a course's.
    pub fn description(&self) -> Option<&Description> {
        self.description.as_deref()
    }

    /// The description, or `None` for the native format.
    pub(crate) fn course(&self) -> Result<Option<&Description>> {
        if self.format == Format::Custom && self.description.is_none() {
            return Err(Error::Unsupported("a custom format needs its description"));
        }
        Ok(self.description())
    }

    /// Whether the format leaves the order of equal weights open, so that [`ties`](Self::ties) counts.
    pub fn takes_ties(&self) -> bool {
        self.description().is_some_and(|course| course.queue.is_none())
    }

    /// Writes and reads a course's files with the character `0` or `1` for each bit, in the order of
    /// writing. The last byte's padding is left out. [`fit_to`](Self::fit_to) finds this out.
    #[must_use]
    pub fn bits_as_text(mut self) -> Self {
        self.options.has_bits_as_text = true;
        self
    }

    /// Chooses the kernel.
    #[must_use]
    pub fn kernel(mut self, kernel: Kernel) -> Self {
        self.options.kernel = kernel;
        self
    }

    /// Sets the number of threads for the native format; 0 means one for each core.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Refuses to decode more than `bytes`.
    #[must_use]
    pub fn max_size(mut self, bytes: u64) -> Self {
        self.options.max_size = bytes;
        self
    }

    /// Fixes the tie rule of `bc`. Otherwise it encodes with [`Ties::Fifo`], and decodes with the
    /// first rule that fits.
    #[must_use]
    pub fn ties(mut self, ties: Ties) -> Self {
        self.options.ties = Some(ties);
        self
    }

    /// Gives the codes of a format with a side file. Decoding needs them. Encoding uses them in place
    /// of the input's own, and fails on a byte that has none.
    #[must_use]
    pub fn codes(mut self, codes: Codes) -> Self {
        self.options.codes = Some(codes);
        self
    }

    /// Takes the kernel, the threads, the limit on size and any tie rule of `other`.
    #[cfg(feature = "report")]
    pub(crate) fn with_settings_of(mut self, other: &Self) -> Self {
        self.threads = other.threads;
        self.options.kernel = other.options.kernel;
        self.options.max_size = other.options.max_size;
        self.options.ties = other.options.ties.or(self.options.ties);
        self
    }

    /// An encoder of the native format with these settings.
    pub fn encoder(&self) -> Encoder {
        Encoder::new().kernel(self.options.kernel).threads(self.threads)
    }

    /// A decoder of the native format with these settings.
    pub fn decoder(&self) -> Decoder {
        Decoder::new()
            .kernel(self.options.kernel)
            .threads(self.threads)
            .max_size(self.options.max_size)
    }

    /// Encodes the rest of `input` to `output`, and flushes that. A course format reads the input
    /// twice; the native one never seeks.
    pub fn encode(
        &self,
        mut input: impl Read + Seek + Send,
        mut output: impl Write + Send,
    ) -> Result<Outcome> {
        let Some(course) = self.course()? else {
            return Ok(self.encoder().compress_stream(input, output)?.into());
        };
        course::encode(course, &self.options, Original::Stream(&mut input), &mut output)
    }

    /// Decodes the rest of `input` to `output`, and flushes that. Only `bc` without a tie rule
    /// needs seeking to work.
    ///
    /// The course formats have no checksums, so bytes may be written before a fault is found.
    pub fn decode(
        &self,
        mut input: impl Read + Seek + Send,
        output: impl Write + Send,
    ) -> Result<Outcome> {
        let Some(course) = self.course()? else {
            if self.options.max_size < u64::MAX {
                native::check_size(&mut input, self.options.max_size)?;
            }
            return Ok(self.decoder().decompress_stream(input, output)?.into());
        };
        course::decode(
            course,
            &self.options,
            &mut input,
            &mut Writing(output),
            &mut Trace::default(),
        )
    }

    /// Checks the rest of `input` as [`decode`](Self::decode) does, but keeps no byte. The time
    /// depends on the size of the input, whatever length its header claims.
    pub fn verify(&self, mut input: impl Read + Seek + Send) -> Result<Outcome> {
        match self.course()? {
            Some(course) => course::decode(
                course,
                &self.options,
                &mut input,
                &mut Discard,
                &mut Trace::default(),
            ),
            None => self.decode(input, io::sink()),
        }
    }

    /// Encodes `data` into a new vector. Running out of memory is an [`Error::Write`].
    pub fn encode_slice(&self, data: &[u8]) -> Result<(Vec<u8>, Outcome)> {
        let mut out = Growing::default();
        let outcome = self.encode_from(data, &mut out)?;
        Ok((out.0, outcome))
    }

    /// Encodes `data` into the front of `out`. The outcome has the size.
    pub fn encode_into(&self, data: &[u8], out: &mut [u8]) -> Result<Outcome> {
        let len = out.len();
        self.encode_from(data, out).map_err(|error| name_full_buffer(error, len))
    }

    fn encode_from(&self, data: &[u8], mut output: impl Write + Send) -> Result<Outcome> {
        match self.course()? {
            Some(course) => {
                course::encode(course, &self.options, Original::Slice(data), &mut output)
            }
            None => self.encode(Cursor::new(data), output),
        }
    }

    /// Decodes `packed` into a new vector. Running out of memory is an [`Error::Write`].
    pub fn decode_slice(&self, packed: &[u8]) -> Result<(Vec<u8>, Outcome)> {
        let mut out = Growing::default();
        let outcome = self.decode(Cursor::new(packed), &mut out)?;
        Ok((out.0, outcome))
    }

    /// Decodes `packed` into the front of `out`. The outcome has the size.
    pub fn decode_into(&self, packed: &[u8], out: &mut [u8]) -> Result<Outcome> {
        let len = out.len();
        self.decode(Cursor::new(packed), out).map_err(|error| name_full_buffer(error, len))
    }
}

/// Writing to a slice fails for one reason only.
fn name_full_buffer(error: Error, len: usize) -> Error {
    if matches!(error, Error::Write(_)) { Error::BufferTooSmall { len } } else { error }
}
