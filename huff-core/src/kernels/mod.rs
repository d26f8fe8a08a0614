//! Bytes to bits and back, fast. This is the only module that may use `unsafe`.
#![allow(unsafe_code)]

/// Calls the function of this name in the kernel's own module.
macro_rules! dispatch {
    ($kernel:expr, $function:ident($($argument:expr),*)) => {
        match $kernel.0 {
            Isa::Portable => portable::$function($($argument),*),
            #[cfg(target_arch = "x86_64")]
            // SAFETY: a `Kernel` holds an `Isa` only once `is_supported` has found its features.
            Isa::Avx2 => unsafe { avx2::$function($($argument),*) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: as above.
            Isa::Avx512 => unsafe { avx512::$function($($argument),*) },
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            // SAFETY: as above.
            Isa::Neon => unsafe { neon::$function($($argument),*) },
        }
    };
}

mod codes;
#[cfg(all(test, unix))]
mod guarded;
pub(crate) mod lanes;
pub(crate) mod memory;
pub(crate) mod planes;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod shuffles;
pub(crate) mod sparse;
pub(crate) mod stream;

use crate::error::Error;

/// An instruction set to code with. Every kernel writes the same bytes.
///
/// A value of this type is proof that the CPU can run it. The default is the fastest one.
///
/// ```
/// use huff_core::{Encoder, Kernel};
///
/// let data = b"the same bytes on every machine".repeat(500);
/// for kernel in Kernel::available() {
///     assert_eq!(Encoder::new().kernel(kernel).compress(&data), huff_core::compress(&data));
/// }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel(Isa);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Isa {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    Neon,
}

/// Slowest first.
const BUILT: &[Isa] = &[
    Isa::Portable,
    #[cfg(target_arch = "x86_64")]
    Isa::Avx2,
    #[cfg(target_arch = "x86_64")]
    Isa::Avx512,
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    Isa::Neon,
];

impl Isa {
    /// The check behind every `unsafe` call of a `#[target_feature]` function.
    fn is_supported(self) -> bool {
        match self {
            Self::Portable => true,
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Self::Neon => std::arch::is_aarch64_feature_detected!("neon"),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => {
                is_x86_feature_detected!("avx2")
                    && is_x86_feature_detected!("bmi1")
                    && is_x86_feature_detected!("bmi2")
                    && is_x86_feature_detected!("lzcnt")
                    && is_x86_feature_detected!("popcnt")
            }
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => {
                Self::Avx2.is_supported()
                    && is_x86_feature_detected!("avx512f")
                    && is_x86_feature_detected!("avx512bw")
                    && is_x86_feature_detected!("avx512vl")
                    && is_x86_feature_detected!("avx512vbmi")
                    && is_x86_feature_detected!("avx512vbmi2")
            }
        }
    }
}

impl Kernel {
    /// The kernels that this CPU can run, slowest first.
    pub fn available() -> impl Iterator<Item = Kernel> {
        BUILT.iter().copied().filter(|isa| isa.is_supported()).map(Kernel)
    }

    /// The kernel that the `HUFF_KERNEL` environment variable names, or else the fastest.
    ///
    /// Nothing else in the library reads the environment.
    pub fn from_env() -> Result<Kernel, Error> {
        match std::env::var_os("HUFF_KERNEL") {
            Some(name) if !name.is_empty() => name.to_string_lossy().parse(),
            _ => Ok(Self::default()),
        }
    }

    /// `portable`, `avx2`, `avx512` or `neon`.
    pub fn name(self) -> &'static str {
        match self.0 {
            Isa::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Isa::Avx2 => "avx2",
            #[cfg(target_arch = "x86_64")]
            Isa::Avx512 => "avx512",
            #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
            Isa::Neon => "neon",
        }
    }

    /// Runs plain Rust compiled for this kernel's CPU. Only what is inlined into `work` gains.
    #[inline(always)]
    pub(crate) fn accelerate<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        if self.0 != Isa::Portable {
            #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
            fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            // SAFETY: `Isa::is_supported` found these features for both x86 vector kernels.
            return unsafe { with_avx2(work) };
        }
        work()
    }
}

impl Default for Kernel {
    fn default() -> Self {
        Self::available().last().unwrap_or(Kernel(Isa::Portable))
    }
}

impl std::str::FromStr for Kernel {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let wanted = name.trim();
        Self::available().find(|kernel| kernel.name().eq_ignore_ascii_case(wanted)).ok_or_else(
            || {
                let available: Vec<&str> = Self::available().map(Self::name).collect();
                Error::KernelUnavailable { name: name.to_owned(), available: available.join(", ") }
            },
        )
    }
}
