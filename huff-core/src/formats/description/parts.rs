//! The parts that a layout is made of.

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Part {
    /// The first is written, and any is read.
    Magic(Vec<Vec<u8>>),
    /// A number of so many bits.
    Number(Quantity, u32),
    Tree,
    LeafList,
    /// 256 counts of so many bits.
    Counts(u32),
    /// Each byte that occurs, with a count of so many bits.
    Pairs(u32),
    Align,
    FrontPadding,
}

impl Part {
    /// What it stands for, if it is a number.
    pub(crate) fn quantity(&self) -> Option<Quantity> {
        match *self {
            Self::Number(quantity, _) => Some(quantity),
            _ => None,
        }
    }
}

/// What a number stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantity {
    Length,
    Leaves,
    LeavesLessOne,
    TreeBits,
    TreeBytes,
    FileBytes,
    PaddingBits,
    ValidBits,
    Ignored,
}

impl Quantity {
    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::Length => "the length of the input",
            Self::Leaves => "the number of leaves",
            Self::LeavesLessOne => "the number of leaves less one",
            Self::TreeBits => "K, the length of the tree in bits",
            Self::TreeBytes => "the length of the tree in bytes",
            Self::FileBytes => "the size of the file",
            Self::PaddingBits => "the count of padding bits",
            Self::ValidBits => "the count of valid bits",
            Self::Ignored => "a number that is ignored",
        }
    }

    pub(crate) fn counts_last_bits(self) -> bool {
        matches!(self, Self::PaddingBits | Self::ValidBits)
    }
}
