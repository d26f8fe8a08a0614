//! The trees that a student's program may have built.

use super::mistake::{Finding, Mistake, Stage};
use super::words::{CodeBug, Words};
use crate::code::census::Census;
use crate::code::queue::Rule;
use crate::code::tree::{END, Node, Symbol, Tree};
use crate::formats::codec::Codec;
use crate::formats::course::Coding;
use crate::formats::course::header::{self, Contents, Measures};
use crate::formats::description::{Description, Form, Leaves, Part, Quantity, Ties};
use std::cell::OnceCell;

/// What a tree adds to the cost of an account, against 10 for an edit: if it is not ours, if no
/// queue here built it, and if a heavier node lies to the left.
const OTHER_TREE_COST: u32 = 1;
const UNEXPLAINED_COST: u32 = 1;
const BACKWARDS_COST: u32 = 2;

/// A tree, with what the experiments need of it.
pub(crate) struct Sketch {
    pub tree: Tree,
    /// What a table of counts holds.
    pub entries: Leaves,
    /// By node.
    pub weights: Vec<u64>,
    /// The mistake that it is, in a format that fixes the tree.
    pub finding: Option<Finding>,
    pub cost: u32,
    /// Whether the heavier nodes lie to the left, as in the mirror image of a queue's tree.
    pub is_backwards: bool,
    /// Its number of leaves, and its length in a header.
    pub measures: Measures,
    shape: Shape,
    words: [OnceCell<Words>; CodeBug::ALL.len()],
}

/// A tree's nodes in pre-order, which tell it from any other.
type Shape = Vec<Option<Symbol>>;

fn shape_of(tree: &Tree) -> Shape {
    tree.preorder().map(|visit| visit.symbol).collect()
}

impl Sketch {
    /// What a header is written from, but for its numbers.
    pub(crate) fn contents(&self) -> Contents<'_> {
        Contents { tree: &self.tree, entries: &self.entries, measures: Measures::default() }
    }

    pub(crate) fn words(&self, bug: usize) -> &Words {
        self.words[bug].get_or_init(|| Words::new(&self.tree, CodeBug::ALL[bug]))
    }
}

/// A text that the program may have been given, and the trees that it may have made of it.
pub(crate) struct Draft<'a> {
    pub text: Vec<u8>,
    /// What we make of it.
    pub ours: Coding<'a>,
    /// The numbers of our file, unless one is too large for its field.
    pub measures: Option<Measures>,
    /// The right tree comes first.
    pub sketches: Vec<Sketch>,
    /// The counts of the text, in the order of the file's table if it has one.
    entries: Leaves,
    stores_tree: bool,
}

impl<'a> Draft<'a> {
    pub(crate) fn new(codec: &Codec, course: &'a Description, text: Vec<u8>, file: &[u8]) -> Self {
        let ours = Coding::new(course, Census::of(&text), codec.options.ties);
        let entries = ours.entries.clone();
        let mut draft = Self {
            text,
            measures: ours.frame().ok().map(|frame| frame.measures),
            ours,
            sketches: Vec::new(),
            entries: Leaves::new(),
            stores_tree: course.header.iter().any(Part::holds_tree),
        };

        // First the trees that are right.
        let stored = header::read(course, file).header.ok().and_then(|header| header.entries);
        let is_reordered = |stored: &Leaves| {
            stored.len() == entries.len() && stored.iter().all(|it| entries.contains(it))
        };
        let in_order = stored.clone().filter(is_reordered).unwrap_or(entries.clone());
        let ties = if codec.takes_ties() && codec.options.ties.is_none() { Ties::ALL } else { &[] };
        let rules = Vec::from_iter(
            [course.rule(codec.options.ties)].into_iter().chain(ties.iter().map(|it| it.rule())),
        );
        match codec.options.codes.as_ref().filter(|_| course.side_extension.is_some()) {
            Some(codes) => draft.add(codes.tree.clone(), &entries, None, 0),
            None => rules.iter().for_each(|&rule| {
                draft.add(course.build(&course.leaves(in_order.clone()), rule), &in_order, None, 0)
            }),
        }
        if let Some(stored) = stored.filter(|stored| !is_reordered(stored)) {
            for &rule in &rules {
                draft.add(
                    course.build(&course.leaves(stored.clone()), rule),
                    &stored,
                    Some(Mistake::WrongCounts.found()),
                    2,
                );
            }
        }

        draft.entries = in_order;
        for tree in stored_trees(course, file) {
            // Almost any bits spell some tree, but a student's repeats few leaves.
            if tree.leaves().count() <= tree.codes().iter().count() + 2 {
                draft.add_found(tree.mirrored());
                draft.add_found(tree);
            }
        }
        draft
    }

    /// Adds what other queues, filled in other ways, would build.
    pub(crate) fn add_other_queues(&mut self, codec: &Codec) {
        let course = self.ours.course;
        for leaves in other_leaves(course, &course.leaves(self.entries.clone())) {
            for &rule in [course.rule(codec.options.ties)].iter().chain(Rule::ALL) {
                let named = Ties::ALL.iter().find(|ties| codec.takes_ties() && ties.rule() == rule);
                let how =
                    named.map_or(rule.description().to_owned(), |ties| format!("--ties {ties}"));
                self.add_other(
                    course.build(&leaves, rule),
                    &format!("the file is right under {how}"),
                    0,
                );
            }
        }
        for (tree, how) in misbuilt(&self.ours.leaves) {
            self.add_other(tree, how, 0);
        }
    }

    /// Adds a tree that was read from the file's header, or worked out from its data.
    pub(crate) fn add_found(&mut self, tree: Tree) {
        self.add_other(tree, "the file spells the original in a code of its own", UNEXPLAINED_COST);
    }

    fn add_other(&mut self, tree: Tree, how: &str, cost: u32) {
        if self.is_known(&tree, &self.entries) {
            return;
        }
        let (ours, table) = (&self.ours, tree.codes());
        let end_bits = |code: Option<&[bool]>| {
            code.map_or(0, |it| it.len() as u64) * ours.course.end_weight.unwrap_or(0)
        };
        let bits = table.cost(&ours.histogram).map(|bits| bits + end_bits(table.code(END)));
        let least = ours.data_bits + end_bits(ours.table.code(END));
        let finding = match bits {
            _ if ours.course.end_weight.is_some() && !tree.has_end() => {
                let found = Mistake::EndCodeMissing
                    .found_as("The tree has no end symbol, so no end code follows the data");
                Some(found.at(if self.stores_tree { Stage::Header } else { Stage::Ending }))
            }
            _ if self.stores_tree => None,
            Some(bits) if bits > least => {
                let bug = format!(
                    "The code is not optimal, and takes {bits} bits where {least} would do: {how}"
                );
                Some(Mistake::TreeNotOptimal.found_as(bug))
            }
            _ => Some(
                Mistake::OtherTieRule
                    .found_as(format!("The writer used another tie rule for equal weights: {how}")),
            ),
        };
        self.add(tree, &self.entries.clone(), finding, OTHER_TREE_COST + cost);
    }

    fn is_known(&self, tree: &Tree, entries: &Leaves) -> bool {
        let shape = shape_of(tree);
        self.sketches.iter().any(|it| it.shape == shape && it.entries == *entries)
    }

    /// Leaves out a tree that is known already, or that lacks a byte of the text.
    fn add(&mut self, tree: Tree, entries: &Leaves, finding: Option<Finding>, cost: u32) {
        let mut missing = self.ours.histogram.clone();
        tree.leaves()
            .filter(|&symbol| symbol != END)
            .for_each(|byte| missing.0[usize::from(byte)] = 0);
        if missing.total() > 0 || self.is_known(&tree, entries) {
            return;
        }
        let (mut weights, mut backwards, mut forwards) = (vec![0; tree.nodes.len()], 0, 0);
        for visit in tree.postorder() {
            weights[visit.node] = match tree.nodes[visit.node] {
                Node::Leaf(symbol) => {
                    self.ours.histogram.0.get(usize::from(symbol)).copied().unwrap_or(1)
                }
                Node::Inner(children) => {
                    let [mut left, mut right] =
                        children.map(|child| child.map_or(0, |it| weights[it]));
                    if self.ours.course.first_goes_right {
                        (left, right) = (right, left);
                    }
                    (backwards, forwards) =
                        (backwards + u32::from(left > right), forwards + u32::from(left < right));
                    left + right
                }
            };
        }
        let is_backwards = cost > 0 && backwards > forwards;
        let cost = cost + if is_backwards { BACKWARDS_COST } else { 0 };
        let words = std::array::from_fn(|_| OnceCell::new());
        let course = self.ours.course;
        let leaves = if course.stores_counts() { entries.len() } else { tree.leaves().count() };
        let contents = Contents { tree: &tree, entries, measures: Measures::default() };
        let tree_bits = header::tree_len(course, &contents);
        self.sketches.push(Sketch {
            measures: Measures { leaves: leaves as u64, tree_bits, ..Measures::default() },
            shape: shape_of(&tree),
            tree,
            entries: entries.clone(),
            weights,
            finding,
            cost,
            is_backwards,
            words,
        });
    }
}

/// The ways in which programs fill the queue.
fn other_leaves(course: &Description, right: &Leaves) -> Vec<Leaves> {
    let bytes = Leaves::from_iter(right.iter().copied().filter(|leaf| leaf.0 != END));
    let mut ascending = bytes.clone();
    ascending.sort();
    let weight_of = |byte: u16| bytes.iter().find(|leaf| leaf.0 == byte).map_or(0, |leaf| leaf.1);
    let with_absent_bytes = Leaves::from_iter((0..END).map(|byte| (byte, weight_of(byte))));
    let descending = Leaves::from_iter(ascending.iter().rev().copied());
    let ends: &[&[u64]] = if course.end_weight.is_some() {
        &[&[1], &[0], &[1, 1], &[1, 0], &[2], &[]]
    } else {
        &[&[]]
    };

    let mut all = vec![right.clone()];
    for ends in
        ends.iter().map(|weights| Leaves::from_iter(weights.iter().map(|&weight| (END, weight))))
    {
        all.extend([&ascending, &with_absent_bytes].map(|bytes| [&bytes[..], &ends].concat()));
    }
    let end = Leaves::from_iter(course.end_weight.map(|weight| (END, weight)));
    all.extend([&ascending, &descending].map(|bytes| [&end[..], bytes].concat()));
    all
}

/// Trees from the commonest faults in building one.
pub(crate) fn misbuilt(leaves: &Leaves) -> Vec<(Tree, &'static str)> {
    let build = |weigh: fn(u64) -> u64, join: fn(u64, u64) -> u64| {
        // A list, because a `Queue` would add the weights rightly.
        let mut waiting =
            Vec::from_iter(leaves.iter().map(|&(symbol, count)| (Tree::leaf(symbol), count)));
        while waiting.len() > 1 {
            let mut take = || {
                let first = (0..waiting.len()).min_by_key(|&at| weigh(waiting[at].1));
                waiting.remove(first.expect("two were waiting"))
            };
            let ((left_tree, a), (right_tree, b)) = (take(), take());
            waiting.push((Tree::join(left_tree, right_tree), join(a, b)));
        }
        waiting.pop().map_or(Tree::default(), |root| root.0)
    };
    vec![
        (
            build(|it| u64::MAX - it, u64::saturating_add),
            "it is what comes of taking the heaviest nodes first",
        ),
        (
            build(|it| it, |left, _| left),
            "it is what comes of giving a parent only its left child's weight",
        ),
        (
            build(|it| it, |_, right| right),
            "it is what comes of giving a parent only its right child's weight",
        ),
        (build(|_| 1, |_, _| 1), "it is what comes of a queue that ignores the weights"),
    ]
}

/// The trees that the header spells, read as described, or with a common change.
fn stored_trees(course: &Description, file: &[u8]) -> Vec<Tree> {
    let Some(at) = course.header.iter().position(Part::holds_tree) else {
        return Vec::new();
    };
    // Whatever precedes the tree is passed over, since it may be wrong.
    let ignored = |part: &Part| match *part {
        Part::Magic(ref magics) => {
            Part::Number(Quantity::Ignored(0), Form::Bits(8 * magics[0].len().min(8) as u32))
        }
        Part::Number(_, form)
            if !course.is_post_order && !course.header.contains(&Part::LeafList) =>
        {
            Part::Number(Quantity::Ignored(0), form)
        }
        ref other => other.clone(),
    };
    let lenient = Vec::from_iter(course.header[..=at].iter().map(ignored));
    let mut trees = Vec::new();
    for header in [&course.header[..], &lenient, &lenient[1.min(at)..]] {
        let variant = Description { header: header.to_vec(), ..course.clone() };
        trees.extend(header::read(&variant, file).header.ok().and_then(|it| it.tree));
    }
    trees
}
