//! The ways in which a file may have to be read.

use crate::formats::codec::Codec;
use crate::formats::description::Ties;

/// The codecs to read a file with: one for each tie rule, if that matters and is open.
pub(crate) fn readers(codec: &Codec) -> Vec<Codec> {
    if codec.takes_ties() && codec.options.ties.is_none() {
        return Ties::ALL.iter().map(|&ties| codec.clone().ties(ties)).collect();
    }
    vec![codec.clone()]
}
