//! A canonical code, laid out to fit in vector registers.

use crate::bits::BitWriter;
use crate::code::canonical::{CanonicalCode, MAX_LEN, SLOT_BITS, SLOTS};
use crate::kernels::Kernel;

// A lane takes at most one word a step, and lengths index 16-entry tables.
const _: () = assert!(MAX_LEN < 16);

/// Byte to code.
#[repr(C, align(64))]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused, reason = "some fields serve x86 alone"))]
pub(crate) struct EncodeTable {
    pub(super) lengths: [u8; 256],
    pub(super) values: [u8; 256],
    /// For each length, how many codes have it, and the value of the first.
    pub(super) with_length: [u16; 16],
    pub(super) first_values: [u8; 16],
    /// All bytes with a code are below this.
    pub(super) byte_limit: usize,
}

impl EncodeTable {
    #[inline(always)]
    pub(crate) fn new(kernel: Kernel, code: &CanonicalCode) -> Self {
        let lengths = *code.lengths();
        let rows = lengths.as_chunks::<16>().0;
        let last_row = rows.iter().rposition(|row| *row != [0; 16]).unwrap_or(0);
        Self {
            lengths,
            values: kernel.code_values(code),
            with_length: std::array::from_fn(|len| code.with_length(len) as u16),
            first_values: code.first_values(),
            byte_limit: 16 * (last_row + 1),
        }
    }

    /// Encodes `symbols` as one plain stream.
    #[inline(always)]
    pub(crate) fn encode_plain(&self, symbols: &[u8], out: &mut BitWriter) {
        let append = |(bits, width): (u64, u32), &byte: &u8| {
            let len = self.lengths[usize::from(byte)];
            (bits << len | u64::from(self.values[usize::from(byte)]), width + u32::from(len))
        };
        let (singles, quads) = symbols.as_rchunks::<4>();
        out.burst(
            symbols.len() * MAX_LEN,
            #[inline(always)]
            |out| {
                for single in singles {
                    let (bits, width) = append((0, 0), single);
                    out.push(bits, width);
                }
                for quad in quads {
                    let (bits, width) = quad.iter().fold((0, 0), append);
                    out.push(bits, width);
                }
            },
        );
    }
}

/// Code to byte: the first bits give the length, the length and the value give the rank.
#[repr(C, align(64))]
pub(crate) struct DecodeTable {
    /// The length of the codes that start with each 7 bits. Never rises from slot to slot.
    pub(super) slot_lengths: [u8; SLOTS],
    pub(super) ranked_bytes: [u8; 256],
    /// For each length, a code's rank less its value, modulo 256.
    pub(super) rank_offsets: [u8; 16],
    /// For each length, how many slots hold longer codes.
    pub(super) slots_longer: [u8; 16],
    /// All ranks are below this.
    pub(super) rank_limit: usize,
}

impl DecodeTable {
    #[inline(always)]
    pub(crate) fn new(kernel: Kernel, code: &CanonicalCode) -> Self {
        let mut slots_longer = [0u8; 16];
        // Each length fills more than its own slots, so that no store has a length to look at.
        let mut filled = [0u8; 2 * SLOTS];
        for len in (1..=MAX_LEN).rev() {
            filled[usize::from(slots_longer[len])..][..SLOTS].fill(len as u8);
            slots_longer[len - 1] =
                slots_longer[len] + (code.with_length(len) << SLOT_BITS >> len) as u8;
        }
        let (ranks, values) = (code.first_ranks(), code.first_values());
        Self {
            slot_lengths: *filled.first_chunk().expect("it is twice as long"),
            ranked_bytes: kernel.ranked_bytes(code),
            rank_offsets: std::array::from_fn(|len| ranks[len].wrapping_sub(values[len])),
            slots_longer,
            rank_limit: 256 - code.with_length(0),
        }
    }

    /// The length and the byte of the code at the top of `window`.
    #[inline(always)]
    pub(super) fn first_code(&self, window: u64) -> (u8, u8) {
        let len = self.slot_lengths[(window >> (64 - SLOT_BITS)) as usize];
        let rank =
            ((window >> (64 - len)) as u8).wrapping_add(self.rank_offsets[usize::from(len % 16)]);
        (len, self.ranked_bytes[usize::from(rank)])
    }
}
