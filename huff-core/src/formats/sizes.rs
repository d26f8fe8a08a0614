//! The sizes of a coding.

/// How many bytes a file has on each side of the coder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sizes {
    /// The size before encoding.
    pub original: u64,
    /// The size after encoding, without any side file.
    pub compressed: u64,
}
