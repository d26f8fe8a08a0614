//! Counting bytes.

/// How often each byte occurs in a piece of input shorter than 4 GiB.
pub(crate) type Counts = [u32; 256];

/// Counts the bytes of `data`.
#[inline(always)]
pub(crate) fn count(data: &[u8]) -> Counts {
    let (pieces, rest) = data.as_chunks::<PIECE>();
    let mut counts = count_pieces(pieces.iter());
    for &byte in rest {
        counts[usize::from(byte)] += 1;
    }
    counts
}

/// How often each byte occurs in an input of any size.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Histogram(pub(crate) [u64; 256]);

impl Default for Histogram {
    fn default() -> Self {
        Self([0; 256])
    }
}

impl Histogram {
    /// The counts of `data`.
    pub fn of(data: &[u8]) -> Self {
        let mut histogram = Self::default();
        histogram.add(data);
        histogram
    }

    /// Counts more bytes.
    pub fn add(&mut self, data: &[u8]) {
        for part in data.chunks(1 << 30) {
            self.0.iter_mut().zip(count(part)).for_each(|(sum, more)| *sum += u64::from(more));
        }
    }

    /// The count of each byte, as [`PrefixCode::from_weights`](super::PrefixCode::from_weights) takes them.
    pub fn counts(&self) -> &[u64; 256] {
        &self.0
    }

    /// How many bytes were counted.
    pub fn total(&self) -> u64 {
        self.0.iter().sum()
    }

    /// The bytes that occur, in ascending order, with their counts.
    pub fn occurring(&self) -> impl Iterator<Item = (u8, u64)> + Clone {
        (0..=u8::MAX).zip(self.0).filter(|&(_, count)| count > 0)
    }

    /// The [`fingerprint`] of any data with these counts.
    pub(crate) fn fingerprint(&self) -> u32 {
        let term = |(byte, count): (u8, u64)| fingerprint(&[byte]).wrapping_mul(count as u32);
        self.occurring().map(term).fold(0, u32::wrapping_add)
    }

    /// The fewest bits a byte that any code for these counts could average.
    pub fn entropy(&self) -> f64 {
        let total = self.total() as f64;
        let term = |count: f64| count / total * (total / count).log2();
        self.occurring().fold(0.0, |sum, (_, count)| sum + term(count as f64))
    }
}

/// What is written is counted.
impl std::io::Write for Histogram {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        self.add(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// A 32-bit hash of the counts of `data`, several times faster to get than the counts themselves.
/// That of two pieces joined is the wrapping sum of theirs.
#[inline(always)]
pub(crate) fn fingerprint(data: &[u8]) -> u32 {
    let scatter = |byte: u8| {
        let mixed = (u16::from(byte) + 1).wrapping_mul(0x9e37);
        let mixed = mixed ^ mixed >> 7;
        i32::from(mixed as i16) * i32::from(mixed.wrapping_mul(0x6a2d) as i16)
    };
    data.iter().fold(0, |sum: i32, &byte| sum.wrapping_add(scatter(byte))) as u32
}

const PIECE: usize = 16;

/// Counts one 16-byte piece out of every `rate`. The choice of piece is scrambled,
/// so that records of a fixed width are not seen through one column alone.
#[inline(always)]
pub(crate) fn sample(data: &[u8], rate: usize) -> Counts {
    let lines = data.as_chunks::<PIECE>().0.chunks_exact(rate);
    let mut scramble: u32 = 1;
    count_pieces(lines.map(|line| {
        scramble = scramble.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        &line[((u64::from(scramble) * rate as u64) >> u32::BITS) as usize]
    }))
}

#[inline(always)]
fn count_pieces<'a>(pieces: impl Iterator<Item = &'a [u8; PIECE]>) -> Counts {
    // With one table, a repeated byte would wait for its own last increment.
    let mut tables = [[0u32; 256]; 4];
    for piece in pieces {
        for &quad in piece.as_chunks::<4>().0 {
            let quad = u32::from_le_bytes(quad);
            for (at, table) in tables.iter_mut().enumerate() {
                table[(quad >> (8 * at)) as usize & 0xff] += 1;
            }
        }
    }
    let mut counts = [0; 256];
    for table in &tables {
        add(&mut counts, table);
    }
    counts
}

#[inline(always)]
pub(crate) fn add(sum: &mut Counts, more: &Counts) {
    for (sum, more) in sum.iter_mut().zip(more) {
        *sum += more;
    }
}

/// How many different bytes occur.
#[inline(always)]
pub(crate) fn distinct(counts: &Counts) -> u32 {
    counts.iter().map(|&count| u32::from(count > 0)).sum()
}

/// Roughly how many bits a Huffman code would spend on these counts, without building one. A run
/// of one byte takes none.
///
/// Only IEEE additions and multiplications in a fixed order are used, so every CPU gets the same
/// answer, and so writes the same file.
#[inline(always)]
pub(crate) fn estimate_bits(counts: &Counts) -> f32 {
    let sum = sum_of_n_log2_n(counts);
    let total: u32 = counts.iter().sum();
    let most = counts.iter().fold(0, |most, &count| count.max(most));
    if most == total {
        0.0
    } else if most > total / 2 {
        // However common a byte is, its code takes a whole bit, and the rest share the other half.
        total as f32 + n_log2_n(total - most) - (sum - n_log2_n(most))
    } else {
        n_log2_n(total) - sum
    }
}

/// The entropy of these counts, in bits for all of them. It too is the same on every CPU.
#[inline(always)]
pub(crate) fn entropy_bits(counts: &Counts) -> f32 {
    n_log2_n(counts.iter().sum()) - sum_of_n_log2_n(counts)
}

#[inline(always)]
fn sum_of_n_log2_n(counts: &Counts) -> f32 {
    let mut sums = [0f32; 16];
    for row in counts.as_chunks::<16>().0 {
        for (sum, &count) in sums.iter_mut().zip(row) {
            *sum += n_log2_n(count);
        }
    }
    sums.iter().sum()
}

/// `n` times its logarithm, the same on every CPU.
#[inline(always)]
pub(crate) fn n_log2_n(n: u32) -> f32 {
    let n = n as i32 as f32;
    let exponent = ((n.to_bits() >> 23) as i32 - 127) as f32;
    let x = f32::from_bits(n.to_bits() & 0x007f_ffff | 0x3f80_0000) - 1.0;
    // log2(1 + x) to within 0.0002, and exact at both ends.
    n * (exponent + x * (1.438_07 + x * (-0.674_77 + x * (0.317_01 - x * 0.080_31))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_is_counted_at_any_length() {
        for len in 0..100usize {
            let data: Vec<u8> = (0..len).map(|at| (at % 3) as u8).collect();
            assert_eq!(count(&data)[..3], [2, 1, 0].map(|late| (len as u32 + late) / 3));
        }
    }

    #[test]
    fn no_two_pairs_of_bytes_share_a_fingerprint() {
        let pairs = (0..=255).flat_map(|a| (0..=a).map(move |b| fingerprint(&[a, b])));
        assert_eq!(std::collections::HashSet::<u32>::from_iter(pairs).len(), 256 * 257 / 2);
        assert_eq!(Histogram::of(b"abracadabra").fingerprint(), fingerprint(b"aaaaabbcdrr"));
    }

    #[test]
    fn a_sample_sees_every_column_of_fixed_width_records() {
        let data: Vec<u8> = (0..16_384).map(|at| (at % 64) as u8).collect();
        let counts = sample(&data, 8);
        assert_eq!(counts.iter().sum::<u32>(), 2048);
        assert!(counts[..64].iter().all(|count| (20..=44).contains(count)), "{counts:?}");
    }

    #[test]
    fn the_estimate_is_the_entropy_but_never_under_a_bit_a_byte() {
        let mut counts = [0; 256];
        counts[..10].fill(1000);
        assert!((estimate_bits(&counts) - 10_000.0 * 10f32.log2()).abs() < 5.0);
        counts[2..].fill(0);
        counts[1] = 1;
        assert!((estimate_bits(&counts) - 1001.0).abs() < 1.0);
    }
}
