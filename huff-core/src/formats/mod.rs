//! File formats. Nothing here touches a disk or a terminal.

pub(crate) mod codec;
mod codes;
pub(crate) mod course;
pub(crate) mod description;
pub(crate) mod foreign;
pub(crate) mod format;
mod names;
pub(crate) mod native;
pub(crate) mod outcome;
mod recognise;
pub(crate) mod sizes;
