//! The sparse kernels for vectors that can only shuffle 16 bytes, written once.

/// Defines `split` and `join` from the using module's `value_bits`, `compress` and `expand`. It has
/// no `unsafe` of its own.
///
/// A *group* is the eight numbers of one byte of the mask. Only the groups that have a value are
/// visited, so the time falls with the share of values. Every shuffle loads and stores 16 bytes,
/// however few of them count, so the last [`MARGIN`](super::MARGIN) bytes are left alone.
macro_rules! shuffled_kernels {
    ($features:literal) => {
        use super::{LINE, MARGIN, Progress, Sparse, write_bits};
        use crate::kernels::shuffles::{COMPRESS, EXPAND, numbers_per_shuffle};

        /// How many bytes of `numbers` are in the lines that can be worked on.
        fn reach(numbers: &[u8]) -> usize {
            numbers.len().saturating_sub(MARGIN) / LINE * LINE
        }

        /// Calls `visit` with the index and the bits of each group that has a value, for up to
        /// [`LINE`] groups.
        #[inline]
        #[target_feature(enable = $features)]
        fn for_each_group(mask: &[u8], mut visit: impl FnMut(usize, usize)) {
            let mut padded = [0; LINE];
            let mask = mask.first_chunk::<LINE>().unwrap_or_else(|| {
                padded[..mask.len()].copy_from_slice(mask);
                &padded
            });
            let mut busy = value_bits::<1>(mask, 0);
            while busy != 0 {
                let group = busy.trailing_zeros() as usize;
                visit(group, mask[group].into());
                // This clears the lowest bit that is set.
                busy &= busy - 1;
            }
        }

        #[target_feature(enable = $features)]
        pub(super) fn split(
            sparse: Sparse,
            numbers: &[u8],
            mask: &mut [u8],
            values: &mut [u8],
        ) -> Progress {
            for_width!(sparse, split_groups(numbers, mask, values))
        }

        #[target_feature(enable = $features)]
        fn split_groups<const WIDTH: usize>(
            background: u8,
            numbers: &[u8],
            mask: &mut [u8],
            values: &mut [u8],
        ) -> Progress {
            let (shuffles, each) =
                (&COMPRESS[WIDTH.ilog2() as usize].0, numbers_per_shuffle(WIDTH));
            let (len, mut kept) = (reach(numbers), 0);
            let mask = &mut mask[..len / WIDTH / 8];
            let lines = numbers.as_chunks::<LINE>().0;
            for (mask, line) in mask.chunks_exact_mut(LINE / WIDTH / 8).zip(lines) {
                write_bits(value_bits::<WIDTH>(line, background), mask);
            }
            for (index, mask) in mask.chunks(LINE).enumerate() {
                let numbers = &numbers[index * LINE * 8 * WIDTH..];
                for_each_group(mask, |group, bits| {
                    for first in (0..8).step_by(each) {
                        let own = (bits >> first) % (1 << each);
                        let from = (8 * group + first) * WIDTH;
                        let to = &mut values[kept..kept + 16];
                        compress(&numbers[from..from + 16], &shuffles[own], to);
                        kept += WIDTH * own.count_ones() as usize;
                    }
                });
            }
            Progress { numbers: len, values: kept }
        }

        #[target_feature(enable = $features)]
        pub(super) fn join(
            sparse: Sparse,
            mask: &[u8],
            values: &[u8],
            numbers: &mut [u8],
        ) -> Progress {
            for_width!(sparse, join_groups(mask, values, numbers))
        }

        #[target_feature(enable = $features)]
        fn join_groups<const WIDTH: usize>(
            background: u8,
            mask: &[u8],
            values: &[u8],
            numbers: &mut [u8],
        ) -> Progress {
            let (shuffles, each) = (&EXPAND[WIDTH.ilog2() as usize].0, numbers_per_shuffle(WIDTH));
            let (len, mut taken) = (reach(numbers), 0);
            for (index, mask) in mask[..len / WIDTH / 8].chunks(LINE).enumerate() {
                let numbers = &mut numbers[index * LINE * 8 * WIDTH..];
                numbers[..mask.len() * 8 * WIDTH].fill(background);
                for_each_group(mask, |group, bits| {
                    for first in (0..8).step_by(each) {
                        let own = (bits >> first) % (1 << each);
                        let to = &mut numbers[(8 * group + first) * WIDTH..][..16];
                        expand(&values[taken..taken + 16], &shuffles[own], background, to);
                        taken += WIDTH * own.count_ones() as usize;
                    }
                });
            }
            Progress { numbers: len, values: taken }
        }
    };
}
