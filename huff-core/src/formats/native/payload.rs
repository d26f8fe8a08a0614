//! The forms that a payload can take, and where the payloads inside it lie.

use crate::kernels::planes::{MAX_WIDTH, Planes};
use crate::kernels::sparse::Sparse;
use std::ops::Range;

/// The top five bits of a first byte that starts no coded part. As a head they would give a block
/// of no known kind.
const MARK: u8 = 0b00111 << 3;
const SPARSE: u8 = MARK;
/// The first byte of every form that a later release may add.
const RESERVED: u8 = MARK | 1;
/// How many bytes give a size or a count.
pub(crate) const SIZE_LEN: usize = 3;
/// The mark, the shape, the background, the count of values and the size of the mask.
pub(crate) const SPARSE_HEAD_LEN: usize = 3 + 2 * SIZE_LEN;
/// How many payloads of planes or sparse ones may lie one inside the other.
pub(crate) const MAX_DEPTH: usize = 4;

/// Why a payload cannot be decoded.
#[derive(Clone, Copy)]
pub(crate) enum Fault {
    Damaged(&'static str),
    UnknownForm,
}

impl From<&'static str> for Fault {
    fn from(cause: &'static str) -> Self {
        Self::Damaged(cause)
    }
}

/// Where the numbers of a sparse payload lie in its output.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Numbers {
    pub sparse: Sparse,
    /// How many bytes come before the first. It is less than the width.
    pub lead: usize,
}

impl Numbers {
    /// The whole numbers of an output of `len` bytes. The bytes around them are its *edges*.
    pub(crate) fn range(self, len: usize) -> Range<usize> {
        self.lead..len - (len - self.lead) % self.sparse.width
    }

    /// What a sparse payload starts with.
    pub(crate) fn head(self, values_len: usize, mask_size: usize) -> [u8; SPARSE_HEAD_LEN] {
        let Sparse { width, background } = self.sparse;
        let mut head = [0; SPARSE_HEAD_LEN];
        head[..3].copy_from_slice(&[
            SPARSE,
            (self.lead << 2) as u8 | width.ilog2() as u8,
            background,
        ]);
        head[3..][..SIZE_LEN].copy_from_slice(&size_bytes(values_len / width));
        head[3 + SIZE_LEN..].copy_from_slice(&size_bytes(mask_size));
        head
    }
}

/// The first byte of a payload of planes.
pub(crate) fn planes_mark(planes: Planes) -> u8 {
    MARK | (planes.width.ilog2() as u8) << 1 | u8::from(planes.is_rotated)
}

pub(crate) fn size_bytes(size: usize) -> [u8; SIZE_LEN] {
    let [bytes @ .., _] = (size as u32).to_le_bytes();
    bytes
}

/// Some bytes that decode to `len` others.
#[derive(Clone, Copy, Default)]
pub(crate) struct Payload<'a> {
    pub bytes: &'a [u8],
    pub len: usize,
    /// The version of the format whose forms it may take.
    pub version: u8,
}

pub(crate) enum Form<'a> {
    Stored,
    Coded,
    /// Only the first `width` payloads are used.
    Planes(Planes, [Payload<'a>; MAX_WIDTH]),
    Sparse {
        numbers: Numbers,
        edges: &'a [u8],
        mask: Payload<'a>,
        values: Payload<'a>,
    },
}

impl<'a> Payload<'a> {
    pub(crate) fn is_stored(self) -> bool {
        self.bytes.len() == self.len
    }

    /// Looks at this payload alone, and not into those inside it.
    #[inline]
    pub(crate) fn form(self) -> Result<Form<'a>, Fault> {
        if self.is_stored() {
            return Ok(Form::Stored);
        }
        match self.bytes.split_first() {
            Some((&SPARSE, rest)) if self.version >= 3 => self.sparse(rest),
            Some((&RESERVED, _)) if self.version >= 3 => Err(Fault::UnknownForm),
            Some((&mark @ 0x3a..=0x3f, rest)) if self.version >= 2 => {
                let planes = Planes { width: 1 << (mark >> 1 & 3), is_rotated: mark & 1 == 1 };
                self.planes(planes, rest)
            }
            _ => Ok(Form::Coded),
        }
    }

    fn planes(self, planes: Planes, mut rest: &'a [u8]) -> Result<Form<'a>, Fault> {
        // In version 2 a plane is stored or one coded part, as a whole chunk is in version 1.
        let version = if self.version == 2 { 1 } else { self.version };
        let mut inner = [Self::default(); MAX_WIDTH];
        for (plane, range) in planes.ranges(self.len).enumerate() {
            let takes_the_rest = self.version >= 3 && plane + 1 == planes.width;
            let size = if takes_the_rest { rest.len() } else { take_size(&mut rest)? };
            if !(1..=range.len()).contains(&size) {
                return Err("a plane's size is impossible".into());
            }
            let bytes = rest.split_off(..size).ok_or(CUT)?;
            inner[plane] = Self { bytes, len: range.len(), version };
        }
        if !rest.is_empty() {
            return Err("the planes that start there do not fill their chunk".into());
        }
        Ok(Form::Planes(planes, inner))
    }

    fn sparse(self, rest: &'a [u8]) -> Result<Form<'a>, Fault> {
        const IMPOSSIBLE: &str = "the sizes in a sparse payload are impossible";
        let (&[shape, background], mut rest) = rest.split_first_chunk().ok_or(CUT)?;
        let (width, lead) = (1 << (shape & 3), usize::from(shape >> 2));
        let (count, mask_size) = (take_size(&mut rest)?, take_size(&mut rest)?);
        // The output is longer than the payload, and so than the lead.
        if lead >= width {
            return Err(IMPOSSIBLE.into());
        }
        let numbers = Numbers { sparse: Sparse { width, background }, lead };
        let numbers_len = numbers.range(self.len).len();
        let edges = rest.split_off(..self.len - numbers_len).ok_or(CUT)?;
        let (mask, values) = rest.split_at_checked(mask_size).ok_or(CUT)?;
        let mask = Self { bytes: mask, len: numbers.sparse.mask_len(numbers_len), ..self };
        let values = Self { bytes: values, len: count * width, ..self };
        let is_possible = |inner: Self| (inner.len.min(1)..=inner.len).contains(&inner.bytes.len());
        if !is_possible(mask) || !is_possible(values) || values.len > numbers_len {
            return Err(IMPOSSIBLE.into());
        }
        Ok(Form::Sparse { numbers, edges, mask, values })
    }
}

const CUT: &str = "a part of the payload that starts there runs past its end";

fn take_size(rest: &mut &[u8]) -> Result<usize, &'static str> {
    let size = rest.split_off(..SIZE_LEN).ok_or(CUT)?;
    Ok(size.iter().rev().fold(0, |size, &byte| size << 8 | usize::from(byte)))
}
