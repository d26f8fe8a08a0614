//! Code lengths as they are stored: runs of bytes without and with a code, and the latter's lengths.
//!
//! A length is stored as how much shorter it is than the longest, in a Rice code: the number's high
//! part as that many zeros and a one, then its low bits. The table ends when the code is complete.

use crate::bits::{BitReader, BitWriter};
use crate::code::canonical::{CanonicalCode, MAX_LEN};

const LONGEST_BITS: u32 = 4;
const RICE_BITS: u32 = 2;
/// This many Rice codes always fit in what one `peek` gives.
const BATCH: usize = 57 / MAX_LEN;

/// How many bits `number` takes with `low_bits` low bits.
fn rice_len(number: u32, low_bits: u32) -> u32 {
    (number >> low_bits) + 1 + low_bits
}

pub fn write(code: &CanonicalCode, out: &mut BitWriter) {
    let with_length = |len: u32| code.with_length(len as usize) as u32;
    let longest = (1..=MAX_LEN as u32).rfind(|&len| with_length(len) > 0).unwrap_or(1);
    let cost = |&low_bits: &u32| -> u32 {
        (1..=longest).map(|len| with_length(len) * rice_len(longest - len, low_bits)).sum()
    };
    let low_bits = (0..1 << RICE_BITS).min_by_key(cost).unwrap_or(0);
    out.push(longest, LONGEST_BITS);
    out.push(low_bits, RICE_BITS);

    let append = |(bits, width): (u32, u32), &len: &u8| {
        let number = longest - u32::from(len);
        let more = rice_len(number, low_bits);
        (bits << more | 1 << low_bits | number & ((1 << low_bits) - 1), width + more)
    };
    let lengths = code.lengths();
    let end = lengths.iter().rposition(|&len| len > 0).map_or(0, |last| last + 1);
    out.write_bit(lengths[0] > 0);
    for run in lengths[..end].chunk_by(|&a, &b| (a == 0) == (b == 0)) {
        // Elias gamma: as many zeros as the number has bits after its first, then the number.
        out.push(run.len() as u32, 2 * run.len().ilog2() + 1);
        if run[0] > 0 {
            for pair in run.chunks(2) {
                let (bits, width) = pair.iter().fold((0, 0), append);
                out.push(bits, width);
            }
        }
    }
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
