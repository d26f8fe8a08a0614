//! The step of a program that writes the header, and the edits that students make to it.

use super::mistake::{Finding, Mistake, Stage};
use super::sketch::Sketch;
use super::tape::{Checking, Step, Stop, Tape};
use crate::code::tree::{END, Node};
use crate::formats::course::header::{Entry, Writer, write_entry, write_part};
use crate::formats::description::{Description, Form, Item, Part, Quantity, Role};

/// A program that writes a header.
#[derive(Clone)]
pub(crate) struct HeaderWriter {
    /// The format, as this program has it.
    course: Description,
    pub copies_input: bool,
    /// Whether an inner node's mark is written before, between and after its children.
    mark_places: [bool; 3],
    children: Vec<usize>,
    has_leaf_list: bool,
    /// How many bits of any kind stand in place of the tree.
    stub_bits: u32,
    quirks: Vec<Quirk>,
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
    pub numbers: Vec<(Quantity, u64, u32)>,
    pub tree_bits: usize,
}

/// One change. Two with the same `slot` would undo each other.
pub(crate) struct Edit {
    pub finding: Finding,
    pub slot: (&'static str, usize),
    /// Whether it changes how the tree's nodes are written.
    pub is_of_tree: bool,
    pub apply: Box<dyn Fn(&mut HeaderWriter)>,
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

    /// Holds the header for `sketch` against the tape.
    pub(crate) fn write(&self, sketch: &Sketch, tape: &mut Tape, written: &mut Written) -> Step {
        let has_codes = sketch.tree.has_branches();
        for part in self.course.header_for(has_codes) {
            let start = tape.position;
            match *part {
                Part::Magic(ref magics) => {
                    let with = |magic: &Vec<u8>| {
                        let mut tape = *tape;
                        self.run(sketch, &mut tape, |writer| writer.bytes(magic)).map(|()| tape)
                    };
                    *tape = magics.iter().map(with).find(Result::is_ok).ok_or(Stop::Differs)??;
                    tape.free += 8 * magics[0].len();
                }
                Part::Number(quantity, Form::Bits(width)) => {
                    let value = tape.take(width).map(|bits| self.course.arrange(bits, width));
                    written.numbers.extend(value.map(|value| (quantity, value, width)));
                }
                Part::Number(quantity, Form::Decimal) => {
                    written.numbers.push((quantity, self.take_decimal(tape)?, u64::BITS));
                }
                Part::Tree if self.stub_bits > 0 => {
                    // So few bits are no damaged tree, but none.
                    if self.stub_bits as usize > sketch.tree.nodes.len() {
                        return Err(Stop::Differs);
                    }
                    tape.take(self.stub_bits);
                }
                Part::Tree => {
                    self.run(sketch, tape, |writer| self.tree(sketch, writer))?;
                    written.tree_bits = tape.position - start;
                }
                Part::Nodes => {
                    self.run(sketch, tape, |writer| write_part(writer, part))?;
                    written.tree_bits = tape.position - start;
                }
                Part::FrontPadding => {
                    tape.take((tape.peek(8) as u8).leading_zeros().min(7) + 1);
                }
                _ => self.run(sketch, tape, |writer| write_part(writer, part))?,
            }
        }
        Ok(())
    }

    /// Holds what `write` writes against the tape.
    fn run(&self, sketch: &Sketch, tape: &mut Tape, write: impl FnOnce(&mut Writer)) -> Step {
        let mut checking = Checking { tape, step: Ok(()) };
        write(&mut Writer::new(&self.course, &sketch.contents(), &mut checking));
        checking.step
    }

    fn take_decimal(&self, tape: &mut Tape) -> Result<u64, Stop> {
        let mut value = None;
        while let Some(digit) = char::from(self.course.arrange(tape.peek(8), 8) as u8).to_digit(10)
        {
            let more = value
                .unwrap_or(0u64)
                .checked_mul(10)
                .and_then(|tens| tens.checked_add(digit.into()));
            value = Some(more.ok_or(Stop::Differs)?);
            tape.take(8);
        }
        value.ok_or(Stop::Differs)
    }

    /// The tree, by a recursion such as students write.
    fn tree(&self, sketch: &Sketch, writer: &mut Writer) {
        let Some(mut root) = sketch.tree.root else { return };
        if let Node::Inner([Some(lone_leaf), None]) = sketch.tree.nodes[root] {
            root = lone_leaf;
        }
        let start = writer.sink.position();
        self.node(sketch, Some(root), start, writer);
        writer.mark(self.course.closing_mark.as_deref().unwrap_or_default());
    }

    /// A node of the tree that starts at bit `start`.
    fn node(&self, sketch: &Sketch, node: Option<usize>, start: usize, writer: &mut Writer) {
        let Some(node) = node.filter(|_| !writer.sink.has_stopped()) else { return };
        let course = &self.course;
        let has = |quirk: Quirk| self.quirks.contains(&quirk);
        if has(Quirk::MagicAtEveryNode) && Some(node) != sketch.tree.root {
            writer.bytes(course.magic());
        }
        let separate = |writer: &mut Writer| {
            if writer.sink.position() > start {
                writer.bytes(course.node_separator());
            }
        };
        let children = match (sketch.tree.nodes[node], &course.end_mark) {
            (Node::Leaf(END), _) if has(Quirk::EndLeafSkipped) => return,
            (Node::Leaf(0), _) if has(Quirk::ZeroIsInner) => [None; 2],
            (Node::Leaf(END), Some(end_mark)) => {
                separate(writer);
                return writer.mark(end_mark);
            }
            (Node::Leaf(symbol), _) => {
                let mut entry = writer.contents.leaf_entry(course, symbol);
                if has(Quirk::WeightForSymbol) {
                    entry.symbol = sketch.weights[node];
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
                self.node(sketch, children[child], start, writer);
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
    fn set_form(&mut self, role: Role, form: Form) {
        for item in &mut self.course.entry {
            if matches!(*item, Item::Value(own, _) if own == role) {
                *item = Item::Value(role, form);
            }
        }
    }

    /// Changes the first part that equals `part`, wherever an earlier edit has moved it.
    fn replace(&mut self, part: &Part, by: &[Part]) {
        if let Some(at) = self.course.header.iter().position(|it| it == part) {
            self.course.header.splice(at..=at, by.iter().cloned());
        }
    }
}

/// Every edit that this format's header allows, the commonest first.
pub(crate) fn edits(course: &Description) -> Vec<Edit> {
    let mut edits = Edits(Vec::new());
    edits.add(Mistake::InputCopiedBeforeFile.found(), "copy", |it| it.copies_input = true);
    if course.header.contains(&Part::Tree) {
        edits.of_marks(course);
        edits.of_walk(course);
        edits.0[1..].iter_mut().for_each(|edit| edit.is_of_tree = true);
    }
    for (at, part) in course.header.iter().enumerate() {
        edits.of_part(course, at, part);
    }
    let has_wide_counts = matches!(course.form_of(Role::Count), Some(Form::Bits(16..)));
    let is_wide = |part: &Part| {
        matches!(part, Part::Number(_, Form::Bits(16..))) || part.holds_counts() && has_wide_counts
    };
    if course.header.iter().any(is_wide) {
        edits
            .add(Mistake::ByteOrder.found(), "byte order", |it| it.course.is_little_endian ^= true);
    }
    edits.0
}

struct Edits(Vec<Edit>);

impl Edits {
    fn add(
        &mut self,
        finding: Finding,
        slot: &'static str,
        apply: impl Fn(&mut HeaderWriter) + 'static,
    ) {
        self.0.push(Edit { finding, slot: (slot, 0), is_of_tree: false, apply: Box::new(apply) });
    }

    fn quirk(&mut self, mistake: Mistake, quirk: Quirk) {
        self.add(mistake.found(), mistake.name(), move |it| it.quirks.push(quirk));
    }

    /// What is written for a node.
    fn of_marks(&mut self, course: &Description) {
        let right = match course.form_of(Role::Symbol) {
            Some(Form::Bits(width)) if !course.has_part(&Part::LeafList) => width,
            _ => 0,
        };
        for width in
            [8, 9, 7, 10, 16, 32, 1].into_iter().filter(|&width| right > 0 && width != right)
        {
            let bug = format!("The tree's leaves have {width} bits instead of {right}");
            self.add(Mistake::LeafWidth.found_as(bug), "leaf width", move |it| {
                it.set_form(Role::Symbol, Form::Bits(width))
            });
        }
        self.quirk(Mistake::ExtraZeroAfterLeaf, Quirk::ParentMarkAfterLeaf);
        self.add(Mistake::LeafFlagMissing.found(), "leaf mark", |it| it.course.leaf_mark.clear());
        self.add(Mistake::LeafFlagZero.found(), "leaf mark", |it| {
            it.course.leaf_mark = it.course.parent_mark.clone()
        });
        self.add(Mistake::InnerFlagMissing.found(), "places", |it| it.mark_places = [false; 3]);
        self.add(Mistake::InnerFlagOne.found(), "leaf mark", |it| {
            it.course.parent_mark = it.course.leaf_mark.clone()
        });
        self.add(Mistake::FlagsSwapped.found(), "leaf mark", |it| {
            std::mem::swap(&mut it.course.leaf_mark, &mut it.course.parent_mark)
        });
        for width in [32, 8, 9, 2].into_iter().filter(|&width| width != course.leaf_mark.len()) {
            for (of_parents, of_leaves) in [(true, true), (true, false), (false, true)] {
                let bug = format!(
                    "Marks in the tree take {width} bits instead of {}",
                    course.leaf_mark.len()
                );
                self.add(Mistake::FlagWidth.found_as(bug), "mark width", move |it| {
                    let widen = |it: &HeaderWriter, mark: &[bool]| {
                        it.course
                            .number(mark.last().map_or(0, |&bit| bit.into()), width as u32)
                            .collect()
                    };
                    if of_parents {
                        it.course.parent_mark = widen(it, &it.course.parent_mark);
                    }
                    if of_leaves {
                        it.course.leaf_mark = widen(it, &it.course.leaf_mark);
                    }
                });
            }
        }
        if right > 0 {
            self.add(Mistake::LeafValuesMissing.found(), "leaf width", |it| {
                it.course.entry.clear()
            });
            let bug = "The header is a mark for each leaf, and nothing else";
            self.add(Mistake::LeafValuesMissing.found_as(bug), "leaf width", |it| {
                (it.course.entry, it.mark_places) = (Vec::new(), [false; 3])
            });
            self.quirk(Mistake::LeafFlagAfterValue, Quirk::MarkAfterSymbol);
            self.quirk(Mistake::WeightForSymbol, Quirk::WeightForSymbol);
            for value in [0, u64::MAX] {
                self.quirk(Mistake::InnerValueWritten, Quirk::InnerValue(value));
                self.quirk(Mistake::LeafTestInverted, Quirk::RootIsLeaf(value));
            }
        }
    }

    /// The order of the nodes, and which are visited.
    fn of_walk(&mut self, course: &Description) {
        self.add(Mistake::HeaderRightChildFirst.found(), "children", |it| it.children = vec![1, 0]);
        let other_order =
            if course.is_post_order { Mistake::HeaderPreOrder } else { Mistake::HeaderPostOrder };
        self.add(other_order.found(), "places", |it| it.mark_places.reverse());
        self.add(Mistake::HeaderInOrder.found(), "places", |it| {
            it.mark_places = [false, true, false]
        });
        self.add(Mistake::ZeroBeforeEachChild.found(), "places", |it| {
            it.mark_places = [true, true, false]
        });
        for children in [&[0, 0][..], &[1, 1], &[0], &[1]] {
            self.add(Mistake::HeaderChildMissing.found(), "children", move |it| {
                it.children = children.to_vec()
            });
        }
        self.quirk(Mistake::ByteZeroTakenForInner, Quirk::ZeroIsInner);
        if course.end_weight.is_some() {
            self.quirk(Mistake::EndLeafNotInHeader, Quirk::EndLeafSkipped);
        }
        if !course.magic().is_empty() {
            self.quirk(Mistake::MagicAtEveryNode, Quirk::MagicAtEveryNode);
        }
    }

    /// A part left out, doubled, moved, or of another width.
    fn of_part(&mut self, course: &Description, at: usize, part: &Part) {
        let mut replace = |finding: Finding, by: Vec<Part>| {
            let part = part.clone();
            self.0.push(Edit {
                finding,
                slot: ("part", at),
                is_of_tree: false,
                apply: Box::new(move |it| it.replace(&part, &by)),
            });
        };
        let (name, twice) = (name_of(part), vec![part.clone(); 2]);
        let widths = |right: u32| [8, 16, 32, 64].into_iter().filter(move |&width| width != right);
        let other_width = |width: u32, right: u32| {
            Mistake::FieldWidth
                .found_as(format!("In the header, {name} has {width} bits instead of {right}"))
        };
        match *part {
            Part::Magic(ref magics) => {
                let stage = if at == 0 { Stage::Magic } else { Stage::Header };
                replace(Mistake::MagicMissing.found().at(stage), Vec::new());
                replace(Mistake::MagicRepeated.found().at(stage), twice);
                let own = 8 * magics[0].len() as u32;
                let bug = |width: u32| {
                    format!("{width} other bits stand where the magic number's {own} belong")
                };
                for width in
                    [own].into_iter().chain(widths(own).take(3)).filter(|&width| width <= 64)
                {
                    replace(
                        Mistake::MagicWrong.found_as(bug(width)).at(stage),
                        vec![Part::Number(Quantity::Ignored(0), Form::Bits(width))],
                    );
                }
            }
            Part::Tree | Part::Nodes => {
                replace(Mistake::TreeNotWritten.found(), Vec::new());
                replace(Mistake::TreeRepeated.found(), twice);
            }
            _ => {
                replace(
                    Mistake::FieldMissing.found_as(format!("The header lacks {name}")),
                    Vec::new(),
                );
                replace(
                    Mistake::FieldRepeated.found_as(format!("The header has {name} twice")),
                    twice,
                );
            }
        }
        if let Part::Number(quantity, Form::Bits(right)) = *part {
            for width in widths(right) {
                replace(other_width(width, right), vec![Part::Number(quantity, Form::Bits(width))]);
            }
        }
        if let (true, Some(Form::Bits(right))) = (part.holds_counts(), course.form_of(Role::Count))
        {
            for width in widths(right) {
                self.0.push(Edit {
                    finding: other_width(width, right),
                    slot: ("part", at),
                    is_of_tree: false,
                    apply: Box::new(move |it| it.set_form(Role::Count, Form::Bits(width))),
                });
            }
        }
        for bits in (1..=24).filter(|_| *part == Part::Tree) {
            let finding = Mistake::TreeNotWritten
                .found_as(format!("The tree is left out: only {bits} bit(s) stand in its place"));
            self.0.push(Edit {
                finding,
                slot: ("part", at),
                is_of_tree: false,
                apply: Box::new(move |it| it.stub_bits = bits),
            });
        }
        if *part == Part::Pairs && course.form_of(Role::Symbol) == Some(Form::Bits(8)) {
            for width in [16, 32] {
                let bug = format!("In the table, each byte takes {width} bits instead of 8");
                self.add(Mistake::FieldWidth.found_as(bug), "leaf width", move |it| {
                    it.set_form(Role::Symbol, Form::Bits(width))
                });
            }
        }
        if *part == Part::Counts && course.end_weight.is_some() && !course.is_end_listed {
            let bug = "The table has a count for the end symbol too";
            self.add(Mistake::WrongCounts.found_as(bug), "end count", |it| {
                it.course.is_end_listed = true
            });
        }
        if let Some(next) = course.header.get(at + 1).cloned() {
            let finding = Mistake::FieldMoved
                .found_as(format!("In the header, {name} comes after {}", name_of(&next)));
            let (finding, part) = (
                finding.at(if at == 0 && !course.magic().is_empty() {
                    Stage::Magic
                } else {
                    Stage::Header
                }),
                part.clone(),
            );
            let apply = move |it: &mut HeaderWriter| {
                it.replace(&part, &[]);
                it.replace(&next, &[next.clone(), part.clone()]);
            };
            self.0.push(Edit {
                finding,
                slot: ("part", at),
                is_of_tree: false,
                apply: Box::new(apply),
            });
        }
    }
}

fn name_of(part: &Part) -> &'static str {
    match part {
        Part::Magic(_) => "the magic number",
        Part::Number(quantity, _) => quantity.words(),
        Part::Text(_) => "a piece of fixed text",
        Part::Tree | Part::Nodes => "the tree",
        Part::LeafList => "the list of leaves",
        Part::Counts | Part::Pairs => "the table of counts",
        Part::Align | Part::CountedAlign(..) | Part::FrontPadding => "the padding",
    }
}
