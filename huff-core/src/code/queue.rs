//! The priority queues that courses build their trees with.
//!
//! All give the lightest node next, so all lead to an optimal code. They differ only in which of
//! two equal weights comes first, and that decides the bytes of a file.

use std::cmp::Ordering;
use std::collections::VecDeque;

/// A node that waits in a queue.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub node: usize,
    pub weight: u64,
    /// The weight as a share of the total, added up in floating point.
    pub share: f64,
}

pub trait Queue {
    /// Adds a leaf. All leaves come before the first `pop`.
    fn push_leaf(&mut self, entry: Entry) {
        self.push(entry);
    }
    /// Adds the parent of two nodes.
    fn push(&mut self, entry: Entry);
    /// Takes a lightest node.
    fn pop(&mut self) -> Option<Entry>;
}

/// Names a queue.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    Fifo,
    /// Holds what the comparison answers for equal weights.
    JavaHeap(Ordering),
    CppHeap,
    TwoQueues,
}

impl Rule {
    pub fn description(self) -> &'static str {
        match self {
            Self::Fifo => "first in, first out, with exact whole-number weights",
            Self::JavaHeap(Ordering::Equal) => "a Java heap that compares ties as 0",
            Self::JavaHeap(Ordering::Greater) => "a Java heap that compares ties as +1",
            Self::JavaHeap(Ordering::Less) => "a Java heap that compares ties as -1",
            Self::CppHeap => "a C++ priority_queue",
            Self::TwoQueues => "two queues with floating-point weights",
        }
    }

    pub fn new_queue(self) -> Box<dyn Queue> {
        match self {
            Self::Fifo => Box::new(Fifo::default()),
            Self::JavaHeap(on_tie) => Box::new(JavaHeap { heap: Vec::new(), on_tie }),
            Self::CppHeap => Box::new(CppHeap(Vec::new())),
            Self::TwoQueues => Box::new(TwoQueues::default()),
        }
    }
}

/// A sorted list, in which a new node goes behind all of its weight.
#[derive(Default)]
struct Fifo(VecDeque<Entry>);

impl Queue for Fifo {
    fn push(&mut self, entry: Entry) {
        let place = self.0.partition_point(|other| other.weight <= entry.weight);
        self.0.insert(place, entry);
    }

    fn pop(&mut self) -> Option<Entry> {
        self.0.pop_front()
    }
}

/// Orders by weight, and gives `on_tie` for equal weights.
fn compare(a: Entry, b: Entry, on_tie: Ordering) -> Ordering {
    a.weight.cmp(&b.weight).then(on_tie)
}

/// Moves `heap[at]` towards the root while it is less than its parent.
fn sift_up(heap: &mut [Entry], mut at: usize, on_tie: Ordering) {
    while at > 0 && compare(heap[at], heap[(at - 1) / 2], on_tie).is_lt() {
        heap.swap(at, (at - 1) / 2);
        at = (at - 1) / 2;
    }
}

/// The child of `at` to move up: the right one only if the left compares greater.
fn lesser_child(heap: &[Entry], at: usize, on_tie: Ordering) -> Option<usize> {
    let left = 2 * at + 1;
    match heap.get(left..)? {
        [] => None,
        [a, b, ..] if compare(*a, *b, on_tie).is_gt() => Some(left + 1),
        _ => Some(left),
    }
}

/// `java.util.PriorityQueue`.
struct JavaHeap {
    heap: Vec<Entry>,
    on_tie: Ordering,
}

impl Queue for JavaHeap {
    fn push(&mut self, entry: Entry) {
        let at = self.heap.len();
        self.heap.push(entry);
        sift_up(&mut self.heap, at, self.on_tie);
    }

    fn pop(&mut self) -> Option<Entry> {
        let root = (!self.heap.is_empty()).then(|| self.heap.swap_remove(0))?;
        let mut at = 0;
        while let Some(child) = lesser_child(&self.heap, at, self.on_tie)
            && compare(self.heap[at], self.heap[child], self.on_tie).is_gt()
        {
            self.heap.swap(at, child);
            at = child;
        }
        Some(root)
    }
}

/// `std::priority_queue` in libstdc++, which sinks the last node to the bottom, then lets it rise.
struct CppHeap(Vec<Entry>);

impl Queue for CppHeap {
    fn push(&mut self, entry: Entry) {
        let at = self.0.len();
        self.0.push(entry);
        sift_up(&mut self.0, at, Ordering::Equal);
    }

    fn pop(&mut self) -> Option<Entry> {
        let root = (!self.0.is_empty()).then(|| self.0.swap_remove(0))?;
        let mut at = 0;
        while let Some(child) = lesser_child(&self.0, at, Ordering::Greater) {
            self.0.swap(at, child);
            at = child;
        }
        sift_up(&mut self.0, at, Ordering::Equal);
        Some(root)
    }
}

/// Sorted leaves in one queue and parents in another. It compares shares, rounding errors and all,
/// because the course that uses it does.
#[derive(Default)]
struct TwoQueues {
    leaves: Fifo,
    parents: VecDeque<Entry>,
}

impl Queue for TwoQueues {
    fn push_leaf(&mut self, entry: Entry) {
        self.leaves.push(entry);
    }

    fn push(&mut self, entry: Entry) {
        self.parents.push_back(entry);
    }

    fn pop(&mut self) -> Option<Entry> {
        match (self.leaves.0.front(), self.parents.front()) {
            (Some(leaf), Some(parent)) if leaf.share > parent.share => self.parents.pop_front(),
            _ => self.leaves.pop().or_else(|| self.parents.pop_front()),
        }
    }
}

/// Every rule, for those who must try them all.
pub const ALL_RULES: [Rule; 6] = [
    Rule::Fifo,
    Rule::JavaHeap(Ordering::Equal),
    Rule::JavaHeap(Ordering::Greater),
    Rule::JavaHeap(Ordering::Less),
    Rule::CppHeap,
    Rule::TwoQueues,
];

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::table::CodeTable;
    use crate::code::tree::Tree;
    use std::cmp::Reverse;
    use std::collections::BinaryHeap;

    /// An optimal code's cost is the sum of the weights of its inner nodes.
    fn least_cost(weights: impl Iterator<Item = u64>) -> u64 {
        let mut heap: BinaryHeap<_> = weights.map(Reverse).collect();
        let mut cost = 0;
        while let (Some(Reverse(a)), Some(Reverse(b))) = (heap.pop(), heap.pop()) {
            cost += a + b;
            heap.push(Reverse(a + b));
        }
        cost
    }

    #[test]
    fn every_rule_gives_an_optimal_code() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..300 {
            let most = 1 << rng.u32(0..24);
            let leaves: Vec<_> = (0..rng.u16(1..=257)).map(|it| (it, rng.u64(1..=most))).collect();
            for rule in ALL_RULES {
                let table = CodeTable::new(&Tree::huffman(&leaves, rule));
                let cost = leaves.iter().map(|&(it, n)| n * table.code(it).unwrap().len() as u64);
                assert_eq!(cost.sum::<u64>(), least_cost(leaves.iter().map(|it| it.1)), "{rule:?}");
            }
        }
    }
}
