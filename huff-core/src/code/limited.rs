//! The best code lengths that a [`CanonicalCode`] allows, by package-merge.
//!
//! Start with every byte at the longest length, and spend the spare code space on making codes
//! one bit shorter. Each such step is a *promotion*: it saves the counts of the bytes it moves, and
//! costs some slots. Above 7 bits a whole group moves at once and costs one slot; from 7 bits down
//! one byte moves, and the cost doubles at each length. Choosing the promotions that save most for
//! exactly the spare slots is the coin collector's problem of Larmore and Hirschberg. Since fewer
//! than 128 slots are spare, no list grows longer than that.

use super::canonical::{CanonicalCode, MAX_LEN, SLOT_BITS, SLOTS, group_size};
use super::histogram::Counts;

/// Counts must add up to less than this, so that a count and its byte share a `u32`.
pub(crate) const MAX_TOTAL: usize = 1 << 23;

/// Savings in falling order, then a zero.
type Savings = [u32; SLOTS + 1];

/// The cheapest code for `counts`, or `None` if fewer than two bytes occur.
#[inline(always)]
pub(crate) fn best_code(counts: &Counts) -> Option<CanonicalCode> {
    let mut keys = [0u32; 256];
    let mut used = 0;
    for (byte, &count) in counts.iter().enumerate() {
        keys[used % 256] = count << 8 | byte as u32;
        used += usize::from(count > 0);
    }
    if used < 2 {
        return None;
    }
    let rarest_first = &mut keys[..used];
    rarest_first.sort_unstable();

    let at_least = bytes_at_least_as_long(rarest_first);
    let mut lengths = [0; 256];
    for len in 1..=MAX_LEN {
        for key in &rarest_first[at_least[len + 1]..at_least[len]] {
            lengths[*key as usize & 0xff] = len as u8;
        }
    }
    CanonicalCode::new(lengths)
}

/// For each length, how many of the rarest bytes get a code at least that long.
#[inline(always)]
fn bytes_at_least_as_long(rarest_first: &[u32]) -> [usize; MAX_LEN + 2] {
    let used = rarest_first.len();
    let groups = |len: usize| used / group_size(len);
    let spare = SLOTS + (SLOT_BITS + 1..=MAX_LEN).map(groups).sum::<usize>() - used;
    // A promotion from `len` costs `1 << cost_log(len)` slots.
    let cost_log = |len: usize| SLOT_BITS.saturating_sub(len);
    // Where the spare slots are odd in this length's units, its best item is taken on its own.
    let taken_alone = |len: usize| if len <= SLOT_BITS { spare >> cost_log(len) & 1 } else { 0 };

    let mut count_below = [0u32; 257];
    for (at, key) in rarest_first.iter().enumerate() {
        count_below[at + 1] = count_below[at] + (key >> 8);
    }

    // `own_among[len][n]`: how many of the best `n` items are promotions from `len` itself.
    let mut own_among = [[0u8; SLOTS + 1]; MAX_LEN + 1];
    let [mut own, mut carried, mut merged]: [Savings; 3] = [[0; SLOTS + 1]; 3];
    let mut carried_len = 0;
    for len in (1..=MAX_LEN).rev() {
        let affordable = spare >> cost_log(len);
        let own_len = groups(len).min(affordable);
        let size = group_size(len);
        if size == 1 {
            // The same as below, in a form that is vectorised.
            let commonest_first = rarest_first.iter().rev();
            own[..own_len]
                .iter_mut()
                .zip(commonest_first)
                .for_each(|(saving, key)| *saving = key >> 8);
        } else {
            for (saving, group) in own[..own_len].iter_mut().zip((0..groups(len)).rev()) {
                *saving = count_below[(group + 1) * size] - count_below[group * size];
            }
        }
        own[own_len] = 0;
        carried[carried_len] = 0;
        let merged = &mut merged[..affordable.min(own_len + carried_len)];
        merge(&own, &carried, merged, &mut own_among[len][1..]);
        if len <= SLOT_BITS {
            let pairs = merged[taken_alone(len)..].as_chunks::<2>().0;
            for (package, [first, second]) in carried.iter_mut().zip(pairs) {
                *package = first + second;
            }
            carried_len = pairs.len();
        } else {
            carried_len = merged.len();
            carried[..carried_len].copy_from_slice(merged);
        }
    }

    let mut at_least = [0; MAX_LEN + 2];
    let mut taken = 0;
    for len in 1..=MAX_LEN {
        if len <= SLOT_BITS {
            taken = 2 * taken + taken_alone(len);
        }
        let promoted = usize::from(own_among[len][taken]);
        at_least[len] = (groups(len) - promoted) * group_size(len);
        taken -= promoted;
    }
    at_least
}

/// Fills `merged` with the best of two lists, and notes how many so far are from the first.
fn merge(own: &Savings, carried: &Savings, merged: &mut [u32], own_among: &mut [u8]) {
    let mut from_own = 0;
    for (at, (item, own_so_far)) in merged.iter_mut().zip(own_among).enumerate() {
        let (left, right) = (own[from_own], carried[at - from_own]);
        *item = left.max(right);
        from_own += usize::from(left > right);
        *own_so_far = from_own as u8;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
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
                let code = best_code(&counts).unwrap();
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
        assert!(best_code(&counts).is_none());
        counts[255] = 9;
        assert!(best_code(&counts).is_none());
    }
}
