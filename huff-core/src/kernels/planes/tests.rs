//! Every plane kernel between guard pages, against the definition.

use super::*;
use crate::kernels::guarded::Guarded;

#[test]
fn every_kernel_splits_and_joins_as_defined() {
    let mut rng = fastrand::Rng::with_seed(5);
    for len in (1..600).chain([1023, 1024, 1025, 1032, 1033, 5000]) {
        let data = Vec::from_iter((0..len).map(|_| rng.u8(..)));
        for (width, is_rotated) in
            [2, 4, 8].into_iter().flat_map(|width| [(width, false), (width, true)])
        {
            let (planes, at_end) = (Planes { width, is_rotated }, rng.bool());
            let places = (0..width).flat_map(|plane| (plane..len).step_by(width));
            let expected = Vec::from_iter(places.map(|at| planes.byte(&data, at)));
            for kernel in Kernel::available() {
                let mut out = Guarded::new(&vec![0; len], at_end);
                kernel.split_planes(planes, Guarded::new(&data, at_end).bytes(), out.bytes());
                assert_eq!(out.bytes(), expected, "{kernel:?}, {planes:?}");

                let mut parts: [&[u8]; MAX_WIDTH] = Default::default();
                let whole = &*out.bytes();
                parts
                    .iter_mut()
                    .zip(planes.ranges(len))
                    .for_each(|(it, range)| *it = &whole[range]);
                let mut joined = Guarded::new(&vec![0; len], at_end);
                kernel.join_planes(planes, &parts, joined.bytes());
                assert_eq!(joined.bytes(), data, "{kernel:?}, {planes:?}");
            }
        }
    }
}
