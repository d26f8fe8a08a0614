//! The only functions through which NEON kernels touch memory. Each takes a slice and checks its
//! length.

use std::arch::aarch64::*;

#[inline]
#[target_feature(enable = "neon")]
pub(crate) fn load(from: &[u8]) -> uint8x16_t {
    assert!(from.len() >= 16);
    // SAFETY: the line above shows that 16 bytes can be read.
    unsafe { vld1q_u8(from.as_ptr()) }
}

#[inline]
#[target_feature(enable = "neon")]
pub(crate) fn store(to: &mut [u8], bytes: uint8x16_t) {
    assert!(to.len() >= 16);
    // SAFETY: the line above shows that 16 bytes can be written.
    unsafe { vst1q_u8(to.as_mut_ptr(), bytes) }
}

#[inline]
#[target_feature(enable = "neon")]
pub(crate) fn load_words(from: &[u16]) -> uint16x8_t {
    assert!(from.len() >= 8);
    // SAFETY: the line above shows that 8 words can be read.
    unsafe { vld1q_u16(from.as_ptr()) }
}

#[inline]
#[target_feature(enable = "neon")]
pub(crate) fn store_words(to: &mut [u16], words: uint16x8_t) {
    assert!(to.len() >= 8);
    // SAFETY: the line above shows that 8 words can be written.
    unsafe { vst1q_u16(to.as_mut_ptr(), words) }
}
