//! A course's format as data: an ordered list of parts, and a few settings.
//! `docs/descriptions.md` in the repository defines the syntax.

mod check;
mod leaves;
mod numbers;
mod parse;
mod parts;
mod ties;

pub(crate) use leaves::{LeafOrder, Leaves, OneLeaf};
pub(crate) use parts::{Part, Quantity};
pub use ties::Ties;

use crate::bits::BitOrder;
use crate::code::queue::Rule;

/// How a course lays its files out. It is displayed as the TOML text that it was read from. Two
/// are equal if their settings are, however those were spelt.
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
#[derive(Clone, Debug, PartialEq)]
pub struct Description {
    pub(crate) origin: Origin,
    pub(crate) extension: String,
    pub(crate) replaces_txt: bool,
    pub(crate) side_extension: Option<String>,
    pub(crate) side_order: SideOrder,
    pub(crate) is_side_optional: bool,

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

    /// What is known of the course's own programs.
    pub(crate) cannot_read: Vec<Limit>,
    pub(crate) drops_full_last_byte: bool,
    pub(crate) has_rutgers_views: bool,
}

/// Where a description came from, which has no bearing on what it describes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Origin {
    pub text: String,
    /// The format's name in messages.
    pub name: &'static str,
}

impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// A kind of input whose file the course's own programs cannot read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Limit {
    Empty,
    /// An empty input, although they can write its file.
    OwnEmptyFile,
    UnderTwoBytes,
    Over127,
    Byte255,
    /// One whose tree is not that of Boston College's `Puff.jar`.
    TiesUnlikePuff,
}

/// The order of a side file's pairs, and how it spells symbols.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum SideOrder {
    Ascending,
    /// As C++ chars, with -1 for the end symbol.
    Signed,
    Tree,
}

/// How a reader knows where the codes stop.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Ending {
    EndSymbol,
    /// The header counts each byte.
    Counted,
    /// The header has the number of bytes.
    Length,
    /// The codes run to the end of the file, less any padding that a number counts.
    LastBit,
}

impl Description {
    /// Whether the course's programs may write no side file, and take the tree from the original.
    pub fn is_side_file_optional(&self) -> bool {
        self.is_side_optional
    }

    /// Whether the bit writer that the course hands out loses a last byte that is filled exactly.
    pub fn drops_full_last_byte(&self) -> bool {
        self.drops_full_last_byte
    }

    pub(crate) fn has(&self, is_wanted: impl Fn(&Part) -> bool) -> bool {
        self.header.iter().any(is_wanted)
    }

    pub(crate) fn has_number(&self, quantity: Quantity) -> bool {
        self.has(|part| matches!(part, Part::Number(own, _) if *own == quantity))
    }

    pub(crate) fn stores_counts(&self) -> bool {
        self.has(|part| matches!(part, Part::Counts(_) | Part::Pairs(_)))
    }

    /// The numbers that come before the first wanted part.
    fn numbers_before(&self, is_wanted: impl Fn(&Part) -> bool) -> Vec<Quantity> {
        self.header.iter().take_while(|part| !is_wanted(part)).filter_map(Part::quantity).collect()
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
    pub fn magic(&self) -> &[u8] {
        self.magics().first().map_or(&[], Vec::as_slice)
    }

    /// Those, and the others that are accepted.
    pub(crate) fn magics(&self) -> &[Vec<u8>] {
        if let Some(Part::Magic(magics)) = self.header.first() { magics } else { &[] }
    }
}

impl std::fmt::Display for Description {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.origin.text)
    }
}
