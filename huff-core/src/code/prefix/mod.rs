//! A code that is kept, and used for many messages.

mod lengths;
mod packer;
mod symbol;
mod unpacker;

pub use symbol::{Codeword, SymbolInt};

use crate::bits::{BitReader, BitWriter};
use crate::error::{Error, Result};
use packer::Packer;
use symbol::MAX_LEN;
use unpacker::Unpacker;

/// A canonical prefix code: all that must be stored of it is a length for each symbol.
///
/// Codes are numbered as in RFC 1951 (DEFLATE) and HTTP/2: shortest first, then by symbol. Building
/// one takes some microseconds and about 30 KiB; using it allocates nothing, and needs no `&mut`.
///
/// ```
/// use huff_core::code::PrefixCode;
///
/// let sender = PrefixCode::from_weights(&[50, 0, 20, 20, 10], 15)?;
/// assert_eq!(sender.lengths(), [1, 0, 2, 3, 3]);
/// let packed = sender.encode(&[0u8, 4, 2, 0])?;
/// assert_eq!(packed, [0b0_111_10_0_0]);
///
/// let receiver = PrefixCode::from_lengths(sender.lengths())?;
/// let symbols: Vec<u16> = receiver.decode(&packed, 4)?;
/// assert_eq!(symbols, [0, 4, 2, 0]);
/// # Ok::<(), huff_core::Error>(())
/// ```
#[derive(Clone)]
pub struct PrefixCode {
    lengths: Vec<u8>,
    /// The length of the shortest code. With no code at all, any will do.
    shortest: u8,
    packer: Packer,
    unpacker: Unpacker,
}

impl PrefixCode {
    /// The most symbols in an alphabet.
    pub const MAX_SYMBOLS: usize = 1 << 16;
    /// The most bits in a code.
    pub const MAX_LEN: u8 = MAX_LEN;

    /// The code that makes the weighted sum of lengths least, with none over `max_len` bits.
    ///
    /// `weights` is indexed by symbol. A weight of 0 gets no code, and a lone symbol gets one bit.
    pub fn from_weights(weights: &[u64], max_len: u8) -> Result<Self> {
        check_alphabet(weights.len())?;
        if !(1..=MAX_LEN).contains(&max_len) {
            return Err(Error::ImpossibleCode {
                cause: "the limit on length must be 1 to 32 bits",
            });
        }
        if weights.iter().filter(|&&weight| weight > 0).count() as u64 > 1 << max_len {
            let cause = "the limit on length allows fewer codes than there are symbols";
            return Err(Error::ImpossibleCode { cause });
        }
        Self::from_lengths(&lengths::best_lengths(weights, max_len))
    }

    /// The code with these lengths, by symbol; 0 means no code. They need not use up all codes.
    pub fn from_lengths(lengths: &[u8]) -> Result<Self> {
        check_alphabet(lengths.len())?;
        if lengths.iter().any(|&len| len > MAX_LEN) {
            return Err(Error::ImpossibleCode { cause: "a length is over 32 bits" });
        }
        let mut in_order: Vec<usize> =
            (0..lengths.len()).filter(|&symbol| lengths[symbol] > 0).collect();
        in_order.sort_by_key(|&symbol| lengths[symbol]);

        // Each code is the one before plus one, with zeros added to reach its length.
        let mut codes = Vec::with_capacity(in_order.len());
        let mut next: u64 = 0;
        for symbol in in_order {
            let spare = MAX_LEN - lengths[symbol];
            if next >> MAX_LEN > 0 {
                let cause = "the lengths ask for more codes than so few bits allow";
                return Err(Error::ImpossibleCode { cause });
            }
            codes.push((
                symbol as u16,
                Codeword { value: (next >> spare) as u32, len: lengths[symbol] },
            ));
            next += 1 << spare;
        }
        Ok(Self {
            lengths: lengths.to_vec(),
            shortest: codes.first().map_or(1, |(_, code)| code.len),
            packer: Packer::new(&codes, lengths.len()),
            unpacker: Unpacker::new(&codes),
        })
    }

    /// The length of each symbol's code, or 0.
    pub fn lengths(&self) -> &[u8] {
        &self.lengths
    }

    /// The code of a symbol, if it has one.
    pub fn code(&self, symbol: u16) -> Option<Codeword> {
        self.packer.code(symbol)
    }

    /// How many bits `symbols` take.
    pub fn encoded_bits<S: SymbolInt>(&self, symbols: &[S]) -> Result<u64> {
        let mut bits = 0;
        for &symbol in symbols {
            let symbol = symbol.into();
            let Some(code) = self.code(symbol) else { return Err(Error::NoCode { symbol }) };
            bits += u64::from(code.len);
        }
        Ok(bits)
    }

    /// The codes of `symbols`, most significant bit first, padded with zeros. The number of
    /// symbols is not stored.
    pub fn encode<S: SymbolInt>(&self, symbols: &[S]) -> Result<Vec<u8>> {
        let mut packed = vec![0; self.encoded_bits(symbols)?.div_ceil(8) as usize];
        self.encode_into(symbols, &mut packed)?;
        Ok(packed)
    }

    /// As [`encode`](Self::encode), into the front of `out`. Returns the length in bytes. Up to 8
    /// bytes of `out` after those may be overwritten too.
    pub fn encode_into<S: SymbolInt>(&self, symbols: &[S], out: &mut [u8]) -> Result<usize> {
        self.packer.pack(symbols, out)
    }

    /// The first `count` symbols of `packed`. Whatever follows them is ignored.
    ///
    /// A `count` that `packed` cannot hold is refused before anything is allocated.
    pub fn decode<S: SymbolInt>(&self, packed: &[u8], count: usize) -> Result<Vec<S>> {
        self.check_count(packed, count)?;
        let mut symbols = Vec::new();
        symbols.try_reserve_exact(count).map_err(|error| Error::Write(error.into()))?;
        symbols.resize(count, S::from(0));
        self.decode_into(packed, &mut symbols)?;
        Ok(symbols)
    }

    /// Fills `out` with the first symbols of `packed`. Returns how many bytes those took.
    pub fn decode_into<S: SymbolInt>(&self, packed: &[u8], out: &mut [S]) -> Result<usize> {
        self.check_count(packed, out.len())?;
        self.unpacker.unpack(&self.lengths, packed, out)
    }

    fn check_count(&self, packed: &[u8], count: usize) -> Result<()> {
        if count as u128 * u128::from(self.shortest) > 8 * packed.len() as u128 {
            return Err(Error::TooManySymbols { count, len: packed.len() });
        }
        Ok(())
    }

    /// Appends one symbol's code, in the writer's bit order.
    #[inline]
    pub fn write_symbol(&self, symbol: u16, out: &mut BitWriter) -> Result<()> {
        let Some(code) = self.code(symbol) else { return Err(Error::NoCode { symbol }) };
        out.push(code.value, code.len.into());
        Ok(())
    }

    /// Reads one symbol, in the reader's bit order. After an error, `bits` has not moved.
    #[inline]
    pub fn read_symbol(&self, bits: &mut BitReader) -> Result<u16> {
        self.unpacker.read_symbol(&self.lengths, bits)
    }
}

fn check_alphabet(symbols: usize) -> Result<()> {
    if symbols > PrefixCode::MAX_SYMBOLS {
        return Err(Error::ImpossibleCode { cause: "there are more than 65,536 symbols" });
    }
    Ok(())
}

impl PartialEq for PrefixCode {
    fn eq(&self, other: &Self) -> bool {
        self.lengths == other.lengths
    }
}

impl Eq for PrefixCode {}

impl std::fmt::Debug for PrefixCode {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("PrefixCode").field("lengths", &self.lengths).finish_non_exhaustive()
    }
}
