//! Whether some bytes are an array of numbers, and which planes suit it.

use super::pieces::{PIECE, Piece, pieces};
use crate::code::histogram::{self, Counts};
use crate::formats::native::plan::TABLE_BITS_PER_BYTE;
use crate::kernels::Kernel;
use crate::kernels::planes::{MAX_WIDTH, Planes};

/// In fewer bytes, finding the width takes longer than coding them.
const MIN_LEN: usize = 32 * 1024;
/// Even if the width is known, the tables of several planes do not pay in fewer than this.
const MIN_LEN_WITH_WIDTH: usize = 4 * 1024;
/// The sample has a piece for this many bytes, within the limits below.
const BYTES_PER_PIECE: usize = 2048;
const MIN_PIECES: usize = 32;
const MIN_PIECES_WITH_WIDTH: usize = 16;
const MAX_PIECES: usize = 256;
/// Arrays that start at different offsets would blur each other in one histogram, so each *region*
/// of this many pieces has its own.
const PIECES_PER_REGION: usize = 64;
/// What more planes must save, in bits for each byte: they take time, and blur where the data changes.
const PLANES_TOLL: f32 = 0.12;
const ROTATION_TOLL: f32 = 0.005;
/// A plane that seems to save less than this on each byte is stored without a closer look.
const NOISE_TOLL: f32 = 0.05;

/// How some bytes are to be split into planes.
#[derive(Clone, Copy)]
pub(crate) struct Choice {
    pub planes: Planes,
    /// Which planes no code would shrink.
    pub is_noise: [bool; MAX_WIDTH],
}

/// The counts of one region, for each of the most planes that there can be.
type Columns = [Counts; MAX_WIDTH];

/// What one way to split would take.
#[derive(Clone, Copy)]
struct Estimate {
    /// The sum over the regions.
    bits_per_byte: f32,
    is_noise: [bool; MAX_WIDTH],
}

/// `width` is that of the numbers, if it is known.
pub(crate) fn choose_planes(kernel: Kernel, data: &[u8], width: Option<usize>) -> Option<Choice> {
    let is_worth_a_look = match width {
        Some(width) => width > 1 && data.len() >= MIN_LEN_WITH_WIDTH,
        None => data.len() >= MIN_LEN,
    };
    kernel.accelerate(
        #[inline(always)]
        || {
            let is_array = is_worth_a_look && (width.is_some() || has_columns(data));
            if is_array { choose(data, width) } else { None }
        },
    )
}

/// The width to take as known for the values of a sparse payload. Long runs of zeros can make its
/// own width a multiple of the true one, so that is only for values too few to probe.
pub(crate) fn width_of_values(known: Option<usize>, own: usize, len: usize) -> Option<usize> {
    match known {
        _ if own == 1 => Some(1),
        Some(width) => Some(width.min(own)),
        None => (len < MIN_LEN).then_some(own),
    }
}

#[inline(always)]
fn choose(data: &[u8], known_width: Option<usize>) -> Option<Choice> {
    let count = match known_width {
        Some(_) => (data.len() / BYTES_PER_PIECE).clamp(MIN_PIECES_WITH_WIDTH, PIECES_PER_REGION),
        None => (data.len() / BYTES_PER_PIECE).clamp(MIN_PIECES, MAX_PIECES),
    };
    // Copied first, so that the waits for memory overlap.
    let sample: Vec<Piece> = pieces(data, count).copied().collect();
    let region_count = (count / PIECES_PER_REGION).max(1);
    let regions = sample.chunks_exact(count / region_count);
    let region_len = data.len() / region_count;
    let toll = |bits_per_byte: f32| bits_per_byte * region_count as f32;

    let mut by_width = [Estimate::NONE; 4];
    for region in regions.clone() {
        let mut columns = count_columns::<false>(region);
        for (log, estimate) in by_width.iter_mut().enumerate().rev() {
            fold(&mut columns, 1 << log);
            if known_width.is_none_or(|width| width == 1 << log || log == 0) {
                estimate.add(&columns[..1 << log], region_len);
            }
        }
    }
    let (mut width, mut plain) = (1, by_width[0]);
    for (wider, estimate) in [2, 4, 8].into_iter().zip(&by_width[1..]) {
        let is_allowed = known_width.is_none_or(|known| known == wider);
        if is_allowed && estimate.bits_per_byte + toll(PLANES_TOLL) < plain.bits_per_byte {
            width = wider;
            plain = *estimate;
        }
    }
    if width == 1 {
        return None;
    }

    let mut rotated = Estimate::NONE;
    for region in regions {
        let mut columns = count_columns::<true>(region);
        [4, 2].into_iter().filter(|&half| half >= width).for_each(|half| fold(&mut columns, half));
        rotated.add(&columns[..width], region_len);
    }
    let is_rotated = rotated.bits_per_byte + toll(ROTATION_TOLL) < plain.bits_per_byte;
    let is_noise = if is_rotated { rotated.is_noise } else { plain.is_noise };
    Some(Choice { planes: Planes { width, is_rotated }, is_noise })
}

impl Estimate {
    const NONE: Self = Self { bits_per_byte: 0.0, is_noise: [true; MAX_WIDTH] };

    /// Adds a region of `len` bytes, whose sample has these counts in its planes.
    #[inline(always)]
    fn add(&mut self, planes: &[Counts], len: usize) {
        let plane_len = (len / planes.len()) as f32;
        for (counts, is_noise) in planes.iter().zip(&mut self.is_noise) {
            let bits = bits_per_byte(counts, plane_len);
            *is_noise &= bits > 8.0 - NOISE_TOLL;
            self.bits_per_byte += bits.min(8.0) / planes.len() as f32;
        }
    }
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
    for piece in pieces(data, (data.len() / BYTES_PER_PIECE).clamp(20, MAX_PIECES / 3)) {
        in_column += likeness(piece, MAX_WIDTH);
        across += likeness(piece, MAX_WIDTH - 1);
    }
    in_column > across + 3 * (in_column + across).isqrt()
}

#[inline(always)]
fn count_columns<const ROTATED: bool>(region: &[Piece]) -> Columns {
    let mut columns = [[0; 256]; MAX_WIDTH];
    for piece in region {
        let rows = piece.as_chunks::<MAX_WIDTH>().0;
        for (before, row) in rows.iter().zip(&rows[1..]) {
            let mut row = u64::from_le_bytes(*row);
            if ROTATED {
                row = row << 1 | u64::from(before[MAX_WIDTH - 1] >> 7);
            }
            for (counts, byte) in columns.iter_mut().zip(row.to_le_bytes()) {
                counts[usize::from(byte)] += 1;
            }
        }
    }
    columns
}

/// Turns the counts of twice `width` planes into those of `width`.
#[inline(always)]
fn fold(columns: &mut Columns, width: usize) {
    let (front, back) = columns.split_at_mut(width);
    for (counts, more) in front.iter_mut().zip(back) {
        histogram::add(counts, more);
    }
}

/// What a plane of `len` bytes would take with its table, judging by the counts of a sample. It
/// can get a mask, and so has no floor of one bit.
///
/// A sample looks more orderly than its source. Miller and Madow's correction is 0.72 bits for each
/// value in it. Values that were seen only once show that others were missed, and call for more.
#[inline(always)]
fn bits_per_byte(counts: &Counts, len: f32) -> f32 {
    let distinct = histogram::distinct(counts) as f32;
    let once = counts.iter().map(|&count| u32::from(count == 1)).sum::<u32>() as f32;
    let missed = once * once / distinct;
    let bits = histogram::entropy_bits(counts) + 0.72 * (distinct + once + missed);
    bits / counts.iter().sum::<u32>() as f32 + TABLE_BITS_PER_BYTE * (distinct + missed) / len
}
