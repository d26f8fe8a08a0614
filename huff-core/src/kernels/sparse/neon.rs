//! The sparse kernels for NEON.

use crate::kernels::memory::neon::{load, store};
use std::arch::aarch64::*;

shuffled_kernels!("neon");

/// The mask of the first [`LINE`] bytes.
#[inline]
#[target_feature(enable = "neon")]
fn value_bits<const WIDTH: usize>(line: &[u8], background: u8) -> u64 {
    let difference = |quarter: usize| veorq_u8(load(&line[16 * quarter..]), vdupq_n_u8(background));
    let mut numbers = [difference(0), difference(1), difference(2), difference(3)];
    // Each round halves the width, and keeps a number that is not zero so.
    for _ in 0..WIDTH.ilog2() {
        let (first, second) =
            (vpmaxq_u8(numbers[0], numbers[1]), vpmaxq_u8(numbers[2], numbers[3]));
        numbers = [first, second, first, second];
    }
    // NEON has no instruction for a mask, so give each byte its bit, and add up each eight.
    let bit_of_place = vreinterpretq_u8_u64(vdupq_n_u64(0x8040_2010_0804_0201));
    let bits = |bytes: uint8x16_t| vandq_u8(vtstq_u8(bytes, bytes), bit_of_place);
    let twos = vpaddq_u8(bits(numbers[0]), bits(numbers[1]));
    let more = if WIDTH == 1 { vpaddq_u8(bits(numbers[2]), bits(numbers[3])) } else { twos };
    let fours = vpaddq_u8(twos, more);
    vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)))
}

#[inline]
#[target_feature(enable = "neon")]
fn compress(numbers: &[u8], shuffle: &[u8], values: &mut [u8]) {
    store(values, vqtbl1q_u8(load(numbers), load(shuffle)));
}

#[inline]
#[target_feature(enable = "neon")]
fn expand(values: &[u8], shuffle: &[u8], background: u8, numbers: &mut [u8]) {
    store(numbers, vqtbx1q_u8(vdupq_n_u8(background), load(values), load(shuffle)));
}
