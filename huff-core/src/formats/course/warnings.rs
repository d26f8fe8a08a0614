//! Telling whether a course's own programs could read a file that we write.

use super::coding::Coding;
use crate::formats::description::{Limit, Ties};

/// The first of the description's limits that this file passes, in words.
pub(crate) fn unreadable(coding: &Coding) -> Option<&'static str> {
    let limit = coding.course.cannot_read.iter().find(|&&limit| passes(coding, limit))?;
    Some(match limit {
        Limit::Empty => "they expect at least one character",
        Limit::OwnEmptyFile => "they write an empty input, but crash on reading it",
        Limit::UnderTwoBytes => "they expect at least two different bytes",
        Limit::Over127 => "they read ASCII only, and it has bytes over 127",
        Limit::Byte255 if coding.course.end_weight.is_some() => {
            "they take byte 255 for the end symbol"
        }
        Limit::Byte255 => "they have no place for byte 255",
        Limit::TiesUnlikePuff => {
            "Puff.jar breaks ties otherwise than the handout says, and garbles it unless you pass --ties plus"
        }
    })
}

fn passes(coding: &Coding, limit: Limit) -> bool {
    let mut bytes = coding.histogram.occurring().map(|(byte, _)| byte);
    match limit {
        Limit::Empty | Limit::OwnEmptyFile => bytes.count() == 0,
        Limit::UnderTwoBytes => bytes.count() < 2,
        Limit::Over127 => bytes.any(|byte| !byte.is_ascii()),
        Limit::Byte255 => bytes.any(|byte| byte == 255),
        // Whoever names a rule has a particular reader in mind.
        Limit::TiesUnlikePuff => {
            coding.ties.is_none()
                && coding.course.build(&coding.leaves, Ties::Plus.rule()).codes() != coding.table
        }
    }
}
