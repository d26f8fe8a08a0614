//! The sparse kernels in safe Rust. They go to the very end, and so also finish for the others.

use super::{Progress, Sparse, read_bits, take_lowest};

pub(super) fn split(
    sparse: Sparse,
    numbers: &[u8],
    mask: &mut [u8],
    values: &mut [u8],
) -> Progress {
    for_width!(sparse, split_numbers(numbers, mask, values))
}

fn split_numbers<const WIDTH: usize>(
    background: u8,
    numbers: &[u8],
    mask: &mut [u8],
    values: &mut [u8],
) -> Progress {
    let (values, mut count) = (values.as_chunks_mut::<WIDTH>().0, 0);
    for (eight, mask) in numbers.as_chunks::<WIDTH>().0.chunks(8).zip(mask) {
        let mut bits = 0;
        for (place, &number) in eight.iter().enumerate() {
            // Writing every number spares a branch that no CPU could predict.
            let is_value = number != [background; WIDTH];
            values[count] = number;
            count += usize::from(is_value);
            bits |= u8::from(is_value) << place;
        }
        *mask = bits;
    }
    Progress { numbers: numbers.len(), values: count * WIDTH }
}

pub(super) fn join(sparse: Sparse, mask: &[u8], values: &[u8], numbers: &mut [u8]) -> Progress {
    for_width!(sparse, join_numbers(mask, values, numbers))
}

fn join_numbers<const WIDTH: usize>(
    background: u8,
    mask: &[u8],
    values: &[u8],
    numbers: &mut [u8],
) -> Progress {
    numbers.fill(background);
    let (values, mut count) = (values.as_chunks::<WIDTH>().0, 0);
    for (places, mask) in numbers.as_chunks_mut::<WIDTH>().0.chunks_mut(64).zip(mask.chunks(8)) {
        let mut bits = read_bits(mask);
        while let Some(place) = take_lowest(&mut bits) {
            places[place] = values[count];
            count += 1;
        }
    }
    Progress { numbers: numbers.len(), values: count * WIDTH }
}
