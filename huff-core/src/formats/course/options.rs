//! The settings of a coding that are no part of its format.

use super::side_file::Codes;
use crate::formats::description::Ties;
use crate::kernels::Kernel;

#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub kernel: Kernel,
    /// The most bytes that may be decoded.
    pub max_size: u64,
    pub has_bits_as_text: bool,
    pub ties: Option<Ties>,
    pub codes: Option<Codes>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            kernel: Kernel::default(),
            max_size: u64::MAX,
            has_bits_as_text: false,
            ties: None,
            codes: None,
        }
    }
}
