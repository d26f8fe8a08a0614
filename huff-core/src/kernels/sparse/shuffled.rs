//! The sparse kernels for vectors that can only shuffle 16 bytes, written once.

/// Defines `split` and `join` from the using module's `value_bits`, `compress` and `expand`. It has
/// no `unsafe` of its own.
///
/// A *group* is the eight numbers of one byte of the mask, and a *slab* is [`LINE`](super::LINE)
/// groups. Where few groups of a slab have a value, only those are visited. Every shuffle loads and
/// stores 16 bytes, however few of them count, so the last [`MARGIN`](super::MARGIN) bytes are left alone.
macro_rules! shuffled_kernels {
    ($features:literal) => {
        use super::{LINE, MARGIN, Progress, Sparse, take_lowest, write_bits};
        use crate::kernels::shuffles::{COMPRESS, EXPAND, numbers_per_shuffle};

        /// With more groups that have a value, visiting all of a slab's is faster than finding them.
        const FEW_GROUPS: u32 = 20;

        const fn slab_len(width: usize) -> usize {
            LINE * 8 * width
        }

        #[target_feature(enable = $features)]
        pub(super) fn split(
            sparse: Sparse,
            numbers: &[u8],
            mask: &mut [u8],
            values: &mut [u8],
        ) -> Progress {
            for_width!(sparse, split_slabs(numbers, mask, values))
        }

        #[target_feature(enable = $features)]
        fn split_slabs<const WIDTH: usize>(
            background: u8,
            numbers: &[u8],
            mask: &mut [u8],
            values: &mut [u8],
        ) -> Progress {
            let slabs = numbers.len().saturating_sub(MARGIN) / slab_len(WIDTH);
            let mask = &mut mask[..slabs * LINE];
            let lines = numbers.as_chunks::<LINE>().0;
            for (mask, line) in mask.chunks_exact_mut(LINE / WIDTH / 8).zip(lines) {
                write_bits(value_bits::<WIDTH>(line, background), mask);
            }
            let mut done = Progress::default();
            for mask in mask.as_chunks::<LINE>().0 {
                let slab = &numbers[done.numbers..][..slab_len(WIDTH) + MARGIN];
                let mut busy = value_bits::<1>(mask, 0);
                if busy.count_ones() > FEW_GROUPS {
                    for (line, mask) in mask.as_chunks::<8>().0.iter().enumerate() {
                        let room = &mut values[done.values..][..LINE * WIDTH + MARGIN];
                        let mut kept = 0;
                        for (group, &bits) in mask.iter().enumerate() {
                            let from = &slab[(8 * line + group) * 8 * WIDTH..];
                            kept += split_group::<WIDTH>(bits, from, &mut room[kept..]);
                        }
                        done.values += kept;
                    }
                } else {
                    while let Some(group) = take_lowest(&mut busy) {
                        let room = &mut values[done.values..][..8 * WIDTH + MARGIN];
                        done.values +=
                            split_group::<WIDTH>(mask[group], &slab[group * 8 * WIDTH..], room);
                    }
                }
                done.numbers += slab_len(WIDTH);
            }
            done
        }

        /// Returns how many bytes the group's values take.
        #[inline]
        #[target_feature(enable = $features)]
        fn split_group<const WIDTH: usize>(bits: u8, numbers: &[u8], values: &mut [u8]) -> usize {
            let (shuffles, each) =
                (&COMPRESS[WIDTH.ilog2() as usize].0, numbers_per_shuffle(WIDTH));
            let mut kept = 0;
            for first in (0..8).step_by(each) {
                let own = usize::from(bits >> first) % (1 << each);
                compress(&numbers[first * WIDTH..], &shuffles[own], &mut values[kept..]);
                kept += WIDTH * own.count_ones() as usize;
            }
            kept
        }

        #[target_feature(enable = $features)]
        pub(super) fn join(
            sparse: Sparse,
            mask: &[u8],
            values: &[u8],
            numbers: &mut [u8],
        ) -> Progress {
            for_width!(sparse, join_slabs(mask, values, numbers))
        }

        #[target_feature(enable = $features)]
        fn join_slabs<const WIDTH: usize>(
            background: u8,
            mask: &[u8],
            values: &[u8],
            numbers: &mut [u8],
        ) -> Progress {
            let slabs = numbers.len().saturating_sub(MARGIN) / slab_len(WIDTH);
            let mut done = Progress::default();
            for mask in &mask.as_chunks::<LINE>().0[..slabs] {
                let slab = &mut numbers[done.numbers..][..slab_len(WIDTH) + MARGIN];
                let mut busy = value_bits::<1>(mask, 0);
                if busy.count_ones() > FEW_GROUPS {
                    for (line, mask) in mask.as_chunks::<8>().0.iter().enumerate() {
                        let ahead = &values[done.values..][..LINE * WIDTH + MARGIN];
                        let mut taken = 0;
                        for (group, &bits) in mask.iter().enumerate() {
                            let to = &mut slab[(8 * line + group) * 8 * WIDTH..];
                            taken += join_group::<WIDTH>(bits, &ahead[taken..], background, to);
                        }
                        done.values += taken;
                    }
                } else {
                    slab[..slab_len(WIDTH)].fill(background);
                    while let Some(group) = take_lowest(&mut busy) {
                        let ahead = &values[done.values..][..8 * WIDTH + MARGIN];
                        let to = &mut slab[group * 8 * WIDTH..];
                        done.values += join_group::<WIDTH>(mask[group], ahead, background, to);
                    }
                }
                done.numbers += slab_len(WIDTH);
            }
            done
        }

        /// Returns how many bytes of `values` the group took.
        #[inline]
        #[target_feature(enable = $features)]
        fn join_group<const WIDTH: usize>(
            bits: u8,
            values: &[u8],
            background: u8,
            numbers: &mut [u8],
        ) -> usize {
            let (shuffles, each) = (&EXPAND[WIDTH.ilog2() as usize].0, numbers_per_shuffle(WIDTH));
            let mut taken = 0;
            for first in (0..8).step_by(each) {
                let own = usize::from(bits >> first) % (1 << each);
                expand(&values[taken..], &shuffles[own], background, &mut numbers[first * WIDTH..]);
                taken += WIDTH * own.count_ones() as usize;
            }
            taken
        }
    };
}
