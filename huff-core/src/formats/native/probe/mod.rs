//! Choosing from a sample how some bytes are best split. None of this is part of the format, but
//! every CPU comes to the same answer.

mod pieces;
mod planes;
mod sparse;

pub(crate) use planes::{Choice, choose_planes, width_of_values};
pub(crate) use sparse::choose_sparse;
