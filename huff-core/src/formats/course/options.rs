//! The settings of a coding that are no part of its format.

use super::coding::Coding;
use super::packing::Packing;
use super::side_file::Codes;
use crate::code::census::Census;
use crate::error::Result;
use crate::formats::description::{Description, Ties};
use crate::kernels::Kernel;

#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub kernel: Kernel,
    /// The most bytes that may be decoded.
    pub max_size: u64,
    pub has_bits_as_text: bool,
    pub ties: Option<Ties>,
    pub codes: Option<Codes>,
}

impl Options {
    /// The coding that they ask for: with their codes, if they have any that `course` can use.
    pub(crate) fn coding<'a>(&self, course: &'a Description, census: Census) -> Result<Coding<'a>> {
        let own = Coding::new(course, census, self.ties);
        match &self.codes {
            Some(codes) if course.takes_any_codes() && !own.is_empty_file() => {
                own.with_tree(codes.tree_for(course)?)
            }
            _ => Ok(own),
        }
    }

    pub(crate) fn packing(&self, course: &Description) -> Packing {
        if self.has_bits_as_text { Packing::Text } else { Packing::Bytes(course.bit_order) }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            kernel: Kernel::default(),
            max_size: u64::MAX,
            has_bits_as_text: false,
            ties: None,
            codes: None,
        }
    }
}
