//! Errors as sentences, with what to do on the page.

use huff_core::choose::Refusal;
use huff_core::{Error, Warning};

pub(crate) type Result<T> = std::result::Result<T, String>;

pub(crate) const USE_THE_PROGRAMS: &str = "huff-encoder and huff-decoder have no such limit";

/// Names the file that is to blame.
pub(crate) fn blame(name: &str) -> impl Fn(Error) -> String {
    move |error| match advice(&error) {
        Some(advice) => format!("{name}: {error}; {advice}."),
        None => format!("{name}: {error}."),
    }
}

/// Says why the file called `file` got no format.
pub(crate) fn explain_refusal(refusal: Refusal, file: &str) -> String {
    let advice = match refusal {
        Refusal::File(error) => return blame(file)(error),
        Refusal::OtherFile { name, error, .. } => return blame(&name.to_string_lossy())(error),
        Refusal::WrongSideFile { ref name, .. } => {
            return format!("{}: {refusal}; add the right one.", name.display());
        }
        Refusal::Swapped => {
            return format!(
                "{file} is the original, and the other is the compressed file; swap the two."
            );
        }
        Refusal::NoSideFile { .. } => "add its side file, or the original",
        Refusal::OtherFormat { .. } => "choose that format",
        _ => "pick the compressed file itself",
    };
    format!("{file}: {refusal}; {advice}.")
}

pub(crate) fn with_advice(warning: &Warning) -> String {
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
        Error::NewerVersion { .. } | Error::NewerPayload { .. } => "get a newer copy of this page",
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
