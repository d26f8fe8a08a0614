//! `PrefixCode`, whose fast loops are held against its calls for one symbol.

use huff_core::bits::{BitReader, BitWriter};
use huff_core::code::PrefixCode;

/// A limit on length, the size of a table, that table, and data. With a limit of 0 the table holds
/// lengths, and otherwise the logarithms of weights.
pub fn prefix_code(input: &[u8]) {
    let [limit, size, rest @ ..] = input else { return };
    let (table, data) = rest.split_at(rest.len().min(2 * usize::from(*size)));
    let weights = Vec::from_iter(table.iter().map(|&log| 1u64.unbounded_shl(u32::from(log % 72))));
    let code = match limit % 34 {
        0 => PrefixCode::from_lengths(table),
        limit => PrefixCode::from_weights(&weights, limit),
    };
    let Ok(code) = code else { return };

    let mut reader = BitReader::new(data);
    let symbols = Vec::from_iter(std::iter::from_fn(|| code.read_symbol(&mut reader).ok()));
    assert_eq!(code.decode::<u16>(data, symbols.len()).unwrap(), symbols);
    assert!(code.decode::<u16>(data, symbols.len() + 1).is_err());
    let bytes = Option::<Vec<u8>>::from_iter(symbols.iter().map(|&symbol| symbol.try_into().ok()));
    assert_eq!(code.decode::<u8>(data, symbols.len()).ok(), bytes);

    let mut writer = BitWriter::new();
    symbols.iter().for_each(|&symbol| code.write_symbol(symbol, &mut writer).unwrap());
    assert_eq!(writer.position(), reader.position());
    assert_eq!(code.encode(&symbols).unwrap(), writer.finish());
    let has_codes = data.iter().all(|&byte| code.code(byte.into()).is_some());
    assert_eq!(code.encode(data).is_ok(), has_codes);
}
