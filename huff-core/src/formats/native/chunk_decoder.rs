//! Decoding and checking one chunk.

use super::frame::Header;
use super::part_decoder::PartDecoder;
use super::planes;
use crate::buffer::{read_some, scratch};
use crate::error::{Error, Result};
use crate::kernels::Kernel;
use crate::kernels::planes::{MAX_WIDTH, Planes};
use crc32fast::Hasher;
use std::io::Read;

/// Keeps its buffers from one chunk to the next.
#[derive(Default)]
pub(crate) struct ChunkDecoder {
    part: PartDecoder,
    /// The planes that were coded. A stored one is read where it lies.
    planes: Vec<u8>,
}

impl ChunkDecoder {
    /// Decodes `payload` into `out`, which have the lengths in `header`, and checks the result.
    pub(crate) fn decode(
        &mut self,
        kernel: Kernel,
        header: &Header,
        payload: &[u8],
        out: &mut [u8],
    ) -> Result<()> {
        if header.is_stored() {
            out.copy_from_slice(payload);
        } else {
            let decoded = match header.planes(payload) {
                Some(planes) => self.decode_planes(kernel, planes, &payload[1..], out),
                None => self.part.decode(kernel, payload, out),
            };
            decoded.map_err(|cause| Error::Damaged { offset: header.payload_offset, cause })?;
        }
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

    fn decode_planes(
        &mut self,
        kernel: Kernel,
        planes: Planes,
        mut rest: &[u8],
        out: &mut [u8],
    ) -> Result<(), &'static str> {
        let mut room = scratch(&mut self.planes, out.len());
        let mut all: [&[u8]; MAX_WIDTH] = Default::default();
        for (plane, range) in all.iter_mut().zip(planes.ranges(out.len())) {
            *plane = planes::take_part(&mut rest, range.len())?;
            if plane.len() < range.len() {
                let (decoded, others) = room.split_at_mut(range.len());
                room = others;
                self.part.decode(kernel, plane, decoded)?;
                *plane = decoded;
            }
        }
        if !rest.is_empty() {
            return Err("the planes that start there do not fill their chunk");
        }
        kernel.join_planes(planes, &all, out);
        Ok(())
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
