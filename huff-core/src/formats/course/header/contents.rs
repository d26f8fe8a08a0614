//! What a header is made from, and what reading one tells.

use crate::code::histogram::Histogram;
use crate::code::table::label;
use crate::code::tree::{END, Symbol, Tree};
use crate::error::{Error, Result};
use crate::formats::description::{Description, Leaves, Quantity, Role};
use crate::text::counted;
use std::ops::Range;

/// All that a writer may put into a header.
pub(crate) struct Contents<'a> {
    pub tree: &'a Tree,
    /// The table of counts, in its own order.
    pub entries: &'a Leaves,
    pub measures: Measures,
}

impl Contents<'_> {
    pub(crate) fn leaf_entry(&self, course: &Description, symbol: Symbol) -> Entry {
        let count = match course.form_of(Role::Count) {
            None => None,
            Some(_) if symbol == END => course.end_weight,
            Some(_) => self.entries.iter().find(|entry| entry.0 == symbol).map(|entry| entry.1),
        };
        Entry { symbol: symbol.into(), count: count.unwrap_or(0), ..Entry::default() }
    }
}

/// The numbers that an entry can hold. The description says which of them stand in the file.
#[derive(Clone, Copy, Default)]
pub(crate) struct Entry {
    pub symbol: u64,
    pub count: u64,
    /// For the left child and the right.
    pub kinds: [u64; 2],
    pub children: [u64; 2],
}

impl Entry {
    pub(crate) fn value(&mut self, role: Role) -> &mut u64 {
        match role {
            Role::Symbol => &mut self.symbol,
            Role::Count => &mut self.count,
            Role::Kind(bit) => &mut self.kinds[usize::from(bit)],
            Role::Child(bit) => &mut self.children[usize::from(bit)],
        }
    }
}

/// What the numbers in a file are worked out from.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Measures {
    pub length: u64,
    /// Those of a stored tree, or the entries of a table.
    pub leaves: u64,
    pub tree_bits: u64,
    pub file_bytes: u64,
    /// The zeros after the codes.
    pub padding_bits: u64,
    /// The zeros before the codes, in a format that pads there.
    pub front_zeros: u64,
}

impl Measures {
    pub(crate) fn value_of(&self, quantity: Quantity) -> u64 {
        match quantity {
            Quantity::Length => self.length,
            Quantity::Leaves => self.leaves,
            Quantity::LeavesLessOne | Quantity::Parents => self.leaves.saturating_sub(1),
            Quantity::TreeNodes => (2 * self.leaves).saturating_sub(1),
            Quantity::TreeBits => self.tree_bits,
            Quantity::TreeBytes => self.tree_bits.div_ceil(8),
            Quantity::FileBytes => self.file_bytes,
            Quantity::PaddingBits => self.padding_bits,
            Quantity::ValidBits => 8 - self.padding_bits,
            Quantity::Ignored(value) => value,
        }
    }
}

/// What a header says.
#[derive(Clone, Debug, Default)]
pub(crate) struct Header {
    pub tree: Option<Tree>,
    /// The table of counts, in its own order.
    pub entries: Option<Leaves>,
    pub numbers: Vec<Number>,
    /// Whether the file is one of the short forms of an empty input.
    pub is_blank: bool,
}

/// A number that stands in a header.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Number {
    pub quantity: Quantity,
    pub value: u64,
    /// The byte in which it starts.
    pub offset: u64,
}

impl Header {
    pub(crate) fn blank() -> Self {
        Self { tree: Some(Tree::default()), is_blank: true, ..Self::default() }
    }

    pub(crate) fn find(&self, quantity: Quantity) -> Option<Number> {
        self.numbers.iter().copied().find(|number| number.quantity == quantity)
    }

    pub(crate) fn number(&self, quantity: Quantity) -> Option<u64> {
        self.find(quantity).map(|number| number.value)
    }

    /// The number of leaves, in whichever way the header gives it.
    pub(crate) fn leaves(&self) -> Option<Number> {
        let number = Quantity::OF_LEAVES.into_iter().find_map(|quantity| self.find(quantity))?;
        let value = match number.quantity {
            Quantity::Leaves => number.value,
            Quantity::TreeNodes => number.value.div_ceil(2),
            _ => number.value.saturating_add(1),
        };
        Some(Number { value, ..number })
    }

    pub(crate) fn counts(&self) -> Option<Histogram> {
        self.entries.as_ref().map(|entries| histogram_of(entries))
    }

    /// How many bytes the header says will come out.
    pub(crate) fn promised_len(&self) -> Option<u64> {
        self.counts().map(|counts| counts.total()).or(self.number(Quantity::Length))
    }

    /// Refuses the numbers that `is_known`, if they are not as `measures` has them.
    pub(crate) fn check(
        &self,
        course: &Description,
        is_known: impl Fn(Quantity) -> bool,
        measures: &Measures,
    ) -> Result<()> {
        for &Number { quantity, value, offset } in &self.numbers {
            let measured = measures.value_of(quantity);
            if value == measured || !is_known(quantity) {
                continue;
            }
            // That error calls a number at the very start K, which only one course does.
            let has_own_name = course.name_of(quantity) != quantity.words();
            if let (Quantity::TreeBits, Ok(said)) = (quantity, u32::try_from(value))
                && (offset > 0 || has_own_name)
            {
                return Err(Error::TreeLengthMismatch {
                    offset,
                    expected: said,
                    got: measured as u32,
                });
            }
            let what = quantity.words();
            return Err(Error::BadNumber {
                offset,
                what,
                got: value,
                expected: measured.to_string(),
            });
        }
        Ok(())
    }
}

/// The counts of the bytes among `entries`.
pub(crate) fn histogram_of(entries: &[(Symbol, u64)]) -> Histogram {
    let mut histogram = Histogram::default();
    for &(symbol, count) in entries {
        if let Some(slot) = histogram.0.get_mut(usize::from(symbol)) {
            *slot = count;
        }
    }
    histogram
}

/// Some bits of a header that have one meaning.
#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub bits: Range<usize>,
    #[cfg_attr(not(feature = "report"), expect(dead_code, reason = "only reports show fields"))]
    pub meaning: Meaning,
}

/// A child in a table of nodes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Child {
    Leaf(Symbol),
    Row(usize),
}

impl std::fmt::Display for Child {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::Leaf(symbol) => write!(f, "leaf {} ({symbol})", label(symbol)),
            Self::Row(row) => write!(f, "node {row}"),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Meaning {
    Label(&'static str),
    Number(&'static str, u64),
    Text(Vec<u8>),
    InnerNode,
    /// A row of a table of nodes.
    Parent(usize, [Child; 2]),
    /// The symbol is not known where the leaves are in a list.
    Leaf(Option<Symbol>),
    Listed(Symbol),
    Count(Symbol, u64),
}

impl Meaning {
    /// Whether it is a node of a tree that is stored node by node.
    #[cfg(feature = "report")]
    pub(crate) fn is_node(&self) -> bool {
        matches!(self, Self::InnerNode | Self::Leaf(_))
    }
}

impl std::fmt::Display for Meaning {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::Label(label) => f.write_str(label),
            Self::Number(name, number) => write!(f, "{name}: {number}"),
            Self::Text(ref text) => write!(f, "the text \"{}\"", text.escape_ascii()),
            Self::Parent(row, [left, right]) => write!(f, "node {row}: left {left}, right {right}"),
            Self::InnerNode => f.write_str("tree: inner node"),
            Self::Leaf(Some(symbol)) => write!(f, "tree: leaf {} ({symbol})", label(symbol)),
            Self::Leaf(None) => f.write_str("tree: leaf"),
            Self::Listed(symbol) => write!(f, "list of leaves: {} ({symbol})", label(symbol)),
            Self::Count(symbol, count) => {
                write!(f, "table: {} ({symbol}) occurs {}", label(symbol), counted(count, "time"))
            }
        }
    }
}
