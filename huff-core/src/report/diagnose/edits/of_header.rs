//! The edits that students make to the step that writes the header.

use super::header::{HeaderWriter, Quirk};
use crate::formats::description::{Description, Form, Part, Quantity, Role};
use crate::report::diagnose::mistake::{Finding, Mistake, Stage};
use crate::text::counted;

/// One change.
pub(crate) struct Edit {
    pub finding: Finding,
    pub slot: Slot,
    /// Whether it changes how the tree's nodes are written.
    pub is_of_tree: bool,
    pub apply: Box<dyn Fn(&mut HeaderWriter)>,
}

/// What an edit changes. Two edits of the same thing would undo each other.
#[derive(PartialEq)]
pub(crate) enum Slot {
    Named(&'static str),
    /// The part at this place in the header.
    Part(usize),
}

/// Every edit that this format's header allows, the commonest first.
pub(crate) fn all(course: &Description) -> Vec<Edit> {
    let mut edits = Edits(Vec::new());
    edits.add(Mistake::InputCopiedBeforeFile.found(), "copy", |writer| writer.copies_input = true);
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
        edits.add(Mistake::ByteOrder.found(), "byte order", |writer| {
            writer.course.is_little_endian ^= true
        });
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
        self.0.push(Edit {
            finding,
            slot: Slot::Named(slot),
            is_of_tree: false,
            apply: Box::new(apply),
        });
    }

    fn quirk(&mut self, mistake: Mistake, quirk: Quirk) {
        self.add(mistake.found(), mistake.name(), move |writer| writer.quirks.push(quirk));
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
            self.add(Mistake::LeafWidth.found_as(bug), "leaf width", move |writer| {
                writer.set_form(Role::Symbol, Form::Bits(width))
            });
        }
        self.quirk(Mistake::ExtraZeroAfterLeaf, Quirk::ParentMarkAfterLeaf);
        self.add(Mistake::LeafFlagMissing.found(), "leaf mark", |writer| {
            writer.course.leaf_mark.clear()
        });
        self.add(Mistake::LeafFlagZero.found(), "leaf mark", |writer| {
            writer.course.leaf_mark = writer.course.parent_mark.clone()
        });
        self.add(Mistake::InnerFlagMissing.found(), "places", |writer| {
            writer.mark_places = [false; 3]
        });
        self.add(Mistake::InnerFlagOne.found(), "leaf mark", |writer| {
            writer.course.parent_mark = writer.course.leaf_mark.clone()
        });
        self.add(Mistake::FlagsSwapped.found(), "leaf mark", |writer| {
            std::mem::swap(&mut writer.course.leaf_mark, &mut writer.course.parent_mark)
        });
        for width in [32, 8, 9, 2].into_iter().filter(|&width| width != course.leaf_mark.len()) {
            for (of_parents, of_leaves) in [(true, true), (true, false), (false, true)] {
                let bug = format!(
                    "Marks in the tree take {width} bits instead of {}",
                    course.leaf_mark.len()
                );
                self.add(Mistake::FlagWidth.found_as(bug), "mark width", move |writer| {
                    let widen = |writer: &HeaderWriter, mark: &[bool]| {
                        writer
                            .course
                            .number(mark.last().map_or(0, |&bit| bit.into()), width as u32)
                            .collect()
                    };
                    if of_parents {
                        writer.course.parent_mark = widen(writer, &writer.course.parent_mark);
                    }
                    if of_leaves {
                        writer.course.leaf_mark = widen(writer, &writer.course.leaf_mark);
                    }
                });
            }
        }
        if right > 0 {
            self.add(Mistake::LeafValuesMissing.found(), "leaf width", |writer| {
                writer.course.entry.clear()
            });
            let bug = "The header is a mark for each leaf, and nothing else";
            self.add(Mistake::LeafValuesMissing.found_as(bug), "leaf width", |writer| {
                writer.course.entry.clear();
                writer.mark_places = [false; 3];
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
        self.add(Mistake::HeaderRightChildFirst.found(), "children", |writer| {
            writer.children = vec![1, 0]
        });
        let other_order =
            if course.is_post_order { Mistake::HeaderPreOrder } else { Mistake::HeaderPostOrder };
        self.add(other_order.found(), "places", |writer| writer.mark_places.reverse());
        self.add(Mistake::HeaderInOrder.found(), "places", |writer| {
            writer.mark_places = [false, true, false]
        });
        self.add(Mistake::ZeroBeforeEachChild.found(), "places", |writer| {
            writer.mark_places = [true, true, false]
        });
        for children in [&[0, 0][..], &[1, 1], &[0], &[1]] {
            self.add(Mistake::HeaderChildMissing.found(), "children", move |writer| {
                writer.children = children.to_vec()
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
                slot: Slot::Part(at),
                is_of_tree: false,
                apply: Box::new(move |writer| writer.replace(&part, &by)),
            });
        };
        let (name, twice) = (name_of(course, part), vec![part.clone(); 2]);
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
                    slot: Slot::Part(at),
                    is_of_tree: false,
                    apply: Box::new(move |writer| writer.set_form(Role::Count, Form::Bits(width))),
                });
            }
        }
        for bits in (1..=24).filter(|_| *part == Part::Tree) {
            let finding = Mistake::TreeNotWritten.found_as(format!(
                "The tree is left out, with only {} in its place",
                counted(bits, "bit")
            ));
            self.0.push(Edit {
                finding,
                slot: Slot::Part(at),
                is_of_tree: false,
                apply: Box::new(move |writer| writer.stub_bits = bits),
            });
        }
        if *part == Part::Pairs && course.form_of(Role::Symbol) == Some(Form::Bits(8)) {
            for width in [16, 32] {
                let bug = format!("In the table, each byte takes {width} bits instead of 8");
                self.add(Mistake::FieldWidth.found_as(bug), "leaf width", move |writer| {
                    writer.set_form(Role::Symbol, Form::Bits(width))
                });
            }
        }
        if *part == Part::Counts && course.end_weight.is_some() && !course.is_end_listed {
            let bug = "The table has a count for the end symbol too";
            self.add(Mistake::WrongCounts.found_as(bug), "end count", |writer| {
                writer.course.is_end_listed = true
            });
        }
        // Padding that comes too early is no more than padding that is missing.
        if let Some(next) = course.header.get(at + 1).filter(|&next| *next != Part::Align).cloned()
        {
            let finding = Mistake::FieldMoved
                .found_as(format!("In the header, {name} comes after {}", name_of(course, &next)));
            let (finding, part) = (
                finding.at(if at == 0 && !course.magic().is_empty() {
                    Stage::Magic
                } else {
                    Stage::Header
                }),
                part.clone(),
            );
            let apply = move |writer: &mut HeaderWriter| {
                writer.replace(&part, &[]);
                writer.replace(&next, &[next.clone(), part.clone()]);
            };
            self.0.push(Edit {
                finding,
                slot: Slot::Part(at),
                is_of_tree: false,
                apply: Box::new(apply),
            });
        }
    }
}

fn name_of(course: &Description, part: &Part) -> &'static str {
    match part {
        Part::Magic(_) => "the magic number",
        Part::Number(quantity, _) => course.name_of(*quantity),
        Part::Text(_) => "a piece of fixed text",
        Part::Tree | Part::Nodes => "the tree",
        Part::LeafList => "the list of leaves",
        Part::Counts | Part::Pairs => "the table of counts",
        Part::Align | Part::CountedAlign(..) | Part::FrontPadding => "the padding",
    }
}
