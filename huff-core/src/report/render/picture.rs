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

/// A title, of any number of lines, and nodes in pre-order.
type Titled<'a> = (String, &'a [TreeNode]);

pub(crate) fn write(form: Form, trees: &[Titled], out: &mut dyn Write) -> Result<()> {
    let mut shown: Vec<Titled> =
        trees.iter().filter(|(_, nodes)| !nodes.is_empty()).cloned().collect();
    if shown.is_empty() {
        shown.push(("There is no tree: the data is empty, or one repeated byte.".to_owned(), &[]));
    } else if shown.len() > MAX_TREES {
        shown.truncate(MAX_TREES);
        shown.push(("The trees of later blocks are not drawn.".to_owned(), &[]));
    }
    let written = if form == Form::Dot { dot(&shown, out) } else { svg(&shown, out) };
    written.and_then(|()| out.flush()).map_err(Error::Write)
}

fn dot(trees: &[Titled], out: &mut dyn Write) -> io::Result<()> {
    let escape = |text: &str| {
        text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace('\n', "\\n")
    };
    writeln!(out, "digraph huffman {{\n  ordering=out;\n  node [fontname=\"monospace\"];")?;
    for (tree, (title, nodes)) in trees.iter().enumerate() {
        if nodes.is_empty() {
            writeln!(out, "  label=\"{}\";", escape(title))?;
            continue;
        }
        writeln!(
            out,
            "  subgraph cluster_{tree} {{\n    label=\"{}\";\n    peripheries=0;",
            escape(title)
        )?;
        for TreeNode { id, parent, bit, weight, label, .. } in *nodes {
            match label {
                Some(label) => writeln!(
                    out,
                    "    n{tree}_{id} [shape=box, label=\"{}\\n{weight}\"];",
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
    fn new(nodes: &[TreeNode]) -> Self {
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

        let grows_down = leaves.len() <= MAX_LEAVES_ACROSS;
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

    fn draw(&self, nodes: &[TreeNode], out: &mut dyn Write) -> io::Result<()> {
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
                Some(_) => (self.node_size, 3, "#dcecff"),
                None => ((EM * weight.len() as f64 + 12.0, 20.0), 10, "#f2f2f2"),
            };
            let (left, top) = (x - width / 2.0, y - height / 2.0);
            writeln!(
                out,
                r##"<rect x="{left}" y="{top}" width="{width}" height="{height}" rx="{radius}" fill="{fill}" stroke="#444"/>"##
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

fn svg(trees: &[Titled], out: &mut dyn Write) -> io::Result<()> {
    let layouts: Vec<Layout> = trees.iter().map(|(_, nodes)| Layout::new(nodes)).collect();
    let title_height = |title: &str| LINE_HEIGHT * title.lines().count() as f64;
    let (mut width, mut height) = (0f64, 0f64);
    for ((title, _), layout) in trees.iter().zip(&layouts) {
        let longest_line = title.lines().map(str::len).max().unwrap_or(0);
        width = width.max(layout.size.0).max(EM * longest_line as f64 + 2.0 * MARGIN);
        height += title_height(title) + layout.size.1;
    }
    writeln!(
        out,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="monospace" font-size="12" text-anchor="middle">"#
    )?;
    writeln!(out, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    let mut top = 0.0;
    for ((title, nodes), layout) in trees.iter().zip(&layouts) {
        for line in title.lines() {
            top += LINE_HEIGHT;
            text((MARGIN, top), r#" text-anchor="start""#, line, out)?;
        }
        writeln!(out, r#"<g transform="translate(0 {top})">"#)?;
        layout.draw(nodes, out)?;
        writeln!(out, "</g>")?;
        top += layout.size.1;
    }
    writeln!(out, "</svg>")
}
