//! The ways in which a file may have to be read.

use crate::formats::codec::Codec;
use crate::formats::course::{Ending, Ties};

/// The codecs to read a file with: one for each tie rule, if that matters and is open.
pub fn readers(codec: &Codec) -> Vec<Codec> {
    match codec.format.course() {
        Some(course) if course.ending == Ending::Counted && codec.ties.is_none() => {
            Ties::ALL.iter().map(|&ties| codec.clone().ties(ties)).collect()
        }
        _ => vec![codec.clone()],
    }
}
