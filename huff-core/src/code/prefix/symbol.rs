//! Symbols, and their codes.

pub(crate) const MAX_LEN: u8 = 32;

/// One symbol's code. It is displayed as its bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Codeword {
    /// The bits as a number, whose highest is the code's first.
    pub value: u32,
    /// How many bits there are, 1 to 32.
    pub len: u8,
}

impl std::fmt::Display for Codeword {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(&format!("{:01$b}", self.value, usize::from(self.len)))
    }
}

/// What a slice of symbols is made of: `u8` or `u16`.
pub trait SymbolInt: Copy + From<u8> + Into<u16> + TryFrom<u16> + sealed::Sealed {}

impl SymbolInt for u8 {}
impl SymbolInt for u16 {}

mod sealed {
    pub trait Sealed {}
    impl Sealed for u8 {}
    impl Sealed for u16 {}
}
