//! Finding the bytes that a sample missed.

use super::{GROUP, load_step, small_table};
use crate::kernels::lanes::portable;
use std::arch::x86_64::*;

/// Sets `seen[byte]` to 1 for every byte of `data`. Fast where few are new.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(crate) fn mark_seen(data: &[u8], seen: &mut [u8; 256]) {
    // For each half of the byte values: a row's bit is set in the column of each unseen byte.
    let unseen = |seen: &[u8; 256]| {
        [&seen[..128], &seen[128..]].map(|half| {
            half.chunks_exact(16).rev().fold(_mm256_setzero_si256(), |rows, row| {
                let unseen = _mm256_xor_si256(small_table(row), _mm256_set1_epi8(1));
                _mm256_or_si256(_mm256_add_epi8(rows, rows), unseen)
            })
        })
    };
    let row_bits = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
    let columns = small_table(&std::array::from_fn::<u8, 16, _>(|column| column as u8));
    let [mut lower, mut upper] = unseen(seen);
    let (lines, rest) = data.as_chunks::<128>();
    for line in lines {
        let mut new = load_step::<4>(line);
        for bytes in &mut new {
            let column = _mm256_or_si256(
                _mm256_shuffle_epi8(lower, *bytes),
                _mm256_shuffle_epi8(upper, _mm256_xor_si256(*bytes, _mm256_set1_epi8(i8::MIN))),
            );
            let row = _mm256_and_si256(_mm256_srli_epi16::<4>(*bytes), _mm256_set1_epi8(15));
            *bytes = _mm256_and_si256(column, _mm256_shuffle_epi8(row_bits, row));
        }
        let any = _mm256_or_si256(_mm256_or_si256(new[0], new[1]), _mm256_or_si256(new[2], new[3]));
        if _mm256_testz_si256(any, any) == 0 {
            let mut places: u128 = 0;
            for new in new.into_iter().rev() {
                let known = _mm256_movemask_epi8(_mm256_cmpeq_epi8(new, _mm256_setzero_si256()));
                places = places << GROUP | u128::from(!known as u32);
            }
            while places != 0 {
                let byte = line[places.trailing_zeros() as usize];
                seen[usize::from(byte)] = 1;
                // Clears this byte's bit, in its own half alone.
                let column = _mm256_cmpeq_epi8(columns, _mm256_set1_epi8(byte as i8 & 15));
                let bit = _mm256_and_si256(column, _mm256_set1_epi8(1 << (byte >> 4 & 7)));
                let in_upper = _mm256_set1_epi8(byte as i8 >> 7);
                lower = _mm256_andnot_si256(_mm256_andnot_si256(in_upper, bit), lower);
                upper = _mm256_andnot_si256(_mm256_and_si256(in_upper, bit), upper);
                places &= places - 1;
            }
        }
    }
    portable::mark_seen(rest, seen);
}
