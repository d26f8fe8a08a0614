//! The sparse kernels for AVX-512 VBMI2, which has an instruction for each direction.

use super::{LINE, Progress, Sparse, read_bits, write_bits};
use crate::kernels::memory::avx512::{load, store};
use std::arch::x86_64::*;

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,popcnt")]
pub(super) fn split(
    sparse: Sparse,
    numbers: &[u8],
    mask: &mut [u8],
    values: &mut [u8],
) -> Progress {
    for_width!(sparse, split_lines(numbers, mask, values))
}

/// It compresses into a register, because doing so straight into memory is very slow on Zen 4.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,popcnt")]
fn split_lines<const WIDTH: usize>(
    background: u8,
    numbers: &[u8],
    mask: &mut [u8],
    values: &mut [u8],
) -> Progress {
    let background = _mm512_set1_epi8(background as i8);
    let mut done = Progress::default();
    let masks = mask.chunks_exact_mut(LINE / WIDTH / 8);
    for (line, mask) in numbers.as_chunks::<LINE>().0.iter().zip(masks) {
        let line = load(line);
        let bits: u64 = match WIDTH {
            1 => _mm512_cmpneq_epi8_mask(line, background),
            2 => _mm512_cmpneq_epi16_mask(line, background).into(),
            4 => _mm512_cmpneq_epi32_mask(line, background).into(),
            _ => _mm512_cmpneq_epi64_mask(line, background).into(),
        };
        // Merging with `line` keeps Zen 4 and 5 from waiting for the register's old value.
        let packed = match WIDTH {
            1 => _mm512_mask_compress_epi8(line, bits, line),
            2 => _mm512_mask_compress_epi16(line, bits as u32, line),
            4 => _mm512_mask_compress_epi32(line, bits as u16, line),
            _ => _mm512_mask_compress_epi64(line, bits as u8, line),
        };
        write_bits(bits, mask);
        store(&mut values[done.values..], packed);
        done.numbers += LINE;
        done.values += WIDTH * bits.count_ones() as usize;
    }
    done
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,popcnt")]
pub(super) fn join(sparse: Sparse, mask: &[u8], values: &[u8], numbers: &mut [u8]) -> Progress {
    for_width!(sparse, join_lines(mask, values, numbers))
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,popcnt")]
fn join_lines<const WIDTH: usize>(
    background: u8,
    mask: &[u8],
    values: &[u8],
    numbers: &mut [u8],
) -> Progress {
    let background = _mm512_set1_epi8(background as i8);
    let mut done = Progress::default();
    let masks = mask.chunks_exact(LINE / WIDTH / 8);
    for (line, mask) in numbers.as_chunks_mut::<LINE>().0.iter_mut().zip(masks) {
        let Some(ahead) = values[done.values..].first_chunk::<LINE>() else { break };
        let (bits, ahead) = (read_bits(mask), load(ahead));
        let spread = match WIDTH {
            1 => _mm512_mask_expand_epi8(background, bits, ahead),
            2 => _mm512_mask_expand_epi16(background, bits as u32, ahead),
            4 => _mm512_mask_expand_epi32(background, bits as u16, ahead),
            _ => _mm512_mask_expand_epi64(background, bits as u8, ahead),
        };
        store(line, spread);
        done.numbers += LINE;
        done.values += WIDTH * bits.count_ones() as usize;
    }
    done
}
