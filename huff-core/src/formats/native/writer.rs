//! The native format behind `Write`.

use super::encoder::Encoder;
use super::frame::{FrameWriter, Place};
use super::{CHUNK, failed_before, is_transient};
use crate::error::{Error, Result};
use std::io::{self, ErrorKind, Write};

/// Compresses what is written to it.
///
/// You must call [`finish`](Self::finish). Dropping a writer writes nothing, because an error there
/// could not be reported; decoders refuse the unfinished stream. [`flush`](Write::flush) ends the
/// current chunk early, so that a reader can see all that was written so far.
///
/// After `WouldBlock` or `TimedOut`, make the same call again: nothing is lost or repeated. Any
/// other error is final.
///
/// ```
/// use std::io::{Read, Write};
///
/// let mut writer = huff_core::Writer::new(Vec::new());
/// write!(writer, "{} bottles of beer", 99)?;
/// let packed = writer.finish()?;
///
/// let mut text = String::new();
/// huff_core::Reader::new(&packed[..]).read_to_string(&mut text)?;
/// assert_eq!(text, "99 bottles of beer");
/// # Ok::<(), std::io::Error>(())
/// ```
#[must_use = "a stream is incomplete until `finish` is called"]
pub struct Writer<W> {
    output: W,
    encoder: Encoder,
    frame: FrameWriter,
    /// Original bytes that wait for their chunk to fill.
    pending: Vec<u8>,
    /// Compressed bytes, of which `output` has taken the first `sent`.
    encoded: Vec<u8>,
    sent: usize,
    has_end_mark: bool,
    has_failed: bool,
}

impl Encoder {
    /// An adapter that compresses what is written to it, with this encoder's kernel and width.
    pub fn writer<W: Write>(self, output: W) -> Writer<W> {
        Writer {
            output,
            encoder: self,
            frame: FrameWriter::default(),
            pending: Vec::new(),
            encoded: Vec::new(),
            sent: 0,
            has_end_mark: false,
            has_failed: false,
        }
    }
}

impl<W> Writer<W> {
    /// The output.
    pub fn get_ref(&self) -> &W {
        &self.output
    }

    /// The output. Writing to it before the stream is finished damages the stream.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.output
    }

    /// Gives the output back as it is. Unless [`try_finish`](Self::try_finish) has succeeded, the
    /// stream in it is incomplete.
    pub fn into_inner(self) -> W {
        self.output
    }
}

impl<W: Write> Writer<W> {
    /// A writer with the fastest kernel. [`Encoder::writer`] makes others.
    pub fn new(output: W) -> Self {
        Encoder::new().writer(output)
    }

    /// Writes what is left and the end mark, flushes, and gives the output back.
    pub fn finish(mut self) -> Result<W> {
        self.try_finish().map_err(Error::Write)?;
        Ok(self.output)
    }

    /// As [`finish`](Self::finish), but keeps the writer, so that it can be called again after
    /// `WouldBlock`. From the first call on, no more data is taken.
    pub fn try_finish(&mut self) -> io::Result<()> {
        if !self.has_end_mark {
            self.has_end_mark = true;
            self.encode_pending()?;
            self.encoded.extend(self.frame.end());
        }
        self.flush()
    }

    /// A writer that finishes the stream when it is dropped. An error at that point is lost, so
    /// call [`finish`](Self::finish) instead wherever the data matters.
    pub fn auto_finish(self) -> AutoFinishWriter<W> {
        AutoFinishWriter(self)
    }

    fn encode_pending(&mut self) -> io::Result<()> {
        if !self.pending.is_empty() {
            let place = if self.has_end_mark { Place::of(&self.pending) } else { Place::Inner };
            self.encoder.write_chunk(&self.pending, place, &mut self.frame, &mut self.encoded)?;
            self.pending.clear();
        }
        Ok(())
    }

    fn send_encoded(&mut self) -> io::Result<()> {
        if self.has_failed {
            return Err(failed_before());
        }
        while self.sent < self.encoded.len() {
            let error = match self.output.write(&self.encoded[self.sent..]) {
                Ok(0) => io::Error::from(ErrorKind::WriteZero),
                Ok(len) => {
                    self.sent += len;
                    continue;
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => error,
            };
            self.has_failed = !is_transient(&error);
            return Err(error);
        }
        self.encoded.clear();
        self.sent = 0;
        Ok(())
    }
}

impl<W: Write> Write for Writer<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        if self.has_end_mark {
            return Err(io::Error::other("the stream is finished, and takes no more data"));
        }
        if self.pending.len() == CHUNK {
            self.encode_pending()?;
        }
        // An error must mean that nothing of `data` was taken, so all that can fail comes first.
        self.send_encoded()?;
        let len = data.len().min(CHUNK - self.pending.len());
        self.pending.extend_from_slice(&data[..len]);
        Ok(len)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.encode_pending()?;
        self.send_encoded()?;
        self.output.flush()
    }
}

impl<W> std::fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Writer").field("encoder", &self.encoder).finish_non_exhaustive()
    }
}

/// A [`Writer`] that finishes its stream when it is dropped, unless a panic drops it: what was cut
/// short must not pass for whole.
///
/// ```
/// use std::io::Write;
///
/// let mut packed = Vec::new();
/// huff_core::Writer::new(&mut packed).auto_finish().write_all(b"no call of finish")?;
/// assert_eq!(huff_core::decompress(&packed)?, b"no call of finish");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct AutoFinishWriter<W: Write>(Writer<W>);

impl<W: Write> AutoFinishWriter<W> {
    /// The output.
    pub fn get_ref(&self) -> &W {
        self.0.get_ref()
    }

    /// The output, as [`Writer::get_mut`] gives it.
    pub fn get_mut(&mut self) -> &mut W {
        self.0.get_mut()
    }

    /// Finishes the stream now, as [`Writer::try_finish`] does, so that an error can be seen.
    pub fn try_finish(&mut self) -> io::Result<()> {
        self.0.try_finish()
    }
}

impl<W: Write> Write for AutoFinishWriter<W> {
    fn write(&mut self, data: &[u8]) -> io::Result<usize> {
        self.0.write(data)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl<W: Write> Drop for AutoFinishWriter<W> {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            let _ = self.0.try_finish();
        }
    }
}
