//! The best code lengths that a [`CanonicalCode`] allows, by package-merge.
//!
//! Start with every byte at the longest length, and spend the spare code space on making codes
//! one bit shorter. Each such step is a *promotion*: it saves the counts of the bytes it moves, and
//! costs some slots. Above 7 bits a whole group moves at once and costs one slot; from 7 bits down
//! one byte moves, and the cost doubles at each length. Choosing the promotions that save most for
//! exactly the spare slots is the coin collector's problem of Larmore and Hirschberg. Since fewer
//! than 128 slots are spare, no list grows longer than that.

use super::canonical::{CanonicalCode, MAX_LEN, SLOT_BITS, SLOTS, group_size};
use super::histogram::{Counts, distinct};
use super::sorting::{Keys, List, Sorter};

/// Counts must add up to less than this, so that a count and its byte share an `i32`.
pub(crate) const MAX_TOTAL: usize = 1 << 23;

/// Items in falling order, then zeros. An *item* is a promotion, or a package of cheaper ones. It
/// is kept as twice its saving, plus [`PACKAGE`] if it is that.
type Items = List;
const PACKAGE: i32 = 1;

/// The cheapest code for `counts`, or `None` if fewer than two bytes occur.
#[inline(always)]
pub(crate) fn best_code(counts: &Counts, sorter: impl Sorter) -> Option<CanonicalCode> {
    let used = distinct(counts) as usize;
    if used < 2 {
        return None;
    }
    let mut keys = [0; 256];
    sorter.sort(counts, &mut keys);

    let at_least = bytes_at_least_as_long(&keys, used, sorter);
    // Each length fills more than its own places, so that no store has a length to look at.
    let mut by_place = [0; 2 * 256];
    for (len, count) in at_least.into_iter().enumerate().skip(1) {
        by_place[used - count..][..256].fill(len as u8);
    }
    let mut lengths = [0; 256];
    for (key, &len) in keys[..used].iter().zip(&by_place) {
        lengths[*key as usize & 0xff] = len;
    }
    CanonicalCode::new(lengths)
}

/// For each length, how many of the rarest bytes get a code at least that long.
#[inline(always)]
fn bytes_at_least_as_long(
    commonest_first: &Keys,
    used: usize,
    sorter: impl Sorter,
) -> [usize; MAX_LEN + 1] {
    let groups = |len: usize| used / group_size(len);
    let spare = SLOTS + (SLOT_BITS + 1..=MAX_LEN).map(groups).sum::<usize>() - used;
    // A promotion from `len` costs `1 << cost_log(len)` slots.
    let cost_log = |len: usize| SLOT_BITS.saturating_sub(len);
    // Where the spare slots are odd in this length's units, its best item is taken on its own.
    let taken_alone = |len: usize| if len <= SLOT_BITS { spare >> cost_log(len) & 1 } else { 0 };

    // `promotions[n]` moves groups of 2^n bytes. Groups are counted off from the rarest byte.
    let mut promotions: [Items; MAX_LEN - SLOT_BITS + 1] = [[0; SLOTS]; _];
    let mut savings = *commonest_first;
    savings.iter_mut().for_each(|key| *key = *key >> 8 << 1);
    promotions[0].copy_from_slice(&savings[..SLOTS]);
    add_pairs(&savings[used % 2..used], 0, &mut promotions[1]);
    for log in 2..promotions.len() {
        let ([.., smaller], [larger, ..]) = promotions.split_at_mut(log) else { unreachable!() };
        let count = used >> (log - 1);
        add_pairs(&smaller[count % 2..count], 0, larger);
    }

    // For each length, which of the best items that cost as much as its promotions are packages.
    let mut packages_among = [0; MAX_LEN + 1];
    let [mut carried, mut merged]: [Items; 2] = [[0; SLOTS]; 2];
    let mut carried_len = 0;
    for len in (1..=MAX_LEN).rev() {
        let own = &promotions[len.saturating_sub(SLOT_BITS)];
        let merged_len = (groups(len) + carried_len).min(spare >> cost_log(len));
        packages_among[len] = sorter.merge(own, &carried, merged_len, &mut merged);
        if len <= SLOT_BITS {
            let rest = &merged[taken_alone(len).min(merged_len)..merged_len];
            carried_len = add_pairs(rest, PACKAGE, &mut carried);
            carried[carried_len..][..SLOTS / 2].fill(0);
        } else {
            for (package, item) in carried.iter_mut().zip(&merged[..merged_len]) {
                *package = item | PACKAGE;
            }
            carried_len = merged_len;
        }
    }

    let mut at_least = [0; MAX_LEN + 1];
    let mut taken = 0;
    for len in 1..=MAX_LEN {
        if len <= SLOT_BITS {
            taken = 2 * taken + taken_alone(len);
        }
        let packages =
            packages_among[len].unbounded_shl((SLOTS - taken) as u32).count_ones() as usize;
        at_least[len] = (groups(len) - (taken - packages)) * group_size(len);
        taken = packages;
    }
    at_least
}

/// Makes an item of each two, marked with `mark`. Returns how many that gives.
#[inline(always)]
fn add_pairs(items: &[i32], mark: i32, sums: &mut Items) -> usize {
    let pairs = items.as_chunks::<2>().0;
    for (sum, [first, second]) in sums.iter_mut().zip(pairs) {
        *sum = (first & !PACKAGE) + (second & !PACKAGE) + mark;
    }
    pairs.len()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::sorting::Plain;
    use std::collections::HashMap;

    /// The least cost by trying every number of codes at every length.
    fn exhaustive(
        counts: &[u64],
        len: usize,
        nodes: usize,
        known: &mut HashMap<(usize, usize, usize), Option<u64>>,
    ) -> Option<u64> {
        if counts.is_empty() || len > MAX_LEN || nodes > counts.len() {
            return (counts.is_empty() && nodes == 0).then_some(0);
        }
        if let Some(&cost) = known.get(&(counts.len(), len, nodes)) {
            return cost;
        }
        let cost = (0..=nodes)
            .step_by(group_size(len))
            .filter_map(|leaves| {
                exhaustive(&counts[leaves..], len + 1, 2 * (nodes - leaves), known)
            })
            .min()
            .map(|deeper| deeper + counts.iter().sum::<u64>());
        known.insert((counts.len(), len, nodes), cost);
        cost
    }

    #[test]
    fn no_allowed_code_is_cheaper() {
        let mut rng = fastrand::Rng::with_seed(2);
        for used in (2..=70).chain([127, 128, 129, 255, 256]) {
            for spread in [0, 3, 14] {
                let mut counts = [0; 256];
                for count in &mut counts[..used] {
                    let scale = rng.u32(0..=spread);
                    *count = rng.u32(1..=1 << scale);
                }
                let code = best_code(&counts, Plain).unwrap();
                let cost = counts.iter().zip(code.lengths()).map(|(&n, &len)| n * u32::from(len));
                let mut sorted: Vec<u64> = counts[..used].iter().map(|&n| n.into()).collect();
                sorted.sort_by(|a, b| b.cmp(a));
                let least = exhaustive(&sorted, 1, 2, &mut HashMap::new());
                assert_eq!(Some(u64::from(cost.sum::<u32>())), least, "{sorted:?}");
            }
        }
    }

    #[test]
    fn one_byte_or_none_needs_no_code() {
        let mut counts = [0; 256];
        assert!(best_code(&counts, Plain).is_none());
        counts[255] = 9;
        assert!(best_code(&counts, Plain).is_none());
    }
}
