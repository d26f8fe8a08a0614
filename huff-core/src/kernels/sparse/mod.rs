//! Taking the background out of an array of numbers, and putting it back.
//!
//! The *background* is a number whose bytes all have one value, which is nearly always zero. The
//! *mask* has a bit for each number, lowest first, that is set unless the number is the background.
//! The *values* are the numbers whose bit is set.

/// Calls the instance of a kernel for this width.
macro_rules! for_width {
    ($sparse:ident, $kernel:ident($($argument:expr),*)) => {
        match $sparse.width {
            1 => $kernel::<1>($sparse.background, $($argument),*),
            2 => $kernel::<2>($sparse.background, $($argument),*),
            4 => $kernel::<4>($sparse.background, $($argument),*),
            _ => $kernel::<8>($sparse.background, $($argument),*),
        }
    };
}

#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
#[macro_use]
mod shuffled;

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

/// The kernels work on this many bytes of numbers at a time, so their mask is whole bytes.
const LINE: usize = 64;
/// How far a load or a store may reach past the bytes that count.
const MARGIN: usize = 16;
/// How many bytes, of any content, must follow the values that are joined.
pub(crate) const VALUES_MARGIN: usize = LINE * 8 + MARGIN;

/// A way to take the background out of some numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Sparse {
    /// 1, 2, 4 or 8.
    pub width: usize,
    pub background: u8,
}

impl Sparse {
    /// The length of the mask for `len` bytes of numbers.
    pub(crate) fn mask_len(self, len: usize) -> usize {
        (len / self.width).div_ceil(8)
    }
}

/// How many bytes of the numbers and of the values a kernel has dealt with.
#[derive(Default)]
struct Progress {
    numbers: usize,
    values: usize,
}

impl Kernel {
    /// Fills `mask`, and returns how many bytes the values take. `values` must be as long as `numbers`.
    pub(crate) fn split_sparse(
        self,
        sparse: Sparse,
        numbers: &[u8],
        mask: &mut [u8],
        values: &mut [u8],
    ) -> usize {
        let done = dispatch!(self, split(sparse, numbers, mask, values));
        let mask = &mut mask[sparse.mask_len(done.numbers)..];
        let rest =
            portable::split(sparse, &numbers[done.numbers..], mask, &mut values[done.values..]);
        done.values + rest.values
    }

    /// Fills `numbers`. Panics unless `values` has one for each bit that is set and then [`VALUES_MARGIN`]
    /// bytes, or if the mask has a bit set past the last number.
    pub(crate) fn join_sparse(
        self,
        sparse: Sparse,
        mask: &[u8],
        values: &[u8],
        numbers: &mut [u8],
    ) {
        let done = dispatch!(self, join(sparse, mask, values, numbers));
        let mask = &mask[sparse.mask_len(done.numbers)..];
        portable::join(sparse, mask, &values[done.values..], &mut numbers[done.numbers..]);
    }
}

/// The bits of up to eight bytes of a mask.
#[inline(always)]
fn read_bits(mask: &[u8]) -> u64 {
    let mut bytes = [0; 8];
    bytes[..mask.len()].copy_from_slice(mask);
    u64::from_le_bytes(bytes)
}

#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
#[inline(always)]
fn write_bits(bits: u64, mask: &mut [u8]) {
    mask.copy_from_slice(&bits.to_le_bytes()[..mask.len()]);
}

/// Clears the lowest bit that is set, and gives its place.
#[inline(always)]
fn take_lowest(bits: &mut u64) -> Option<usize> {
    let place = std::num::NonZeroU64::new(*bits)?.trailing_zeros();
    *bits &= *bits - 1;
    Some(place as usize)
}
