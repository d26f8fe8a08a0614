//! Sorting and merging, which is most of the work of building a code.
//!
//! All lists here are in falling order, and end in zeros.

use super::canonical::SLOTS;
use super::histogram::Counts;

/// For each byte that occurs, its count above the byte itself.
pub(crate) type Keys = [i32; 256];
pub(crate) type List = [i32; SLOTS];

/// A kernel may know a faster way than [`Plain`].
pub(crate) trait Sorter: Copy {
    /// Fills `keys`, which must be all zeros.
    fn sort(self, counts: &Counts, keys: &mut Keys);
    /// Puts the `len` greatest of two lists at the start of `best`. Anything may follow them.
    /// Returns a bit for each that is odd, the first lowest.
    fn merge(self, first: &List, second: &List, len: usize, best: &mut List) -> u128;
}

#[derive(Clone, Copy)]
pub(crate) struct Plain;

impl Sorter for Plain {
    fn sort(self, counts: &Counts, keys: &mut Keys) {
        let mut used = 0;
        for (byte, &count) in counts.iter().enumerate() {
            keys[used] = if count > 0 { (count << 8) as i32 | byte as i32 } else { 0 };
            used += usize::from(count > 0);
        }
        keys[..used].sort_unstable_by_key(|&key| std::cmp::Reverse(key));
    }

    fn merge(self, first: &List, second: &List, len: usize, best: &mut List) -> u128 {
        let mut from_first = 0;
        for (at, item) in best[..len].iter_mut().enumerate() {
            let (left, right) = (first[from_first], second[at - from_first]);
            *item = left.max(right);
            from_first += usize::from(left > right);
        }
        best[..len].iter().rfold(0, |odd, &item| odd << 1 | (item & 1) as u128)
    }
}
