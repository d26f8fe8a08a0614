//! Encoding a payload: as one part, or split into planes or into a mask and values.
//!
//! Each of those is a payload in turn, so the encoders form a small tree. A mask, for one, may
//! itself be sparse, and the values of a sparse payload are often split into planes.

use super::part_encoder::PartEncoder;
use super::payload::{self, MAX_DEPTH, Numbers, SIZE_LEN, SPARSE_HEAD_LEN};
use super::probe::{self, Choice};
use crate::buffer::scratch;
use crate::kernels::Kernel;
use crate::kernels::planes::Planes;
use std::io::{self, Write};
use std::ops::Range;

/// How a payload's bytes are split.
#[derive(Clone, Copy, Default)]
pub(crate) enum Split {
    #[default]
    Whole,
    Planes(Choice),
    Sparse {
        numbers: Numbers,
        values_len: usize,
    },
}

/// What is known of some bytes before they are looked at.
#[derive(Clone, Copy)]
pub(crate) struct Knowledge {
    /// The width of their numbers, or 1 if they are none.
    width: Option<usize>,
    /// Whether they are the values of a sparse payload, and so have no background left.
    is_dense: bool,
    /// How many payloads lie around them.
    depth: usize,
}

impl Knowledge {
    pub(crate) fn of_chunk(width: Option<usize>) -> Self {
        Self { width, is_dense: false, depth: 0 }
    }
}

/// Holds one encoded payload, and keeps its buffers for the next.
#[derive(Default)]
pub(crate) struct PayloadEncoder {
    pub split: Split,
    /// How many bytes `write` gives.
    pub size: usize,
    /// Used if the bytes are whole.
    pub part: PartEncoder,
    /// Otherwise this holds the planes, or the mask and the values, one after the other.
    buffer: Vec<u8>,
    /// One for each of those.
    inner: Vec<PayloadEncoder>,
}

impl PayloadEncoder {
    /// The first step for 1 to [`CHUNK`](super::CHUNK) bytes: chooses a split, and makes it.
    pub(crate) fn split(&mut self, kernel: Kernel, data: &[u8], known: Knowledge) {
        self.split = Split::Whole;
        if known.depth == MAX_DEPTH {
            return;
        }
        let planes = probe::choose_planes(kernel, data, known.width);
        let width = planes.map_or(1, |choice| choice.planes.width);
        let numbers = (!known.is_dense).then(|| probe::choose_sparse(kernel, data, width));
        if let Some(numbers) = numbers.flatten() {
            let all = &data[numbers.range(data.len())];
            let mask_len = numbers.sparse.mask_len(all.len());
            let (mask, values) =
                scratch(&mut self.buffer, mask_len + all.len()).split_at_mut(mask_len);
            let values_len = kernel.split_sparse(numbers.sparse, all, mask, values);
            self.split = Split::Sparse { numbers, values_len };
        } else if let Some(choice) = planes {
            kernel.split_planes(choice.planes, data, scratch(&mut self.buffer, data.len()));
            self.split = Split::Planes(choice);
        }
    }

    /// The second step: codes what `split` has made of `data`.
    pub(crate) fn code(&mut self, kernel: Kernel, data: &[u8], known: Knowledge) {
        let of_bytes = Knowledge { width: Some(1), is_dense: false, depth: known.depth + 1 };
        self.size = match self.split {
            Split::Whole => data.len(),
            Split::Planes(Choice { planes, is_noise }) => {
                let knowledge = |plane: usize| (!is_noise[plane]).then_some(of_bytes);
                1 + SIZE_LEN * (planes.width - 1) + self.encode_inner(kernel, data, knowledge)
            }
            Split::Sparse { numbers, values_len } => {
                let width = probe::width_of_values(known.width, numbers.sparse.width, values_len);
                let of_values = Knowledge { width, is_dense: true, ..of_bytes };
                let knowledge = |index: usize| Some([of_bytes, of_values][index]);
                let edges_len = data.len() - numbers.range(data.len()).len();
                SPARSE_HEAD_LEN + edges_len + self.encode_inner(kernel, data, knowledge)
            }
        };
        if self.size >= data.len() {
            self.split = Split::Whole;
            self.part.encode(kernel, data);
            self.size = self.part.len(data);
        }
    }

    /// Returns their sizes, added up. One of which `knowledge` gives `None` is noise, and is stored.
    fn encode_inner(
        &mut self,
        kernel: Kernel,
        data: &[u8],
        knowledge: impl Fn(usize) -> Option<Knowledge>,
    ) -> usize {
        self.inner.resize_with(self.split.ranges(data.len()).count(), Self::default);
        let mut size = 0;
        for (index, range) in self.split.ranges(data.len()).enumerate() {
            let (inner, bytes) = (&mut self.inner[index], &self.buffer[range]);
            if let Some(known) = knowledge(index).filter(|_| !bytes.is_empty()) {
                inner.split(kernel, bytes, known);
                inner.code(kernel, bytes, known);
            } else {
                inner.split = Split::Whole;
                inner.part.store();
                inner.size = bytes.len();
            }
            inner.free_idle_buffers();
            size += inner.size;
        }
        size
    }

    /// Otherwise a file of many shapes would leave the buffers of them all in the tree.
    fn free_idle_buffers(&mut self) {
        match self.split {
            Split::Whole => (self.buffer, self.inner) = Default::default(),
            _ => self.part = PartEncoder::default(),
        }
    }

    /// The payloads inside the one that was made of `len` bytes, each with its own bytes.
    pub(crate) fn inner(&self, len: usize) -> impl Iterator<Item = (&Self, &[u8])> {
        self.inner.iter().zip(self.split.ranges(len).map(|range| &self.buffer[range]))
    }

    /// Writes what was made of `data`.
    pub(crate) fn write(&self, data: &[u8], out: &mut dyn Write) -> io::Result<()> {
        match self.split {
            Split::Whole => self.part.write(data, out)?,
            Split::Planes(choice) => out.write_all(&[payload::planes_mark(choice.planes)])?,
            Split::Sparse { numbers, values_len } => {
                let range = numbers.range(data.len());
                out.write_all(&numbers.head(values_len, self.inner[0].size))?;
                out.write_all(&data[..range.start])?;
                out.write_all(&data[range.end..])?;
            }
        }
        for (index, (inner, bytes)) in self.inner(data.len()).enumerate() {
            if self.split.planes().is_some_and(|planes| index + 1 < planes.width) {
                out.write_all(&payload::size_bytes(inner.size))?;
            }
            inner.write(bytes, out)?;
        }
        Ok(())
    }
}

impl Split {
    pub(crate) fn planes(self) -> Option<Planes> {
        match self {
            Self::Planes(choice) => Some(choice.planes),
            _ => None,
        }
    }

    /// Where the pieces of `len` bytes lie, once they are split.
    fn ranges(self, len: usize) -> impl Iterator<Item = Range<usize>> {
        let planes = self.planes().map(|planes| planes.ranges(len));
        let sparse = match self {
            Self::Sparse { numbers, values_len } => {
                let mask_len = numbers.sparse.mask_len(numbers.range(len).len());
                Some([0..mask_len, mask_len..mask_len + values_len])
            }
            _ => None,
        };
        planes.into_iter().flatten().chain(sparse.into_iter().flatten())
    }
}
