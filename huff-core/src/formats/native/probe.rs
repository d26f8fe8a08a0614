//! Whether a chunk is an array of numbers, and how it is best split. None of this is part of the
//! format, but every CPU comes to the same answer.

use crate::code::histogram::{self, Counts};
use crate::kernels::planes::{MAX_WIDTH, Planes};

/// In a shorter chunk, the tables of several planes take longer to make than the codes.
const MIN_LEN: usize = 32 * 1024;
/// The chunk is sampled in pieces of this many bytes.
const PIECE: usize = 64;
const MAX_PIECES: usize = 256;
/// Arrays that start at different offsets would blur each other in one histogram, so each of this
/// many regions has its own.
const REGIONS: usize = 4;
/// What more planes must save, in bits for each byte: they take time, and blur where the data changes.
const PLANES_TOLL: f32 = 0.12;
const ROTATION_TOLL: f32 = 0.005;
/// A plane that seems to save less than this on each byte is stored without a closer look.
const NOISE_TOLL: f32 = 0.05;

/// How a chunk is to be split.
pub(crate) struct Choice {
    pub planes: Planes,
    /// Which planes no code would shrink.
    pub is_noise: [bool; MAX_WIDTH],
}

/// A piece of the chunk, after the row before it.
type Piece = [u8; MAX_WIDTH + PIECE];
/// The counts of one region, for each of the most planes that there can be.
type Columns = [Counts; MAX_WIDTH];

#[inline(always)]
pub(crate) fn choose(data: &[u8]) -> Option<Choice> {
    if data.len() < MIN_LEN || !has_columns(data) {
        return None;
    }
    // Copied first, so that the waits for memory overlap.
    let sample: Vec<Piece> = pieces(data).copied().collect();
    let per_region = sample.len() / REGIONS;
    let mut regions = [[[[0; 256]; MAX_WIDTH]; 2]; REGIONS];
    for (index, piece) in sample.iter().enumerate() {
        count(piece, &mut regions[(index / per_region).min(REGIONS - 1)]);
    }
    let bits_per_byte = |width: usize, is_rotated: bool| {
        let mut bits = 0.0;
        for region in &regions {
            for plane in 0..width {
                bits += estimate_bits(&fold(&region[usize::from(is_rotated)], width, plane));
            }
        }
        bits / (sample.len() * PIECE) as f32
    };

    let (mut width, mut bits) = (1, bits_per_byte(1, false));
    for wider in [2, 4, 8] {
        let wider_bits = bits_per_byte(wider, false);
        if wider_bits + PLANES_TOLL < bits {
            width = wider;
            bits = wider_bits;
        }
    }
    if width == 1 {
        return None;
    }
    let is_rotated = bits_per_byte(width, true) + ROTATION_TOLL < bits;
    let mut is_noise = [false; MAX_WIDTH];
    for (plane, is_noise) in is_noise[..width].iter_mut().enumerate() {
        let mut counts = [0; 256];
        for region in &regions {
            histogram::add(&mut counts, &fold(&region[usize::from(is_rotated)], width, plane));
        }
        *is_noise = estimate_bits(&counts) > (8.0 - NOISE_TOLL) * counts.iter().sum::<u32>() as f32;
    }
    Some(Choice { planes: Planes { width, is_rotated }, is_noise })
}

/// Pieces from all over `data`. Each starts a row, at an uneven distance from the one before, so
/// that the lines of a matrix or an image are not seen through one column alone.
#[inline(always)]
fn pieces(data: &[u8]) -> impl ExactSizeIterator<Item = &Piece> {
    let count = (data.len() / (8 * PIECE)).min(MAX_PIECES);
    let stride = data.len() / count;
    (0..count).map(move |index| {
        let scramble = (index as u32).wrapping_mul(0x9e37_79b9) as usize >> 16;
        let start = index * stride + ((scramble * (stride - size_of::<Piece>())) >> 16);
        data[start & !(MAX_WIDTH - 1)..].first_chunk().expect("a piece ends within its stride")
    })
}

/// A quick test that spares text the histograms: whether bytes are more like those a row before
/// them than like those in the next column, by more than chance would make them.
#[inline(always)]
fn has_columns(data: &[u8]) -> bool {
    /// The top of an exponent, without the sign.
    const MAGNITUDE: u8 = 0x78;
    let likeness = |piece: &Piece, lag: usize| -> u32 {
        let mut sum: u8 = 0;
        for at in MAX_WIDTH..MAX_WIDTH + PIECE {
            let difference = piece[at] ^ piece[at - lag];
            sum += u8::from(difference == 0) + u8::from(difference & MAGNITUDE == 0);
        }
        sum.into()
    };
    let (mut in_column, mut across) = (0, 0);
    for piece in pieces(data).step_by(3) {
        in_column += likeness(piece, MAX_WIDTH);
        across += likeness(piece, MAX_WIDTH - 1);
    }
    in_column > across + 3 * (in_column + across).isqrt()
}

/// Counts a piece as it is, and rotated.
#[inline(always)]
fn count(piece: &Piece, [plain, rotated]: &mut [Columns; 2]) {
    for row in 1..=PIECE / MAX_WIDTH {
        for column in 0..MAX_WIDTH {
            let at = row * MAX_WIDTH + column;
            plain[column][usize::from(piece[at])] += 1;
            rotated[column][usize::from(piece[at] << 1 | piece[at - 1] >> 7)] += 1;
        }
    }
}

/// The counts of one of `width` planes.
#[inline(always)]
fn fold(columns: &Columns, width: usize, plane: usize) -> Counts {
    let mut counts = [0; 256];
    for column in columns.iter().skip(plane).step_by(width) {
        histogram::add(&mut counts, column);
    }
    counts
}

/// A sample looks more orderly than its source. Miller and Madow's correction is 0.72 bits for each
/// value in it. Values that were seen only once show that others were missed, and call for more.
#[inline(always)]
fn estimate_bits(counts: &Counts) -> f32 {
    let distinct = histogram::distinct(counts) as f32;
    let once = counts.iter().map(|&count| u32::from(count == 1)).sum::<u32>() as f32;
    histogram::estimate_bits(counts) + 0.72 * (distinct + once + once * once / distinct)
}
