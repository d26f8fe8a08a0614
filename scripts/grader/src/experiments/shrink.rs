//! Making an input smaller and plainer while it goes on failing.
//!
//! A run of a Java program takes a tenth of a second, so likely guesses come first. Then distinct
//! bytes and stretches are taken out, in ever smaller pieces, and the rest is made plain.

/// Says whether an input fails. `None` ends the search.
pub(super) type Test<'a> = &'a mut dyn FnMut(&[u8]) -> Option<bool>;

/// Bytes that programs often get wrong.
const AWKWARD: [u8; 8] = [b'\n', b' ', b'\r', b'\t', 0, 127, 128, 255];

/// The smallest input found for which `test` holds, as it does for `input`.
pub(super) fn shrink(input: Vec<u8>, test: Test) -> Vec<u8> {
    let mut search = Search { best: input, test };
    search.run();
    search.best
}

/// The distinct bytes, in ascending order.
pub(super) fn alphabet(input: &[u8]) -> Vec<u8> {
    let mut occurs = [false; 256];
    input.iter().for_each(|&byte| occurs[usize::from(byte)] = true);
    (0..=255).filter(|&byte| occurs[usize::from(byte)]).collect()
}

/// Lower for a plainer byte: small letters, then what can be printed, and then the rest.
fn oddness(byte: u8) -> (bool, bool, u8) {
    (!byte.is_ascii_lowercase(), !byte.is_ascii_graphic(), byte)
}

fn is_simpler(one: &[u8], other: &[u8]) -> bool {
    let size = |input: &[u8]| (input.len(), alphabet(input).len());
    let by_oddness =
        || one.iter().map(|&byte| oddness(byte)).cmp(other.iter().map(|&byte| oddness(byte)));
    size(one).cmp(&size(other)).then_with(by_oddness).is_lt()
}

pub(super) fn replaced(input: &[u8], old: u8, new: u8) -> Vec<u8> {
    input.iter().map(|&byte| if byte == old { new } else { byte }).collect()
}

/// The first small letter that `input` lacks.
pub(super) fn unused_letter(input: &[u8]) -> Option<u8> {
    (b'a'..=b'z').find(|letter| !input.contains(letter))
}

/// `len` bytes, of which only the last is another.
fn plainest(len: usize) -> Vec<u8> {
    [vec![b'a'; len.saturating_sub(1)], vec![b'b']].concat()
}

struct Search<'a> {
    best: Vec<u8>,
    test: Test<'a>,
}

impl Search<'_> {
    fn run(&mut self) -> Option<()> {
        self.guess()?;
        loop {
            let before = self.best.clone();
            self.drop_distinct_bytes()?;
            self.sort()?;
            self.drop_stretches()?;
            self.make_plain()?;
            if self.best == before {
                return Some(());
            }
        }
    }

    /// Takes `input` if it is simpler and fails too.
    fn offer(&mut self, input: Vec<u8>) -> Option<bool> {
        let is_better = is_simpler(&input, &self.best) && (self.test)(&input)?;
        if is_better {
            self.best = input;
        }
        Some(is_better)
    }

    fn guess(&mut self) -> Option<()> {
        let bytes = alphabet(&self.best);
        let high = bytes.iter().copied().find(|byte| !byte.is_ascii());
        let awkward = AWKWARD.into_iter().filter(|byte| bytes.contains(byte)).chain(high);
        self.offer(b"ab".to_vec())?;
        for byte in awkward {
            self.offer(vec![b'a', byte])?;
        }
        self.offer(b"abc".to_vec())?;
        self.offer(bytes)?;
        // These leave each number of bits in the last byte, and the last finds a limit on the length.
        for len in (3..=9).chain([self.best.len()]) {
            self.offer(plainest(len))?;
        }
        Some(())
    }

    fn drop_distinct_bytes(&mut self) -> Option<()> {
        let mut count = alphabet(&self.best).len() / 2;
        while count > 0 {
            for group in alphabet(&self.best).chunks(count) {
                self.offer(
                    self.best.iter().copied().filter(|byte| !group.contains(byte)).collect(),
                )?;
            }
            count = (count / 2).min(alphabet(&self.best).len() / 2);
        }
        Some(())
    }

    /// The tree stays the same, and most ways to take a stretch out then give the same input.
    fn sort(&mut self) -> Option<bool> {
        let mut sorted = self.best.clone();
        sorted.sort_by_key(|&byte| oddness(byte));
        self.offer(sorted)
    }

    fn drop_stretches(&mut self) -> Option<()> {
        let mut len = self.best.len().next_power_of_two() / 2;
        while len > 0 {
            let mut start = 0;
            while start + len <= self.best.len() {
                // Within a run of one byte, this would be the input that was just tried.
                let is_repeated =
                    start >= len && self.best[start - len..start] == self.best[start..start + len];
                if is_repeated
                    || !self.offer([&self.best[..start], &self.best[start + len..]].concat())?
                {
                    start += len;
                }
            }
            len /= 2;
        }
        Some(())
    }

    fn make_plain(&mut self) -> Option<()> {
        // Ties go by the order of the bytes, so first try to keep that.
        let bytes = alphabet(&self.best);
        if bytes.len() <= 26 {
            let letter = |byte: &u8| b'a' + bytes.partition_point(|other| other < byte) as u8;
            self.offer(self.best.iter().map(letter).collect())?;
        }
        for byte in alphabet(&self.best).into_iter().rev() {
            let plainest = self.best.iter().copied().min_by_key(|&byte| oddness(byte));
            let first_high = (byte > 128).then_some(128);
            for plainer in [plainest, unused_letter(&self.best), first_high].into_iter().flatten() {
                self.offer(replaced(&self.best, byte, plainer))?;
            }
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PROSE: &[u8] = include_bytes!("../samples/prose.txt");

    /// The result, and how many different inputs were tried for it.
    fn shrunk(input: &[u8], fails: impl Fn(&[u8]) -> bool) -> (Vec<u8>, usize) {
        let mut tried = std::collections::HashSet::new();
        let smallest = shrink(input.to_vec(), &mut |input| {
            let is_fair = alphabet(input).len() >= 2;
            tried.extend(is_fair.then(|| input.to_vec()));
            Some(is_fair && fails(input))
        });
        (smallest, tried.len())
    }

    #[test]
    fn the_usual_bugs_shrink_to_their_core_in_few_runs() {
        let text = [PROSE, "caf\u{e9}".as_bytes()].concat();
        type Bug = fn(&[u8]) -> bool;
        let bugs: [(Bug, Vec<u8>); 6] = [
            (|_| true, b"ab".to_vec()),
            (|input| !input.is_ascii(), b"a\x80".to_vec()),
            (|input| input.contains(&b'Q'), b"aQ".to_vec()),
            (|input| input.len() > 1000, plainest(1001)),
            (|input| alphabet(input).len() > 5, b"abcdef".to_vec()),
            (|input| input.windows(2).any(|pair| pair == b".\n"), b".\n".to_vec()),
        ];
        for (bug, expected) in bugs {
            let (smallest, runs) = shrunk(&text, bug);
            assert_eq!(smallest, expected);
            assert!(runs < 100, "{runs} runs for {}", expected.escape_ascii());
        }
    }

    #[test]
    fn a_bug_that_needs_every_byte_is_shrunk_before_the_runs_are_used_up() {
        let (all, mut runs) = (Vec::from_iter(0..=255), 0..20);
        let mut fails = |input: &[u8]| runs.next().map(|_| alphabet(input) == all);
        assert_eq!(shrink(all.repeat(3), &mut fails), all);
    }

    #[test]
    fn a_search_that_is_ended_keeps_the_last_input_that_failed() {
        let mut answers = [Some(false), Some(true)].into_iter();
        assert_eq!(shrink(PROSE.to_vec(), &mut |_| answers.next().flatten()), b"a\n");
    }
}
