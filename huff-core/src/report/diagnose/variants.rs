//! The trees that programs build from the right counts, and what each says of its program.

use super::mistake::{Finding, Mistake};
use crate::code::queue::Rule;
use crate::code::table::CodeTable;
use crate::code::tree::{END, Node, Symbol, Tree};
use crate::formats::course::Coding;
use crate::formats::description::{LeafOrder, Leaves, Ties};
use std::collections::HashSet;

/// How a tree came about.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    /// The right leaves, with this queue and in any order.
    Queue(Rule),
    /// The same, with the bytes over 127 first.
    SignedBytes,
    /// The queue also holds leaves whose count is 0.
    ZeroCounts,
    WithoutEnd,
    /// What else the program does, in words.
    Fault(&'static str),
    /// It was worked out from the file.
    Unknown,
}

pub(crate) struct Variant {
    pub tree: Tree,
    pub origin: Origin,
}

/// A tree's nodes in pre-order, which tell it from any other.
pub(crate) type Shape = Vec<Option<Symbol>>;

pub(crate) fn shape_of(tree: &Tree) -> Shape {
    tree.preorder().map(|visit| visit.symbol).collect()
}

/// The distinct trees for the counts of `ours`, each with its plainest origin. `table_order` is
/// that of the file's table of counts.
pub(crate) fn all(ours: &Coding, table_order: &Leaves) -> Vec<Variant> {
    let course = ours.course;
    let leaves = course.leaves(table_order.clone());
    let bytes_in = |order: LeafOrder| {
        let mut bytes = Leaves::from_iter(leaves.iter().copied().filter(|leaf| leaf.0 != END));
        order.sort(&mut bytes);
        bytes
    };
    let end = Leaves::from_iter(course.end_weight.map(|weight| (END, weight)));
    let own_rule = course.rule(ours.ties);
    let mut variants = Vec::new();
    let mut add = |leaves: &Leaves, rules: &[Rule], origin: Option<Origin>| {
        for &rule in [own_rule].iter().chain(rules.iter().filter(|&&rule| rule != own_rule)) {
            let origin = origin.unwrap_or(Origin::Queue(rule));
            variants.push(Variant { tree: course.build(leaves, rule), origin });
        }
    };

    add(&leaves, Rule::ALL, None);
    for order in [LeafOrder::Ascending, LeafOrder::Descending, LeafOrder::JavaMap] {
        let bytes = bytes_in(order);
        add(&[&bytes[..], &end].concat(), Rule::ALL, None);
        if !end.is_empty() {
            add(&[&end[..], &bytes].concat(), Rule::ALL, None);
        }
    }
    add(&[&bytes_in(LeafOrder::Signed)[..], &end].concat(), Rule::ALL, Some(Origin::SignedBytes));

    // Wrong leaves are tried only with the queues that most programs have.
    let usual_rules = [Ties::Fifo.rule(), Ties::Zero.rule(), Rule::CppHeap];
    let ascending = bytes_in(LeafOrder::Ascending);
    let mut every_byte = Leaves::from_iter((0..END).map(|byte| (byte, 0)));
    for &(byte, weight) in &ascending {
        every_byte[usize::from(byte)].1 = weight;
    }
    add(&[&every_byte[..], &end].concat(), &usual_rules, Some(Origin::ZeroCounts));
    if let Some(weight) = course.end_weight {
        let other_ends: [(&[u64], Origin); 5] = [
            (&[], Origin::WithoutEnd),
            (&[weight, 0], Origin::ZeroCounts),
            (&[0], Origin::Fault("giving the end symbol the weight 0")),
            (&[weight + 1], Origin::Fault("counting the end symbol twice")),
            (&[weight, weight], Origin::Fault("putting the end symbol into the queue twice")),
        ];
        for (weights, origin) in other_ends {
            let ends = Leaves::from_iter(weights.iter().map(|&weight| (END, weight)));
            add(&[&ascending[..], &ends].concat(), &usual_rules, Some(origin));
            if origin != Origin::WithoutEnd && ends != [(END, weight + 1)] {
                add(&[&every_byte[..], &ends].concat(), &[], Some(Origin::ZeroCounts));
            }
        }
    }
    variants.extend(misbuilt(&ours.leaves));

    let mut shapes = HashSet::new();
    variants.retain(|variant| shapes.insert(shape_of(&variant.tree)));
    variants
}

/// Trees from the commonest faults in building one.
pub(crate) fn misbuilt(leaves: &Leaves) -> Vec<Variant> {
    let build = |fault: &'static str, priority: fn(u64) -> u64, join: fn(u64, u64) -> u64| {
        // A list, because a `Queue` would add the weights rightly.
        let mut waiting =
            Vec::from_iter(leaves.iter().map(|&(symbol, count)| (Tree::leaf(symbol), count)));
        while waiting.len() > 1 {
            let mut take = || {
                let first = (0..waiting.len()).min_by_key(|&at| priority(waiting[at].1));
                waiting.remove(first.expect("two were waiting"))
            };
            let (left, left_weight) = take();
            let (right, right_weight) = take();
            waiting.push((Tree::join(left, right), join(left_weight, right_weight)));
        }
        let tree = waiting.pop().map_or(Tree::default(), |(root, _)| root);
        Variant { tree, origin: Origin::Fault(fault) }
    };
    vec![
        build("taking the heaviest nodes first", |weight| u64::MAX - weight, u64::saturating_add),
        build("giving a parent only its left child's weight", |weight| weight, |left, _| left),
        build("giving a parent only its right child's weight", |weight| weight, |_, right| right),
        build("a queue that ignores the weights", |_| 1, |_, _| 1),
    ]
}

/// The weight of each node of `tree`, if its leaves weigh what those of `ours` do.
pub(crate) fn weights(ours: &Coding, tree: &Tree) -> Vec<u64> {
    let mut by_symbol = [0; END as usize + 1];
    for &(symbol, weight) in &ours.leaves {
        by_symbol[usize::from(symbol)] += weight;
    }
    let mut weights = vec![0; tree.nodes.len()];
    for visit in tree.postorder() {
        weights[visit.node] = match tree.nodes[visit.node] {
            Node::Leaf(symbol) => by_symbol[usize::from(symbol)],
            Node::Inner(children) => children.iter().flatten().map(|&child| weights[child]).sum(),
        };
    }
    weights
}

/// The weights of each parent's children: first the one that the course takes from the queue first.
pub(crate) fn merged_weights(ours: &Coding, tree: &Tree) -> Vec<[u64; 2]> {
    let weights = weights(ours, tree);
    let of_children = |node: &Node| {
        let Node::Inner(children) = node else { return None };
        let [left, right] = children.map(|child| child.map_or(0, |child| weights[child]));
        Some(if ours.course.first_goes_right { [right, left] } else { [left, right] })
    };
    tree.nodes.iter().filter_map(of_children).collect()
}

/// Whether some order of equal weights makes the course's algorithm build `tree`. That is so if its
/// merges can be put in an order in which the weights that they take never fall.
fn is_built_by_some_queue(ours: &Coding, tree: &Tree) -> bool {
    let mut merges = merged_weights(ours, tree);
    merges.sort();
    tree.leaves().count() == ours.leaves.len()
        && merges.len() + 1 == ours.leaves.len()
        && merges.as_flattened().is_sorted()
}

/// The mistake that `tree` proves, in a format that leaves a program no choice of tree.
pub(crate) fn cause(ours: &Coding, tree: &Tree, origin: Origin) -> Option<Finding> {
    match origin {
        Origin::SignedBytes => Some(Mistake::BytesOrderedAsSigned.found()),
        Origin::ZeroCounts => Some(Mistake::ZeroCountLeaves.found()),
        Origin::WithoutEnd => Some(Mistake::EndSymbolNotInTree.found()),
        Origin::Queue(rule) => Some(other_tie_rule(ours, Some(rule))),
        _ if is_built_by_some_queue(ours, tree) => Some(other_tie_rule(ours, None)),
        _ if is_built_by_some_queue(ours, &tree.mirrored()) => {
            let bug = "Each parent has the node that left the queue first on the wrong side";
            Some(Mistake::LeftAndRightSwapped.found_as(bug))
        }
        _ => not_optimal(ours, tree, origin),
    }
}

fn other_tie_rule(ours: &Coding, rule: Option<Rule>) -> Finding {
    let is_it = |ties: &&Ties| ours.course.queue.is_none() && Some(ties.rule()) == rule;
    let bug =
        "Nodes of equal weight leave the queue in another order than the course's tie rule gives";
    match Ties::ALL.iter().find(is_it) {
        Some(ties) => Mistake::OtherTieRule.found_as(format!("{bug}, as with --ties {ties}")),
        None => Mistake::OtherTieRule.found_as(bug),
    }
}

fn not_optimal(ours: &Coding, tree: &Tree, origin: Origin) -> Option<Finding> {
    // A branch without a leaf may hold leaves of count 0, and then the joining is not at fault.
    let has_gap = tree.nodes.iter().any(|node| matches!(node, Node::Inner([None, _] | [_, None])));
    let bits = cost(ours, &tree.codes()).filter(|_| !has_gap)?;
    let least = cost(ours, &ours.table).filter(|&least| least < bits)?;
    let mut bug = format!("The code is not optimal, and takes {bits} bits where {least} would do");
    if let Origin::Fault(fault) = origin {
        bug += &format!(": it is what comes of {fault}");
    }
    Some(Mistake::TreeNotOptimal.found_as(bug))
}

/// The bits that the leaves of `ours` take at their weights, unless one of them has no code.
pub(crate) fn cost(ours: &Coding, table: &CodeTable) -> Option<u64> {
    let used = ours.leaves.iter().filter(|&&(_, weight)| weight > 0);
    used.map(|&(symbol, weight)| Some(weight * table.code(symbol)?.len() as u64)).sum()
}

/// Whether `table` is as good as ours for the course's leaves, or for the text alone.
pub(crate) fn is_optimal(ours: &Coding, table: &CodeTable) -> bool {
    let is_as_good = |cost: &dyn Fn(&CodeTable) -> Option<u64>| {
        cost(table).is_some_and(|bits| Some(bits) <= cost(&ours.table))
    };
    is_as_good(&|table| cost(ours, table))
        || !ours.course.extra_bytes.is_empty() && is_as_good(&|table| table.cost(&ours.histogram))
}
