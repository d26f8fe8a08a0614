//! Decoding one plain stream of codes.
//!
//! Each code's place is known only once the one before is looked up, so one decoder leaves most of
//! the CPU idle. A few *scouts* therefore start at once, spread over the stream. All but the first
//! start in the middle of some code, but a Huffman decoder nearly always falls into step within a
//! few symbols. What a scout has found counts only from where the true decoder meets its path.

use super::DecodeTable;
use crate::bits::fast;
use crate::code::canonical::MAX_LEN;

const SCOUTS: usize = 3;
/// How many codes one load is sure to hold.
const PER_WINDOW: usize = fast::WINDOW_BITS as usize / MAX_LEN;
/// The most that a scout finds: its share of the longest tail of 128 lanes that our encoder writes.
const SCOUT_LEN: usize = 704;
/// With fewer symbols, falling into step takes longer than the scouts save.
const MIN_SYMBOLS: usize = 96;

impl DecodeTable {
    /// Fills `symbols` from `stream`, which holds about `bits` bits of codes, and returns how many
    /// that took. Bits past the end read as zeros, so the caller must check the result.
    #[inline(always)]
    pub(crate) fn decode_plain(&self, stream: &[u8], bits: usize, symbols: &mut [u8]) -> usize {
        let (mut position, mut rest) = (0, symbols);
        if rest.len() >= MIN_SYMBOLS {
            let starts = std::array::from_fn(|scout| scout * (bits / SCOUTS));
            let mut found = [[0; SCOUT_LEN]; SCOUTS];
            let (ends, len) = self.scout(stream, starts, rest.len() / SCOUTS, &mut found);
            for scout in 0..SCOUTS {
                let Some(wrong) = self.meet(stream, &mut position, &mut rest, starts[scout], len)
                else {
                    continue;
                };
                if let Some(room) = rest.split_off_mut(..len - wrong) {
                    room.copy_from_slice(&found[scout][wrong..len]);
                    position = ends[scout];
                }
            }
        }
        let (groups, singles) = rest.as_chunks_mut::<PER_WINDOW>();
        for group in groups {
            self.decode_group(stream, &mut position, group);
        }
        for single in singles.as_chunks_mut::<1>().0 {
            self.decode_group(stream, &mut position, single);
        }
        position
    }

    /// Decodes up to [`PER_WINDOW`] symbols.
    #[inline(always)]
    fn decode_group<const N: usize>(
        &self,
        stream: &[u8],
        position: &mut usize,
        group: &mut [u8; N],
    ) {
        let mut window = fast::window(stream, *position);
        for symbol in group {
            let (len, byte) = self.first_code(window);
            *symbol = byte;
            window <<= len;
            *position += usize::from(len);
        }
    }

    /// Lets each scout find as many symbols as the others, up to `most`, until one nears the start
    /// of the next. Returns where they stand, and that number.
    #[inline(always)]
    fn scout(
        &self,
        stream: &[u8],
        starts: [usize; SCOUTS],
        most: usize,
        found: &mut [[u8; SCOUT_LEN]; SCOUTS],
    ) -> ([usize; SCOUTS], usize) {
        let reach = starts[1].saturating_sub(PER_WINDOW * MAX_LEN / 2);
        let [mut first, mut second, mut third] = starts;
        let [by_first, by_second, by_third] = found.each_mut().map(|own| own.as_chunks_mut().0);
        let mut len = 0;
        for group in 0..most.min(SCOUT_LEN) / PER_WINDOW {
            if first.max(second - starts[1]).max(third - starts[2]) >= reach {
                break;
            }
            self.decode_group::<PER_WINDOW>(stream, &mut first, &mut by_first[group]);
            self.decode_group::<PER_WINDOW>(stream, &mut second, &mut by_second[group]);
            self.decode_group::<PER_WINDOW>(stream, &mut third, &mut by_third[group]);
            len += PER_WINDOW;
        }
        let positions = [first, second, third];
        (positions, len)
    }

    /// Decodes from `position` on until that is on the path of a scout who found `len` symbols
    /// from `start`. Returns how many of those came before the meeting, if there is one.
    #[inline(always)]
    fn meet(
        &self,
        stream: &[u8],
        position: &mut usize,
        rest: &mut &mut [u8],
        start: usize,
        len: usize,
    ) -> Option<usize> {
        /// With codes of nearly one length, two decoders may never fall into step.
        const PATIENCE: usize = 32;
        while *position + PER_WINDOW * MAX_LEN / 2 < start {
            self.decode_group(
                stream,
                position,
                rest.split_off_mut(..PER_WINDOW)?.first_chunk_mut::<PER_WINDOW>()?,
            );
        }
        let (mut on_path, mut wrong) = (start, 0);
        while *position != on_path {
            if *position < on_path {
                self.decode_group(
                    stream,
                    position,
                    std::array::from_mut(rest.split_off_first_mut()?),
                );
            } else if wrong < len.min(PATIENCE) {
                self.decode_group(stream, &mut on_path, &mut [0]);
                wrong += 1;
            } else {
                return None;
            }
        }
        Some(wrong)
    }
}
