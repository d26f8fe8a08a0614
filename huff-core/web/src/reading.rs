//! The second half of a lesson: how a decoder rebuilds the tree, and then walks it bit by bit.

use huff_core::report::{Coding, Field, Subject, TreeNode};
use serde::Serialize;

const END: u16 = 256;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Reading {
    /// The state before anything is read, and after each step.
    pub steps: Vec<Step>,
    /// For each node, the step from which the decoder knows it.
    pub known_from: Vec<usize>,
    /// Whether the file gives the weights, and not just the tree.
    has_weights: bool,
}

#[derive(Clone, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Step {
    caption: String,
    /// The bits of the file that this step reads.
    pub start: usize,
    pub end: usize,
    /// The node that it makes, or walks to.
    node: Option<usize>,
    is_walking: bool,
    /// How many bytes of the text have been written.
    pub written: usize,
}

/// `fields` are those of a file that was written with `coding`, which gives `text_len` bytes.
pub(crate) fn read(
    coding: &Coding,
    fields: &[Field],
    text_len: usize,
    has_side_file: bool,
) -> Reading {
    let caption = "The decoder has only the file. It must first find the tree.".to_owned();
    let mut decoder = Decoder {
        coding,
        steps: vec![Step { caption, ..Step::default() }],
        known_from: vec![None; coding.tree.len()],
        position: 0,
        written: 0,
    };
    let is_code = |field: &Field| matches!(field.subject, Some(Subject::Code(_)));
    let (header, rest) = fields.split_at(fields.iter().position(is_code).unwrap_or(fields.len()));
    let stores_tree = header.iter().any(|field| !field.nodes.is_empty());
    header.iter().for_each(|field| decoder.read_field(field, stores_tree));
    decoder.finish_tree(has_side_file);
    for field in rest {
        if is_code(field) { decoder.walk(&field.bits) } else { decoder.read_field(field, true) }
    }
    decoder.stop(text_len);
    Reading {
        steps: decoder.steps,
        known_from: decoder.known_from.into_iter().map(Option::unwrap_or_default).collect(),
        has_weights: !stores_tree && !has_side_file,
    }
}

struct Decoder<'a> {
    coding: &'a Coding,
    steps: Vec<Step>,
    known_from: Vec<Option<usize>>,
    position: usize,
    written: usize,
}

impl<'a> Decoder<'a> {
    fn add_step(&mut self, caption: String, bit_count: usize, node: Option<usize>) -> &mut Step {
        let start = self.position;
        self.position += bit_count;
        let (end, written) = (self.position, self.written);
        self.steps.push(Step { caption, start, end, node, is_walking: false, written });
        self.steps.last_mut().expect("a step was just added")
    }

    /// Makes a node known from the step that is added next.
    fn learn(&mut self, id: usize) {
        self.known_from[id].get_or_insert(self.steps.len());
    }

    fn children(&self, id: usize) -> impl Iterator<Item = &'a TreeNode> + use<'a> {
        self.coding.tree.iter().filter(move |node| node.parent == Some(id))
    }

    fn read_field(&mut self, field: &Field, stores_tree: bool) {
        let leaf = match field.subject {
            Some(Subject::Entry(symbol)) if !stores_tree => {
                let leaf = self.coding.tree.iter().find(|node| node.symbol == Some(symbol));
                if leaf.is_none() {
                    // A table of 256 counts is mostly zeros, which are worth no step each.
                    self.position += field.bits.len();
                    return;
                }
                leaf.map(|leaf| leaf.id)
            }
            _ => None,
        };
        let node = field.nodes.last().copied().or(leaf);
        field.nodes.iter().copied().chain(leaf).for_each(|id| self.learn(id));
        let caption = format!("Read {}: {}.", bits_in_words(&field.bits), field.meaning);
        self.add_step(caption, field.bits.len(), node);
    }

    /// Adds the nodes that the header did not give.
    fn finish_tree(&mut self, has_side_file: bool) {
        let coding = self.coding;
        for merge in coding.merges.iter().filter(|_| !has_side_file) {
            if self.known_from[merge.parent].is_none() {
                [merge.left, merge.right, merge.parent].into_iter().for_each(|id| self.learn(id));
                let caption = format!(
                    "Merge the two lightest, exactly as the encoder did. Their parent weighs {}.",
                    merge.weight
                );
                self.add_step(caption, 0, Some(merge.parent));
            }
        }
        (0..coding.tree.len()).for_each(|id| self.learn(id));
        let caption = match (coding.tree.len(), has_side_file) {
            (0, _) => "There is no tree, because the text is empty.",
            (1, _) => "The tree is a single leaf, whose code has no bits.",
            (_, true) => "The side file gives the tree. Start at its root.",
            (_, false) => "The tree is complete. Start at its root.",
        };
        self.add_step(caption.to_owned(), 0, coding.tree.first().map(|root| root.id)).is_walking =
            true;
    }

    fn walk(&mut self, code: &str) {
        let mut place = 0;
        for bit in code.bytes().map(|digit| digit - b'0') {
            let Some(child) = self.children(place).find(|child| child.bit == Some(bit)) else {
                return;
            };
            let turn = format!("Read {bit}: go {}", if bit == 0 { "left" } else { "right" });
            let caption = match (child.symbol, &child.label) {
                (Some(END), _) => format!("{turn}, to the end symbol. The text is complete."),
                (_, Some(label)) => {
                    self.written += 1;
                    format!("{turn}, to a leaf. Write {label}, and go back to the root.")
                }
                _ => format!("{turn}."),
            };
            self.add_step(caption, 1, Some(child.id)).is_walking = true;
            place = child.id;
        }
    }

    fn stop(&mut self, text_len: usize) {
        let caption = if self.written < text_len {
            "Write the leaf's byte as often as the header says. That is the text again."
        } else {
            "The file has been read, and the text is back."
        };
        self.written = text_len;
        self.add_step(caption.to_owned(), 0, None);
    }
}

fn bits_in_words(bits: &str) -> String {
    /// More digits than this are too many to take in.
    const MOST_SHOWN: usize = 16;
    if bits.len() <= MOST_SHOWN { bits.to_owned() } else { format!("{} bits", bits.len()) }
}
