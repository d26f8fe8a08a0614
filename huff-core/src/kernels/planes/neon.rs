//! The plane kernels for NEON.

use super::{MAX_WIDTH, Planes, for_shape};
use crate::kernels::memory::neon::{load, store};
use std::arch::aarch64::*;

type Vector = uint8x16_t;
const BYTES: usize = size_of::<Vector>();

vector_kernels!("neon");

/// The even bytes of two vectors, and the odd ones.
#[inline]
#[target_feature(enable = "neon")]
fn unzip(first: Vector, second: Vector) -> [Vector; 2] {
    [vuzp1q_u8(first, second), vuzp2q_u8(first, second)]
}

#[inline]
#[target_feature(enable = "neon")]
fn zip(even: Vector, odd: Vector) -> [Vector; 2] {
    [vzip1q_u8(even, odd), vzip2q_u8(even, odd)]
}

/// Each byte a bit higher, filled from the top of `below`.
#[inline]
#[target_feature(enable = "neon")]
fn shift_up(bytes: Vector, below: Vector) -> Vector {
    vsliq_n_u8::<1>(vshrq_n_u8::<7>(below), bytes)
}

/// Each byte a bit lower, filled from the bottom of `above`.
#[inline]
#[target_feature(enable = "neon")]
fn shift_down(bytes: Vector, above: Vector) -> Vector {
    vsliq_n_u8::<7>(vshrq_n_u8::<1>(bytes), above)
}
