//! Learn: a short text's tree, merges, codes and bits, ready to draw.

use crate::reading::{self, Reading};
use crate::refusal::{Result, blame};
use crate::request::Request;
use huff_core::report::{self, Code, Field, Merge, Stats, Subject, TreeNode};
use huff_core::{Codec, Format};
use serde::Serialize;
use std::io::Cursor;

/// Each byte is drawn twice, and stands in the address.
const MAX_LEN: usize = 2000;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Lesson {
    /// In pre-order.
    nodes: Vec<Node>,
    /// The state before any merge, and after each.
    steps: Vec<Step>,
    reading: Reading,
    codes: Vec<Code>,
    text: Vec<u8>,
    parts: Vec<Part>,
    hex: String,
    side_file: Option<String>,
    /// A teacher's own, as plain text however it was saved.
    description: Option<String>,
    stats: Stats,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Node {
    #[serde(flatten)]
    node: TreeNode,
    /// How many leaves lie left of it in the whole tree, and under it.
    start: usize,
    width: usize,
    /// Its middle, in leaves from the whole tree's left edge.
    x: f64,
}

#[derive(Serialize)]
struct Step {
    /// The roots of the forest, in the order in which they will be taken.
    queue: Vec<usize>,
    /// The node that this step has made.
    made: Option<usize>,
    caption: String,
}

/// The header, the data or the ending.
#[derive(Serialize)]
struct Part {
    title: &'static str,
    bits: u64,
    fields: Vec<Chip>,
}

#[derive(Serialize)]
struct Chip {
    bits: String,
    label: String,
    meaning: String,
    symbol: Option<u16>,
}

pub(crate) fn lesson(request: &Request) -> Result<Lesson> {
    let (codec, text) =
        (request.chosen()?.unwrap_or(Codec::new(Format::Duke)), &request.need("original")?.bytes);
    if text.len() > MAX_LEN {
        return Err(format!(
            "The text has {} bytes, and up to {MAX_LEN} can be drawn. Shorten it, or encode it under Use.",
            text.len()
        ));
    }
    let refuse = blame("The text");
    let explanation = report::explain(&codec, &text[..]).map_err(&refuse)?;
    let coding = explanation.coding.ok_or("That format has no single tree. Choose a course.")?;
    let (packed, outcome) = codec.encode_slice(text).map_err(&refuse)?;

    let side_file = outcome.codes.as_ref().map(|codes| as_text_or_hex(codes.to_bytes()));
    let description =
        codec.description().filter(|_| request.format == "custom").map(ToString::to_string);
    let mut fields = Vec::new();
    let reader = outcome.codes.into_iter().fold(codec, Codec::codes);
    let keep = |field: Field| {
        fields.push(field);
        Ok(())
    };
    report::annotate(&reader, Cursor::new(&packed), true, keep).map_err(&refuse)?;
    Ok(Lesson {
        steps: steps(&coding.tree, &coding.merges),
        reading: reading::read(&coding, &fields, text.len(), side_file.is_some()),
        parts: parts(fields, &coding.codes),
        nodes: lay_out(coding.tree),
        codes: coding.codes,
        text: text.clone(),
        hex: hex(&packed),
        side_file,
        description,
        stats: explanation.stats,
        warnings: outcome.warnings.iter().map(ToString::to_string).collect(),
    })
}

fn hex(bytes: &[u8]) -> String {
    Vec::from_iter(bytes.iter().map(|byte| format!("{byte:02x}"))).join(" ")
}

fn as_text_or_hex(bytes: Vec<u8>) -> String {
    let is_text = bytes.iter().all(|byte| byte.is_ascii_graphic() || byte.is_ascii_whitespace());
    if is_text { bytes.into_iter().map(char::from).collect() } else { hex(&bytes) }
}

/// Leaves stand side by side, and a parent midway between its children.
fn lay_out(tree: Vec<TreeNode>) -> Vec<Node> {
    let (mut nodes, mut leaves) = (Vec::new(), 0);
    for node in tree {
        let width = usize::from(node.symbol.is_some());
        nodes.push(Node { node, start: leaves, width, x: width as f64 * (leaves as f64 + 0.5) });
        leaves += width;
    }
    // Backwards, children come before their parent.
    for id in (0..nodes.len()).rev() {
        let (width, x) = (nodes[id].width, nodes[id].x);
        if let Some(parent) = nodes[id].node.parent {
            nodes[parent].width += width;
            // A lone leaf with the code 0 is an only child.
            nodes[parent].x += if nodes.len() == 2 { x } else { x / 2.0 };
        }
    }
    nodes
}

fn steps(tree: &[TreeNode], merges: &[Merge]) -> Vec<Step> {
    let queue_before = |step: usize| match merges.get(step) {
        Some(merge) => merge.queue.clone(),
        None => Vec::from_iter(tree.first().map(|root| root.id)),
    };
    let name = |id: usize| match &tree[id] {
        TreeNode { label: Some(label), weight, .. } => format!("{label} ({weight})"),
        TreeNode { weight, .. } => format!("a tree of weight {weight}"),
    };
    let caption = match (tree.len(), merges.len()) {
        (0, _) => "There is no symbol, and so no tree.".to_owned(),
        (_, 0) => "There is one symbol, and so nothing to merge.".to_owned(),
        (_, merges) => format!(
            "Each of the {} symbols starts as a tree of its own, weighted by its count. The lightest come first.",
            merges + 1
        ),
    };
    let mut steps = vec![Step { queue: queue_before(0), made: None, caption }];
    for (index, Merge { left, right, parent, weight, .. }) in merges.iter().enumerate() {
        let then = if index + 1 < merges.len() {
            "goes back into the queue"
        } else {
            "is the root: the tree is finished"
        };
        let caption = format!(
            "Take the two lightest: {} and {}. Their parent weighs {weight}, and {then}.",
            name(*left),
            name(*right)
        );
        steps.push(Step { queue: queue_before(index + 1), made: Some(*parent), caption });
    }
    steps
}

fn parts(fields: Vec<Field>, codes: &[Code]) -> Vec<Part> {
    let mut parts =
        ["Header", "Data", "Ending"].map(|title| Part { title, bits: 0, fields: Vec::new() });
    let label_of = |symbol: u16| {
        codes.iter().find(|code| code.symbol == symbol).map(|code| code.label.clone())
    };
    for Field { bits, meaning, subject, length, .. } in fields {
        let (index, symbol) = match subject {
            Some(Subject::Code(symbol)) => (1, Some(symbol)),
            Some(Subject::Entry(symbol)) => (0, Some(symbol)),
            _ => (if parts[1].fields.is_empty() { 0 } else { 2 }, None),
        };
        let label = match symbol.and_then(label_of) {
            Some(label) if index == 1 => label,
            Some(label) if meaning.starts_with("tree") => format!("leaf {label}"),
            _ => meaning
                .trim_start_matches("tree: inner ")
                .trim_start_matches("tree: ")
                .trim_start_matches("table: ")
                .to_owned(),
        };
        // A table may list bytes that have no leaf.
        let symbol = symbol.filter(|&symbol| label_of(symbol).is_some());
        parts[index].bits += length;
        parts[index].fields.push(Chip { bits, label, meaning, symbol });
    }
    parts.into_iter().filter(|part| part.bits > 0).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::request::with_files;

    #[test]
    fn each_course_shows_every_bit_and_a_queue_that_shrinks() {
        let all_bytes = Vec::from_iter(0..=255);
        for format in &Format::ALL[1..] {
            for text in [&b""[..], b"a", b"go go gophers", &all_bytes] {
                let lesson = lesson(&with_files(format.name(), &[("original", "", text)])).unwrap();
                let fields = lesson.parts.iter().flat_map(|part| &part.fields);
                assert_eq!(
                    fields.map(|field| field.bits.len() as u64).sum::<u64>(),
                    lesson.stats.bits_on_disk,
                    "{format} {text:?}"
                );
                let last = lesson.reading.steps.last().unwrap();
                assert_eq!(
                    (last.end as u64, last.written),
                    (lesson.stats.bits_on_disk, text.len()),
                    "{format}"
                );
                let leaves = lesson.nodes.first().map_or(0, |root| root.width);
                for (merges, step) in lesson.steps.iter().enumerate() {
                    assert_eq!(step.queue.len(), leaves - merges);
                    assert_eq!(
                        step.queue.iter().map(|&id| lesson.nodes[id].width).sum::<usize>(),
                        leaves
                    );
                }
            }
        }
    }

    #[test]
    fn the_decoder_learns_the_nodes_in_the_order_of_the_file() {
        // In pre-order: the root, the parent of b and c, those two, and a.
        for (format, expected) in [
            ("algs4", [1, 2, 3, 4, 5]),
            ("ece264", [5, 3, 1, 2, 4]),
            ("csc148", [3, 2, 2, 2, 3]),
            ("cpe202", [6, 5, 2, 3, 1]),
            ("rutgers", [2; 5]),
        ] {
            let lesson = lesson(&with_files(format, &[("original", "", b"aaabc")])).unwrap();
            assert_eq!(lesson.reading.known_from, expected, "{format}");
        }
    }

    #[test]
    fn a_parent_stands_between_its_children() {
        let lesson = lesson(&with_files("rutgers", &[("original", "", b"aaabc")])).unwrap();
        assert_eq!(
            Vec::from_iter(lesson.nodes.iter().map(|node| node.x)),
            [1.75, 1.0, 0.5, 1.5, 2.5]
        );
    }
}
