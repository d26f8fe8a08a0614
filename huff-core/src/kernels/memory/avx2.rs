//! The only functions through which AVX2 kernels touch memory. Each takes a slice and checks its
//! length; in the loops the compiler can prove those checks and drops them.

use std::arch::x86_64::*;

#[inline]
#[target_feature(enable = "avx2")]
pub(crate) fn load(from: &[u8]) -> __m256i {
    assert!(from.len() >= 32);
    // SAFETY: the line above shows that 32 bytes can be read.
    unsafe { _mm256_loadu_si256(from.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
pub(crate) fn load_half<T: Copy + Into<u16>>(from: &[T]) -> __m128i {
    assert!(size_of_val(from) >= 16);
    // SAFETY: the line above shows that 16 bytes can be read.
    unsafe { _mm_loadu_si128(from.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
pub(crate) fn store(to: &mut [u8], bytes: __m256i) {
    assert!(to.len() >= 32);
    // SAFETY: the line above shows that 32 bytes can be written.
    unsafe { _mm256_storeu_si256(to.as_mut_ptr().cast(), bytes) }
}

#[inline]
#[target_feature(enable = "avx2")]
pub(crate) fn store_half<T: Copy + From<u8> + Into<u16>>(to: &mut [T], half: __m128i) {
    assert!(size_of_val(to) >= 16);
    // SAFETY: the line above shows that 16 bytes can be written, and `T` is `u8` or `u16`.
    unsafe { _mm_storeu_si128(to.as_mut_ptr().cast(), half) }
}

#[inline]
#[target_feature(enable = "avx2")]
pub(crate) fn load_ints<T: Copy + Into<i64>>(from: &[T; 8]) -> __m256i {
    const { assert!(size_of::<T>() == 4) };
    // SAFETY: the line above shows that the array has 32 bytes.
    unsafe { _mm256_loadu_si256(from.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
pub(crate) fn store_ints(to: &mut [i32; 8], ints: __m256i) {
    // SAFETY: the array has 32 bytes.
    unsafe { _mm256_storeu_si256(to.as_mut_ptr().cast(), ints) }
}
