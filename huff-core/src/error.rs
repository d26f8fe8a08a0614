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
