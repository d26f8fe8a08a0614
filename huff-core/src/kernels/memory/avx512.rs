//! The only functions through which AVX-512 kernels touch memory. Each takes a slice and checks its
//! length; in the loops the compiler can prove those checks and drops them.

use std::arch::x86_64::*;

/// The first 64 bytes of `from`.
#[inline]
#[target_feature(enable = "avx512f")]
pub(crate) fn load<T: Copy + Into<u16>>(from: &[T]) -> __m512i {
    assert!(size_of_val(from) >= 64);
    // SAFETY: the line above shows that 64 bytes can be read.
    unsafe { _mm512_loadu_si512(from.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx512f")]
pub(crate) fn store<T: Copy + From<u8> + Into<u16>>(to: &mut [T], vector: __m512i) {
    assert!(size_of_val(to) >= 64);
    // SAFETY: the line above shows that 64 bytes can be written, and `T` is `u8` or `u16`.
    unsafe { _mm512_storeu_si512(to.as_mut_ptr().cast(), vector) }
}

/// Up to 64 bytes of `from`, then zeros.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,bmi2")]
pub(crate) fn load_up_to(from: &[u8]) -> __m512i {
    let mask = _bzhi_u64(u64::MAX, from.len().min(64) as u32);
    // SAFETY: the mask has no more bits than `from` has bytes, and masked bytes are not read.
    unsafe { _mm512_maskz_loadu_epi8(mask, from.as_ptr().cast()) }
}

/// As many of `bytes` as `to` holds.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,bmi2")]
pub(crate) fn store_up_to(to: &mut [u8], bytes: __m512i) {
    let mask = _bzhi_u64(u64::MAX, to.len().min(64) as u32);
    // SAFETY: the mask has no more bits than `to` has bytes, and masked bytes are not written.
    unsafe { _mm512_mask_storeu_epi8(to.as_mut_ptr().cast(), mask, bytes) }
}

/// Asks for the memory that a loop at the start of `here` will reach soon.
#[inline]
#[target_feature(enable = "avx512f")]
pub(crate) fn prefetch(here: &[u8]) {
    const DISTANCE: usize = 4096;
    #[allow(unused_unsafe, reason = "later versions of Rust call it safe")]
    // SAFETY: a prefetch is a hint. It reads nothing, and no address makes it fault.
    unsafe {
        _mm_prefetch::<_MM_HINT_T0>(here.as_ptr().wrapping_add(DISTANCE).cast());
    }
}

/// A permutation whose byte `i` is `$source`.
macro_rules! permutation {
    (|$i:ident| $source:expr) => {
        $crate::kernels::memory::avx512::load(
            &const {
                let mut indices = [0u8; 64];
                let mut $i = 0;
                while $i < 64 {
                    indices[$i] = $source as u8;
                    $i += 1;
                }
                indices
            },
        )
    };
}
pub(crate) use permutation;
