//! The lane kernels for AVX2, 32 lanes at a time.
//!
//! AVX2 cannot shift words by different counts, so it multiplies by powers of two. Its tables hold
//! 16 bytes, so the 256-entry look-ups run as a pass of their own over a slab that stays in cache.
//!
//! Memory is touched only by the four functions at the top. Each takes a slice and checks its
//! length; in the loops the compiler can prove those checks and drops them.

use super::shuffles::{COMPRESS, EXPAND};
use super::{DecodeTable, EncodeTable, Lanes, MAX_LANES, Progress, STEP_BYTES, portable};
use crate::code::canonical::MAX_LEN;
use std::arch::x86_64::*;

const SLAB: usize = 16 * MAX_LANES;
const GROUP: usize = 32;
/// The most bytes of the word stream that a group can touch in a step.
const GROUP_BYTES: usize = 2 * GROUP;

#[inline]
#[target_feature(enable = "avx2")]
fn load(from: &[u8]) -> __m256i {
    assert!(from.len() >= 32);
    // SAFETY: the line above shows that 32 bytes can be read.
    unsafe { _mm256_loadu_si256(from.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn load_half<T: Copy + Into<u16>>(from: &[T]) -> __m128i {
    assert!(size_of_val(from) >= 16);
    // SAFETY: the line above shows that 16 bytes can be read.
    unsafe { _mm_loadu_si128(from.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn store(to: &mut [u8], bytes: __m256i) {
    assert!(to.len() >= 32);
    // SAFETY: the line above shows that 32 bytes can be written.
    unsafe { _mm256_storeu_si256(to.as_mut_ptr().cast(), bytes) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn store_half<T: Copy + From<u8> + Into<u16>>(to: &mut [T], half: __m128i) {
    assert!(size_of_val(to) >= 16);
    // SAFETY: the line above shows that 16 bytes can be written, and `T` is `u8` or `u16`.
    unsafe { _mm_storeu_si128(to.as_mut_ptr().cast(), half) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn small_table(table: &[u8]) -> __m256i {
    _mm256_broadcastsi128_si256(load_half(table))
}

/// A word for each of 32 lanes, as unpacking bytes leaves them: lanes 0-7 and 16-23, then lanes
/// 8-15 and 24-31.
type Words = [__m256i; 2];

#[inline]
#[target_feature(enable = "avx2")]
fn unpack(low_bytes: __m256i, high_bytes: __m256i) -> Words {
    [_mm256_unpacklo_epi8(low_bytes, high_bytes), _mm256_unpackhi_epi8(low_bytes, high_bytes)]
}

/// Two to the power of each byte, 0 to 15.
#[inline]
#[target_feature(enable = "avx2")]
fn powers(exponents: __m256i) -> Words {
    const BITS: u128 = 0x8040_2010_0804_0201;
    unpack(
        _mm256_shuffle_epi8(small_table(&BITS.to_le_bytes()), exponents),
        _mm256_shuffle_epi8(small_table(&(BITS << 64).to_le_bytes()), exponents),
    )
}

/// The state of 32 lanes.
#[derive(Clone, Copy)]
struct Group {
    high: Words,
    low: Words,
    /// A byte for each lane.
    used: __m256i,
}

impl Group {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn load_all(lanes: &Lanes) -> [Self; MAX_LANES / GROUP] {
        std::array::from_fn(|group| {
            let words = |all: &[u16]| -> Words {
                let eight = |at: usize| load_half(&all[group * GROUP + at..]);
                [_mm256_set_m128i(eight(16), eight(0)), _mm256_set_m128i(eight(24), eight(8))]
            };
            let used = words(&lanes.used);
            let used = _mm256_packus_epi16(used[0], used[1]);
            Self { high: words(&lanes.high), low: words(&lanes.low), used }
        })
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn store_all(groups: &[Self], lanes: &mut Lanes) {
        for (index, group) in groups.iter().enumerate() {
            let put = |all: &mut [u16], words: Words| {
                for (half, words) in words.into_iter().enumerate() {
                    let to = &mut all[index * GROUP + 8 * half..];
                    store_half(to, _mm256_castsi256_si128(words));
                    store_half(&mut to[16..], _mm256_extracti128_si256::<1>(words));
                }
            };
            put(&mut lanes.high, group.high);
            put(&mut lanes.low, group.low);
            put(&mut lanes.used, unpack(group.used, _mm256_setzero_si256()));
        }
    }
}

/// `N` tables of 128 bytes that share their indices.
///
/// Each row of 16 is stored XORed with the row before. Looking up every row at or below an index,
/// and XORing the results, leaves that index's entry; `pshufb` gives zero for the rows above.
struct Rows<const N: usize> {
    /// How far the indices move to reach each row, and its bytes in each table.
    rows: [(__m256i, [__m256i; N]); 8],
    rows_used: usize,
}

impl<const N: usize> Rows<N> {
    /// Leaves out the rows for which `is_needed` says no.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new(tables: [&[u8]; N], is_needed: impl Fn(usize) -> bool) -> Self {
        let zero = _mm256_setzero_si256();
        let (mut all, mut last_start, mut last) = (Self { rows: [(zero, [zero; N]); 8], rows_used: 0 }, 0, [zero; N]);
        for start in (0..128).step_by(16).filter(|&start| is_needed(start)) {
            let (step, deltas) = &mut all.rows[all.rows_used];
            *step = _mm256_set1_epi8((start - last_start) as i8);
            for n in 0..N {
                let row = small_table(&tables[n][start..]);
                (deltas[n], last[n]) = (_mm256_xor_si256(row, last[n]), row);
            }
            (last_start, all.rows_used) = (start, all.rows_used + 1);
        }
        all
    }

    /// Indices must be below 128.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn get<const V: usize>(&self, mut indices: [__m256i; V]) -> [[__m256i; N]; V] {
        let mut found = [[_mm256_setzero_si256(); N]; V];
        for (step, deltas) in &self.rows[..self.rows_used] {
            for v in 0..V {
                indices[v] = _mm256_sub_epi8(indices[v], *step);
                for n in 0..N {
                    found[v][n] = _mm256_xor_si256(found[v][n], _mm256_shuffle_epi8(deltas[n], indices[v]));
                }
            }
        }
        found
    }

    /// As `get`, for any index, whose top bit is ignored. No row may have been left out.
    #[inline]
    #[target_feature(enable = "avx2")]
    fn get_wide<const V: usize>(&self, mut indices: [__m256i; V]) -> [[__m256i; N]; V] {
        let mut found = [[_mm256_setzero_si256(); N]; V];
        for index in &mut indices {
            *index = _mm256_and_si256(*index, _mm256_set1_epi8(0x7f));
        }
        for (_, deltas) in &self.rows {
            for v in 0..V {
                for n in 0..N {
                    found[v][n] = _mm256_xor_si256(found[v][n], _mm256_shuffle_epi8(deltas[n], indices[v]));
                }
                indices[v] = _mm256_sub_epi8(indices[v], _mm256_set1_epi8(16));
            }
        }
        found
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

/// Calls the instance of a kernel for this many lanes.
macro_rules! for_lane_count {
    ($kernel:ident($lanes:ident, $($argument:ident),*)) => {
        match $lanes.count {
            32 => $kernel::<32, 1>($lanes, $($argument),*),
            64 => $kernel::<64, 2>($lanes, $($argument),*),
            _ => $kernel::<128, 4>($lanes, $($argument),*),
        }
    };
}

#[inline]
#[target_feature(enable = "avx2")]
fn load_step<const GROUPS: usize>(step: &[u8]) -> [__m256i; GROUPS] {
    let mut vectors = [_mm256_setzero_si256(); GROUPS];
    for (group, vector) in vectors.iter_mut().enumerate() {
        *vector = load(&step[group * GROUP..]);
    }
    vectors
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn sum_lengths(table: &EncodeTable, rows: &[[u8; MAX_LANES]]) -> [u8; MAX_LANES] {
    let paired = paired_lengths(table);
    let lengths = Rows::new([&paired], |start| paired[start..start + 16] != [0; 16]);
    let mut sums = [0; MAX_LANES];
    for row in rows {
        let symbols = load_step::<4>(row);
        let mut indices = symbols;
        indices.iter_mut().for_each(|it| *it = _mm256_and_si256(*it, _mm256_set1_epi8(0x7f)));
        for (group, [paired]) in lengths.get(indices).into_iter().enumerate() {
            let sums = &mut sums[group * GROUP..];
            store(sums, _mm256_add_epi8(load(sums), own_length(paired, symbols[group])));
        }
    }
    sums
}

/// What a group has to do with in one step: first its lengths and values, later its finished words.
type Work = [u8; GROUP_BYTES];

#[repr(align(64))]
struct Slab([Work; SLAB / GROUP]);

/// Finds lengths and values.
#[allow(clippy::large_enum_variant, reason = "it lives on the stack")]
enum Coder {
    /// All bytes are below 128.
    Narrow(Rows<2>),
    /// The paired lengths, and the values of each half.
    Wide(Rows<3>),
}

impl Coder {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new(table: &EncodeTable) -> Self {
        let (lengths, values) = (&table.lengths, &table.values);
        if table.byte_limit <= 128 {
            Self::Narrow(Rows::new([lengths, values], |start| lengths[start..start + 16] != [0; 16]))
        } else {
            Self::Wide(Rows::new([&paired_lengths(table), values, &values[128..]], |_| true))
        }
    }

    /// Looks up `V` groups at a time, which must divide their number.
    #[inline(never)]
    #[target_feature(enable = "avx2")]
    fn look_up<const V: usize>(&self, symbols: &[u8], work: &mut [Work]) {
        let put = |work: &mut Work, len: __m256i, value: __m256i| {
            store(work, len);
            store(&mut work[GROUP..], value);
        };
        match self {
            Self::Narrow(rows) => {
                for (symbols, work) in symbols.chunks_exact(V * GROUP).zip(work.as_chunks_mut::<V>().0) {
                    for (work, [len, value]) in work.iter_mut().zip(rows.get::<V>(load_step(symbols))) {
                        put(work, len, value);
                    }
                }
            }
            Self::Wide(rows) => {
                for (symbols, work) in symbols.as_chunks::<GROUP>().0.iter().zip(work) {
                    let symbols = load(symbols);
                    let [[paired, lower, upper]] = rows.get_wide([symbols]);
                    put(work, own_length(paired, symbols), _mm256_blendv_epi8(lower, upper, symbols));
                }
            }
        }
    }
}

/// Writes words at the end of `room`, and returns where they start.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn encode(lanes: &mut Lanes, table: &EncodeTable, symbols: &[u8], room: &mut [u8]) -> usize {
    for_lane_count!(encode_steps(lanes, table, symbols, room))
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn encode_steps<const LANES: usize, const GROUPS: usize>(
    lanes: &mut Lanes,
    table: &EncodeTable,
    symbols: &[u8],
    room: &mut [u8],
) -> usize {
    let coder = Coder::new(table);
    let mut groups = Group::load_all(lanes);
    let (mut work, mut masks) = (Slab([[0; GROUP_BYTES]; SLAB / GROUP]), [[0; 4]; SLAB / GROUP]);
    let mut start = room.len();
    // Three short loops keep their state in registers, which one long loop could not.
    for slab in symbols.rchunks(SLAB) {
        let work = &mut work.0[..slab.len() / GROUP];
        let by_fours = work.len() / 4 * 4;
        coder.look_up::<4>(slab, &mut work[..by_fours]);
        coder.look_up::<1>(&slab[by_fours * GROUP..], &mut work[by_fours..]);
        let work = work.as_chunks_mut::<GROUPS>().0;
        let masks = &mut masks.as_chunks_mut::<GROUPS>().0[..work.len()];
        for (index, kept) in groups[..GROUPS].iter_mut().enumerate() {
            let mut group = *kept;
            for (work, masks) in work.iter_mut().zip(masks.iter_mut()).rev() {
                masks[index] = add_codes(&mut group, &mut work[index]).to_le_bytes();
            }
            *kept = group;
        }
        start = write_words(work, masks, &mut room[..start]);
    }
    Group::store_all(&groups, lanes);
    start
}

/// Puts a code in front of each lane. Returns which lanes have finished the word left in `work`.
#[inline]
#[target_feature(enable = "avx2")]
fn add_codes(group: &mut Group, work: &mut Work) -> u32 {
    let fifteen = _mm256_set1_epi8(15);
    // A code goes `16 - used` bits up. That factor can overflow, so halve it and double the code.
    let half_factors = powers(_mm256_xor_si256(group.used, fifteen));
    let values = unpack(load(&work[GROUP..]), _mm256_setzero_si256());
    // It is negative in the lanes that are full.
    let left = _mm256_sub_epi8(group.used, load(work));
    group.used = _mm256_and_si256(left, fifteen);

    let full = unpack(left, left);
    for half in 0..2 {
        store(&mut work[half * GROUP..], group.low[half]);
        let doubled = _mm256_add_epi16(values[half], values[half]);
        let high = _mm256_or_si256(group.high[half], _mm256_mullo_epi16(doubled, half_factors[half]));
        let carry = _mm256_mulhi_epu16(doubled, half_factors[half]);
        group.low[half] = _mm256_blendv_epi8(group.low[half], high, full[half]);
        group.high[half] = _mm256_blendv_epi8(high, carry, full[half]);
    }
    _mm256_movemask_epi8(left) as u32
}

/// Writes the finished words of some steps at the end of `room`, and returns where they start.
#[inline(never)]
#[target_feature(enable = "avx2,popcnt")]
fn write_words<const GROUPS: usize>(work: &[[Work; GROUPS]], masks: &[[[u8; 4]; GROUPS]], room: &mut [u8]) -> usize {
    /// Where the words of each eight lanes lie in [`Words`].
    const PLACES: [usize; 4] = [0, 32, 16, 48];
    let mut start = room.len();
    for (work, masks) in work.iter().zip(masks).rev() {
        let out = room[..start].last_chunk_mut::<STEP_BYTES>().expect("room for one step");
        let mut free = MAX_LANES;
        for group in (0..GROUPS).rev() {
            for eighth in (0..4).rev() {
                let mask = usize::from(masks[group][eighth]);
                let words = load_half(&work[group][PLACES[eighth]..]);
                store_half(&mut out[2 * free - 16..], _mm_shuffle_epi8(words, load_half(&COMPRESS.0[mask])));
                free -= mask.count_ones() as usize;
            }
        }
        start -= 2 * (MAX_LANES - free);
    }
    start
}

/// The top four bits of a code settle lengths up to this, and tell the longer ones from them.
const BY_NIBBLE: usize = 4;
const COMPARES: usize = MAX_LEN - BY_NIBBLE - 1;

/// What gives a code's length and rank.
struct Ranker {
    /// Too high by [`COMPARES`]: each compare that a slot passes takes one off.
    nibble_lengths: __m256i,
    /// For each greater length, the last slot whose codes are longer still, or -1.
    last_longer: [__m256i; COMPARES],
    rank_offsets: __m256i,
}

/// Turns ranks into bytes.
#[allow(clippy::large_enum_variant, reason = "it lives on the stack")]
enum Unranker {
    /// All ranks are below 128.
    Narrow(Rows<1>),
    /// A table for each half.
    Wide(Rows<2>),
}

impl Unranker {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new(table: &DecodeTable) -> Self {
        let bytes = &table.ranked_bytes;
        if table.rank_limit <= 128 {
            Self::Narrow(Rows::new([bytes], |start| start < table.rank_limit))
        } else {
            Self::Wide(Rows::new([bytes, &bytes[128..]], |_| true))
        }
    }

    /// Looks up `V` groups at a time, which must divide their number.
    #[inline(never)]
    #[target_feature(enable = "avx2")]
    fn look_up<const V: usize>(&self, ranks: &mut [u8]) {
        match self {
            Self::Narrow(rows) => {
                for step in ranks.chunks_exact_mut(V * GROUP) {
                    for (group, [bytes]) in rows.get::<V>(load_step(step)).into_iter().enumerate() {
                        store(&mut step[group * GROUP..], bytes);
                    }
                }
            }
            Self::Wide(rows) => {
                for group in ranks.as_chunks_mut::<GROUP>().0 {
                    let ranks = load(group);
                    let [[lower, upper]] = rows.get_wide([ranks]);
                    store(group, _mm256_blendv_epi8(lower, upper, ranks));
                }
            }
        }
    }
}

/// Decodes steps while [`STEP_BYTES`] of `words` are left.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn decode(lanes: &mut Lanes, table: &DecodeTable, words: &[u8], out: &mut [u8]) -> Progress {
    for_lane_count!(decode_steps(lanes, table, words, out))
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn decode_steps<const LANES: usize, const GROUPS: usize>(
    lanes: &mut Lanes,
    table: &DecodeTable,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    let nibble_lengths: [u8; 16] = std::array::from_fn(|nibble| {
        table.slot_lengths[8 * nibble].min(BY_NIBBLE as u8 + 1) + COMPARES as u8
    });
    let first_within = |at: usize| table.slots_longer[BY_NIBBLE + 1 + at];
    let ranker = Ranker {
        nibble_lengths: small_table(&nibble_lengths),
        last_longer: std::array::from_fn(|at| {
            _mm256_set1_epi8(first_within(at).wrapping_sub(1) as i8)
        }),
        rank_offsets: small_table(&table.rank_offsets),
    };
    let ranked_bytes = Unranker::new(table);
    let mut groups = Group::load_all(lanes);
    let mut done = Progress::default();
    for slab in out.chunks_mut(SLAB) {
        let steps = slab.as_chunks_mut::<LANES>().0;
        let mut ranked = 0;
        for step in steps.iter_mut() {
            let Some(ahead) = words[done.bytes..].first_chunk::<STEP_BYTES>() else { break };
            // Two short loops overlap better than one long chain of dependent instructions.
            for (index, group) in groups[..GROUPS].iter_mut().enumerate() {
                store(&mut step[index * GROUP..], rank_group(group, &ranker));
            }
            let mut taken = 0;
            for group in &mut groups[..GROUPS] {
                taken += refill_group(group, &ahead[taken..][..GROUP_BYTES]);
            }
            done.bytes += taken;
            ranked += 1;
        }
        let (by_fours, rest) = steps[..ranked].as_flattened_mut().as_chunks_mut::<{ 4 * GROUP }>();
        ranked_bytes.look_up::<4>(by_fours.as_flattened_mut());
        ranked_bytes.look_up::<1>(rest);
        done.symbols += ranked * LANES;
        if ranked < steps.len() {
            break;
        }
    }
    Group::store_all(&groups, lanes);
    done
}

/// Returns the ranks of 32 codes. Leaves `used` above 15 in the lanes that need a word.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn rank_group(group: &mut Group, ranker: &Ranker) -> __m256i {
    let fifteen = _mm256_set1_epi8(15);
    let mut window = powers(group.used);
    for (half, window) in window.iter_mut().enumerate() {
        let from_high = _mm256_mullo_epi16(group.high[half], *window);
        *window = _mm256_or_si256(from_high, _mm256_mulhi_epu16(group.low[half], *window));
    }
    let slot =
        _mm256_packus_epi16(_mm256_srli_epi16::<9>(window[0]), _mm256_srli_epi16::<9>(window[1]));
    let nibble = _mm256_and_si256(_mm256_srli_epi16::<3>(slot), fifteen);
    let mut len = _mm256_shuffle_epi8(ranker.nibble_lengths, nibble);
    for last_longer in ranker.last_longer {
        len = _mm256_add_epi8(len, _mm256_cmpgt_epi8(slot, last_longer));
    }
    let factors = powers(len);
    let value = _mm256_packus_epi16(
        _mm256_mulhi_epu16(window[0], factors[0]),
        _mm256_mulhi_epu16(window[1], factors[1]),
    );
    group.used = _mm256_add_epi8(group.used, len);
    _mm256_add_epi8(value, _mm256_shuffle_epi8(ranker.rank_offsets, len))
}

/// Returns how many bytes of `ahead` the lanes took.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn refill_group(group: &mut Group, ahead: &[u8]) -> usize {
    let fifteen = _mm256_set1_epi8(15);
    let empty = _mm256_cmpgt_epi8(group.used, fifteen);
    group.used = _mm256_and_si256(group.used, fifteen);
    let mask = _mm256_movemask_epi8(empty) as u32;
    let empty = unpack(empty, empty);
    for (half, &empty) in empty.iter().enumerate() {
        let words = |eighth: usize| {
            load_half(&ahead[2 * (mask & ((1 << (8 * eighth)) - 1)).count_ones() as usize..])
        };
        let shuffle = |eighth: usize| load_half(&EXPAND.0[(mask >> (8 * eighth)) as usize & 0xff]);
        let fresh = _mm256_shuffle_epi8(
            _mm256_set_m128i(words(half + 2), words(half)),
            _mm256_set_m128i(shuffle(half + 2), shuffle(half)),
        );
        group.high[half] = _mm256_blendv_epi8(group.high[half], group.low[half], empty);
        group.low[half] = _mm256_blendv_epi8(group.low[half], fresh, empty);
    }
    2 * mask.count_ones() as usize
}

/// Sets `seen[byte]` to 1 for every byte of `data`. Fast where few are new.
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn mark_seen(data: &[u8], seen: &mut [u8; 256]) {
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
    let [mut lower, mut upper] = unseen(seen);
    let (lines, rest) = data.as_chunks::<128>();
    for line in lines {
        let mut new = _mm256_setzero_si256();
        for bytes in load_step::<4>(line) {
            let column = _mm256_or_si256(
                _mm256_shuffle_epi8(lower, bytes),
                _mm256_shuffle_epi8(upper, _mm256_xor_si256(bytes, _mm256_set1_epi8(i8::MIN))),
            );
            let row = _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), _mm256_set1_epi8(15));
            new =
                _mm256_or_si256(new, _mm256_and_si256(column, _mm256_shuffle_epi8(row_bits, row)));
        }
        if _mm256_testz_si256(new, new) == 0 {
            portable::mark_seen(line, seen);
            [lower, upper] = unseen(seen);
        }
    }
    portable::mark_seen(rest, seen);
}
