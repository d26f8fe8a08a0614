//! Byte shuffles that stand in for AVX-512's expand and compress, 16 bytes at a time.
//! Each table is indexed by a mask with one bit for each number in those bytes.

/// An index that both `pshufb` and `tbl` turn into a zero byte.
const ZERO: u8 = 0x80;

#[repr(align(64))]
pub(crate) struct Shuffles(pub [[u8; 16]; 256]);

/// For numbers of 1, 2, 4 and 8 bytes: hands the first ones to the places in the mask.
pub(crate) static EXPAND: [Shuffles; 4] = for_each_width(Move::Expand);
/// Likewise: packs the numbers in the mask at the start of the vector.
pub(crate) static COMPRESS: [Shuffles; 4] = for_each_width(Move::Compress);
/// Packs the 16-bit words in the mask at the end of the vector.
pub(crate) static COMPRESS_WORDS_TO_END: Shuffles = build(2, Move::CompressToEnd);
/// The place of the tables for 16-bit words.
pub(crate) const WORDS: usize = 1;

#[derive(Clone, Copy)]
enum Move {
    Expand,
    Compress,
    CompressToEnd,
}

/// How many numbers one shuffle moves. A mask has eight bits, so single bytes fill half a vector.
pub(crate) const fn numbers_per_shuffle(width: usize) -> usize {
    if width == 1 { 8 } else { 16 / width }
}

const fn for_each_width(how: Move) -> [Shuffles; 4] {
    [build(1, how), build(2, how), build(4, how), build(8, how)]
}

const fn build(width: usize, how: Move) -> Shuffles {
    let numbers = numbers_per_shuffle(width);
    let mut shuffles = [[ZERO; 16]; 256];
    let mut mask: usize = 0;
    while mask < 1 << numbers {
        let mut packed = match how {
            Move::CompressToEnd => 16 - width * mask.count_ones() as usize,
            _ => 0,
        };
        let mut spread = 0;
        while spread < numbers * width {
            if mask >> (spread / width) & 1 == 1 {
                match how {
                    Move::Expand => shuffles[mask][spread] = packed as u8,
                    _ => shuffles[mask][packed] = spread as u8,
                }
                packed += 1;
            }
            spread += 1;
        }
        mask += 1;
    }
    Shuffles(shuffles)
}
