//! What goes to standard error.

use crate::waiting::Waiting;
use huff_core::{Error, Warning};
use std::ffi::OsStr;
use std::fmt::{Display, Write as _};
use std::io::{self, ErrorKind, Write};

/// The command line makes no sense. The exit status is 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Usage(pub String);

/// A failure that a report has already described. The exit status is 1, and nothing more is said.
#[derive(Debug, thiserror::Error)]
#[error("see the report")]
pub struct Reported;

/// What messages call it.
pub const STDOUT: &str = "standard output";

/// Puts the name of the file that is to blame on a coding's error.
pub fn blame<T>(result: huff_core::Result<T>, input: &str, output: &str) -> anyhow::Result<T> {
    result.map_err(|error| match error {
        Error::Write(error) if error.kind() == ErrorKind::OutOfMemory => {
            anyhow::Error::new(error).context(input.to_owned())
        }
        Error::Write(_) => anyhow::Error::new(error).context(output.to_owned()),
        _ => anyhow::Error::new(error).context(input.to_owned()),
    })
}

/// A name or other foreign text, with whatever is invisible or could steer a terminal escaped.
pub fn quote(text: impl AsRef<OsStr>) -> String {
    let mut quoted = String::new();
    for chunk in text.as_ref().as_encoded_bytes().utf8_chunks() {
        for c in chunk.valid().chars() {
            let reorders = matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
            let is_invisible = matches!(c, '\u{ad}' | '\u{200b}' | '\u{2060}' | '\u{feff}');
            if c.is_control() || reorders || is_invisible {
                quoted.extend(c.escape_default());
            } else {
                quoted.push(c);
            }
        }
        let _ = write!(quoted, "{}", chunk.invalid().escape_ascii());
    }
    quoted
}

/// Writes a line to standard error. If that is closed, there is nobody to tell.
pub fn say(line: impl Display) {
    let _ = Waiting(io::stderr()).write_all(format!("{line}\n").as_bytes());
}

/// What to do about an error.
pub(crate) fn advice(error: &(dyn std::error::Error + 'static)) -> Option<&'static str> {
    let Some(error) = error.downcast_ref::<Error>() else {
        return error.downcast_ref().and_then(io_advice);
    };
    Some(match error {
        Error::Read(error) | Error::Write(error) => return io_advice(error),
        Error::Unsupported(_) | Error::UnknownName { .. } | Error::BufferTooSmall { .. } => {
            return None;
        }
        Error::TooLarge { .. } => "raise --max-size if you trust the file",
        Error::KernelUnavailable { .. } => "set HUFF_KERNEL to one of those, or unset it",
        Error::InputChanged => "try again when nothing is writing to it",
        Error::CountTooLarge { .. } | Error::NumberTooLarge { .. } => "choose another --format",
        Error::Unrecognised => {
            "if it is damaged or has no header, name its --format; cs133 and rutgers also need --codes PATH or --tree-from ORIGINAL"
        }
        Error::Foreign { what, .. } if what.contains("HTML") || what.contains("LFS") => {
            "download the raw file instead"
        }
        Error::Foreign { .. } => "open it with its own program",
        Error::BadMagic { .. } => "check the file, or pass the right --format",
        Error::NewerVersion { .. } | Error::NewerPayload { .. } => "upgrade huff-decoder",
        Error::OldLayout => "leave out --format",
        Error::CodesNeeded { .. } => "pass --codes PATH or --tree-from ORIGINAL",
        Error::BadSideFile { .. } => "correct that line, or pass --tree-from ORIGINAL",
        Error::EmptySideFile => "write it again, or pass --tree-from ORIGINAL",
        Error::CountsMismatch { .. } => {
            "try another --ties, or --compare ORIGINAL to find the mistake"
        }
        Error::Damaged { .. } | Error::ChecksumMismatch { .. } | Error::ChunkOutOfOrder { .. } => {
            "get another copy; -c gives the data before the damage"
        }
        _ => "get another copy, or look into this one with --explain or --compare ORIGINAL",
    })
}

fn io_advice(error: &io::Error) -> Option<&'static str> {
    Some(match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => "check the path",
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => "check the permissions",
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "free some space, or write elsewhere",
        ErrorKind::FileTooLarge => "raise the file-size limit, or write elsewhere",
        ErrorKind::InvalidFilename => "choose a shorter or plainer name with -o",
        ErrorKind::OutOfMemory => "free some memory, or raise the limit on it",
        _ => return None,
    })
}

/// What to do about a warning.
pub(crate) fn warning_advice(warning: &Warning) -> &'static str {
    match warning {
        Warning::CourseCannotRead { .. } => "huff-decoder reads it",
        Warning::TrailingBytes { .. } => "--explain shows where the data ends",
        Warning::AmbiguousTies { .. } => "check the text, and choose a rule with --ties",
        _ => "check the result",
    }
}
