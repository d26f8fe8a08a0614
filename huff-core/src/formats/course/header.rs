//! Reading a header, part by part.

use super::{Measures, quirks};
use crate::bits::{BitOrder, BitReader};
use crate::code::histogram::Histogram;
use crate::code::table::label;
use crate::code::tree::{END, MAX_INNER_NODES, Node, Symbol, Tree};
use crate::error::{Error, Result};
use crate::formats::description::{Description, Ending, Leaves, Part, Quantity};
use crate::formats::recognise::foreign;
use std::ops::Range;

/// No real count comes near this, and below it no sum of code lengths overflows.
const MAX_COUNT: u64 = 1 << 44;
const IN_TREE: &str = "the tree, which never closes";
const IN_TABLE: &str = "the table of counts";

/// What a header says.
#[derive(Clone, Default)]
pub struct Header {
    pub tree: Option<Tree>,
    /// The table of counts, in its own order.
    pub entries: Option<Leaves>,
    /// Each number, with the byte at which it stands.
    numbers: Vec<(Quantity, u64, u64)>,
    /// Whether the file is one of the short forms of an empty input.
    pub is_blank: bool,
}

impl Header {
    pub fn number(&self, quantity: Quantity) -> Option<u64> {
        self.numbers.iter().find(|it| it.0 == quantity).map(|it| it.1)
    }

    fn leaves(&self) -> Option<u64> {
        self.number(Quantity::Leaves)
            .or(self.number(Quantity::LeavesLessOne).map(|it| it.saturating_add(1)))
    }

    pub fn counts(&self) -> Option<Histogram> {
        let mut histogram = Histogram::default();
        self.entries
            .as_ref()?
            .iter()
            .for_each(|&(byte, count)| histogram.0[usize::from(byte)] = count);
        Some(histogram)
    }

    /// How many bytes the header says will come out.
    pub fn promised_len(&self) -> Option<u64> {
        self.counts().map(|counts| counts.total()).or(self.number(Quantity::Length))
    }

    /// Refuses those numbers of the kinds in `known` that are not as `measures` has them.
    pub fn check(&self, known: &[Quantity], measures: &Measures) -> Result<()> {
        for &(quantity, got, offset) in self.numbers.iter().filter(|it| known.contains(&it.0)) {
            let expected = measures.value_of(quantity);
            match (quantity, u32::try_from(got)) {
                _ if got == expected => {}
                (Quantity::TreeBits, Ok(said)) => {
                    return Err(Error::TreeLengthMismatch {
                        offset,
                        expected: said,
                        got: expected as u32,
                    });
                }
                _ => {
                    return Err(Error::BadNumber {
                        offset,
                        what: quantity.words(),
                        got,
                        expected: expected.to_string(),
                    });
                }
            }
        }
        Ok(())
    }
}

/// How many bits of padding a count of valid or padding bits stands for.
pub fn padding_meant(
    course: &Description,
    quantity: Quantity,
    got: u64,
    offset: u64,
) -> Result<u64> {
    let counts_valid = quantity == Quantity::ValidBits;
    let padding = if counts_valid { 8u64.wrapping_sub(got) } else { got };
    if padding <= 7 + u64::from(course.has_open_byte) {
        return Ok(padding);
    }
    let expected = match (course.has_open_byte, counts_valid) {
        (true, true) if course.trailer.is_some() => {
            return Err(Error::BadBitCount { offset, got: got as u8 });
        }
        (true, _) => "0 to 8",
        (false, true) => "1 to 8",
        (false, false) => "0 to 7",
    };
    Err(Error::BadNumber { offset, what: quantity.words(), got, expected: expected.to_owned() })
}

/// What a field of a header means.
#[derive(Clone, Copy, Debug)]
pub enum Meaning {
    Label(&'static str),
    Number(&'static str, u64),
    InnerNode,
    /// The symbol is not known where the leaves are in a list.
    Leaf(Option<Symbol>),
    Listed(u8),
    Count(u8, u64),
}

impl std::fmt::Display for Meaning {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::Label(label) => f.write_str(label),
            Self::Number(name, number) => write!(f, "{name}: {number}"),
            Self::InnerNode => f.write_str("tree: inner node"),
            Self::Leaf(Some(symbol)) => write!(f, "tree: leaf {} ({symbol})", label(symbol)),
            Self::Leaf(None) => f.write_str("tree: leaf"),
            Self::Listed(byte) => write!(f, "list of leaves: {} ({byte})", label(byte.into())),
            Self::Count(byte, count) => {
                write!(f, "table: {} ({byte}) occurs {count} time(s)", label(byte.into()))
            }
        }
    }
}

/// Reads a header from the start of a file, and notes each field's bits and meaning.
pub struct HeaderReader<'a> {
    course: &'a Description,
    /// The whole file, or more of it than any header takes, with the first bit at the top.
    head: &'a [u8],
    pub bits: BitReader<'a>,
    pub fields: Vec<(Range<usize>, Meaning)>,
    header: Header,
    listed: Vec<u8>,
    measures: Measures,
}

impl<'a> HeaderReader<'a> {
    pub fn new(course: &'a Description, head: &'a [u8]) -> Self {
        let (fields, header, listed, measures) = Default::default();
        Self { course, head, bits: BitReader::new(head), fields, header, listed, measures }
    }

    pub fn read_all(&mut self) -> Result<Header> {
        let course = self.course;
        // One course's encoder writes only its ending for an empty input.
        let is_bare_ending = course.has_open_byte
            && course.trailer == Some(Quantity::ValidBits)
            && self.head == [0, 0];
        if is_bare_ending || course.has_empty_file && self.head.is_empty() {
            return Ok(Header { tree: Some(Tree::default()), is_blank: true, ..Header::default() });
        }
        let read =
            course.header.iter().try_for_each(|part| self.part(part)).and_then(|()| self.finish());
        read.map(|()| std::mem::take(&mut self.header)).map_err(|error| self.better_error(error))
    }

    /// A failure may be what shows that the file is of another kind, or has its magic number twice.
    fn better_error(&self, error: Error) -> Error {
        let course = self.course;
        let unpack = |byte: &u8| {
            if course.bit_order == BitOrder::LsbFirst { byte.reverse_bits() } else { *byte }
        };
        let (head, magic) =
            (Vec::from_iter(self.head.iter().take(1024).map(unpack)), course.magic());
        if magic.is_empty() || matches!(error, Error::BadMagic { .. }) {
            quirks::older_layout(course.format, &head).or_else(|| foreign(&head)).unwrap_or(error)
        } else if course.header.get(1) == Some(&Part::Tree) && head.starts_with(&magic.repeat(2)) {
            Error::RepeatedMagic { offset: magic.len() as u64 }
        } else {
            error
        }
    }

    /// The byte that holds the next bit.
    fn offset(&self) -> u64 {
        self.bits.position() as u64 / 8
    }

    /// Reads `width` bits as they come. `inside` names the part of the file, for when it ends there.
    fn raw(&mut self, width: u32, inside: &'static str) -> Result<u64> {
        if self.bits.remaining() < width as usize {
            return Err(Error::Truncated { offset: self.head.len() as u64, inside });
        }
        let mut half = |width: u32| u64::from(self.bits.read_bits(width).unwrap_or(0));
        Ok(half(width / 2) << width.div_ceil(2) | half(width.div_ceil(2)))
    }

    fn read(&mut self, width: u32, inside: &'static str) -> Result<u64> {
        Ok(self.course.arrange(self.raw(width, inside)?, width))
    }

    /// Gives a meaning to all that was read since the last call.
    fn note(&mut self, meaning: Meaning) {
        let start = self.fields.last().map_or(0, |(bits, _)| bits.end);
        self.fields.push((start..self.bits.position(), meaning));
    }

    fn part(&mut self, part: &Part) -> Result<()> {
        match *part {
            Part::Magic(ref magics) => self.magic(magics)?,
            Part::Number(quantity, width) => self.number(quantity, width)?,
            Part::Tree => {
                let start = self.bits.position();
                let tree = self.tree()?;
                self.measures.tree_bits = (self.bits.position() - start) as u64;
                self.header.tree = Some(tree);
            }
            Part::LeafList => {
                for _ in 0..self.list_len()? {
                    let byte = self.read(8, "the list of leaves")? as u8;
                    self.listed.push(byte);
                    self.note(Meaning::Listed(byte));
                }
            }
            Part::Counts(width) => {
                let mut counts = Histogram::default();
                for byte in 0..=u8::MAX {
                    counts.0[usize::from(byte)] = self.count(byte, width, self.offset())?;
                }
                self.header.entries = Some(self.course.entries(&counts));
            }
            Part::Pairs(width) => self.header.entries = Some(self.pairs(width)?),
            Part::Align => {
                self.raw(self.bits.position().wrapping_neg() as u32 % 8, "the padding")?;
                self.note(Meaning::Label("padding, to a whole byte"));
            }
            Part::FrontPadding => {
                self.raw(self.bits.peek().leading_zeros().min(7) + 1, "the padding")?;
                self.note(Meaning::Label("padding, up to the first 1"));
            }
        }
        Ok(())
    }

    fn magic(&mut self, magics: &[Vec<u8>]) -> Result<()> {
        let (offset, mut read) = (self.offset(), Vec::new());
        for _ in 0..magics[0].len() {
            read.push(self.read(8, "the magic number")? as u8);
            if !magics.iter().any(|magic| magic.starts_with(&read)) {
                return Err(match self.fields.is_empty() {
                    true => Error::BadMagic { format: self.course.format.name() },
                    false => Error::Damaged {
                        offset,
                        cause: "the magic number that belongs there is missing",
                    },
                });
            }
        }
        self.note(Meaning::Label("magic number"));
        Ok(())
    }

    fn number(&mut self, quantity: Quantity, width: u32) -> Result<()> {
        let (offset, got) = (self.offset(), self.read(width, "the header")?);
        let is_table_len = quantity == Quantity::Leaves && self.course.stores_counts();
        self.note(Meaning::Number(
            if is_table_len { "N, the number of table entries" } else { quantity.words() },
            got,
        ));
        self.header.numbers.push((quantity, got, offset));
        if quantity.counts_last_bits() {
            padding_meant(self.course, quantity, got, offset)?;
        } else if quantity == Quantity::Length && got > self.course.most(width) {
            let expected = "positive as a signed number".to_owned();
            return Err(Error::BadNumber { offset, what: quantity.words(), got, expected });
        }
        Ok(())
    }

    fn list_len(&self) -> Result<u64> {
        let counts_leaves =
            |it: &&(Quantity, u64, u64)| matches!(it.0, Quantity::Leaves | Quantity::LeavesLessOne);
        let offset = self.header.numbers.iter().find(counts_leaves).map_or(0, |it| it.2);
        let len = self.header.leaves().filter(|&len| len <= 256);
        len.ok_or(Error::BadTable { offset, cause: "it claims more than 256 entries" })
    }

    /// Reads the count of `byte`, whose entry starts at `offset`.
    fn count(&mut self, byte: u8, width: u32, offset: u64) -> Result<u64> {
        let count = self.read(width, IN_TABLE)?;
        self.note(Meaning::Count(byte, count));
        if count > self.course.most(width) {
            return Err(Error::BadTable { offset, cause: "a count is negative as a Java int" });
        }
        if count > MAX_COUNT {
            return Err(Error::BadTable { offset, cause: "a count is over 2^44" });
        }
        Ok(count)
    }

    fn pairs(&mut self, width: u32) -> Result<Leaves> {
        let mut entries = Leaves::new();
        for _ in 0..self.list_len()? {
            let (offset, byte) = (self.offset(), self.read(8, IN_TABLE)? as u8);
            let count = self.count(byte, width, offset)?;
            if entries.iter().any(|&(other, _)| other == u16::from(byte)) {
                return Err(Error::BadTable { offset, cause: "a byte is listed twice" });
            }
            entries.push((byte.into(), count));
        }
        Ok(entries)
    }

    fn tree(&mut self) -> Result<Tree> {
        let sizes = [Quantity::Leaves, Quantity::TreeBits, Quantity::TreeBytes];
        let is_said_empty = sizes.iter().any(|&size| self.header.number(size) == Some(0));
        // A 0 with a tree's worth of bits after it is rather a wrong number, and is reported so.
        let later = self.course.header.iter().skip_while(|part| **part != Part::Tree).skip(1);
        let is_short =
            later.count() > 0 || self.bits.remaining() <= 23 || self.course.is_post_order;
        match (is_said_empty && is_short, self.course.is_post_order) {
            (true, _) => Ok(Tree::default()),
            (false, true) => self.post_order_tree(),
            (false, false) => self.pre_order_tree(),
        }
    }

    /// Reads one node of `tree`. An inner node has no children yet.
    fn node(&mut self, tree: &Tree) -> Result<Node> {
        let (course, offset) = (self.course, self.offset());
        let mark = self.raw(course.leaf_mark.len() as u32, IN_TREE)?;
        let is = |bits: &[bool]| {
            bits.iter().fold(0, |number, &bit| number << 1 | u64::from(bit)) == mark
        };
        if is(&course.leaf_mark) {
            let value = self.read(course.leaf_bits, IN_TREE)?;
            if value > u64::from(END) {
                return Err(Error::BadLeaf { offset, value: value.min(u16::MAX.into()) as u16 });
            }
            if value == u64::from(END) && course.end_weight.is_none() {
                return Err(Error::BadTree {
                    offset,
                    cause: "a leaf holds 256, but this format has no end symbol",
                });
            }
            self.note(Meaning::Leaf((course.leaf_bits > 0).then_some(value as Symbol)));
            self.measures.leaves += 1;
            Ok(Node::Leaf(value as Symbol))
        } else if !is(&course.parent_mark) {
            Err(Error::BadTree {
                offset,
                cause: "a node is marked neither as a parent nor as a leaf",
            })
        } else if tree.nodes.len() - self.measures.leaves as usize == MAX_INNER_NODES {
            Err(Error::EndlessTree { offset, limit: MAX_INNER_NODES })
        } else {
            self.note(Meaning::InnerNode);
            Ok(Node::Inner([None; 2]))
        }
    }

    fn pre_order_tree(&mut self) -> Result<Tree> {
        let mut tree = Tree::default();
        // The places that still wait for a node, the next one on top.
        let mut open = vec![None];
        while let Some(place) = open.pop() {
            let node = self.node(&tree)?;
            let id = tree.attach(place, node);
            if let Node::Inner(_) = node {
                open.extend([Some((id, true)), Some((id, false))]);
            }
        }
        Ok(tree)
    }

    /// A leaf goes on a stack, and a parent takes the two on top.
    fn post_order_tree(&mut self) -> Result<Tree> {
        let (mut tree, mut stack, start) = (Tree::default(), Vec::new(), self.bits.position());
        let (leaves, bits) = (self.header.leaves(), self.header.number(Quantity::TreeBits));
        loop {
            let offset = self.offset();
            let node = match (self.node(&tree)?, stack.len()) {
                (Node::Leaf(_), MAX_INNER_NODES..) => {
                    return Err(Error::EndlessTree { offset, limit: MAX_INNER_NODES });
                }
                (Node::Inner(_), ..2) => {
                    return Err(Error::BadTree {
                        offset,
                        cause: "a parent comes before its children",
                    });
                }
                (Node::Inner(_), _) => {
                    let (right, left) = (stack.pop(), stack.pop());
                    Node::Inner([left, right])
                }
                (leaf, _) => leaf,
            };
            stack.push(tree.add(node));
            let is_whole = match leaves {
                Some(leaves) => self.measures.leaves >= leaves,
                None => Some((self.bits.position() - start) as u64) >= bits,
            };
            if is_whole && stack.len() == 1 {
                tree.root = stack.pop();
                return Ok(tree);
            }
        }
    }

    /// Holds the parts against each other.
    fn finish(&mut self) -> Result<()> {
        let course = self.course;
        if let Some(entries) = &self.header.entries {
            self.measures.leaves = entries.len() as u64;
        }
        let sizes =
            [Quantity::Leaves, Quantity::LeavesLessOne, Quantity::TreeBits, Quantity::TreeBytes];
        self.header.check(&sizes, &self.measures)?;
        let Some(tree) = &mut self.header.tree else { return Ok(()) };
        // In either order of reading, the leaves were stored from left to right.
        let leaves = tree.nodes.iter_mut().filter(|node| matches!(node, Node::Leaf(_)));
        leaves.zip(&self.listed).for_each(|(leaf, &byte)| *leaf = Node::Leaf(byte.into()));
        if tree.lone_leaf().is_some_and(|symbol| symbol != END) && course.ending() != Ending::Length
        {
            return Err(Error::LoneLeaf { offset: self.offset() });
        }
        Ok(())
    }
}
