//! The plane kernels in safe Rust: the same rounds as in `vector.rs`, over a slab at a time, in
//! loops that compilers vectorise.

use super::{MAX_WIDTH, Planes};

/// How many bytes are worked on at once.
const SLAB: usize = 512;
const HALF: usize = SLAB / 2;

/// Splits rows from row 1 on, and returns the first that is left.
pub(crate) fn split(planes: Planes, data: &[u8], parts: &mut [&mut [u8]; MAX_WIDTH]) -> usize {
    let (mut row, rows) = (1, SLAB / planes.width);
    let (mut slab, mut spare) = (&mut [0; SLAB], &mut [0; SLAB]);
    while let Some(bytes) = data.get(row * planes.width - 1..row * planes.width + SLAB) {
        slab.copy_from_slice(&bytes[1..]);
        if planes.is_rotated {
            slab.iter_mut().zip(bytes).for_each(|(byte, below)| *byte = *byte << 1 | below >> 7);
        }
        for _ in 0..planes.width.ilog2() {
            for (at, &pair) in slab.as_chunks::<2>().0.iter().enumerate() {
                let word = u16::from_le_bytes(pair);
                (spare[at], spare[HALF + at]) = (word as u8, (word >> 8) as u8);
            }
            std::mem::swap(&mut slab, &mut spare);
        }
        for (part, plane) in parts.iter_mut().zip(slab.chunks(rows)) {
            part[row..row + rows].copy_from_slice(plane);
        }
        row += rows;
    }
    row
}

/// Joins rows from row 0 on, and returns the first that is left.
pub(crate) fn join(planes: Planes, parts: &[&[u8]; MAX_WIDTH], out: &mut [u8]) -> usize {
    let (mut row, rows) = (0, SLAB / planes.width);
    let (mut slab, mut spare) = (&mut [0; SLAB + 1], &mut [0; SLAB + 1]);
    let with_next_byte = out.len().saturating_sub(1);
    for bytes in out[..with_next_byte].as_chunks_mut::<SLAB>().0 {
        for (plane, part) in slab.chunks_exact_mut(rows).zip(parts) {
            plane.copy_from_slice(&part[row..row + rows]);
        }
        for _ in 0..planes.width.ilog2() {
            for (at, pair) in spare.as_chunks_mut::<2>().0.iter_mut().enumerate() {
                *pair = (u16::from(slab[at]) | u16::from(slab[HALF + at]) << 8).to_le_bytes();
            }
            std::mem::swap(&mut slab, &mut spare);
        }
        row += rows;
        if planes.is_rotated {
            slab[SLAB] = parts[0][row];
            (0..SLAB).for_each(|at| bytes[at] = slab[at] >> 1 | slab[at + 1] << 7);
        } else {
            bytes.copy_from_slice(&slab[..SLAB]);
        }
    }
    row
}
