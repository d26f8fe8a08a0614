//! The texts that a program may have been given, and the trees that it may have built from them.

use super::case::Case;
use super::codebook::{Codebook, Progress};
use super::matcher::Matcher;
use super::mistake::{Finding, Mistake, Stage};
use super::solver::{Demand, Puzzle};
use super::variants::{self, Origin, Shape, Variant, shape_of};
use crate::code::census::Census;
use crate::code::tree::{END, Tree};
use crate::formats::codec::Codec;
use crate::formats::course::Coding;
use crate::formats::course::header::{self, Contents, Measures};
use crate::formats::description::{Description, Form, Leaves, Part, Quantity};
use crate::report::readers::readers;
use std::cell::OnceCell;

/// What a tree adds to the cost of a hypothesis, against 10 for an edit: if it is not ours, if no
/// queue here built it, and if its heavier nodes lie on the wrong side.
const OTHER_TREE_COST: u32 = 1;
const UNKNOWN_ORIGIN_COST: u32 = 1;
const BACKWARDS_COST: u32 = 2;
/// Room for even the worst tree of a tiny text.
const SPARE_BITS: u64 = 1 << 16;

/// A tree that has a leaf for every byte of the text.
pub(crate) struct Candidate {
    pub tree: Tree,
    /// Whether a right program may build it.
    pub is_right: bool,
    /// The mistake that a wrong one proves, if it proves any.
    pub finding: Option<Finding>,
    pub cost: u32,
    /// Whether it looks like the mirror image of a tree that a queue built.
    pub is_backwards: bool,
    /// By node.
    pub weights: Vec<u64>,
    shape: Shape,
    codebook: OnceCell<Codebook>,
    start_from_back: OnceCell<Option<usize>>,
}

impl Candidate {
    pub(crate) fn codebook(&self) -> &Codebook {
        self.codebook.get_or_init(|| Codebook::of(&self.tree))
    }
}

/// A text, with its candidates. Those that take time to find are found when they are first asked for.
pub(crate) struct Input<'a> {
    pub case: &'a Case<'a>,
    pub course: &'a Description,
    pub text: Vec<u8>,
    /// What we make of it.
    pub ours: Coding<'a>,
    /// Its counts, in the order of the file's table if that has the same.
    pub entries: Leaves,
    /// The right trees, and then those that the file's header holds.
    pub likely: Vec<Candidate>,
    variants: OnceCell<Vec<Candidate>>,
    solved: OnceCell<Vec<Candidate>>,
}

impl<'a> Input<'a> {
    pub(crate) fn new(case: &'a Case<'a>, course: &'a Description, text: Vec<u8>) -> Self {
        let ours = Coding::new(course, Census::of(&text), case.codec.options.ties);
        let stored = header::read(course, &case.bits).header.ok().and_then(|header| header.entries);
        let is_reordered = |stored: &Leaves| {
            stored.len() == ours.entries.len()
                && stored.iter().all(|entry| ours.entries.contains(entry))
        };
        let entries = stored.filter(is_reordered).unwrap_or(ours.entries.clone());
        let (likely, variants, solved) = Default::default();
        let mut input = Self { case, course, text, ours, entries, likely, variants, solved };

        for tree in input.right_trees() {
            input.likely.extend(input.candidate(tree, None));
        }
        for tree in stored_trees(&input.ours, &case.bits) {
            // Almost any bits spell some tree, but a student's repeats few leaves.
            if tree.leaves().count() <= tree.codes().iter().count() + 2 {
                input.likely.extend(input.candidate(tree.mirrored(), Some(Origin::Unknown)));
                input.likely.extend(input.candidate(tree, Some(Origin::Unknown)));
            }
        }
        input
    }

    fn right_trees(&self) -> Vec<Tree> {
        let (course, options) = (self.course, &self.case.codec.options);
        if let (Some(codes), Some(_)) = (&options.codes, &course.side_extension) {
            return vec![codes.tree.clone()];
        }
        self.trees_for(&self.entries)
    }

    /// The tree that a right program builds from `entries`, under each tie rule that is allowed.
    pub(crate) fn trees_for(&self, entries: &Leaves) -> Vec<Tree> {
        let leaves = self.course.leaves(entries.clone());
        let build =
            |reader: &Codec| self.course.build(&leaves, self.course.rule(reader.options.ties));
        readers(self.case.codec).iter().map(build).collect()
    }

    /// Whether the file holds the tree itself, so that its program may build any.
    pub(crate) fn stores_tree(&self) -> bool {
        self.course.header.iter().any(Part::holds_tree)
    }

    /// Whether the tree has about our leaves. One with many more fits the text by chance.
    pub(crate) fn fits_closely(&self, candidate: &Candidate) -> bool {
        candidate.tree.leaves().count() <= self.ours.leaves.len() + 1
    }

    /// What other queues, filled in other ways, would build.
    pub(crate) fn variants(&self) -> &[Candidate] {
        let candidate = |variant: Variant| self.candidate(variant.tree, Some(variant.origin));
        self.variants.get_or_init(|| {
            variants::all(&self.ours, &self.entries).into_iter().filter_map(candidate).collect()
        })
    }

    /// The trees in which the end of the file spells the text, whatever comes before.
    pub(crate) fn solved(&self) -> &[Candidate] {
        // Every optimal code takes as many bits as ours, so only the padding is unknown.
        let len = self.ours.data_bits as usize + self.ours.end_code().len();
        let solve = |start: usize| {
            let solution = self.puzzle(start).solve(Demand::Complete, 1)?;
            let is_new =
                !self.variants().iter().any(|known| known.shape == shape_of(&solution.tree));
            self.candidate(solution.tree, Some(Origin::Unknown)).filter(|_| is_new)
        };
        self.solved.get_or_init(|| self.starts_from_back(len).filter_map(solve).collect())
    }

    pub(crate) fn all_candidates(&self) -> impl Iterator<Item = &Candidate> {
        self.likely.iter().chain(self.variants()).chain(self.solved())
    }

    /// The question of which code spells the text from bit `start` on.
    pub(crate) fn puzzle(&self, start: usize) -> Puzzle<'_> {
        Puzzle {
            text: &self.text,
            has_end: self.course.end_weight.is_some(),
            bits: Matcher::at(self.case.bits_before_trailer(), start),
            guide: &self.ours.table,
        }
    }

    /// Where codes of `len` bits may start, if only the ending follows them.
    fn starts_from_back(&self, len: usize) -> impl Iterator<Item = usize> + use<> {
        let end = 8 * self.case.bits_before_trailer().len();
        (0..=8).filter_map(move |padding| end.checked_sub(len + padding))
    }

    /// Where the text's codes start, if the file ends with them, whatever comes before.
    pub(crate) fn start_from_back(&self, candidate: &Candidate) -> Option<usize> {
        *candidate.start_from_back.get_or_init(|| {
            let codebook = candidate.codebook();
            let bits_for =
                |(byte, count): (u8, u64)| count as usize * codebook.code(byte).bits.len();
            let data_len: usize = self.ours.histogram.occurring().map(bits_for).sum();
            codebook.end_codes().find_map(|end_code| {
                self.starts_from_back(data_len + end_code.bits.len()).find(|&start| {
                    let mut matcher = Matcher::at(self.case.bits_before_trailer(), start);
                    self.write_text(codebook, &mut matcher).step.is_ok()
                        && end_code.write(&mut matcher).is_ok()
                        && matcher.peek(8) == 0
                })
            })
        })
    }

    /// Holds the codes of the text against the file.
    pub(crate) fn write_text(&self, codebook: &Codebook, matcher: &mut Matcher) -> Progress {
        self.case.budget.spend(|| codebook.write(self.text.iter().copied(), matcher))
    }

    /// What a header is written from, but for its numbers.
    pub(crate) fn contents<'b>(&'b self, tree: &'b Tree) -> Contents<'b> {
        Contents { tree, entries: &self.entries, measures: Measures::default() }
    }

    /// The coding of a right program that has built this tree.
    pub(crate) fn coding(&self, tree: &Tree) -> Option<Coding<'a>> {
        let ours = Coding { entries: self.entries.clone(), ..self.ours.clone() };
        ours.with_tree(tree.clone()).ok()
    }

    /// The numbers in that program's file, unless one is too large for its field.
    pub(crate) fn measures(&self, tree: &Tree) -> Option<Measures> {
        Some(self.coding(tree)?.frame().ok()?.measures)
    }

    /// `None` for a tree that is among the likely ones already, or that cannot be the file's.
    /// A right tree has no `origin`.
    fn candidate(&self, tree: Tree, origin: Option<Origin>) -> Option<Candidate> {
        let shape = shape_of(&tree);
        let mut uncoded = self.ours.histogram.clone();
        for &symbol in shape.iter().flatten().filter(|&&symbol| symbol != END) {
            uncoded.0[usize::from(symbol)] = 0;
        }
        if uncoded.total() > 0 || self.likely.iter().any(|known| known.shape == shape) {
            return None;
        }

        let lacks_end = self.course.end_weight.is_some() && !tree.has_end();
        let is_right = origin.is_none() || self.stores_tree() && !lacks_end;
        let finding = match origin.filter(|_| !is_right) {
            None => None,
            Some(_) if lacks_end => {
                let bug = "The tree has no end symbol, so no end code follows the data";
                let stage = if self.stores_tree() { Stage::Header } else { Stage::Ending };
                Some(Mistake::EndCodeMissing.found_as(bug).at(stage))
            }
            Some(origin) => variants::cause(&self.ours, &tree, origin),
        };
        let merges = variants::merged_weights(&self.ours, &tree);
        // Codes that take far more bits than the file has would only cost time and memory.
        let total_weight: u64 = self.ours.leaves.iter().map(|&(_, weight)| weight).sum();
        let most_bits = 8 * self.case.file.len() as u64 + 16 * total_weight + SPARE_BITS;
        if merges.as_flattened().iter().sum::<u64>() > most_bits {
            return None;
        }
        let leaning: i32 = merges.iter().map(|[first, second]| first.cmp(second) as i32).sum();
        let is_backwards = origin.is_some() && leaning > 0;
        let cost = OTHER_TREE_COST * u32::from(origin.is_some())
            + UNKNOWN_ORIGIN_COST * u32::from(origin == Some(Origin::Unknown))
            + BACKWARDS_COST * u32::from(is_backwards);
        Some(Candidate {
            weights: variants::weights(&self.ours, &tree),
            tree,
            is_right,
            finding,
            cost,
            is_backwards,
            shape,
            codebook: OnceCell::new(),
            start_from_back: OnceCell::new(),
        })
    }
}

/// The trees that the header holds, even if what comes before them is wrong.
fn stored_trees(ours: &Coding, file: &[u8]) -> Vec<Tree> {
    let course = ours.course;
    let Some(tree_index) = course.header.iter().position(Part::holds_tree) else {
        return Vec::new();
    };
    let needs_its_size = course.is_post_order || course.header.contains(&Part::LeafList);
    let unchecked = |part: &Part| match *part {
        Part::Magic(ref magics) => ignored_bits(8 * magics[0].len().min(8) as u32),
        Part::Number(_, form) if !needs_its_size => Part::Number(Quantity::Ignored(0), form),
        ref other => other.clone(),
    };
    let lenient = Vec::from_iter(course.header[..=tree_index].iter().map(unchecked));
    let mut trees = Vec::new();
    for parts in [&course.header[..], &lenient, &lenient[tree_index.min(1)..]] {
        let variant = Description { header: parts.to_vec(), ..course.clone() };
        trees.extend(header::read(&variant, file).header.ok().and_then(|header| header.tree));
    }
    let has_our_leaves = |tree: &Tree| {
        let table = tree.codes();
        tree.leaves().count() == ours.leaves.len()
            && ours.leaves.iter().all(|&(symbol, _)| table.code(symbol).is_some())
    };
    if !needs_its_size && course.has_part(&Part::Tree) && !trees.iter().any(has_our_leaves) {
        trees.extend(trees_at_any_bit(ours, file).find(has_our_leaves));
    }
    trees
}

fn ignored_bits(width: u32) -> Part {
    Part::Number(Quantity::Ignored(0), Form::Bits(width))
}

/// The trees that start near the start of the file and are about as long as ours.
fn trees_at_any_bit<'a>(ours: &Coding, file: &'a [u8]) -> impl Iterator<Item = Tree> + use<'a> {
    /// Room for a few fields, or for a line or two of printed text.
    const FURTHEST_BYTE: usize = 256;
    let contents =
        Contents { tree: &ours.tree, entries: &ours.entries, measures: Measures::default() };
    let len = header::tree_len(ours.course, &contents) as usize / 8 + 3;
    let after_bits = |bits: u32| {
        let skipped = (bits > 0).then(|| ignored_bits(bits));
        Description {
            header: skipped.into_iter().chain([Part::Tree]).collect(),
            ..ours.course.clone()
        }
    };
    let layouts = Vec::from_iter((0..8).map(after_bits));
    (0..8 * file.len().min(FURTHEST_BYTE)).filter_map(move |position| {
        let rest = &file[position / 8..];
        header::read(&layouts[position % 8], &rest[..len.min(rest.len())]).header.ok()?.tree
    })
}
