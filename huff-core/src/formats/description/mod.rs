//! A course's format as data: an ordered list of parts, and a few settings.
//! `docs/descriptions.md` in the repository defines the syntax.

mod ambiguity;
mod check;
mod layout;
mod leaves;
mod numbers;
mod parse;
mod parts;
mod settings;
mod spelling;
mod ties;

pub(crate) use leaves::{LeafOrder, Leaves, OneLeaf};
pub(crate) use parts::{Form, Item, Part, Quantity, Role};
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
    /// The parts of the side file. With none, it has a line for each symbol and for its code.
    pub(crate) side_layout: Vec<Part>,
    pub(crate) side_order: SideOrder,
    pub(crate) is_side_optional: bool,

    /// The parts before the codes.
    pub(crate) header: Vec<Part>,
    /// Whether each bit of the codes is the character `0` or `1`.
    pub(crate) has_text_codes: bool,
    /// The white space after such codes.
    pub(crate) closing_text: Vec<u8>,
    /// Whether the byte being filled is written even if it holds no bit.
    pub(crate) has_open_byte: bool,
    /// What a last byte says of the one before it.
    pub(crate) trailer: Option<Quantity>,
    pub(crate) is_trailer_decimal: bool,
    pub(crate) bit_order: BitOrder,
    pub(crate) is_little_endian: bool,
    pub(crate) has_signed_numbers: bool,
    /// Whether an empty input gives a file of no bytes.
    pub(crate) has_empty_file: bool,
    /// Whether the text that ends the header is left out if no code follows.
    pub(crate) has_short_header: bool,

    /// A row of the table or the list, or else what follows a leaf's mark.
    pub(crate) entry: Vec<Item>,
    /// What stands between two rows, or else between two nodes.
    pub(crate) separator: Vec<u8>,
    pub(crate) is_post_order: bool,
    pub(crate) parent_mark: Vec<bool>,
    pub(crate) leaf_mark: Vec<bool>,
    /// The whole leaf of the end symbol.
    pub(crate) end_mark: Option<Vec<bool>>,
    /// What follows the last node.
    pub(crate) closing_mark: Option<Vec<bool>>,

    /// `None` where programs differ, so that a reader must try the [`Ties`].
    pub(crate) queue: Option<Rule>,
    /// For a queue that compares symbols.
    pub(crate) is_greatest_first: bool,
    pub(crate) first_goes_right: bool,
    pub(crate) leaf_order: LeafOrder,
    pub(crate) end_weight: Option<u64>,
    pub(crate) is_end_first: bool,
    /// Whether a table of counts has a row for the end symbol.
    pub(crate) is_end_listed: bool,
    pub(crate) extra_bytes: Vec<u8>,
    pub(crate) one_leaf: OneLeaf,

    /// What is known of the course's own programs.
    pub(crate) cannot_read: Vec<Limit>,
    pub(crate) drops_full_last_byte: bool,
    /// Whether they may write a zero byte after the codes.
    pub(crate) allows_spare_byte: bool,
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

    /// The parts of the header, and then those of the side file.
    fn parts(&self) -> impl Iterator<Item = &Part> {
        self.header.iter().chain(&self.side_layout)
    }

    /// The parts of whichever file holds the tree or its table.
    fn tree_layout(&self) -> &[Part] {
        if self.side_layout.is_empty() { &self.header } else { &self.side_layout }
    }

    pub(crate) fn has_part(&self, wanted: &Part) -> bool {
        self.parts().any(|part| part == wanted)
    }

    pub(crate) fn has_number(&self, quantity: Quantity) -> bool {
        self.parts().any(|part| part.quantity() == Some(quantity))
    }

    pub(crate) fn stores_counts(&self) -> bool {
        self.parts().any(Part::holds_counts)
    }

    /// Whether there is a side file of the usual kind, with a line for each symbol and for its code.
    pub(crate) fn has_side_lines(&self) -> bool {
        self.side_extension.is_some() && self.side_layout.is_empty()
    }

    /// Whether a side file holds the tree itself, so that a file can be written with any.
    pub(crate) fn takes_any_codes(&self) -> bool {
        self.side_extension.is_some() && !self.stores_counts()
    }

    /// Whether more than the padding follows the codes.
    pub(crate) fn has_tail(&self) -> bool {
        self.has_open_byte || self.trailer.is_some()
    }

    /// Whether the header has text or decimal numbers.
    pub(crate) fn has_text_header(&self) -> bool {
        let is_text = |part: &Part| matches!(part, Part::Text(_) | Part::Number(_, Form::Decimal));
        let has_text_entry = !self.separator.is_empty()
            || !self.entry.iter().all(|item| matches!(item, Item::Value(_, Form::Bits(_))));
        self.header.iter().any(is_text) || has_text_entry && self.side_extension.is_none()
    }

    /// Whether the codes are text that stops with the last of them, without any padding.
    pub(crate) fn has_unpadded_codes(&self) -> bool {
        self.has_text_codes
            && !self.parts().filter_map(Part::quantity).any(Quantity::counts_last_bits)
    }

    /// The parts before the codes, in a file that `has_codes` or has no bit of any.
    pub(crate) fn header_for(&self, has_codes: bool) -> &[Part] {
        match &self.header[..] {
            [start @ .., Part::Text(_)] if self.has_short_header && !has_codes => start,
            all => all,
        }
    }

    fn is_header_whole_bytes(&self) -> bool {
        let is_entry_whole = self.entry.iter().all(|item| match item {
            Item::Text(_) => true,
            Item::Value(_, form) => form.is_whole_bytes(),
        });
        let mut marks = self.node_marks().chain(&self.closing_mark);
        let is_tree_whole = is_entry_whole && marks.all(|mark| mark.len().is_multiple_of(8));
        self.header.iter().rev().take_while(|part| **part != Part::Align).all(|part| match part {
            Part::Magic(_) | Part::Text(_) => true,
            Part::Number(_, form) => form.is_whole_bytes(),
            Part::Tree => is_tree_whole,
            Part::FrontPadding => false,
            _ => is_entry_whole,
        })
    }

    fn node_marks(&self) -> impl Iterator<Item = &Vec<bool>> {
        [&self.parent_mark, &self.leaf_mark].into_iter().chain(&self.end_mark)
    }

    /// What stands between two nodes of a stored tree.
    pub(crate) fn node_separator(&self) -> &[u8] {
        if self.has_part(&Part::LeafList) { &[] } else { &self.separator }
    }

    /// The numbers that come before the first wanted part, in the file that holds the tree.
    fn numbers_before(&self, is_wanted: impl Fn(&Part) -> bool) -> impl Iterator<Item = Quantity> {
        self.tree_layout()
            .iter()
            .take_while(move |part| !is_wanted(part))
            .filter_map(Part::quantity)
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
            let is_marked =
                self.has_text_codes || self.trailer.is_some() || self.parts().any(counts_bits);
            is_marked.then_some(Ending::LastBit)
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
