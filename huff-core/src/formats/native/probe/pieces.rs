//! Taking a sample.

use crate::kernels::planes::MAX_WIDTH;

/// How many bytes of each piece are looked at.
pub(super) const PIECE: usize = 64;

/// A row of [`MAX_WIDTH`] bytes more, so that each byte has neighbours.
pub(super) type Piece = [u8; MAX_WIDTH + PIECE];

/// Up to `count` pieces from all over `data`. Each starts a row, at an uneven distance from the one
/// before, so that the lines of a matrix or an image are not seen through one column alone.
#[inline(always)]
pub(super) fn pieces(data: &[u8], count: usize) -> impl ExactSizeIterator<Item = &Piece> + Clone {
    let count = count.min(data.len() / size_of::<Piece>());
    let stride = data.len() / count.max(1);
    (0..count).map(move |index| {
        let scramble = (index as u32).wrapping_mul(0x9e37_79b9) as u64 >> 16;
        let within = (scramble * (stride - size_of::<Piece>()) as u64) >> 16;
        let start = (index * stride + within as usize) & !(MAX_WIDTH - 1);
        data[start..].first_chunk().expect("a piece ends within its stride")
    })
}
