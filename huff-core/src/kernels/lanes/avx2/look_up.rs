//! Tables of 256 bytes, made of rows of 16.

use super::{GROUP, GROUP_BYTES, load_step, small_table};
use crate::kernels::lanes::{EncodeTable, MAX_LANES};
use crate::kernels::memory::avx2::{load, store};
use std::arch::x86_64::*;
use std::hint::black_box;

/// What a group has to do with in one step: first its lengths and values, later its finished words.
pub(crate) type Work = [u8; GROUP_BYTES];

/// How far the indices move to reach a row, and its bytes in each of `N` tables.
type Row<const N: usize> = (__m256i, [__m256i; N]);

/// `N` tables of 128 bytes that share their indices.
///
/// Each row is stored XORed with the row before. Looking up every row at or below an index, and
/// XORing the results, leaves that index's entry; `pshufb` gives zero for the rows above.
pub(crate) struct Rows<const N: usize> {
    rows: [Row<N>; 8],
    rows_used: usize,
}

impl<const N: usize> Rows<N> {
    /// Leaves out each row for whose first index `is_needed` says no.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new(tables: [&[u8]; N], is_needed: impl Fn(usize) -> bool) -> Self {
        let zero = _mm256_setzero_si256();
        let mut all = Self { rows: [(zero, [zero; N]); 8], rows_used: 0 };
        let (mut last_start, mut last) = (0, [zero; N]);
        for start in (0..128).step_by(16).filter(|&start| is_needed(start)) {
            let (step, deltas) = &mut all.rows[all.rows_used];
            *step = _mm256_set1_epi8((start - last_start) as i8);
            for n in 0..N {
                let row = small_table(&tables[n][start..]);
                deltas[n] = _mm256_xor_si256(row, last[n]);
                last[n] = row;
            }
            last_start = start;
            all.rows_used += 1;
        }
        all
    }

    /// If the compiler saw how few they are, it would unroll the loop and run out of registers.
    #[inline]
    fn used(&self) -> &[Row<N>] {
        black_box(&self.rows[..self.rows_used])
    }
}

/// Looks up indices below 128.
#[inline]
#[target_feature(enable = "avx2")]
fn find<const N: usize, const V: usize>(
    rows: &[Row<N>],
    mut indices: [__m256i; V],
) -> [[__m256i; N]; V] {
    let mut found = [[_mm256_setzero_si256(); N]; V];
    for (step, deltas) in rows {
        for v in 0..V {
            indices[v] = _mm256_sub_epi8(indices[v], *step);
            for n in 0..N {
                found[v][n] =
                    _mm256_xor_si256(found[v][n], _mm256_shuffle_epi8(deltas[n], indices[v]));
            }
        }
    }
    found
}

#[inline]
#[target_feature(enable = "avx2")]
fn without_top_bit<const V: usize>(mut indices: [__m256i; V]) -> [__m256i; V] {
    for index in &mut indices {
        *index = _mm256_and_si256(*index, _mm256_set1_epi8(0x7f));
    }
    indices
}

/// One table of 256 bytes.
#[allow(clippy::large_enum_variant, reason = "it lives on the stack")]
pub(crate) enum ByteMap {
    /// All indices are below 128.
    Narrow(Rows<1>),
    /// A table for each half.
    Wide(Rows<2>),
}

impl ByteMap {
    /// Only the rows for whose first index `is_needed` says yes will work.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(crate) fn new(table: &[u8; 256], is_needed: impl Fn(usize) -> bool) -> Self {
        if (128..256).step_by(16).any(&is_needed) {
            let in_either_half = |start: usize| is_needed(start) || is_needed(start + 128);
            Self::Wide(Rows::new([table, &table[128..]], in_either_half))
        } else {
            Self::Narrow(Rows::new([table], is_needed))
        }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn get<const V: usize>(&self, mut indices: [__m256i; V]) -> [__m256i; V] {
        match self {
            Self::Narrow(rows) => {
                let found = find(&rows.rows[..rows.rows_used], indices);
                (0..V).for_each(|v| indices[v] = found[v][0]);
            }
            Self::Wide(rows) => {
                let found = find(rows.used(), without_top_bit(indices));
                for (index, [lower, upper]) in indices.iter_mut().zip(found) {
                    *index = _mm256_blendv_epi8(lower, upper, *index);
                }
            }
        }
        indices
    }

    /// Replaces each byte of some whole groups by its entry.
    #[inline(never)]
    #[target_feature(enable = "avx2")]
    pub(crate) fn apply(&self, bytes: &mut [u8]) {
        if let Self::Wide(Rows { rows, rows_used: 8 }) = self {
            // With every row in use, a loop of fixed length is the faster.
            for group in bytes.as_chunks_mut::<GROUP>().0 {
                let indices = load(group);
                let [[lower, upper]] = find(rows, without_top_bit([indices]));
                store(group, _mm256_blendv_epi8(lower, upper, indices));
            }
            return;
        }
        let (steps, rest) = bytes.as_chunks_mut::<MAX_LANES>();
        for step in steps {
            for (group, entries) in self.get::<4>(load_step(step)).into_iter().enumerate() {
                store(&mut step[group * GROUP..], entries);
            }
        }
        for group in rest.as_chunks_mut::<GROUP>().0 {
            let [entries] = self.get([load(group)]);
            store(group, entries);
        }
    }
}

/// The lengths of the lower 128 bytes in the low nibbles, and of the upper in the high ones.
#[inline]
fn paired_lengths(table: &EncodeTable) -> [u8; 128] {
    std::array::from_fn(|byte| table.lengths[byte] | table.lengths[byte + 128] << 4)
}

/// Picks from paired lengths the one for each of `symbols`.
#[inline]
#[target_feature(enable = "avx2")]
fn own_length(paired: __m256i, symbols: __m256i) -> __m256i {
    let chosen = _mm256_blendv_epi8(paired, _mm256_srli_epi16::<4>(paired), symbols);
    _mm256_and_si256(chosen, _mm256_set1_epi8(15))
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(crate) fn sum_lengths(table: &EncodeTable, rows: &[[u8; MAX_LANES]]) -> [u8; MAX_LANES] {
    let paired = paired_lengths(table);
    let lengths = Rows::new([&paired], |start| paired[start..start + 16] != [0; 16]);
    let (lengths, mut sums) = (lengths.used(), [0; MAX_LANES]);
    for row in rows {
        let symbols = load_step::<4>(row);
        for (group, [paired]) in find(lengths, without_top_bit(symbols)).into_iter().enumerate() {
            let sums = &mut sums[group * GROUP..];
            store(sums, _mm256_add_epi8(load(sums), own_length(paired, symbols[group])));
        }
    }
    sums
}

/// Finds the lengths and values of codes.
#[allow(clippy::large_enum_variant, reason = "it lives on the stack")]
pub(crate) enum Coder {
    /// One look-up gives a byte's *seat*, in 16 rows of 16 where no row mixes lengths. The row then
    /// gives the length, and what to add to the seat to get the value.
    Seated { seats: ByteMap, lengths: __m256i, offsets: __m256i },
    /// With too many codes for that: the paired lengths, and the values of each half.
    Crowded(Rows<3>),
}

impl Coder {
    #[inline]
    #[target_feature(enable = "avx2")]
    pub(crate) fn new(table: &EncodeTable) -> Self {
        let (mut lengths, mut offsets, mut seat_less_value) = ([0u8; 16], [0u8; 16], [0u8; 16]);
        let mut row = 0;
        for (len, difference) in seat_less_value.iter_mut().enumerate().skip(1) {
            *difference = ((16 * row) as u8).wrapping_sub(table.first_values[len]);
            for _ in 0..table.with_length[len].div_ceil(16) {
                if row == 16 {
                    let tables = [&paired_lengths(table)[..], &table.values, &table.values[128..]];
                    return Self::Crowded(Rows::new(tables, |_| true));
                }
                lengths[row] = len as u8;
                offsets[row] = difference.wrapping_neg();
                row += 1;
            }
        }
        let mut seats = [0; 256];
        for at in (0..256).step_by(GROUP) {
            let more =
                _mm256_shuffle_epi8(small_table(&seat_less_value), load(&table.lengths[at..]));
            store(&mut seats[at..], _mm256_add_epi8(load(&table.values[at..]), more));
        }
        let seats = ByteMap::new(&seats, |start| table.lengths[start..start + 16] != [0; 16]);
        Self::Seated { seats, lengths: small_table(&lengths), offsets: small_table(&offsets) }
    }

    /// Looks up `V` groups at a time, which must divide their number. It goes backwards, as the
    /// slabs do, so that the CPU can fetch ahead.
    #[inline(never)]
    #[target_feature(enable = "avx2")]
    pub(crate) fn look_up<const V: usize>(&self, symbols: &[u8], work: &mut [Work]) {
        let put = |work: &mut Work, len: __m256i, value: __m256i| {
            store(work, len);
            store(&mut work[GROUP..], value);
        };
        match self {
            Self::Seated { seats, lengths, offsets } => {
                let steps = symbols.chunks_exact(V * GROUP).zip(work.as_chunks_mut::<V>().0);
                for (symbols, work) in steps.rev() {
                    for (work, seat) in work.iter_mut().zip(seats.get::<V>(load_step(symbols))) {
                        let row =
                            _mm256_and_si256(_mm256_srli_epi16::<4>(seat), _mm256_set1_epi8(15));
                        let value = _mm256_add_epi8(seat, _mm256_shuffle_epi8(*offsets, row));
                        put(work, _mm256_shuffle_epi8(*lengths, row), value);
                    }
                }
            }
            Self::Crowded(all) => {
                for (symbols, work) in symbols.as_chunks::<GROUP>().0.iter().zip(work).rev() {
                    let symbols = load(symbols);
                    let [[paired, lower, upper]] = find(&all.rows, without_top_bit([symbols]));
                    put(
                        work,
                        own_length(paired, symbols),
                        _mm256_blendv_epi8(lower, upper, symbols),
                    );
                }
            }
        }
    }
}
