//! Decoding and checking one chunk.

use super::frame::Header;
use super::payload::Fault;
use super::payload_decoder::PayloadDecoder;
use crate::buffer::{read_some, scratch};
use crate::error::{Error, Result};
use crate::kernels::Kernel;
use crc32fast::Hasher;
use std::io::Read;

/// Keeps its buffers from one chunk to the next.
#[derive(Default)]
pub(crate) struct ChunkDecoder(PayloadDecoder);

impl ChunkDecoder {
    /// Decodes `payload` into `out`, which have the lengths in `header`, and checks the result.
    pub(crate) fn decode(
        &mut self,
        kernel: Kernel,
        header: &Header,
        payload: &[u8],
        out: &mut [u8],
    ) -> Result<()> {
        let offset = header.payload_offset;
        self.0.decode(kernel, header.payload(payload), out).map_err(|fault| match fault {
            Fault::Damaged(cause) => Error::Damaged { offset, cause },
            Fault::UnknownForm => Error::NewerPayload { offset },
        })?;
        let mut checksum = Hasher::new_with_initial(header.checksum_before);
        checksum.update(out);
        match checksum.finalize() {
            got if got == header.checksum => Ok(()),
            got => Err(Error::ChecksumMismatch {
                offset: header.offset,
                expected: header.checksum,
                got,
            }),
        }
    }
}

/// One chunk of a stream, before and after decoding.
#[derive(Default)]
pub(crate) struct ChunkBuffers {
    header: Header,
    payload: Vec<u8>,
    /// How much of the payload has been read.
    arrived: usize,
    decoded: Vec<u8>,
    decoder: ChunkDecoder,
}

impl ChunkBuffers {
    /// Gets ready for the payload of `header`.
    pub(crate) fn expect(&mut self, header: Header) {
        self.header = header;
        self.arrived = 0;
        // Sized for the original, so that it does not grow again with each larger payload.
        scratch(&mut self.payload, header.original_len);
    }

    pub(crate) fn header(&self) -> &Header {
        &self.header
    }

    /// Reads what is missing of the payload. After an error it can go on where it stopped.
    pub(crate) fn read_payload(&mut self, input: &mut impl Read) -> Result<()> {
        while self.arrived < self.header.payload_len {
            match read_some(input, &mut self.payload[self.arrived..self.header.payload_len])? {
                0 => return Err(self.header.cut_after(self.arrived)),
                len => self.arrived += len,
            }
        }
        Ok(())
    }

    #[cfg(feature = "report")]
    pub(crate) fn payload(&self) -> &[u8] {
        &self.payload[..self.header.payload_len]
    }

    pub(crate) fn decode(&mut self, kernel: Kernel) -> Result<()> {
        let out = scratch(&mut self.decoded, self.header.original_len);
        self.decoder.decode(kernel, &self.header, &self.payload[..self.header.payload_len], out)
    }

    /// What the last successful `decode` gave.
    pub(crate) fn decoded(&self) -> &[u8] {
        &self.decoded[..self.header.original_len]
    }
}
