//! What is known of the built-in courses' own programs, which no description says.

use super::{Coding, Ties};
use crate::code::tree::Tree;
use crate::error::Error;
use crate::formats::format::Format;

/// Why the course's own programs could not read this file.
pub fn unreadable(coding: &Coding) -> Option<&'static str> {
    let distinct = coding.histogram.occurring().count();
    let is_ascii = coding.histogram.occurring().all(|(byte, _)| byte.is_ascii());
    let has_255 = coding.histogram.0[255] > 0;
    Some(match coding.course.format {
        Format::Bc | Format::Cs106b | Format::Cse123 if distinct < 2 => {
            "they expect at least two different bytes"
        }
        Format::Rutgers if distinct == 0 => "they expect at least one character",
        Format::Cs314 | Format::Cs314Tree if distinct == 0 => {
            "they write an empty input, but crash on reading it"
        }
        Format::Cs245 | Format::Bc | Format::Rutgers if !is_ascii => {
            "they read ASCII only, and it has bytes over 127"
        }
        Format::Cs133 if has_255 => "they take byte 255 for the end symbol",
        Format::Cse123 if has_255 => "they have no place for byte 255",
        Format::Bc if is_garbled_by_puff(coding) => {
            "Puff.jar breaks ties otherwise than the handout says, and garbles it unless you pass --ties plus"
        }
        _ => return None,
    })
}

/// Whoever names a rule has a particular reader in mind.
fn is_garbled_by_puff(coding: &Coding) -> bool {
    coding.ties.is_none()
        && Tree::huffman(&coding.leaves, Ties::Plus.rule()).codes() != coding.table
}

/// If the course's own code, and not the student's, loses a last byte with this much padding: what
/// happened, where, and what to do.
#[cfg(feature = "report")]
pub fn not_flushed(
    format: Format,
    padding_bits: u64,
) -> Option<(&'static str, &'static str, &'static str)> {
    (format == Format::Cs133 && padding_bits == 0).then_some((
        "The file lacks its last byte, which the bits fill exactly. The course's own class drops such a byte",
        "The course's OBitStream, not your code",
        "Nothing in your code; to work around it, write one more bit after the end code",
    ))
}

/// What can make a file stop before its end code.
pub fn why_end_is_missing(format: Format) -> &'static str {
    match format {
        Format::Cs133 => {
            "the course's own writer drops the last byte when the bits fill it exactly"
        }
        _ => "the file is truncated, or its writer did not flush the last byte",
    }
}

/// The tie rules to try on a file, likeliest first. Boston College's code of 2012 had its own magic.
pub fn likeliest_ties(head: &[u8]) -> &'static [Ties] {
    if head.starts_with(&[0x00, 0xbc]) {
        &[Ties::Zero, Ties::Fifo, Ties::Plus, Ties::Minus]
    } else {
        Ties::ALL
    }
}

/// The error for a file of an earlier version of the course.
pub fn older_layout(format: Format, head: &[u8]) -> Option<Error> {
    (format == Format::Duke && head.starts_with(Format::DukeOld.magic()))
        .then_some(Error::OldLayout)
}
