//! Errors as sentences, with what to do on the page.

use huff_core::{Error, Warning};

pub type Result<T> = std::result::Result<T, String>;

pub const USE_THE_PROGRAMS: &str = "huff-encoder and huff-decoder have no such limit";

/// Names the file that is to blame.
pub fn blame(name: &str) -> impl Fn(Error) -> String {
    move |error| match advice(&error) {
        Some(advice) => format!("{name}: {error}; {advice}."),
        None => format!("{name}: {error}."),
    }
}

pub fn with_advice(warning: &Warning) -> String {
    match warning {
        Warning::AmbiguousTies { .. } => {
            format!("{warning}; if the text is wrong, choose the format, and then a tie rule")
        }
        _ => warning.to_string(),
    }
}

fn advice(error: &Error) -> Option<&'static str> {
    Some(match error {
        Error::Unsupported(_) | Error::BadDescription { .. } | Error::UnknownName { .. } => {
            return None;
        }
        Error::TooLarge { .. } | Error::Write(_) => USE_THE_PROGRAMS,
        Error::CountTooLarge { .. } | Error::NumberTooLarge { .. } => "choose another format",
        Error::Unrecognised => "choose its format, and add its side file if it has one",
        Error::Foreign { .. } => "pick the compressed file itself",
        Error::BadMagic { .. } | Error::OldLayout => "check the file, or choose another format",
        Error::NewerVersion { .. } => "get a newer copy of this page",
        Error::CodesNeeded { .. } => "add its side file, or the original",
        Error::BadSideFile { .. } | Error::EmptySideFile => {
            "correct it, or leave it out and add the original"
        }
        Error::Damaged { .. } | Error::ChecksumMismatch { .. } | Error::ChunkOutOfOrder { .. } => {
            "get another copy"
        }
        _ => "to find the cause, give it to Check with its original",
    })
}
