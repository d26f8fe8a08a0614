//! Building and numbering a code. In a small input that takes longer than the coding itself.
//!
//! Both x86 kernels use the AVX2 forms. Elsewhere the plain ones in `code/` run.

#[cfg(target_arch = "x86_64")]
mod bitonic;
#[cfg(target_arch = "x86_64")]
mod numbering;

use super::{Isa, Kernel};
use crate::code::canonical::CanonicalCode;
use crate::code::histogram::Counts;
use crate::code::sorting::{Keys, List, Plain, Sorter};

impl Sorter for Kernel {
    #[inline(always)]
    fn sort(self, counts: &Counts, keys: &mut Keys) {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `Isa::is_supported` has found AVX2 for both of these.
            Isa::Avx2 | Isa::Avx512 => unsafe { bitonic::sort(counts, keys) },
            _ => Plain.sort(counts, keys),
        }
    }

    #[inline(always)]
    fn merge(self, first: &List, second: &List, len: usize, best: &mut List) -> u128 {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `Isa::is_supported` has found AVX2 for both of these.
            Isa::Avx2 | Isa::Avx512 => unsafe { bitonic::merge(first, second, len, best) },
            _ => Plain.merge(first, second, len, best),
        }
    }
}

impl Kernel {
    /// The same as [`CanonicalCode::values`], as far as bytes have codes.
    #[inline(always)]
    pub(super) fn code_values(self, code: &CanonicalCode) -> [u8; 256] {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `Isa::is_supported` has found AVX2 for both of these.
            Isa::Avx2 | Isa::Avx512 => unsafe { numbering::values(code) },
            _ => code.values(),
        }
    }

    /// The same as [`CanonicalCode::ranked_bytes`], as far as bytes have codes.
    #[inline(always)]
    pub(super) fn ranked_bytes(self, code: &CanonicalCode) -> [u8; 256] {
        match self.0 {
            Isa::Portable => code.ranked_bytes(),
            #[cfg(target_arch = "x86_64")]
            // SAFETY: a `Kernel` holds an `Isa` only once `is_supported` has found its features.
            Isa::Avx2 => unsafe { numbering::ranked_bytes(code) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: as above.
            Isa::Avx512 => unsafe { numbering::ranked_bytes_by_compressing(code) },
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Isa::Neon => code.ranked_bytes(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::limited::best_code;

    #[test]
    fn every_kernel_builds_and_numbers_the_plain_code() {
        let mut rng = fastrand::Rng::with_seed(3);
        for (used, spread) in (2..=256).flat_map(|used| [(used, 1), (used, 14)]) {
            let mut counts = [0; 256];
            for count in &mut counts[..used] {
                let scale = rng.u32(0..=spread);
                *count = rng.u32(1..=1 << scale);
            }
            match used % 2 {
                0 => rng.shuffle(&mut counts),
                _ => counts.rotate_right(rng.usize(..256)),
            }
            let code = best_code(&counts, Plain).unwrap();
            for kernel in Kernel::available() {
                assert_eq!(best_code(&counts, kernel).as_ref(), Some(&code), "{kernel:?}");
                assert_eq!(kernel.ranked_bytes(&code)[..used], code.ranked_bytes()[..used]);
                let (values, expected) = (kernel.code_values(&code), code.values());
                assert!((0..256).all(|byte| counts[byte] == 0 || values[byte] == expected[byte]));
            }
        }
    }
}
