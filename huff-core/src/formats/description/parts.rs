//! The parts that a layout is made of, and the items of a table's entry.

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Part {
    /// The first is written, and any is read.
    Magic(Vec<Vec<u8>>),
    Text(Vec<u8>),
    Number(Quantity, Form),
    Tree,
    LeafList,
    /// A count for every symbol.
    Counts,
    /// Each symbol that occurs, with its count.
    Pairs,
    /// The two children of each parent.
    Nodes,
    Align,
    /// The padding of a side file, and then a number that counts it.
    CountedAlign(Quantity, Form),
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

    /// Its bytes, if they are always the same.
    pub(crate) fn literal(&self) -> Option<&[u8]> {
        match self {
            Self::Text(text) => Some(text),
            Self::Magic(choices) if choices.len() == 1 => Some(&choices[0]),
            _ => None,
        }
    }

    pub(crate) fn holds_counts(&self) -> bool {
        matches!(self, Self::Counts | Self::Pairs)
    }

    /// Whether it depends on more of the input than its tree.
    pub(crate) fn is_about_data(&self) -> bool {
        let is_of_data = |quantity: Quantity| {
            quantity.counts_last_bits()
                || matches!(quantity, Quantity::Length | Quantity::FileBytes)
        };
        self.holds_counts() || self.quantity().is_some_and(is_of_data)
    }

    pub(crate) fn holds_tree(&self) -> bool {
        matches!(self, Self::Tree | Self::Nodes)
    }
}

/// How a number is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Form {
    Bits(u32),
    /// As ASCII digits, up to the first byte that is no digit.
    Decimal,
}

impl Form {
    pub(crate) fn is_whole_bytes(self) -> bool {
        match self {
            Self::Bits(width) => width.is_multiple_of(8),
            Self::Decimal => true,
        }
    }
}

/// A piece of an entry, which is a row of a table or what follows a leaf's mark.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Item {
    Text(Vec<u8>),
    Value(Role, Form),
}

/// What a number in an entry stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Symbol,
    Count,
    /// 0 if the child for this bit is a leaf, and 1 if it is a parent.
    Kind(bool),
    /// That leaf's symbol, or that parent's row.
    Child(bool),
}

/// What a number in a layout stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Quantity {
    Length,
    Leaves,
    LeavesLessOne,
    Parents,
    TreeNodes,
    TreeBits,
    TreeBytes,
    FileBytes,
    PaddingBits,
    ValidBits,
    /// This value is written, and any is read.
    Ignored(u64),
}

impl Quantity {
    /// Those that give the number of leaves, in one way or another.
    pub(crate) const OF_LEAVES: [Self; 4] =
        [Self::Leaves, Self::LeavesLessOne, Self::Parents, Self::TreeNodes];
    /// Those that are 0 only if there is no tree at all.
    pub(crate) const ZERO_WITHOUT_TREE: [Self; 4] =
        [Self::Leaves, Self::TreeNodes, Self::TreeBits, Self::TreeBytes];

    pub(crate) fn words(self) -> &'static str {
        match self {
            Self::Length => "the length of the input",
            Self::Leaves => "the number of leaves",
            Self::LeavesLessOne => "the number of leaves less one",
            Self::Parents => "the number of parents",
            Self::TreeNodes => "the number of nodes",
            Self::TreeBits => "the length of the tree in bits",
            Self::TreeBytes => "the length of the tree in bytes",
            Self::FileBytes => "the size of the file",
            Self::PaddingBits => "the count of padding bits",
            Self::ValidBits => "the count of valid bits",
            Self::Ignored(_) => "a number that is ignored",
        }
    }

    pub(crate) fn counts_last_bits(self) -> bool {
        matches!(self, Self::PaddingBits | Self::ValidBits)
    }

    pub(crate) fn counts_leaves(self) -> bool {
        Self::OF_LEAVES.contains(&self)
    }

    /// Whether it is a size of the tree, or of a table.
    pub(crate) fn measures_tree(self) -> bool {
        self.counts_leaves() || matches!(self, Self::TreeBits | Self::TreeBytes)
    }
}
