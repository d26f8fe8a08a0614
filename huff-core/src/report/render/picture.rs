//! Trees as DOT and SVG. Labels are printable ASCII already; here they are escaped for each form.

use super::Form;
use crate::error::{Error, Result};
use crate::report::TreeNode;
use std::io::{self, Write};

/// A picture of more trees than this could not be taken in.
const MAX_TREES: usize = 8;
/// A tree of more leaves grows to the right instead of down, so that it scrolls like a page.
const MAX_LEAVES_ACROSS: usize = 32;
const MARGIN: f64 = 12.0;
const LINE_HEIGHT: f64 = 18.0;
/// The width of a character, with some to spare.
const EM: f64 = 8.0;

/// A tree to draw. One without nodes is only its title.
#[derive(Clone)]
pub(crate) struct Drawing<'a> {
    /// It may have several lines.
    pub title: String,
    /// In pre-order.
    pub nodes: &'a [TreeNode],
    /// The symbols whose leaves stand out.
    pub marked: Vec<u16>,
}

impl<'a> Drawing<'a> {
    pub(crate) fn new(title: impl Into<String>, nodes: &'a [TreeNode]) -> Self {
        Self { title: title.into(), nodes, marked: Vec::new() }
    }

    fn marks(&self, node: &TreeNode) -> bool {
        node.symbol.is_some_and(|symbol| self.marked.contains(&symbol))
    }
}

/// Draws the trees one below the other.
pub(crate) fn write(form: Form, trees: &[Drawing], out: &mut dyn Write) -> Result<()> {
    let mut shown = Vec::from_iter(trees.iter().filter(|tree| !tree.nodes.is_empty()).cloned());
    if shown.is_empty() {
        shown.push(Drawing::new("There is no tree: the data is empty, or one repeated byte.", &[]));
    } else if shown.len() > MAX_TREES {
        shown.truncate(MAX_TREES);
        shown.push(Drawing::new("The trees of later blocks are not drawn.", &[]));
    }
    let written = if form == Form::Dot { dot(&shown, out) } else { svg(&shown, false, out) };
    written.and_then(|()| out.flush()).map_err(Error::Write)
}

/// Draws the trees side by side.
pub(crate) fn write_beside(form: Form, trees: &[Drawing], out: &mut dyn Write) -> io::Result<()> {
    if form == Form::Dot { dot(trees, out) } else { svg(trees, true, out) }
}

fn dot(trees: &[Drawing], out: &mut dyn Write) -> io::Result<()> {
    let escape = |text: &str| {
        text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\n")
    };
    writeln!(out, "digraph huffman {{\n  ordering=out;\n  node [fontname=\"monospace\"];")?;
    for (tree, drawing @ Drawing { title, nodes, .. }) in trees.iter().enumerate() {
        if nodes.is_empty() {
            writeln!(out, "  label=\"{}\";", escape(title))?;
            continue;
        }
        writeln!(
            out,
            "  subgraph cluster_{tree} {{\n    label=\"{}\";\n    peripheries=0;",
            escape(title)
        )?;
        for node @ TreeNode { id, parent, bit, weight, label, .. } in *nodes {
            let style =
                if drawing.marks(node) { ", style=\"filled,bold\", fillcolor=gold" } else { "" };
            match label {
                Some(label) => writeln!(
                    out,
                    "    n{tree}_{id} [shape=box, label=\"{}\\n{weight}\"{style}];",
                    escape(label)
                )?,
                None => writeln!(out, "    n{tree}_{id} [label=\"{weight}\"];")?,
            }
            if let (Some(parent), Some(bit)) = (parent, bit) {
                writeln!(out, "    n{tree}_{parent} -> n{tree}_{id} [label=\"{bit}\"];")?;
            }
        }
        writeln!(out, "  }}")?;
    }
    writeln!(out, "}}")
}

/// Where a tree's nodes go. Each leaf has a column (or row) of its own, and each depth a row (or
/// column), so nothing can overlap.
struct Layout {
    centres: Vec<(f64, f64)>,
    node_size: (f64, f64),
    size: (f64, f64),
    grows_down: bool,
}

impl Layout {
    fn new(nodes: &[TreeNode], may_grow_down: bool) -> Self {
        let mut spans = vec![(f64::MAX, f64::MIN); nodes.len()];
        let leaves: Vec<&TreeNode> = nodes.iter().filter(|node| node.symbol.is_some()).collect();
        leaves
            .iter()
            .enumerate()
            .for_each(|(place, leaf)| spans[leaf.id] = (place as f64, place as f64));
        let middle = |(first, last): (f64, f64)| (first + last) / 2.0;
        for node in nodes.iter().rev() {
            if let Some(parent) = node.parent {
                let (place, (first, last)) = (middle(spans[node.id]), spans[parent]);
                spans[parent] = (first.min(place), last.max(place));
            }
        }

        let grows_down = may_grow_down && leaves.len() <= MAX_LEAVES_ACROSS;
        let digits = nodes.first().map_or(1, |root| root.weight.to_string().len()) as f64;
        let label_len =
            leaves.iter().flat_map(|leaf| &leaf.label).map(String::len).max().unwrap_or(0) as f64;
        let (node_size, pitch) = match grows_down {
            true => ((EM * digits.max(label_len) + 10.0, 38.0), (8.0, 22.0)),
            false => ((EM * (label_len + 1.0 + digits) + 10.0, 20.0), (24.0, 8.0)),
        };
        let centre = |node: &TreeNode| {
            let (place, depth) = (middle(spans[node.id]), node.depth as f64);
            let (column, row) = if grows_down { (place, depth) } else { (depth, place) };
            let along =
                |index: f64, size: f64, gap: f64| MARGIN + index * (size + gap) + size / 2.0;
            (along(column, node_size.0, pitch.0), along(row, node_size.1, pitch.1))
        };
        let centres: Vec<(f64, f64)> = nodes.iter().map(centre).collect();
        let size = centres.iter().fold((0.0, 0.0), |(width, height): (f64, f64), (x, y)| {
            (width.max(x + node_size.0 / 2.0 + MARGIN), height.max(y + node_size.1 / 2.0 + MARGIN))
        });
        Self { centres, node_size, size, grows_down }
    }

    fn draw(&self, drawing: &Drawing, out: &mut dyn Write) -> io::Result<()> {
        let nodes = drawing.nodes;
        let (width, height) = self.node_size;
        for (node, &(x, y)) in nodes.iter().zip(&self.centres) {
            if let (Some(parent), Some(bit)) = (node.parent, node.bit) {
                let (from_x, from_y) = self.centres[parent];
                let (path, mark) = match self.grows_down {
                    true => (
                        format!("H{x}V{y}"),
                        (x + [-8.0, 8.0][usize::from(bit)], y - height / 2.0 - 7.0),
                    ),
                    false => (format!("V{y}H{x}"), (x - width / 2.0 - 12.0, y - 4.0)),
                };
                writeln!(
                    out,
                    r##"<path d="M{from_x} {from_y}{path}" fill="none" stroke="#777"/>"##
                )?;
                text(mark, r##" fill="#b02a00""##, &bit.to_string(), out)?;
            }
        }
        for (node, &(x, y)) in nodes.iter().zip(&self.centres) {
            let weight = node.weight.to_string();
            let ((width, height), radius, fill) = match node.label {
                Some(_) if drawing.marks(node) => (self.node_size, 3, "#ffd54a"),
                Some(_) => (self.node_size, 3, "#dcecff"),
                None => ((EM * weight.len() as f64 + 12.0, 20.0), 10, "#f2f2f2"),
            };
            // Not by colour alone.
            let stroke = if drawing.marks(node) { r#" stroke-width="3""# } else { "" };
            let (left, top) = (x - width / 2.0, y - height / 2.0);
            writeln!(
                out,
                r##"<rect x="{left}" y="{top}" width="{width}" height="{height}" rx="{radius}" fill="{fill}" stroke="#444"{stroke}/>"##
            )?;
            match &node.label {
                Some(label) if self.grows_down => {
                    text((x, y - 3.0), r#" font-weight="bold""#, label, out)?;
                    text((x, y + 13.0), "", &weight, out)?;
                }
                Some(label) => text((x, y + 4.0), "", &format!("{label} {weight}"), out)?,
                None => text((x, y + 4.0), "", &weight, out)?,
            }
        }
        Ok(())
    }
}

fn text((x, y): (f64, f64), attributes: &str, text: &str, out: &mut dyn Write) -> io::Result<()> {
    let escaped = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    writeln!(out, r#"<text x="{x}" y="{y}"{attributes}>{escaped}</text>"#)
}

fn svg(trees: &[Drawing], is_side_by_side: bool, out: &mut dyn Write) -> io::Result<()> {
    // Trees that grow to the right are narrow enough for two to fit on a page.
    let layouts =
        Vec::from_iter(trees.iter().map(|tree| Layout::new(tree.nodes, !is_side_by_side)));
    let mut corners = Vec::new();
    let (mut width, mut height) = (0f64, 0f64);
    for (Drawing { title, .. }, layout) in trees.iter().zip(&layouts) {
        let (left, top) = if is_side_by_side { (width, 0.0) } else { (0.0, height) };
        let longest_line = title.lines().map(str::len).max().unwrap_or(0);
        width = width.max(left + layout.size.0.max(EM * longest_line as f64 + 2.0 * MARGIN));
        height = height.max(top + LINE_HEIGHT * title.lines().count() as f64 + layout.size.1);
        corners.push((left, top));
    }
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="monospace" font-size="12" text-anchor="middle">"#
    )?;
    writeln!(out, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    for ((tree, layout), (left, mut top)) in trees.iter().zip(&layouts).zip(corners) {
        for line in tree.title.lines() {
            top += LINE_HEIGHT;
            text((left + MARGIN, top), r#" text-anchor="start""#, line, out)?;
        }
        writeln!(out, r#"<g transform="translate({left} {top})">"#)?;
        layout.draw(tree, out)?;
        writeln!(out, "</g>")?;
    }
    writeln!(out, "</svg>")
}
