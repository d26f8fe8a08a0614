//! A course's format as data: an ordered list of parts, and a few settings.
//! `docs/descriptions.md` in the repository defines the syntax.

mod check;
mod parse;

use super::course::Ties;
use super::format::Format;
use crate::bits::BitOrder;
use crate::code::histogram::Histogram;
use crate::code::queue::Rule;
use crate::code::table::bits_of;
use crate::code::tree::{END, Symbol};

/// Symbols with their weights, in the order in which they enter the queue.
pub type Leaves = Vec<(Symbol, u64)>;

/// How a course lays its files out. It is displayed as the TOML text that it was read from.
///
/// ```
/// use huff_core::{Codec, Description};
///
/// let ours = Description::parse(br#"layout = ["0xCAFE", "length:16", "tree", "codes"]"#)?;
/// let codec = Codec::from_description(ours);
/// let (file, _) = codec.encode_slice(b"abba")?;
/// assert_eq!(file, [0xca, 0xfe, 0, 4, 0x58, 0x6c, 0x4c]);
/// assert_eq!(codec.decode_slice(&file)?.0, b"abba");
/// # Ok::<(), huff_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Description {
    pub(crate) source: String,
    /// Which built-in format it is, if any.
    pub(crate) format: Format,
    pub(crate) extension: String,
    pub(crate) replaces_txt: bool,
    pub(crate) side_extension: Option<String>,
    pub(crate) side_order: SideOrder,

    /// The parts before the codes.
    pub(crate) header: Vec<Part>,
    /// Whether the byte being filled is written even if it holds no bit.
    pub(crate) has_open_byte: bool,
    /// What a last byte says of the one before it.
    pub(crate) trailer: Option<Quantity>,
    pub(crate) bit_order: BitOrder,
    pub(crate) is_little_endian: bool,
    pub(crate) has_signed_numbers: bool,
    /// Whether an empty input gives a file of no bytes.
    pub(crate) has_empty_file: bool,

    pub(crate) is_post_order: bool,
    pub(crate) parent_mark: Vec<bool>,
    pub(crate) leaf_mark: Vec<bool>,
    /// 0 where the leaves are in a list of their own.
    pub(crate) leaf_bits: u32,

    /// `None` where programs differ, so that a reader must try the [`Ties`].
    pub(crate) queue: Option<Rule>,
    pub(crate) leaf_order: LeafOrder,
    pub(crate) end_weight: Option<u64>,
    pub(crate) extra_bytes: Vec<u8>,
    pub(crate) one_leaf: OneLeaf,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Part {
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

/// What a number stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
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
    pub fn words(self) -> &'static str {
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

    pub fn counts_last_bits(self) -> bool {
        matches!(self, Self::PaddingBits | Self::ValidBits)
    }
}

/// The order in which bytes enter the queue.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum LeafOrder {
    Ascending,
    /// Bytes over 127 come first, as C's signed `char` has them.
    Signed,
    /// By bucket in a Java `HashMap`, which starts with 16 and doubles them when three quarters full.
    JavaMap,
}

impl LeafOrder {
    pub fn sort(self, entries: &mut Leaves) {
        let buckets = (4 * entries.len()).div_ceil(3).next_power_of_two().max(16) as Symbol;
        entries.sort_by_key(|&(byte, _)| match self {
            Self::Ascending => (0, byte),
            Self::Signed => (0, byte ^ 0x80),
            Self::JavaMap => (byte % buckets, byte),
        });
    }
}

/// What is done where the tree would be a single leaf, whose code has no bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OneLeaf {
    Alone,
    Twice,
    /// A second leaf for byte 0, or for byte 1 if that is taken.
    AddZero,
    /// A second leaf for the next ASCII value.
    AddNext,
}

/// The order of a side file's pairs, and how it spells symbols.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SideOrder {
    Ascending,
    /// As C++ chars, with -1 for the end symbol.
    Signed,
    Tree,
}

/// How a reader knows where the codes stop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ending {
    EndSymbol,
    /// The header counts each byte.
    Counted,
    /// The header has the number of bytes.
    Length,
    /// The codes run to the end of the file, less any padding that a number counts.
    LastBit,
}

impl Description {
    pub(crate) fn has(&self, is_wanted: impl Fn(&Part) -> bool) -> bool {
        self.header.iter().any(is_wanted)
    }

    pub(crate) fn has_number(&self, quantity: Quantity) -> bool {
        self.has(|part| matches!(part, Part::Number(own, _) if *own == quantity))
    }

    pub(crate) fn stores_counts(&self) -> bool {
        self.has(|part| matches!(part, Part::Counts(_) | Part::Pairs(_)))
    }

    /// The numbers that come before `part`.
    fn numbers_before(&self, is_it: impl Fn(&Part) -> bool) -> Vec<Quantity> {
        let before = self.header.iter().take_while(|part| !is_it(part));
        before
            .filter_map(|part| if let Part::Number(it, _) = part { Some(*it) } else { None })
            .collect()
    }

    /// `None` if nothing says, which [`parse`](Self::parse) refuses.
    fn find_ending(&self) -> Option<Ending> {
        let counts_bits = |part: &Part| match part {
            Part::Number(quantity, _) => quantity.counts_last_bits(),
            other => *other == Part::FrontPadding,
        };
        if self.end_weight.is_some() {
            Some(Ending::EndSymbol)
        } else if self.stores_counts() {
            Some(Ending::Counted)
        } else if self.has_number(Quantity::Length) {
            Some(Ending::Length)
        } else {
            (self.trailer.is_some() || self.has(counts_bits)).then_some(Ending::LastBit)
        }
    }

    pub(crate) fn ending(&self) -> Ending {
        self.find_ending().unwrap_or(Ending::LastBit)
    }

    /// The bytes with which each file starts. There may be none.
    pub(crate) fn magic(&self) -> &[u8] {
        self.magics().first().map_or(&[], Vec::as_slice)
    }

    /// Those, and the others that are accepted.
    pub(crate) fn magics(&self) -> &[Vec<u8>] {
        if let Some(Part::Magic(magics)) = self.header.first() { magics } else { &[] }
    }

    pub(crate) fn rule(&self, ties: Option<Ties>) -> Rule {
        self.queue.unwrap_or(ties.unwrap_or(Ties::Fifo).rule())
    }

    /// Whether the header can say that there is no leaf at all.
    fn can_have_no_leaves(&self) -> bool {
        let sizes = [Quantity::Leaves, Quantity::TreeBits, Quantity::TreeBytes];
        let is_sized =
            self.numbers_before(|part| *part == Part::Tree).iter().any(|it| sizes.contains(it));
        !self.has_number(Quantity::LeavesLessOne)
            && (is_sized || !self.header.contains(&Part::Tree))
    }

    /// The bytes that occur and their counts, in this format's order: what a table of pairs holds.
    pub(crate) fn entries(&self, histogram: &Histogram) -> Leaves {
        let mut entries =
            Leaves::from_iter(histogram.occurring().map(|(byte, count)| (byte.into(), count)));
        let is_table = self.has(|part| matches!(part, Part::Pairs(_)));
        let gets_other_leaves = self.end_weight.is_some() || !self.extra_bytes.is_empty();
        if entries.is_empty() && !self.can_have_no_leaves() && (is_table || !gets_other_leaves) {
            entries.push((0, 0));
        }
        self.leaf_order.sort(&mut entries);
        entries
    }

    /// What enters the queue for these entries.
    pub(crate) fn leaves(&self, mut leaves: Leaves) -> Leaves {
        for byte in self.extra_bytes.iter().map(|&byte| Symbol::from(byte)) {
            match leaves.iter_mut().find(|leaf| leaf.0 == byte) {
                Some(leaf) => leaf.1 += 1,
                None => leaves.push((byte, 1)),
            }
            self.leaf_order.sort(&mut leaves);
        }
        leaves.extend(self.end_weight.map(|weight| (END, weight)));
        if let [(only, _)] = leaves[..] {
            match self.one_leaf {
                OneLeaf::Alone => {}
                OneLeaf::Twice => leaves.push((only, 0)),
                OneLeaf::AddZero => leaves.insert(0, (Symbol::from(only == 0), 0)),
                OneLeaf::AddNext => leaves.insert(0, ((only + 1) % 128, 0)),
            }
        }
        leaves
    }

    /// Turns a number into its bits with the first at the top, or the other way.
    pub(crate) fn arrange(&self, value: u64, width: u32) -> u64 {
        let is_lsb = self.bit_order == BitOrder::LsbFirst;
        let mut bits = value & u64::MAX.unbounded_shr(64 - width);
        if width.is_multiple_of(8) && self.is_little_endian != is_lsb {
            bits = bits.swap_bytes().unbounded_shr(64 - width);
        }
        if is_lsb { bits.reverse_bits().unbounded_shr(64 - width) } else { bits }
    }

    /// The low `width` bits of a number, in the order of writing.
    pub(crate) fn number(&self, value: u64, width: u32) -> impl Iterator<Item = bool> + use<> {
        bits_of(self.arrange(value, width), width)
    }

    pub(crate) fn bytes(&self, bytes: &[u8]) -> Vec<bool> {
        bytes.iter().flat_map(|&byte| self.number(byte.into(), 8)).collect()
    }

    /// The most that a number of `width` bits can be.
    pub(crate) fn most(&self, width: u32) -> u64 {
        u64::MAX >> (64 - width + u32::from(self.has_signed_numbers && width >= 32))
    }

    /// How many zeros follow the last of `bits` bits.
    pub(crate) fn padding_after(&self, bits: u64) -> u64 {
        if self.has_open_byte { 8 - bits % 8 } else { bits.wrapping_neg() % 8 }
    }
}

impl std::fmt::Display for Description {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.source)
    }
}
