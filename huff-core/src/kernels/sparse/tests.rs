//! Every sparse kernel between guard pages, against the definition.

use super::*;
use crate::kernels::guarded::Guarded;

#[test]
fn every_kernel_splits_and_joins_as_defined() {
    let mut rng = fastrand::Rng::with_seed(6);
    let counts = (0..140).chain(505..535).chain(1020..1045).chain([3000]);
    for (count, width) in counts.flat_map(|count| [1, 2, 4, 8].map(|width| (count, width))) {
        let sparse = Sparse { width, background: [0, rng.u8(..)][count % 2] };
        let (share, at_end) = ([0.0, 0.02, 0.05, 0.5, 1.0][rng.usize(..5)], rng.bool());
        let mut numbers = vec![sparse.background; count * width];
        let (mut mask, mut values) = (vec![0; count.div_ceil(8)], Vec::new());
        for (index, number) in numbers.chunks_mut(width).enumerate() {
            if rng.f64() < share {
                // A single bit is enough to make it a value.
                number[rng.usize(..width)] ^= 1 << rng.u8(..8);
                mask[index / 8] |= 1 << (index % 8);
                values.extend_from_slice(number);
            }
        }
        let guarded = |bytes: &[u8]| Guarded::new(bytes, at_end);
        let dirty = |len: usize| guarded(&vec![0xa5; len]);
        for kernel in Kernel::available() {
            let (mut own_mask, mut room) = (dirty(mask.len()), dirty(numbers.len()));
            let mut input = guarded(&numbers);
            let len = kernel.split_sparse(sparse, input.bytes(), own_mask.bytes(), room.bytes());
            assert_eq!(own_mask.bytes(), mask, "{kernel:?}, {sparse:?}");
            assert_eq!(room.bytes()[..len], values, "{kernel:?}, {sparse:?}");

            let mut values = guarded(&[&values[..], &[0x5a; VALUES_MARGIN]].concat());
            let mut joined = dirty(numbers.len());
            kernel.join_sparse(sparse, own_mask.bytes(), values.bytes(), joined.bytes());
            assert_eq!(joined.bytes(), numbers, "{kernel:?}, {sparse:?}");
        }
    }
}
