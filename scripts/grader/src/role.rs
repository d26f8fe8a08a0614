//! The two programs of a submission.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Encoder,
    Decoder,
}

impl Role {
    pub(crate) const BOTH: [Self; 2] = [Self::Encoder, Self::Decoder];

    pub(crate) fn name(self) -> &'static str {
        ["encoder", "decoder"][self as usize]
    }
}
