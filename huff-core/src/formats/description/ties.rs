//! The tie rules that `bc` files are written with.

use crate::code::queue::Rule;
use crate::error::Error;
use std::cmp::Ordering;

/// How the queue of a `bc` program orders equal weights. The file does not say.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Ties {
    /// First in, first out, as the handout demands.
    Fifo,
    /// A Java heap whose comparison gives +1 on a tie.
    Plus,
    /// A Java heap whose comparison gives 0 on a tie.
    Zero,
    /// A Java heap whose comparison gives -1 on a tie.
    Minus,
}

impl Ties {
    /// Every rule, in the order in which the decoder tries them.
    pub const ALL: &[Ties] = &[Self::Fifo, Self::Plus, Self::Zero, Self::Minus];

    /// The name that `--ties` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fifo => "fifo",
            Self::Plus => "plus",
            Self::Zero => "zero",
            Self::Minus => "minus",
        }
    }

    pub(crate) fn rule(self) -> Rule {
        match self {
            Self::Fifo => Rule::Fifo,
            Self::Plus => Rule::JavaHeap(Ordering::Greater),
            Self::Zero => Rule::JavaHeap(Ordering::Equal),
            Self::Minus => Rule::JavaHeap(Ordering::Less),
        }
    }
}

impl std::fmt::Display for Ties {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(self.name())
    }
}

impl std::str::FromStr for Ties {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        crate::error::find_named("tie rule", Self::ALL, name)
    }
}
