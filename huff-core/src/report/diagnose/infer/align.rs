//! Finding what was left out of a sequence, or added to it. The items are bytes, or bits as 0 and 1.

use memchr::memmem;

/// Looking no further for the end of a gap keeps the time linear. A lone gap may be longer.
const LONGEST_GAP: usize = 1 << 20;
/// How far a gap is moved at most, where repeated items leave its place open.
const LONGEST_SLIDE: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Change {
    Missing,
    Extra,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Gap {
    pub change: Change,
    /// How many items come before it in what was expected, and in what was found.
    pub position: usize,
    pub found_position: usize,
    pub len: usize,
}

impl Gap {
    /// The items that are missing or extra.
    pub(crate) fn items<'a>(&self, expected: &'a [u8], found: &'a [u8]) -> &'a [u8] {
        match self.change {
            Change::Missing => &expected[self.position..][..self.len],
            Change::Extra => &found[self.found_position..][..self.len],
        }
    }

    /// Whether it is the end of what was expected, and is missing.
    pub(crate) fn is_lost_end(&self, expected_len: usize) -> bool {
        self.change == Change::Missing && self.position + self.len == expected_len
    }
}

pub(crate) fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    a.iter().zip(b).take_while(|(a, b)| a == b).count()
}

pub(crate) fn common_suffix(a: &[u8], b: &[u8]) -> usize {
    a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count()
}

/// The gap, if one alone turns `expected` into `found`.
pub(crate) fn one_gap(expected: &[u8], found: &[u8]) -> Option<Gap> {
    let position = common_prefix(expected, found);
    let suffix = common_suffix(&expected[position..], &found[position..]);
    let change = if found.len() < expected.len() { Change::Missing } else { Change::Extra };
    let len = expected.len().abs_diff(found.len());
    (len > 0 && position + suffix == expected.len().min(found.len())).then_some(Gap {
        change,
        position,
        found_position: position,
        len,
    })
}

/// The gaps that turn `expected` into `found`, whose last `padding` items may be zeros that mean
/// nothing. After each gap, `anchor` items must agree, or near the end a quarter as many.
pub(crate) fn gaps(
    expected: &[u8],
    found: &[u8],
    anchor: usize,
    padding: usize,
) -> Option<Vec<Gap>> {
    let (mut position, mut found_position) = (0, 0);
    let mut gaps = Vec::new();
    loop {
        let same = common_prefix(&expected[position..], &found[found_position..]);
        position += same;
        found_position += same;
        let (wanted, got) = (&expected[position..], &found[found_position..]);
        let gap = |change: Change, len: usize| Gap { change, position, found_position, len };
        if got.len() <= padding && got.iter().all(|&item| item == 0) {
            gaps.extend((!wanted.is_empty()).then(|| gap(Change::Missing, wanted.len())));
            return Some(gaps);
        }
        if wanted.is_empty() {
            gaps.push(gap(Change::Extra, got.len()));
            return Some(gaps);
        }
        let (change, len) =
            nearest_agreement(wanted, &got[..got.len().saturating_sub(padding)], anchor)?;
        gaps.push(gap(change, len));
        match change {
            Change::Missing => position += len,
            Change::Extra => found_position += len,
        }
    }
}

/// The gaps of one item that come at a fixed distance, from `start` to the end: what a buffer of
/// bits gives that is emptied one bit early or late. The last `slack` items found may be anything.
pub(crate) fn periodic_gaps(
    expected: &[u8],
    found: &[u8],
    start: usize,
    slack: usize,
) -> Option<Vec<Gap>> {
    const RUNS: [usize; 8] = [7, 8, 15, 16, 31, 32, 63, 64];
    const FEWEST_GAPS: usize = 6;
    /// Each gap is kept, so longer sequences would take too much memory.
    const LONGEST: usize = 1 << 24;
    /// Where so much agrees, every attempt would run long, and none be proven.
    const LONGEST_AGREEMENT: usize = 4096;
    let end = found.len().checked_sub(slack).filter(|&end| end <= LONGEST)?;
    if common_prefix(expected, found) > start + LONGEST_AGREEMENT {
        return None;
    }
    let attempt = |change: Change, run: usize, first_run: usize| {
        let mut gap = Gap { change, position: start, found_position: start, len: 1 };
        let mut gaps = Vec::new();
        for len in [first_run].into_iter().chain(std::iter::repeat(run)) {
            let got = found.get(gap.found_position..end.min(gap.found_position + len))?;
            if !expected.get(gap.position..)?.starts_with(got) {
                return None;
            }
            gap.position += got.len();
            gap.found_position += got.len();
            if gap.found_position == end {
                break;
            }
            gaps.push(gap);
            gap.position += usize::from(change == Change::Missing);
            gap.found_position += usize::from(change == Change::Extra);
        }
        (gaps.len() >= FEWEST_GAPS).then_some(gaps)
    };
    RUNS.into_iter().find_map(|run| {
        let with =
            |change: Change| (0..=run).rev().find_map(|first_run| attempt(change, run, first_run));
        with(Change::Missing).or_else(|| with(Change::Extra))
    })
}

/// The fewest items to pass over in one sequence, so that it goes on as the other starts.
fn nearest_agreement(wanted: &[u8], got: &[u8], anchor: usize) -> Option<(Change, usize)> {
    let find_start = |of: &[u8], within: &[u8], reach: usize| {
        let needle = &of[..anchor.min(of.len())];
        let haystack = within.get(1..within.len().min(reach + anchor))?;
        (needle.len() >= anchor.div_ceil(4)).then(|| Some(1 + memmem::find(haystack, needle)?))?
    };
    let mut reach = anchor;
    loop {
        let missing = find_start(got, wanted, reach).map(|len| (Change::Missing, len));
        let extra = find_start(wanted, got, reach).map(|len| (Change::Extra, len));
        let nearest = missing.into_iter().chain(extra).min_by_key(|&(_, len)| len);
        if nearest.is_some() || reach >= LONGEST_GAP.min(wanted.len().max(got.len())) {
            return nearest;
        }
        reach *= 4;
    }
}

/// A gap among repeated items could lie in several places. Moves each to that with the best `score`.
pub(crate) fn settle(gaps: &mut [Gap], expected: &[u8], found: &[u8], score: impl Fn(&Gap) -> u32) {
    let mut earliest = 0;
    for gap in gaps {
        let step_back = |gap: &Gap| {
            let (items, start) = match gap.change {
                Change::Missing => (expected, gap.position),
                Change::Extra => (found, gap.found_position),
            };
            let can_move =
                gap.position > earliest && items[start - 1] == items[start + gap.len - 1];
            can_move.then(|| Gap {
                position: gap.position - 1,
                found_position: gap.found_position - 1,
                ..*gap
            })
        };
        let places = std::iter::successors(Some(*gap), step_back).take(LONGEST_SLIDE);
        *gap = places.min_by_key(|place| std::cmp::Reverse(score(place))).unwrap_or(*gap);
        earliest = gap.position + if gap.change == Change::Missing { gap.len } else { 0 };
    }
}

pub(crate) fn total_len(gaps: &[Gap]) -> usize {
    gaps.iter().map(|gap| gap.len).sum()
}

/// Whether a buffer could have this size.
pub(crate) fn is_round(number: usize) -> bool {
    number > 0 && (number.is_multiple_of(256) || number.is_multiple_of(500))
}

/// The distance between `positions`, if there are three or more and it is always the same.
pub(crate) fn fixed_distance(positions: impl Iterator<Item = usize>) -> Option<usize> {
    let positions = Vec::from_iter(positions);
    let distances = Vec::from_iter(positions.windows(2).map(|pair| pair[1] - pair[0]));
    let (&first, others) = distances.split_first()?;
    (!others.is_empty() && others.iter().all(|&other| other == first)).then_some(first)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gaps_turn_one_sequence_into_the_other() {
        let mut rng = fastrand::Rng::with_seed(5);
        for _ in 0..200 {
            let expected = Vec::from_iter((0..600).map(|_| rng.u8(1..20)));
            let mut found = expected.clone();
            for place in [500, 300, 100] {
                let len = rng.usize(1..40);
                if rng.bool() {
                    found.drain(place..place + len);
                } else {
                    found.splice(place..place, (0..len).map(|_| rng.u8(1..20)));
                }
            }
            let mut gaps = gaps(&expected, &found, 16, 0).unwrap();
            settle(&mut gaps, &expected, &found, |gap| u32::from(gap.position % 100 == 0));
            assert_eq!(Vec::from_iter(gaps.iter().map(|gap| gap.position)), [100, 300, 500]);
            let mut rebuilt = expected.clone();
            for gap in gaps.iter().rev() {
                match gap.change {
                    Change::Missing => drop(rebuilt.drain(gap.position..gap.position + gap.len)),
                    Change::Extra => {
                        let items = gap.items(&expected, &found).iter().copied();
                        rebuilt.splice(gap.position..gap.position, items);
                    }
                }
            }
            assert_eq!(rebuilt, found);
        }
    }

    #[test]
    fn a_changed_item_is_no_gap() {
        assert_eq!(one_gap(b"abcdefgh", b"abcXefgh"), None);
        assert_eq!(gaps(b"abcdefghijkl", b"abcXefghijkl", 4, 0), None);
    }
}
