//! The lane kernels for AVX-512 VBMI2: 32 lanes to a vector, and every table in registers.

use super::{DecodeTable, EncodeTable, Lanes, MAX_LANES, Progress, STEP_BYTES};
use crate::code::canonical::SLOT_BITS;
use crate::kernels::memory::avx512::{load, load_up_to, permutation, prefetch, store, store_up_to};
use std::arch::x86_64::*;

/// Memory bounds this, so wider vectors gain nothing.
pub(crate) use super::avx2::mark_seen;

const LANES_PER_VECTOR: usize = 32;

/// A table of 256 bytes.
struct ByteTable([__m512i; 4]);

impl ByteTable {
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn new(table: &[u8; 256]) -> Self {
        Self([load(table), load(&table[64..]), load(&table[128..]), load(&table[192..])])
    }

    /// Looks up 64 bytes. Unless `WIDE`, all must be below 128.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
    fn get<const WIDE: bool>(&self, index: __m512i) -> __m512i {
        let lower = _mm512_permutex2var_epi8(self.0[0], index, self.0[1]);
        if !WIDE {
            return lower;
        }
        let upper = _mm512_permutex2var_epi8(self.0[2], index, self.0[3]);
        _mm512_mask_blend_epi8(_mm512_movepi8_mask(index), lower, upper)
    }
}

/// Calls the instance of a kernel for this many lanes and vectors, and this width of table.
macro_rules! for_shape {
    ($wide:expr, $kernel:ident($lanes:ident, $($argument:ident),*)) => {
        match ($lanes.count, $wide) {
            (32, _) => $kernel::<32, 1, true>($lanes, $($argument),*),
            (64, _) => $kernel::<64, 2, true>($lanes, $($argument),*),
            (_, true) => $kernel::<128, 4, true>($lanes, $($argument),*),
            (_, false) => $kernel::<128, 4, false>($lanes, $($argument),*),
        }
    };
}

#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,avx512vbmi2,bmi2,popcnt")]
pub(crate) fn sum_lengths(table: &EncodeTable, rows: &[[u8; MAX_LANES]]) -> [u8; MAX_LANES] {
    let lengths = ByteTable::new(&table.lengths);
    let mut sums = [0; MAX_LANES];
    for row in rows {
        for (sums, symbols) in sums.chunks_exact_mut(64).zip(row.chunks_exact(64)) {
            let added = _mm512_add_epi8(load(sums), lengths.get::<true>(load(symbols)));
            store_up_to(sums, added);
        }
    }
    sums
}

/// Writes words at the end of `room`, and returns where they start.
#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,avx512vbmi2,bmi2,popcnt")]
pub(crate) fn encode(
    lanes: &mut Lanes,
    table: &EncodeTable,
    symbols: &[u8],
    room: &mut [u8],
) -> usize {
    for_shape!(table.byte_limit > 128, encode_steps(lanes, table, symbols, room))
}

#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,avx512vbmi2,bmi2,popcnt")]
fn encode_steps<const LANES: usize, const VECTORS: usize, const WIDE: bool>(
    lanes: &mut Lanes,
    table: &EncodeTable,
    symbols: &[u8],
    room: &mut [u8],
) -> usize {
    let (lengths, values) = (ByteTable::new(&table.lengths), ByteTable::new(&table.values));
    // Puts the first 32 symbols in the low bytes of the words, and the next 32 in the high bytes.
    let interleave = permutation!(|i| i / 2 + i % 2 * 32);
    let (zero, sixteen) = (_mm512_setzero_si512(), _mm512_set1_epi16(16));

    // A lane is kept as the 32 bits that the decoder has ahead of it: `near`, then `far`.
    // Funnel shifts read only the low 4 bits of a count, so the rest may hold anything.
    let (mut near, mut far, mut used) = ([zero; VECTORS], [zero; VECTORS], [zero; VECTORS]);
    for v in 0..VECTORS {
        let at = v * LANES_PER_VECTOR;
        used[v] = load(&lanes.used[at..]);
        near[v] = _mm512_shldv_epi16(load(&lanes.high[at..]), load(&lanes.low[at..]), used[v]);
        far[v] = _mm512_sllv_epi16(load(&lanes.low[at..]), used[v]);
    }

    let mut start = room.len();
    for step in symbols.as_chunks::<LANES>().0.iter().rev() {
        let out = room[..start].last_chunk_mut::<STEP_BYTES>().expect("room for one step");
        let mut free = STEP_BYTES;
        for pair in (0..VECTORS.div_ceil(2)).rev() {
            let symbols = _mm512_permutexvar_epi8(interleave, load_up_to(&step[64 * pair..]));
            let both = (lengths.get::<WIDE>(symbols), values.get::<WIDE>(symbols));
            for v in (2 * pair..VECTORS.min(2 * pair + 2)).rev() {
                let (len, value) = match v % 2 {
                    0 => (both.0, _mm512_and_si512(both.1, _mm512_set1_epi16(0xff))),
                    _ => (_mm512_srli_epi16::<8>(both.0), _mm512_srli_epi16::<8>(both.1)),
                };
                let low = _mm512_shrdv_epi16(far[v], near[v], used[v]);
                far[v] = _mm512_shrdv_epi16(far[v], near[v], len);
                near[v] = _mm512_shrdv_epi16(near[v], value, len);
                used[v] = _mm512_sub_epi16(_mm512_andnot_si512(sixteen, used[v]), len);
                let full = _mm512_test_epi16_mask(used[v], sixteen);
                let end = free;
                free -= 2 * full.count_ones() as usize;
                store_up_to(&mut out[free..end], _mm512_maskz_compress_epi16(full, low));
            }
        }
        start -= STEP_BYTES - free;
    }

    for v in 0..VECTORS {
        let at = v * LANES_PER_VECTOR;
        let used = _mm512_and_si512(used[v], _mm512_set1_epi16(15));
        store(&mut lanes.used[at..], used);
        store(&mut lanes.high[at..], _mm512_srlv_epi16(near[v], used));
        store(&mut lanes.low[at..], _mm512_shrdv_epi16(far[v], near[v], used));
    }
    start
}

/// Decodes steps while [`STEP_BYTES`] of `words` are left.
#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,avx512vbmi2,bmi2,popcnt")]
pub(crate) fn decode(
    lanes: &mut Lanes,
    table: &DecodeTable,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    for_shape!(table.rank_limit > 128, decode_steps(lanes, table, words, out))
}

#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,avx512vbmi2,bmi2,popcnt")]
fn decode_steps<const LANES: usize, const VECTORS: usize, const WIDE: bool>(
    lanes: &mut Lanes,
    table: &DecodeTable,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    let slot_lengths = (load(&table.slot_lengths), load(&table.slot_lengths[64..]));
    let rank_offsets =
        _mm512_broadcast_i32x4(_mm512_castsi512_si128(load_up_to(&table.rank_offsets)));
    let ranked_bytes = ByteTable::new(&table.ranked_bytes);
    let low_bytes = permutation!(|i| 2 * i);
    let (zero, fifteen) = (_mm512_setzero_si512(), _mm512_set1_epi16(15));
    // The length look-up leaves this in the high bytes. Only the low 4 bits of `used` count.
    let noise = _mm512_set1_epi16(i16::from(table.slot_lengths[0]) << 8);

    let (mut high, mut low, mut used) = ([zero; VECTORS], [zero; VECTORS], [zero; VECTORS]);
    for v in 0..VECTORS {
        let at = v * LANES_PER_VECTOR;
        high[v] = load(&lanes.high[at..]);
        low[v] = load(&lanes.low[at..]);
        used[v] = load(&lanes.used[at..]);
    }

    let mut done = Progress::default();
    for step in out.as_chunks_mut::<LANES>().0 {
        let Some(ahead) = words[done.bytes..].first_chunk::<STEP_BYTES>() else { break };
        // Where the next word lies depends on the last, so the CPU cannot run ahead by itself.
        for line in (0..LANES).step_by(64) {
            prefetch(&ahead[line..]);
            prefetch(&step[line..]);
        }
        let mut taken = 0;
        let (mut len, mut value) = ([zero; VECTORS], [zero; VECTORS]);
        for v in 0..VECTORS {
            let window = _mm512_shldv_epi16(high[v], low[v], used[v]);
            let slot = _mm512_srli_epi16::<{ 16 - SLOT_BITS as u32 }>(window);
            len[v] = _mm512_permutex2var_epi8(slot_lengths.0, slot, slot_lengths.1);
            value[v] = _mm512_shldv_epi16(zero, window, len[v]);
            // The next step waits for `empty`, so that does not wait for the new `used`.
            let spare_bits = _mm512_or_si512(_mm512_andnot_si512(used[v], fifteen), noise);
            let empty = _mm512_cmpgt_epu16_mask(len[v], spare_bits);
            used[v] = _mm512_add_epi16(used[v], len[v]);
            high[v] = _mm512_mask_mov_epi16(high[v], empty, low[v]);
            low[v] = _mm512_mask_expand_epi16(low[v], empty, load(&ahead[taken..]));
            taken += 2 * empty.count_ones() as usize;
        }
        for pair in 0..VECTORS.div_ceil(2) {
            let (first, second) = (2 * pair, (2 * pair + 1) % VECTORS);
            let len = _mm512_permutex2var_epi8(len[first], low_bytes, len[second]);
            let value = _mm512_permutex2var_epi8(value[first], low_bytes, value[second]);
            let rank = _mm512_add_epi8(value, _mm512_shuffle_epi8(rank_offsets, len));
            store_up_to(&mut step[64 * pair..], ranked_bytes.get::<WIDE>(rank));
        }
        done.bytes += taken;
        done.symbols += LANES;
    }

    for v in 0..VECTORS {
        let at = v * LANES_PER_VECTOR;
        store(&mut lanes.high[at..], high[v]);
        store(&mut lanes.low[at..], low[v]);
        store(&mut lanes.used[at..], _mm512_and_si512(used[v], fifteen));
    }
    done
}
