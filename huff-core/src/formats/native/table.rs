//! Code lengths as they are stored: runs of bytes without and with a code, and the latter's lengths.
//!
//! A length is stored as how much shorter it is than the longest, in a Rice code: the number's high
//! part as that many zeros and a one, then its low bits. The table ends when the code is complete.

use crate::bits::{BitReader, BitWriter, mask_of};
use crate::code::canonical::{CanonicalCode, MAX_LEN};

const LONGEST_BITS: u32 = 4;
const RICE_BITS: u32 = 2;
/// This many Rice codes always fit in what one `peek` gives.
const BATCH: usize = 57 / MAX_LEN;

/// How many bits `number` takes with `low_bits` low bits.
fn rice_len(number: u32, low_bits: u32) -> u32 {
    (number >> low_bits) + 1 + low_bits
}

#[inline(always)]
pub fn write(code: &CanonicalCode, out: &mut BitWriter) {
    let with_length = |len: u32| code.with_length(len as usize) as u32;
    let longest = (1..=MAX_LEN as u32).rfind(|&len| with_length(len) > 0).unwrap_or(1);
    let cost = |&low_bits: &u32| -> u32 {
        (1..=longest).map(|len| with_length(len) * rice_len(longest - len, low_bits)).sum()
    };
    let low_bits = (0..1 << RICE_BITS).min_by_key(cost).unwrap_or(0);
    out.push(longest, LONGEST_BITS);
    out.push(low_bits, RICE_BITS);

    let rice_codes: [(u8, u8); 16] = std::array::from_fn(|len| {
        let number = longest.saturating_sub(len as u32);
        ((1 << low_bits | number & ((1 << low_bits) - 1)) as u8, rice_len(number, low_bits) as u8)
    });
    let lengths = code.lengths();
    out.write_bit(lengths[0] > 0);
    // No byte takes more than its Rice code and a run of its own.
    out.burst(
        256 * (MAX_LEN + 3),
        #[inline(always)]
        |out| {
            let mut start = 0;
            for (quarter, mut ends) in run_ends(lengths).into_iter().enumerate() {
                while ends != 0 {
                    let run = &lengths[start..=64 * quarter + ends.trailing_zeros() as usize];
                    // Elias gamma: as many zeros as the number has bits after its first, then the number.
                    out.push(run.len() as u64, 2 * run.len().ilog2() + 1);
                    if run[0] > 0 {
                        for &len in run {
                            let (bits, width) = rice_codes[usize::from(len % 16)];
                            out.push(bits.into(), width.into());
                        }
                    }
                    (start, ends) = (start + run.len(), ends & (ends - 1));
                }
            }
        },
    );
}

/// A bit for each byte that ends a run, up to the last byte that has a code.
#[inline(always)]
fn run_ends(lengths: &[u8; 256]) -> [u64; 4] {
    let flags = lengths.map(|len| u8::from(len > 0));
    let has_code = |quarter: usize| flags.chunks(64).nth(quarter).map_or(0, mask_of);
    let masks: [u64; 5] = std::array::from_fn(has_code);
    std::array::from_fn(|quarter| masks[quarter] ^ (masks[quarter] >> 1 | masks[quarter + 1] << 63))
}

/// `None` if the table is cut short or describes no allowed code.
#[inline(always)]
pub fn read(bits: &mut BitReader) -> Option<CanonicalCode> {
    let longest = bits.read_bits(LONGEST_BITS).filter(|&len| len <= MAX_LEN as u32)?;
    let low_bits = bits.read_bits(RICE_BITS)?;
    let mut has_code = bits.read_bit()?;
    let mut lengths = [0; 256];
    let mut rest = &mut lengths[..];
    // In units of the longest code.
    let mut space_used: u32 = 0;
    while space_used < 1 << longest {
        let zeros = bits.peek().leading_zeros().min(9);
        let run_len = bits.read_bits(2 * zeros + 1).filter(|&len| len >> zeros == 1)?;
        let run = rest.split_off_mut(..run_len as usize)?;
        for batch in run.chunks_mut(BATCH).take_while(|_| has_code) {
            let (mut window, mut taken) = (bits.peek(), 0);
            for len in batch {
                let zeros = window.leading_zeros();
                let width = zeros + 1 + low_bits;
                window = window.rotate_left(width);
                let number = zeros << low_bits | window as u32 & ((1 << low_bits) - 1);
                if number >= longest {
                    return None;
                }
                *len = (longest - number) as u8;
                space_used += 1 << number;
                taken += width;
            }
            bits.skip(taken as usize)?;
        }
        has_code = !has_code;
    }
    CanonicalCode::new(lengths)
}
