//! File formats. Nothing here touches a disk or a terminal.

pub mod codec;
pub mod course;
pub mod description;
pub mod format;
mod names;
pub mod native;
pub mod outcome;
pub mod recognise;
