//! The code lengths of a block, as they are stored. `docs/format.md` defines this under "Tables".
//!
//! | Bits | Field |
//! |---|---|
//! | 4 | The length of the longest code |
//! | 2 | The Rice parameter |
//! | 1 | Whether byte 0 has a code |
//! | | Runs of byte values, by turns with codes and without, until the code is complete |
//!
//! A run starts with its length, in the Elias gamma code. If its bytes have codes, each one's length
//! follows, as how much shorter it is than the longest, in a Rice code.

use crate::bits::fast::{Burst, WINDOW_BITS, mask_of};
use crate::bits::{BitReader, BitWriter};
use crate::code::canonical::{CanonicalCode, MAX_LEN};

const LONGEST_BITS: u32 = 4;
const RICE_PARAMETER_BITS: u32 = 2;
/// A run of all 256 bytes has 8 zeros in its gamma code. One more is enough to refuse it.
const MAX_GAMMA_ZEROS: u32 = 9;
/// No byte takes more than a Rice code, of up to `MAX_LEN` bits, and 3 bits for its share of a run.
const MAX_TABLE_BITS: usize = 256 * (MAX_LEN + 3);
/// This many Rice codes always fit in what one `peek` gives.
const RICE_CODES_PER_PEEK: usize = WINDOW_BITS as usize / MAX_LEN;

/// How the lengths of one table are stored.
#[derive(Clone, Copy)]
struct Rice {
    longest: u32,
    /// The parameter: how many low bits of a number are written as they are.
    low_bits: u32,
}

#[inline(always)]
pub(crate) fn write(code: &CanonicalCode, out: &mut BitWriter) {
    let rice = Rice::best_for(code);
    let lengths = code.lengths();
    out.push(rice.longest, LONGEST_BITS);
    out.push(rice.low_bits, RICE_PARAMETER_BITS);
    out.write_bit(lengths[0] > 0);
    // Its size is a power of two, so that an index needs only a mask and no check.
    let rice_codes: [(u8, u8); 16] = std::array::from_fn(|len| rice.code_for(len as u32));
    out.burst(
        MAX_TABLE_BITS,
        #[inline(always)]
        |out| {
            let mut start = 0;
            for (quarter, mut ends) in run_ends(lengths).into_iter().enumerate() {
                while ends != 0 {
                    let last = 64 * quarter + ends.trailing_zeros() as usize;
                    write_run(&lengths[start..=last], &rice_codes, out);
                    start = last + 1;
                    // This clears the lowest bit that is set.
                    ends &= ends - 1;
                }
            }
        },
    );
}

/// `None` if the table is cut short or describes no allowed code.
#[inline(always)]
pub(crate) fn read(bits: &mut BitReader) -> Option<CanonicalCode> {
    let longest = bits.read_bits(LONGEST_BITS).filter(|&len| len <= MAX_LEN as u32)?;
    let rice = Rice { longest, low_bits: bits.read_bits(RICE_PARAMETER_BITS)? };
    let mut has_codes = bits.read_bit()?;
    let mut lengths = [0; 256];
    let mut rest = &mut lengths[..];
    // A code of `n` bits takes 2^-n of all codes. This adds those shares, in units of the smallest.
    let mut space_used = 0;
    while space_used < 1 << longest {
        let run = rest.split_off_mut(..read_gamma(bits)? as usize)?;
        if has_codes {
            space_used += rice.read_lengths(bits, run)?;
        }
        has_codes = !has_codes;
    }
    CanonicalCode::new(lengths)
}

#[inline(always)]
fn write_run(lengths: &[u8], rice_codes: &[(u8, u8); 16], out: &mut Burst) {
    write_gamma(lengths.len() as u64, out);
    if lengths[0] > 0 {
        let append = |(bits, width): (u64, u32), &len: &u8| {
            let (own_bits, own_width) = rice_codes[usize::from(len) % rice_codes.len()];
            (bits << own_width | u64::from(own_bits), width + u32::from(own_width))
        };
        let (batches, rest) = lengths.as_chunks::<RICE_CODES_PER_PEEK>();
        for batch in batches {
            let (bits, width) = batch.iter().fold((0, 0), append);
            out.push(bits, width);
        }
        let (bits, width) = rest.iter().fold((0, 0), append);
        out.push(bits, width);
    }
}

/// A bit for each byte that ends a run, up to the last byte that has a code.
#[inline(always)]
fn run_ends(lengths: &[u8; 256]) -> [u64; 4] {
    let flags = lengths.map(|len| u8::from(len > 0));
    // The fifth mask stands for the bytes past 255, which have no code.
    let has_code: [u64; 5] =
        std::array::from_fn(|quarter| flags.chunks(64).nth(quarter).map_or(0, mask_of));
    std::array::from_fn(|quarter| {
        let next_has_code = (has_code[quarter] >> 1) | (has_code[quarter + 1] << 63);
        has_code[quarter] ^ next_has_code
    })
}

/// The Elias gamma code: as many zeros as the number has bits after its first, then the number.
#[inline(always)]
fn write_gamma(number: u64, out: &mut Burst) {
    out.push(number, 2 * number.ilog2() + 1);
}

#[inline(always)]
fn read_gamma(bits: &mut BitReader) -> Option<u32> {
    let zeros = bits.peek().leading_zeros().min(MAX_GAMMA_ZEROS);
    bits.read_bits(2 * zeros + 1).filter(|&number| number >> zeros == 1)
}

/// The Rice code: a number's high part as that many zeros and a one, then its low bits.
impl Rice {
    #[inline(always)]
    fn best_for(code: &CanonicalCode) -> Self {
        let with_length = |len: u32| code.with_length(len as usize) as u32;
        let longest = (1..=MAX_LEN as u32).rfind(|&len| with_length(len) > 0).unwrap_or(1);
        let cost = |&low_bits: &u32| -> u32 {
            let rice = Self { longest, low_bits };
            (1..=longest).map(|len| with_length(len) * rice.width_of(longest - len)).sum()
        };
        Self { longest, low_bits: (0..1 << RICE_PARAMETER_BITS).min_by_key(cost).unwrap_or(0) }
    }

    #[inline(always)]
    fn width_of(self, number: u32) -> u32 {
        (number >> self.low_bits) + 1 + self.low_bits
    }

    #[inline(always)]
    fn low_part(self, number: u32) -> u32 {
        number & ((1 << self.low_bits) - 1)
    }

    /// The bits and the width that store a code length of `len`.
    #[inline(always)]
    fn code_for(self, len: u32) -> (u8, u8) {
        let number = self.longest.saturating_sub(len);
        let bits = (1 << self.low_bits) | self.low_part(number);
        (bits as u8, self.width_of(number) as u8)
    }

    /// Fills `lengths`, and returns the share of all codes that they take.
    #[inline(always)]
    fn read_lengths(self, bits: &mut BitReader, lengths: &mut [u8]) -> Option<u32> {
        let mut space_used = 0;
        for batch in lengths.chunks_mut(RICE_CODES_PER_PEEK) {
            let mut window = bits.peek();
            let mut taken = 0;
            for len in batch {
                let high_part = window.leading_zeros();
                let width = high_part + 1 + self.low_bits;
                // This moves the code from the top of the window to its bottom.
                window = window.rotate_left(width);
                let number = (high_part << self.low_bits) | self.low_part(window as u32);
                if number >= self.longest {
                    return None;
                }
                *len = (self.longest - number) as u8;
                space_used += 1 << number;
                taken += width;
            }
            bits.skip(taken as usize)?;
        }
        Some(space_used)
    }
}
