//! Whether some bytes are better coded as a mask and values, and at which width and offset.
//!
//! The bytes that differ from the background cost about the same either way. So only the cost of
//! saying *where* they are is compared:
//!
//! - Without a mask, the code of each plane says it for each byte. A code is at least one bit long.
//! - A mask says it once for each number, and gains where the background comes in runs. The code of
//!   the values must still say it for those of their bytes that equal the background.

use super::pieces::{PIECE, Piece, pieces};
use crate::bits::fast::mask_of;
use crate::code::histogram::n_log2_n;
use crate::formats::native::payload::Numbers;
use crate::kernels::Kernel;
use crate::kernels::planes::MAX_WIDTH;
use crate::kernels::sparse::Sparse;

/// In fewer bytes, a second table costs more than a mask saves.
const MIN_LEN: usize = 512;
/// The sample has a piece for this many bytes, within the limits below.
const BYTES_PER_PIECE: usize = 2048;
const MIN_PIECES: usize = 16;
const MAX_PIECES: usize = 192;
/// One piece in this many is enough to see that there is no background.
const GLANCE: usize = 4;
/// With fewer zeros than one in this many bytes, no mask pays.
const RAREST_ZEROS: usize = 16;
/// What a mask must save for its table and the time to make that, in bits.
const TABLE_TOLL: f32 = 1024.0;
/// The same where most bytes are left as values, so that the mask saves no time on them.
const SLOW_TABLE_TOLL: f32 = 4096.0;
/// What a mask for single bytes must save for its time, in bits for each byte of the values.
const TIME_TOLL: f32 = 0.4;

/// A bit for each byte of a piece that equals the background. The first is the lowest.
type Blanks = u128;

/// `planes` is how many planes the bytes would get without a mask.
pub(crate) fn choose_sparse(kernel: Kernel, data: &[u8], planes: usize) -> Option<Numbers> {
    if data.len() < MIN_LEN {
        return None;
    }
    let count = (data.len() / BYTES_PER_PIECE).clamp(MIN_PIECES, MAX_PIECES);
    kernel.accelerate(
        #[inline(always)]
        || {
            let background = find_background(pieces(data, count / GLANCE))?;
            let sample = Vec::from_iter(pieces(data, count).map(|piece| blanks(piece, background)));
            if sample.iter().all(|blanks| blanks.count_ones() as usize == size_of::<Piece>()) {
                let numbers = Numbers { sparse: Sparse { width: planes, background }, lead: 0 };
                return (!is_run(data)).then_some(numbers);
            }
            choose(&sample, background, data.len(), planes)
        },
    )
}

/// A byte that fills three quarters of the sample, or else zero if that is not rare.
#[inline(always)]
fn find_background<'a>(sample: impl ExactSizeIterator<Item = &'a Piece> + Clone) -> Option<u8> {
    // Boyer and Moore's vote leaves the byte that has a majority, if any has.
    let (mut candidate, mut lead) = (0, 0);
    for piece in sample.clone() {
        for byte in [piece[0], piece[PIECE - 1]] {
            candidate = if lead == 0 { byte } else { candidate };
            lead += if byte == candidate { 1 } else { -1 };
        }
    }
    let (len, mut zeros, mut candidates) = (sample.len() * PIECE, 0, 0);
    for piece in sample {
        let count = |wanted: u8| piece[..PIECE].iter().map(|&b| u8::from(b == wanted)).sum::<u8>();
        zeros += usize::from(count(0));
        candidates += usize::from(count(candidate));
    }
    if 4 * candidates >= 3 * len {
        Some(candidate)
    } else {
        (zeros * RAREST_ZEROS >= len).then_some(0)
    }
}

#[inline(always)]
fn blanks(piece: &Piece, background: u8) -> Blanks {
    let mut flags = *piece;
    flags.iter_mut().for_each(|byte| *byte = u8::from(*byte == background));
    Blanks::from(mask_of(&flags[..PIECE])) | Blanks::from(mask_of(&flags[PIECE..])) << PIECE
}

#[inline(always)]
fn is_run(data: &[u8]) -> bool {
    // A whole stretch is looked at before the answer is, so that the loop is vectorised.
    let difference = |stretch: &[u8]| stretch.iter().fold(0, |seen, byte| seen | byte ^ data[0]);
    data.chunks(1024).all(|stretch| difference(stretch) == 0)
}

#[inline(always)]
fn choose(sample: &[Blanks], background: u8, len: usize, planes: usize) -> Option<Numbers> {
    let sample_len = (sample.len() * PIECE) as u32;
    let columns = blanks_by_column(sample, 0);
    let blank_bytes: u32 = columns.iter().sum();
    // The places of the blanks in each plane, without `removed` of them in each.
    let bits_in_planes = |columns: Columns, removed: u32| -> f32 {
        let in_plane = |plane: usize| columns.iter().skip(plane).step_by(planes).sum::<u32>();
        let left = sample_len / planes as u32 - removed;
        (0..planes).map(|plane| entropy(in_plane(plane) - removed, left)).sum()
    };
    // A plane can get a mask of its own, and so has no floor of one bit.
    let is_mostly_blank = 2 * blank_bytes > sample_len;
    let mut least =
        if planes == 1 && is_mostly_blank { sample_len as f32 } else { bits_in_planes(columns, 0) };
    let table_toll = if is_mostly_blank { TABLE_TOLL } else { SLOW_TABLE_TOLL };
    least -= table_toll * sample_len as f32 / len as f32;

    let mut best = None;
    for width in [1, 2, 4, 8].into_iter().filter(|&width| width >= planes) {
        let toll = |values_len: u32| TIME_TOLL * values_len as f32 / width.min(2) as f32;
        if toll(sample_len - blank_bytes) >= least {
            continue;
        }
        let mask = match width {
            1 => Mask::best::<1>(sample),
            2 => Mask::best::<2>(sample),
            4 => Mask::best::<4>(sample),
            _ => Mask::best::<8>(sample),
        };
        let columns = if mask.lead == 0 { columns } else { blanks_by_column(sample, mask.lead) };
        let removed = mask.blanks * width as u32;
        let bits = mask.bits(sample_len / width as u32)
            + bits_in_planes(columns, removed / planes as u32)
            + toll(sample_len - removed);
        if bits < least && removed > 0 {
            least = bits;
            best = Some(Numbers { sparse: Sparse { width, background }, lead: mask.lead });
        }
    }
    best
}

type Columns = [u32; MAX_WIDTH];

/// How many blanks there are at each place in a row, in the [`PIECE`] bytes from `lead` on.
#[inline(always)]
fn blanks_by_column(sample: &[Blanks], lead: usize) -> Columns {
    let mut columns = [0; MAX_WIDTH];
    for &blanks in sample {
        for (column, count) in columns.iter_mut().enumerate() {
            *count += ((blanks >> lead) as u64 & every(MAX_WIDTH) << column).count_ones();
        }
    }
    columns
}

/// A bit at the start of each number of a piece.
#[inline(always)]
const fn every(width: usize) -> u64 {
    u64::MAX / ((1 << width) - 1)
}

/// What is counted of a mask in the sample.
struct Mask {
    /// The offset of the first number.
    lead: usize,
    /// How many numbers are the background.
    blanks: u32,
    /// How many pairs of neighbours are not of the same kind, and how many there are.
    changes: u32,
    pairs: u32,
}

impl Mask {
    /// The mask at the offset at which the most numbers are the background.
    #[inline(always)]
    fn best<const WIDTH: usize>(sample: &[Blanks]) -> Self {
        // A bit stays only where a whole number of blanks starts.
        let whole_numbers = |blanks: Blanks| {
            (0..WIDTH.ilog2()).fold(blanks, |runs, log| runs & runs >> (1 << log)) as u64
        };
        let (starts, mut by_lead) = (every(WIDTH), [0; WIDTH]);
        for numbers in sample.iter().copied().map(whole_numbers) {
            for (lead, count) in by_lead.iter_mut().enumerate() {
                *count += (numbers & starts << lead).count_ones();
            }
        }
        // Of equals, this gives the lowest.
        let lead = (0..WIDTH).rev().max_by_key(|&lead| by_lead[lead]).unwrap_or(0);
        let with_next = starts >> WIDTH << lead;
        let changes = |numbers: u64| ((numbers ^ numbers >> WIDTH) & with_next).count_ones();
        Self {
            lead,
            blanks: by_lead[lead],
            changes: sample.iter().copied().map(whole_numbers).map(changes).sum(),
            pairs: sample.len() as u32 * with_next.count_ones(),
        }
    }

    /// What it would take for this many `numbers`. It is coded in bytes, so seven of each eight
    /// bits are known to follow the one before.
    #[inline(always)]
    fn bits(&self, numbers: u32) -> f32 {
        // Half of the changes end a run of blanks, and half a run of values.
        let ends = (self.changes * numbers / self.pairs).div_ceil(2);
        let in_runs = |count: u32| entropy(ends.min(count), count);
        let given_last = in_runs(self.blanks) + in_runs(numbers - self.blanks);
        let alone = entropy(self.blanks, numbers);
        alone.min((alone + 7.0 * given_last) / 8.0)
    }
}

/// How many bits it takes to say which `some` of `all` things are meant.
#[inline(always)]
fn entropy(some: u32, all: u32) -> f32 {
    n_log2_n(all) - n_log2_n(some) - n_log2_n(all - some)
}
