//! Byte shuffles that stand in for AVX-512's expand and compress, eight words at a time.
//! Each table is indexed by a mask with one bit for each lane.

/// An index that both `pshufb` and `tbl` turn into a zero byte.
const ZERO: u8 = 0x80;

#[repr(align(64))]
pub(crate) struct Shuffles(pub [[u8; 16]; 256]);

/// Hands the first words to the lanes in the mask.
pub(crate) static EXPAND: Shuffles = build(false);
/// Packs the words of the lanes in the mask at the end of the vector.
pub(crate) static COMPRESS: Shuffles = build(true);

const fn build(compress: bool) -> Shuffles {
    let mut shuffles = [[ZERO; 16]; 256];
    let mut mask: usize = 0;
    while mask < 256 {
        let mut packed = if compress { 8 - mask.count_ones() as usize } else { 0 };
        let mut lane = 0;
        while lane < 8 {
            if mask >> lane & 1 == 1 {
                let (to, from) = if compress { (packed, lane) } else { (lane, packed) };
                shuffles[mask][2 * to] = 2 * from as u8;
                shuffles[mask][2 * to + 1] = 2 * from as u8 + 1;
                packed += 1;
            }
            lane += 1;
        }
        mask += 1;
    }
    Shuffles(shuffles)
}
