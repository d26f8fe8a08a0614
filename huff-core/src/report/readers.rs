//! The ways in which a file may have to be read.

use crate::formats::codec::Codec;
use crate::formats::course::Ties;

/// The codecs to read a file with: one for each tie rule, if that matters and is open.
pub fn readers(codec: &Codec) -> Vec<Codec> {
    if codec.takes_ties() && codec.ties.is_none() {
        return Ties::ALL.iter().map(|&ties| codec.clone().ties(ties)).collect();
    }
    vec![codec.clone()]
}
