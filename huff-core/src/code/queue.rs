//! The priority queues that courses build their trees with.
//!
//! All give the lightest node next, so all lead to an optimal code. They differ only in which of
//! two equal weights comes first, and that decides the bytes of a file.

use std::cmp::Ordering;
use std::collections::{BTreeMap, VecDeque};

/// How a [`Queue`] orders equal weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// First in, first out: a new node goes behind all of its weight.
    Fifo,
    /// `java.util.PriorityQueue`. Holds what the comparison answers for equal weights, which is
    /// usually `Equal`.
    JavaHeap(Ordering),
    /// `std::priority_queue` in libstdc++.
    CppHeap,
    /// Sorted leaves in one queue and parents in another; the leaf goes first. It compares
    /// floating-point shares of the total, rounding errors and all, so with counts beyond about
    /// 2^40 the code may fall just short of optimal.
    TwoQueues,
    /// Last in, first out: a new node goes before all of its weight.
    Lifo,
    /// Parents, the newest first; then leaves, in the order in which they entered.
    ParentsFirst,
    /// The first leaf to enter; then parents, the oldest first; then the other leaves. That is what
    /// comparing symbols comes to, where byte 0 has a leaf and parents have the symbol 0 too.
    BySymbol,
    /// Leaves go in the order in which they entered, and a parent has the place of the earliest
    /// leaf below it. If leaves enter in ascending order, the least symbol wins a tie.
    EarliestLeaf,
    /// The same, but a parent has the place of the latest leaf below it.
    LatestLeaf,
}

impl Rule {
    /// Every rule, for those who must try them all.
    pub const ALL: &[Rule] = &[
        Self::Fifo,
        Self::JavaHeap(Ordering::Equal),
        Self::JavaHeap(Ordering::Greater),
        Self::JavaHeap(Ordering::Less),
        Self::CppHeap,
        Self::TwoQueues,
        Self::Lifo,
        Self::ParentsFirst,
        Self::BySymbol,
        Self::EarliestLeaf,
        Self::LatestLeaf,
    ];

    /// The rule in words.
    pub fn description(self) -> &'static str {
        match self {
            Self::Fifo => "first in, first out, with exact whole-number weights",
            Self::JavaHeap(Ordering::Equal) => "a Java heap that compares ties as 0",
            Self::JavaHeap(Ordering::Greater) => "a Java heap that compares ties as +1",
            Self::JavaHeap(Ordering::Less) => "a Java heap that compares ties as -1",
            Self::CppHeap => "a C++ priority_queue",
            Self::TwoQueues => "two queues with floating-point weights",
            Self::Lifo => "last in, first out",
            Self::ParentsFirst => "parents before leaves, the newest first",
            Self::BySymbol => "the first leaf, then parents, then the other leaves",
            Self::EarliestLeaf => "by symbol, where a parent has the first symbol below it",
            Self::LatestLeaf => "by symbol, where a parent has the last symbol below it",
        }
    }
}

/// Something that waits in a [`Queue`], usually a tree, with its weight.
#[derive(Clone, Debug)]
pub struct Entry<T> {
    item: T,
    /// Wide enough for any sum of leaves.
    weight: u128,
    /// The weight as a share of the total, added up in floating point.
    share: f64,
    /// When the first and the last of its leaves entered the queue.
    earliest_leaf: i64,
    latest_leaf: i64,
}

impl<T> Entry<T> {
    /// The sum of the weights of its leaves.
    pub fn weight(&self) -> u128 {
        self.weight
    }

    /// What waits.
    pub fn item(&self) -> &T {
        &self.item
    }

    /// What waited.
    pub fn into_item(self) -> T {
        self.item
    }

    /// The parent of two entries: what `join` makes of their items, with the sum of their weights.
    pub fn merge(self, right: Self, join: impl FnOnce(T, T) -> T) -> Self {
        Self {
            item: join(self.item, right.item),
            weight: self.weight.saturating_add(right.weight),
            share: self.share + right.share,
            earliest_leaf: self.earliest_leaf.min(right.earliest_leaf),
            latest_leaf: self.latest_leaf.max(right.latest_leaf),
        }
    }
}

/// A priority queue that gives the lightest entry first. The [module](super) has an example.
#[derive(Clone, Debug)]
pub struct Queue<T> {
    rule: Rule,
    /// A binary heap, under the rules that are one.
    heap: Vec<Entry<T>>,
    /// Otherwise the entries by weight, then by their rank among equals, then by arrival.
    sorted: BTreeMap<(u128, i64, i64), Entry<T>>,
    /// The second of [`Rule::TwoQueues`].
    parents: VecDeque<Entry<T>>,
    arrivals: i64,
    leaves: i64,
}

impl<T> Queue<T> {
    /// A queue of these items and weights, which enter one by one in this order.
    pub fn new(rule: Rule, leaves: impl IntoIterator<Item = (T, u64)>) -> Self {
        let leaves = Vec::from_iter(leaves);
        let total: u128 = leaves.iter().map(|&(_, weight)| u128::from(weight)).sum();
        let (heap, sorted, parents) = Default::default();
        let mut queue =
            Self { rule, heap, sorted, parents, arrivals: 0, leaves: leaves.len() as i64 };
        for (item, weight) in leaves {
            queue.insert(Entry {
                item,
                weight: weight.into(),
                share: weight as f64 / total as f64,
                earliest_leaf: queue.arrivals,
                latest_leaf: queue.arrivals,
            });
        }
        queue
    }

    /// How many entries wait.
    pub fn len(&self) -> usize {
        self.heap.len() + self.sorted.len() + self.parents.len()
    }

    /// Whether none does.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Adds the parent that [`Entry::merge`] made of the two lightest entries.
    pub fn push(&mut self, parent: Entry<T>) {
        match self.rule {
            Rule::TwoQueues => self.parents.push_back(parent),
            _ => self.insert(parent),
        }
    }

    fn insert(&mut self, entry: Entry<T>) {
        self.arrivals += 1;
        match self.rule {
            Rule::JavaHeap(on_tie) => heap_push(&mut self.heap, entry, on_tie),
            Rule::CppHeap => heap_push(&mut self.heap, entry, Ordering::Equal),
            _ => {
                self.sorted
                    .insert((entry.weight, self.rank_of_newest(&entry), self.arrivals), entry);
            }
        }
    }

    /// Of two equal weights, the lower rank leaves first.
    fn rank_of_newest(&self, entry: &Entry<T>) -> i64 {
        let is_parent = self.arrivals > self.leaves;
        match self.rule {
            Rule::Lifo => -self.arrivals,
            Rule::ParentsFirst if is_parent => -self.arrivals,
            Rule::BySymbol if is_parent || self.arrivals == 1 => i64::MIN + self.arrivals,
            Rule::EarliestLeaf => entry.earliest_leaf,
            Rule::LatestLeaf => entry.latest_leaf,
            _ => self.arrivals,
        }
    }

    /// Takes a lightest entry.
    pub fn pop(&mut self) -> Option<Entry<T>> {
        match self.rule {
            Rule::JavaHeap(on_tie) => java_pop(&mut self.heap, on_tie),
            Rule::CppHeap => cpp_pop(&mut self.heap),
            _ => match (self.sorted.first_entry(), self.parents.front()) {
                (Some(leaf), Some(parent)) if leaf.get().share > parent.share => {
                    self.parents.pop_front()
                }
                (Some(leaf), _) => Some(leaf.remove()),
                (None, _) => self.parents.pop_front(),
            },
        }
    }

    /// Takes the two lightest entries, or nothing if only the root is left.
    pub fn pop_two(&mut self) -> Option<(Entry<T>, Entry<T>)> {
        if self.len() < 2 {
            return None;
        }
        Some((self.pop()?, self.pop()?))
    }
}

/// Orders by weight, and gives `on_tie` for equal weights.
fn compare<T>(a: &Entry<T>, b: &Entry<T>, on_tie: Ordering) -> Ordering {
    a.weight.cmp(&b.weight).then(on_tie)
}

fn heap_push<T>(heap: &mut Vec<Entry<T>>, entry: Entry<T>, on_tie: Ordering) {
    let at = heap.len();
    heap.push(entry);
    sift_up(heap, at, on_tie);
}

/// Moves `heap[at]` towards the root while it is less than its parent.
fn sift_up<T>(heap: &mut [Entry<T>], mut at: usize, on_tie: Ordering) {
    while at > 0 && compare(&heap[at], &heap[(at - 1) / 2], on_tie).is_lt() {
        heap.swap(at, (at - 1) / 2);
        at = (at - 1) / 2;
    }
}

/// The child of `at` to move up: the right one only if the left compares greater.
fn lesser_child<T>(heap: &[Entry<T>], at: usize, on_tie: Ordering) -> Option<usize> {
    let left = 2 * at + 1;
    match heap.get(left..)? {
        [] => None,
        [a, b, ..] if compare(a, b, on_tie).is_gt() => Some(left + 1),
        _ => Some(left),
    }
}

/// Java puts the last entry at the root, and sinks it as far as it must.
fn java_pop<T>(heap: &mut Vec<Entry<T>>, on_tie: Ordering) -> Option<Entry<T>> {
    let root = (!heap.is_empty()).then(|| heap.swap_remove(0))?;
    let mut at = 0;
    while let Some(child) = lesser_child(heap, at, on_tie)
        && compare(&heap[at], &heap[child], on_tie).is_gt()
    {
        heap.swap(at, child);
        at = child;
    }
    Some(root)
}

/// libstdc++ sinks the last entry to the very bottom, then lets it rise.
fn cpp_pop<T>(heap: &mut Vec<Entry<T>>) -> Option<Entry<T>> {
    let root = (!heap.is_empty()).then(|| heap.swap_remove(0))?;
    let mut at = 0;
    while let Some(child) = lesser_child(heap, at, Ordering::Greater) {
        heap.swap(at, child);
        at = child;
    }
    sift_up(heap, at, Ordering::Equal);
    Some(root)
}

#[cfg(test)]
mod tests {
    use super::*;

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
            let leaves: Vec<_> =
                (0..rng.u16(1..=257)).map(|symbol| (symbol, rng.u64(1..=most))).collect();
            for &rule in Rule::ALL {
                let table = Tree::huffman(&leaves, rule).codes();
                let cost =
                    leaves.iter().map(|&(symbol, n)| n * table.code(symbol).unwrap().len() as u64);
                assert_eq!(
                    cost.sum::<u64>(),
                    least_cost(leaves.iter().map(|leaf| leaf.1)),
                    "{rule:?}"
                );
            }
        }
    }
}
