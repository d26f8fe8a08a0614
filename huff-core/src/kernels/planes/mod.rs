//! Splitting an array of numbers into byte planes, and joining them again.
//!
//! Plane `p` holds bytes `p`, `p + width`, and so on. A *row* is one byte of each plane.

#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
#[macro_use]
mod vector;

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
mod portable;
#[cfg(all(test, unix))]
mod tests;

use super::{Isa, Kernel};
use std::ops::Range;

/// The most planes.
pub(crate) const MAX_WIDTH: usize = 8;

/// A way to make planes of some bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Planes {
    /// 2, 4 or 8.
    pub width: usize,
    /// Whether the bytes, as one little-endian number, are first rotated left by a bit. That puts
    /// an 8-bit exponent into a byte of its own.
    pub is_rotated: bool,
}

impl Planes {
    /// Where each plane lies when the planes of `len` bytes stand one after the other.
    pub(crate) fn ranges(self, len: usize) -> impl Iterator<Item = Range<usize>> {
        let start = move |plane: usize| plane * (len / self.width) + plane.min(len % self.width);
        (0..self.width).map(move |plane| start(plane)..start(plane + 1))
    }

    /// What a plane holds for `data[at]`.
    #[inline(always)]
    pub(crate) fn byte(self, data: &[u8], at: usize) -> u8 {
        let before = data[at.checked_sub(1).unwrap_or(data.len() - 1)];
        if self.is_rotated { data[at] << 1 | before >> 7 } else { data[at] }
    }
}

/// Calls the instance of a kernel for this width and rotation.
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
macro_rules! for_shape {
    ($planes:expr, $kernel:ident($($argument:expr),*)) => {
        match ($planes.width, $planes.is_rotated) {
            (2, false) => $kernel::<2, false>($($argument),*),
            (2, true) => $kernel::<2, true>($($argument),*),
            (4, false) => $kernel::<4, false>($($argument),*),
            (4, true) => $kernel::<4, true>($($argument),*),
            (_, false) => $kernel::<MAX_WIDTH, false>($($argument),*),
            (_, true) => $kernel::<MAX_WIDTH, true>($($argument),*),
        }
    };
}
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
use for_shape;

impl Kernel {
    /// Writes the planes of `data` to `out`, which is as long, one after the other.
    pub(crate) fn split_planes(self, planes: Planes, data: &[u8], out: &mut [u8]) {
        let mut parts: [&mut [u8]; MAX_WIDTH] = Default::default();
        let mut rest = out;
        for (part, range) in parts.iter_mut().zip(planes.ranges(data.len())) {
            (*part, rest) = rest.split_at_mut(range.len());
        }
        // The kernels look one byte back, so the first row is left to the plain loop.
        let rows = dispatch!(self, split(planes, data, &mut parts));
        let first_row = 0..planes.width.min(data.len());
        for at in first_row.chain(rows * planes.width..data.len()) {
            parts[at % planes.width][at / planes.width] = planes.byte(data, at);
        }
    }

    /// Fills `out` from its planes, which must have the lengths of [`Planes::ranges`].
    pub(crate) fn join_planes(self, planes: Planes, parts: &[&[u8]; MAX_WIDTH], out: &mut [u8]) {
        // The kernels look one byte ahead, so the last row is left to the plain loop.
        let rows = dispatch!(self, join(planes, parts, out));
        let len = out.len();
        let held = |at: usize| parts[at % planes.width][at / planes.width];
        for (at, byte) in out.iter_mut().enumerate().skip(rows * planes.width) {
            *byte = match planes.is_rotated {
                true => held(at) >> 1 | held((at + 1) % len) << 7,
                false => held(at),
            };
        }
    }
}
