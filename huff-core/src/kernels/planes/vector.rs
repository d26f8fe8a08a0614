//! The plane kernels, written once for any vectors.

/// Defines `split` and `join` from the using module's `Vector`, `BYTES`, `load`, `store`, `unzip`,
/// `zip`, `shift_up` and `shift_down`. It has no `unsafe` of its own.
///
/// One round of unzipping moves the lowest bit of each byte's index to the top. After as many rounds
/// as the width has bits, each vector is a plane.
macro_rules! vector_kernels {
    ($features:literal) => {
        /// Splits rows from row 1 on, and returns the first that is left.
        #[target_feature(enable = $features)]
        pub(crate) fn split(
            planes: Planes,
            data: &[u8],
            parts: &mut [&mut [u8]; MAX_WIDTH],
        ) -> usize {
            for_shape!(planes, split_rows(data, parts))
        }

        #[target_feature(enable = $features)]
        fn split_rows<const WIDTH: usize, const ROTATED: bool>(
            data: &[u8],
            parts: &mut [&mut [u8]; MAX_WIDTH],
        ) -> usize {
            let mut row = 1;
            while let Some(bytes) = data.get(row * WIDTH - 1..(row + BYTES) * WIDTH) {
                let mut vectors: [Vector; WIDTH] = [load(bytes); WIDTH];
                for (index, vector) in vectors.iter_mut().enumerate() {
                    *vector = load(&bytes[index * BYTES + 1..]);
                    if ROTATED {
                        *vector = shift_up(*vector, load(&bytes[index * BYTES..]));
                    }
                }
                for _ in 0..WIDTH.ilog2() {
                    let before = vectors;
                    for pair in 0..WIDTH / 2 {
                        [vectors[pair], vectors[WIDTH / 2 + pair]] =
                            unzip(before[2 * pair], before[2 * pair + 1]);
                    }
                }
                for (part, vector) in parts.iter_mut().zip(vectors) {
                    store(&mut part[row..row + BYTES], vector);
                }
                row += BYTES;
            }
            row
        }

        /// Joins rows from row 0 on, and returns the first that is left.
        #[target_feature(enable = $features)]
        pub(crate) fn join(planes: Planes, parts: &[&[u8]; MAX_WIDTH], out: &mut [u8]) -> usize {
            for_shape!(planes, join_rows(parts, out))
        }

        #[target_feature(enable = $features)]
        fn join_rows<const WIDTH: usize, const ROTATED: bool>(
            parts: &[&[u8]; MAX_WIDTH],
            out: &mut [u8],
        ) -> usize {
            let mut row = 0;
            let with_next_byte = out.len().saturating_sub(1);
            for bytes in out[..with_next_byte].chunks_exact_mut(WIDTH * BYTES) {
                // The last plane's neighbour is the first plane of the next row.
                let mut above = load(&parts[0][row + 1..row + 1 + BYTES]);
                let mut vectors: [Vector; WIDTH] = [above; WIDTH];
                for plane in (0..WIDTH).rev() {
                    let held = load(&parts[plane][row..row + BYTES]);
                    vectors[plane] = if ROTATED { shift_down(held, above) } else { held };
                    above = held;
                }
                for _ in 0..WIDTH.ilog2() {
                    let before = vectors;
                    for pair in 0..WIDTH / 2 {
                        [vectors[2 * pair], vectors[2 * pair + 1]] =
                            zip(before[pair], before[WIDTH / 2 + pair]);
                    }
                }
                for (index, vector) in vectors.into_iter().enumerate() {
                    store(&mut bytes[index * BYTES..], vector);
                }
                row += BYTES;
            }
            row
        }
    };
}
