//! The file operations that differ between Unix and Windows. Both files offer the same names.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
pub(crate) use unix::*;
#[cfg(windows)]
pub(crate) use windows::*;

/// What two names of one file have in common: a device and a number on it. Equal ones prove that
/// a file is the same. Different ones prove nothing, since some disks number each name anew.
pub(crate) type Identity = (u64, u64);
