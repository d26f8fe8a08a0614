//! The step of a program that writes the header. It drives the format's own writer, with a
//! description that an edit may have changed, and walks the tree as a student's recursion does.

use crate::code::tree::{END, Node};
use crate::formats::course::header::{Contents, Entry, Measures, Writer, write_entry, write_part};
use crate::formats::description::{Description, Form, Item, Part, Quantity, Role};
use crate::report::diagnose::candidates::{Candidate, Input};
use crate::report::diagnose::matcher::{Checking, Matcher, Step, Stop};

/// A program that writes a header.
#[derive(Clone)]
pub(crate) struct HeaderWriter {
    /// The format, as this program has it.
    pub course: Description,
    pub copies_input: bool,
    /// Whether an inner node's mark is written before, between and after its children.
    pub mark_places: [bool; 3],
    pub children: Vec<usize>,
    has_leaf_list: bool,
    /// How many bits of any kind stand in place of the tree.
    pub stub_bits: u32,
    pub quirks: Vec<Quirk>,
}

/// A change to the tree's writer that no description can say.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Quirk {
    MagicAtEveryNode,
    ParentMarkAfterLeaf,
    MarkAfterSymbol,
    EndLeafSkipped,
    ZeroIsInner,
    RootIsLeaf(u64),
    WeightForSymbol,
    InnerValue(u64),
}

/// What a header's numbers said, to be checked once the rest is known.
#[derive(Clone, Default)]
pub(crate) struct Written {
    pub numbers: Vec<Number>,
    pub tree_bits: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Number {
    pub quantity: Quantity,
    pub value: u64,
    pub width: u32,
}

impl Number {
    /// Whether it is as `measures` has it, as far as its width allows.
    pub(crate) fn agrees_with(&self, measures: &Measures) -> bool {
        let right = measures.value_of(self.quantity) & u64::MAX >> (u64::BITS - self.width);
        self.value == right || matches!(self.quantity, Quantity::Ignored(_))
    }
}

impl HeaderWriter {
    pub(crate) fn new(course: &Description) -> Self {
        let mark_places = [!course.is_post_order, false, course.is_post_order];
        let course = Description { origin: Default::default(), ..course.clone() };
        Self {
            has_leaf_list: course.has_part(&Part::LeafList),
            course,
            copies_input: false,
            mark_places,
            children: vec![0, 1],
            stub_bits: 0,
            quirks: Vec::new(),
        }
    }

    /// Whether the edits to the tree's writer could show.
    pub(crate) fn walks_tree(&self) -> bool {
        self.stub_bits == 0 && self.course.header.contains(&Part::Tree)
    }

    /// Holds the header for `candidate` against the file.
    pub(crate) fn write(
        &self,
        input: &Input,
        candidate: &Candidate,
        matcher: &mut Matcher,
        written: &mut Written,
    ) -> Step {
        if self.copies_input {
            if input.text.is_empty() || !input.case.file.starts_with(&input.text) {
                return Err(Stop::Differs);
            }
            matcher.position = 8 * input.text.len();
        }
        let contents = &input.contents(&candidate.tree);
        let has_codes = candidate.tree.has_branches();
        for part in self.course.header_for(has_codes) {
            let start = matcher.position;
            match *part {
                Part::Magic(ref magics) => {
                    let with = |magic: &Vec<u8>| {
                        let mut matcher = *matcher;
                        self.run(contents, &mut matcher, |writer| writer.bytes(magic))
                            .map(|()| matcher)
                    };
                    *matcher =
                        magics.iter().map(with).find(Result::is_ok).ok_or(Stop::Differs)??;
                    matcher.free += 8 * magics[0].len();
                }
                Part::Number(quantity, Form::Bits(width)) => {
                    let bits = matcher.take(width).ok_or(Stop::Differs)?;
                    let value = self.course.arrange(bits, width);
                    written.numbers.push(Number { quantity, value, width });
                }
                Part::Number(quantity, Form::Decimal) => {
                    let value = self.take_decimal(matcher)?;
                    written.numbers.push(Number { quantity, value, width: u64::BITS });
                }
                Part::Tree if self.stub_bits > 0 => {
                    // So few bits are no damaged tree, but none.
                    if self.stub_bits as usize > candidate.tree.nodes.len() {
                        return Err(Stop::Differs);
                    }
                    matcher.take(self.stub_bits);
                }
                Part::Tree => {
                    self.run(contents, matcher, |writer| self.tree(candidate, writer))?;
                    written.tree_bits = matcher.position - start;
                }
                Part::Nodes => {
                    self.run(contents, matcher, |writer| write_part(writer, part))?;
                    written.tree_bits = matcher.position - start;
                }
                Part::FrontPadding => {
                    matcher.take((matcher.peek(8) as u8).leading_zeros().min(7) + 1);
                }
                _ => self.run(contents, matcher, |writer| write_part(writer, part))?,
            }
        }
        Ok(())
    }

    /// Holds what `write` writes against the file.
    fn run(
        &self,
        contents: &Contents,
        matcher: &mut Matcher,
        write: impl FnOnce(&mut Writer),
    ) -> Step {
        let mut checking = Checking { matcher, step: Ok(()) };
        write(&mut Writer::new(&self.course, contents, &mut checking));
        checking.step
    }

    fn take_decimal(&self, matcher: &mut Matcher) -> Result<u64, Stop> {
        let mut value = None;
        while let Some(digit) =
            char::from(self.course.arrange(matcher.peek(8), 8) as u8).to_digit(10)
        {
            let more = value
                .unwrap_or(0u64)
                .checked_mul(10)
                .and_then(|tens| tens.checked_add(digit.into()));
            value = Some(more.ok_or(Stop::Differs)?);
            matcher.take(8);
        }
        value.ok_or(Stop::Differs)
    }

    /// The tree, by a recursion such as students write.
    fn tree(&self, candidate: &Candidate, writer: &mut Writer) {
        let Some(mut root) = candidate.tree.root else { return };
        if let Node::Inner([Some(lone_leaf), None]) = candidate.tree.nodes[root] {
            root = lone_leaf;
        }
        let start = writer.sink.position();
        self.node(candidate, Some(root), start, writer);
        writer.mark(self.course.closing_mark.as_deref().unwrap_or_default());
    }

    /// A node of the tree that starts at bit `start`.
    fn node(&self, candidate: &Candidate, node: Option<usize>, start: usize, writer: &mut Writer) {
        let Some(node) = node.filter(|_| !writer.sink.has_stopped()) else { return };
        let course = &self.course;
        let has = |quirk: Quirk| self.quirks.contains(&quirk);
        if has(Quirk::MagicAtEveryNode) && Some(node) != candidate.tree.root {
            writer.bytes(course.magic());
        }
        let separate = |writer: &mut Writer| {
            if writer.sink.position() > start {
                writer.bytes(course.node_separator());
            }
        };
        let children = match (candidate.tree.nodes[node], &course.end_mark) {
            (Node::Leaf(END), _) if has(Quirk::EndLeafSkipped) => return,
            (Node::Leaf(0), _) if has(Quirk::ZeroIsInner) => [None; 2],
            (Node::Leaf(END), Some(end_mark)) => {
                separate(writer);
                return writer.mark(end_mark);
            }
            (Node::Leaf(symbol), _) => {
                let mut entry = writer.contents.leaf_entry(course, symbol);
                if has(Quirk::WeightForSymbol) {
                    entry.symbol = candidate.weights[node];
                }
                separate(writer);
                return self.leaf(entry, writer);
            }
            (Node::Inner(children), _) => children,
        };
        let mut value = None;
        for quirk in &self.quirks {
            match *quirk {
                Quirk::RootIsLeaf(symbol) => {
                    return self.leaf(Entry { symbol, ..Entry::default() }, writer);
                }
                Quirk::InnerValue(symbol) => value = Some(Entry { symbol, ..Entry::default() }),
                _ => {}
            }
        }
        for (place, &has_mark) in self.mark_places.iter().enumerate() {
            if has_mark {
                separate(writer);
                writer.mark(&course.parent_mark);
                value.into_iter().for_each(|entry| write_entry(writer, entry));
            }
            if let Some(&child) = self.children.get(place) {
                self.node(candidate, children[child], start, writer);
            }
        }
    }

    fn leaf(&self, entry: Entry, writer: &mut Writer) {
        let course = &self.course;
        let is_mark_last = self.quirks.contains(&Quirk::MarkAfterSymbol);
        if !is_mark_last {
            writer.mark(&course.leaf_mark);
        }
        if !self.has_leaf_list {
            write_entry(writer, entry);
        }
        if is_mark_last {
            writer.mark(&course.leaf_mark);
        }
        if self.quirks.contains(&Quirk::ParentMarkAfterLeaf) {
            writer.mark(&course.parent_mark);
        }
    }

    /// Gives a number of each entry another form.
    pub(crate) fn set_form(&mut self, role: Role, form: Form) {
        for item in &mut self.course.entry {
            if matches!(*item, Item::Value(own, _) if own == role) {
                *item = Item::Value(role, form);
            }
        }
    }

    /// Changes the first part that equals `part`, wherever an earlier edit has moved it.
    pub(crate) fn replace(&mut self, part: &Part, by: &[Part]) {
        if let Some(at) = self.course.header.iter().position(|own| own == part) {
            self.course.header.splice(at..=at, by.iter().cloned());
        }
    }
}
