//! Putting a program's tree beside the right one: `other_tree`.

use crate::bits::BitReader;
use crate::code::table::{CodeTable, label, spell};
use crate::code::tree::{END, MAX_INNER_NODES, Node, Symbol, Tree};
use crate::formats::course::Coding;
use crate::formats::description::{Description, Form, Item, Role};
use crate::report::diagnose::evidence::{Evidence, EvidenceKind, EvidenceRow, TreePair};
use crate::report::diagnose::variants::weights;
use crate::report::explain;
use crate::text::counted;

/// Reads a tree in pre-order as a student's decoder does, which takes any number for a symbol.
pub(crate) fn read_any(course: &Description, reader: &mut BitReader) -> Option<Tree> {
    let (&[Item::Value(Role::Symbol, Form::Bits(width @ ..=16))], &[leaf_mark], false) =
        (&course.entry[..], &course.leaf_mark[..], course.is_post_order)
    else {
        return None;
    };
    let mut tree = Tree::default();
    let mut open_places = vec![None];
    while let Some(place) = open_places.pop() {
        if tree.nodes.len() > MAX_INNER_NODES {
            return None;
        }
        if reader.read_bit()? == leaf_mark {
            let symbol = course.arrange(reader.read_bits(width)?.into(), width);
            tree.attach(place, Node::Leaf(symbol as u16));
        } else {
            let parent = tree.attach(place, Node::Inner([None; 2]));
            open_places.extend([Some((parent, true)), Some((parent, false))]);
        }
    }
    Some(tree)
}

/// `tree` with only the leaves that `is_shown`, each in its own place.
pub(crate) fn pruned(tree: &Tree, is_shown: impl Fn(Symbol) -> bool) -> Tree {
    let mut pruned = Tree::default();
    for (symbol, code) in tree.codes().iter().filter(|&(symbol, _)| is_shown(symbol)) {
        pruned.insert(symbol, code).expect("they come from one tree");
    }
    pruned
}

/// The evidence that a program has the tree `found`, of which every leaf is sure. `lead` says how
/// that shows. `None` if no leaf differs.
pub(crate) fn evidence(ours: &Coding, right: &Tree, found: &Tree, lead: &str) -> Option<Evidence> {
    let (right_table, table) = (right.codes(), found.codes());
    let rows = code_rows(&right_table, table.iter());
    if rows.is_empty() {
        return None;
    }
    let differing = rows.len();
    let mut text = format!(
        "{lead}, in which {differing} of the {} seen differ",
        counted(table.iter().count(), "code")
    );
    text.extend(first_other_merge(ours, right, &table).map(|merge| format!(". {merge}")));
    let nodes = |tree: &Tree| explain::Coding::from_tree(tree, &ours.histogram).tree;
    let trees = Some(TreePair { expected: nodes(right), found: nodes(found) });
    Some(Evidence { trees, ..Evidence::new(EvidenceKind::OtherTree, text).with_rows(rows) })
}

/// The same for a tree that explains only the first `len` bytes of the text.
pub(crate) fn evidence_of_start(
    ours: &Coding,
    right: &Tree,
    found: &Tree,
    lead: &str,
    len: usize,
) -> Option<Evidence> {
    let mut evidence =
        evidence(ours, right, found, lead).filter(|evidence| evidence.rows.len() > 2)?;
    evidence.text += &format!(
        ". This holds for the first {}, and then something else goes wrong too",
        counted(len, "byte")
    );
    Some(evidence)
}

/// A row for each of `codes` that is not the right one.
pub(crate) fn code_rows<'a>(
    right: &CodeTable,
    codes: impl Iterator<Item = (Symbol, &'a [bool])>,
) -> Vec<EvidenceRow> {
    let spelt = |code: &[bool]| if code.is_empty() { "nothing".to_owned() } else { spell(code) };
    let differing = codes.filter(|&(symbol, code)| right.code(symbol) != Some(code));
    let row = |(symbol, code): (Symbol, &[bool])| {
        EvidenceRow::new(label(symbol), spelt(right.code(symbol).unwrap_or_default()), spelt(code))
    };
    differing.map(row).collect()
}

/// A merge of the right tree that the other tree does not have, though it has both children.
struct Parting<'a> {
    parent: usize,
    children: [usize; 2],
    /// Where those children lie in the other tree.
    paths: [&'a [bool]; 2],
}

/// The first merge of `right` that the tree of `table` does not have, in words.
fn first_other_merge(ours: &Coding, right: &Tree, table: &CodeTable) -> Option<String> {
    // Where each node lies in the other tree, if that is known to have it.
    let mut paths: Vec<Option<&[bool]>> = vec![None; right.nodes.len()];
    let mut partings = Vec::new();
    for visit in right.postorder() {
        paths[visit.node] = match right.nodes[visit.node] {
            Node::Leaf(symbol) => table.code(symbol),
            Node::Inner([Some(left), Some(right)]) => {
                let (Some(left_path), Some(right_path)) = (paths[left], paths[right]) else {
                    continue;
                };
                match (left_path.split_last(), right_path.split_last()) {
                    (Some((false, parent)), Some((true, same))) if parent == same => Some(parent),
                    _ => {
                        partings.push(Parting {
                            parent: visit.node,
                            children: [left, right],
                            paths: [left_path, right_path],
                        });
                        None
                    }
                }
            }
            Node::Inner(_) => None,
        };
    }
    // Lighter parents are made earlier.
    let weights = weights(ours, right);
    let turn = |node: usize| (weights[node], node);
    let first = partings.iter().min_by_key(|parting| turn(parting.parent))?;
    let is_earlier_merge = |&node: &usize| {
        matches!(right.nodes[node], Node::Inner(_)) && turn(node) < turn(first.parent)
    };
    let number = 1 + (0..right.nodes.len()).filter(is_earlier_merge).count();

    let [left, right] = first.children.map(|child| {
        let subtree = Tree { root: Some(child), ..right.clone() };
        name_node(ours, &Vec::from_iter(subtree.leaves()))
    });
    // Where only a part of the tree is known, an earlier merge may differ unseen.
    let is_first = ours.leaves.iter().all(|&(symbol, _)| table.code(symbol).is_some());
    let lead = if is_first { "The trees first part at" } else { "The trees part at" };
    let sibling = sibling_of(first.paths[0], table);
    let instead = if is_sibling(first.paths[0], first.paths[1]) {
        "they are joined the other way round".to_owned()
    } else if sibling.is_empty() && is_first {
        format!("{left} is joined with a branch that the original does not use")
    } else if is_first || is_whole(first.paths[0], &sibling, table) {
        format!("{left} is joined with {}", name_node(ours, &sibling))
    } else {
        "they are not joined with each other".to_owned()
    };
    Some(format!(
        "{lead} merge {number}, which should put {left} on the left and {right} on the right. Here {instead}"
    ))
}

fn is_sibling(a: &[bool], b: &[bool]) -> bool {
    a.split_last().map(|(_, parent)| parent) == b.split_last().map(|(_, parent)| parent)
}

/// The leaves under the other child of the parent of `path`.
fn sibling_of(path: &[bool], table: &CodeTable) -> Vec<Symbol> {
    let parent = &path[..path.len().saturating_sub(1)];
    let is_under = |code: &[bool]| code.starts_with(parent) && !code.starts_with(path);
    let mut leaves = Vec::from_iter(table.iter().filter(|(_, code)| is_under(code)));
    leaves.sort_by_key(|&(_, code)| code);
    leaves.into_iter().map(|(symbol, _)| symbol).collect()
}

/// Whether `leaves`, which lie under the sibling of `path`, leave no room there for others.
fn is_whole(path: &[bool], leaves: &[Symbol], table: &CodeTable) -> bool {
    let share = |&symbol: &Symbol| {
        0.5f64.powi((table.code(symbol).unwrap_or_default().len() - path.len()) as i32)
    };
    leaves.iter().map(share).sum::<f64>() == 1.0
}

/// A node by the leaves under it, with their weight.
fn name_node(ours: &Coding, leaves: &[Symbol]) -> String {
    const NAMED: usize = 4;
    let is_under = |leaf: &&(Symbol, u64)| leaves.contains(&leaf.0);
    let weight: u64 = ours.leaves.iter().filter(is_under).map(|&(_, weight)| weight).sum();
    let mut labels = Vec::from_iter(leaves.iter().take(NAMED).map(|&symbol| label(symbol)));
    labels.extend((leaves.len() > NAMED).then(|| "...".to_owned()));
    match leaves {
        [END] => format!("the end symbol (weight {weight})"),
        [_] => format!("{} (weight {weight})", labels[0]),
        _ => format!("the node over {} (weight {weight})", labels.join(" ")),
    }
}
