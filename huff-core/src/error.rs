//! The library's one error type.

use std::io;

/// The result of anything that can fail in this library.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something could not be coded. Offsets are in bytes from the start of the compressed file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum Error {
    /// The source failed.
    #[error("cannot read: {0}")]
    Read(io::Error),
    /// The destination failed.
    #[error("cannot write: {0}")]
    Write(io::Error),
    /// The caller's buffer cannot hold the result.
    #[error("the result does not fit in a buffer of {len} bytes")]
    #[non_exhaustive]
    BufferTooSmall { len: usize },
    /// The decoded data is larger than the caller allows.
    #[error("the decoded data is larger than the limit of {limit} bytes")]
    #[non_exhaustive]
    TooLarge { limit: u64 },
    /// No kernel of this name runs here.
    #[error("this CPU has no kernel called {name:?}; it can run: {available}")]
    #[non_exhaustive]
    KernelUnavailable { name: String, available: String },
    /// A name is none of those allowed.
    #[error("there is no {what} called {name:?}; choose from: {available}")]
    #[non_exhaustive]
    UnknownName { what: &'static str, name: String, available: String },
    /// A request makes no sense, or is past a limit.
    #[error("{0}")]
    Unsupported(&'static str),
    /// The input was not the same on its second reading.
    #[error("the input changed while it was being read")]
    InputChanged,
    /// A byte occurs more often than the format can say.
    #[error(
        "byte {byte} occurs {count} times, but the {format} format holds no count above {most}"
    )]
    #[non_exhaustive]
    CountTooLarge { byte: u8, count: u64, format: &'static str, most: u64 },
    /// A number of the header is more than the format can say.
    #[error("{what} is {value}, but the {format} format holds no more than {most} there")]
    #[non_exhaustive]
    NumberTooLarge { what: &'static str, value: u64, format: &'static str, most: u64 },
    /// A description of a format cannot be used. Lines count from 1.
    #[error("line {line}: {cause}")]
    #[non_exhaustive]
    BadDescription { line: usize, cause: String },

    /// The file is in none of the formats that can be told by content.
    #[error("not a compressed file of any known format")]
    Unrecognised,
    /// The file is of a well-known other kind.
    #[error("this is {what}, not a Huffman-coded file")]
    #[non_exhaustive]
    Foreign { what: &'static str },
    /// The file does not start as its format demands.
    #[error("not a {format} file: the magic number is missing at byte 0")]
    #[non_exhaustive]
    BadMagic { format: &'static str },
    /// The file stops early.
    #[error("truncated: the file ends at byte {offset}, inside {inside}")]
    #[non_exhaustive]
    Truncated { offset: u64, inside: &'static str },
    /// Something follows the end of the data.
    #[error("trailing garbage: the data ends at byte {offset}, but the file goes on")]
    #[non_exhaustive]
    TrailingGarbage { offset: u64 },

    /// A `huff` file is from a later release.
    #[error(
        "format version {got} at byte {offset} is newer than this release, which reads version {supported}"
    )]
    #[non_exhaustive]
    NewerVersion { offset: u64, got: u8, supported: u8 },
    /// A chunk of a `huff` file is coded in a way that a later release has added.
    #[error(
        "the chunk at byte {offset} is coded in a way that this release does not know, so a newer huff is needed, unless the file is damaged"
    )]
    #[non_exhaustive]
    NewerPayload { offset: u64 },
    /// A part of a `huff` file breaks the format's rules.
    #[error("damaged at byte {offset}: {cause}")]
    #[non_exhaustive]
    Damaged { offset: u64, cause: &'static str },
    /// A chunk of a `huff` file decodes to other bytes than were encoded.
    #[error("damaged: the chunk at byte {offset} has checksum {got:08x}, not {expected:08x}")]
    #[non_exhaustive]
    ChecksumMismatch { offset: u64, expected: u32, got: u32 },
    /// The chunks of a `huff` file are not all there, in order.
    #[error(
        "damaged: a chunk is lost, repeated or moved (number {got} at byte {offset} should be {expected})"
    )]
    #[non_exhaustive]
    ChunkOutOfOrder { offset: u64, expected: u64, got: u64 },

    /// A `duke` file is from an earlier version of the course.
    #[error(
        "the magic number at byte 0 is FA CE 82 00, which starts several older layouts of the Duke format; they are read as duke-old, duke-old-counts, cs314 or cs314-tree"
    )]
    OldLayout,
    /// A `duke` file starts with its magic number twice.
    #[error("the magic number is repeated at byte {offset}, where the tree should start")]
    #[non_exhaustive]
    RepeatedMagic { offset: u64 },
    /// A stored tree is far larger than any real one.
    #[error("the tree never closes: it has more than {limit} inner nodes by byte {offset}")]
    #[non_exhaustive]
    EndlessTree { offset: u64, limit: usize },
    /// A leaf holds neither a byte nor the end symbol.
    #[error("the tree's leaf at byte {offset} holds {value}, but no symbol is above 256")]
    #[non_exhaustive]
    BadLeaf { offset: u64, value: u16 },
    /// A tree of one leaf has codes of no bits, so nothing says how many there are.
    #[error(
        "the tree that ends at byte {offset} is a single leaf, whose code has no bits, so no data can be read with it"
    )]
    #[non_exhaustive]
    LoneLeaf { offset: u64 },
    /// The header gives a wrong length for the tree. CS 245, whose files start with it, calls it K.
    #[error(
        "{} at byte {offset} says that the tree takes {expected} bits, but it takes {got}",
        if *offset == 0 { "K" } else { "the number" }
    )]
    #[non_exhaustive]
    TreeLengthMismatch { offset: u64, expected: u32, got: u32 },
    /// A number in a course's file is impossible, or disagrees with the rest.
    #[error("{what} at byte {offset} is {got}, but should be {expected}")]
    #[non_exhaustive]
    BadNumber { offset: u64, what: &'static str, got: u64, expected: String },
    /// The marks of a stored tree make none.
    #[error("bad tree at byte {offset}: {cause}")]
    #[non_exhaustive]
    BadTree { offset: u64, cause: &'static str },
    /// The last byte of a `cs245` file is no count of bits.
    #[error("the last byte, at {offset}, should count 0 to 8 valid bits, but is {got}")]
    #[non_exhaustive]
    BadBitCount { offset: u64, got: u8 },
    /// The table of a `bc` file is impossible.
    #[error("bad table of counts at byte {offset}: {cause}")]
    #[non_exhaustive]
    BadTable { offset: u64, cause: &'static str },
    /// The codes of a `bc` file do not give the bytes that its table counts.
    #[error(
        "the codes from byte {offset} on do not give the counts in the table under the tie rule {tried}"
    )]
    #[non_exhaustive]
    CountsMismatch { offset: u64, tried: String },
    /// The bits after the last code of a `bc` file are not zero.
    #[error("the padding in byte {offset} is not zero")]
    #[non_exhaustive]
    BadPadding { offset: u64 },
    /// The data ends without the end symbol's code.
    #[error(
        "the end code is missing: the data just stops at byte {offset}, as happens when {likely}"
    )]
    #[non_exhaustive]
    MissingEndCode { offset: u64, likely: &'static str },
    /// The tree has no leaf for the end symbol.
    #[error(
        "the end code is missing: the tree has no end symbol (256), so the data runs on to byte {offset}"
    )]
    #[non_exhaustive]
    NoEndSymbol { offset: u64 },
    /// The last bits are only the start of a code.
    #[error("the data ends in the middle of the code that starts in byte {offset}")]
    #[non_exhaustive]
    EndsInsideCode { offset: u64 },
    /// Some bits are none of the codes.
    #[error("the bits in byte {offset} match no code")]
    #[non_exhaustive]
    NoSuchCode { offset: u64 },
    /// The format keeps its tree outside the file, and none was given.
    #[error("a {format} file does not hold its own codes")]
    #[non_exhaustive]
    CodesNeeded { format: &'static str },
    /// A side file holds no code, though some are needed.
    #[error("the side file is empty")]
    EmptySideFile,
    /// A number is too large for the bits that it is to be written in.
    #[error("{value} cannot be written in {width} bits; a number takes at most 32, and must fit")]
    #[non_exhaustive]
    DoesNotFit { value: u32, width: u32 },
    /// No prefix code has these lengths, or keeps to this limit.
    #[error("there is no such code: {cause}")]
    #[non_exhaustive]
    ImpossibleCode { cause: &'static str },
    /// More symbols are asked for than the data has room for, even in the shortest code.
    #[error("{len} byte(s) cannot hold {count} symbols")]
    #[non_exhaustive]
    TooManySymbols { count: usize, len: usize },
    /// A symbol over 255 was to be decoded into a byte.
    #[error("the symbol {symbol} does not fit in a byte; decode to u16")]
    #[non_exhaustive]
    SymbolTooLarge { symbol: u16 },
    /// A symbol to be encoded is not in the given code.
    #[error("the symbol {symbol} occurs, but has no code")]
    #[non_exhaustive]
    NoCode { symbol: u16 },
    /// A side file cannot be read. Lines count from 1.
    #[error("line {line}: {cause}")]
    #[non_exhaustive]
    BadSideFile { line: usize, cause: String },
    /// A header lacks some text that its format has. `text` is escaped to printable ASCII.
    #[error("the text \"{text}\" belongs at byte {offset}, but is not there")]
    #[non_exhaustive]
    MissingText { offset: u64, text: String },
}

pub(crate) fn list(items: impl IntoIterator<Item: ToString>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}

/// The one of `all` that is called `name`, in any case.
pub(crate) fn find_named<T: ToString + Copy>(
    what: &'static str,
    all: &[T],
    name: &str,
) -> Result<T> {
    let found = all.iter().find(|choice| choice.to_string().eq_ignore_ascii_case(name.trim()));
    found.copied().ok_or_else(|| Error::UnknownName {
        what,
        name: name.to_owned(),
        available: list(all.iter().copied()),
    })
}

/// I/O errors come back out unchanged. Any other is wrapped, and [`io::Error::downcast`] finds it.
impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Read(error) | Error::Write(error) => error,
            Error::Truncated { .. } => Self::new(io::ErrorKind::UnexpectedEof, error),
            _ => Self::new(io::ErrorKind::InvalidData, error),
        }
    }
}
