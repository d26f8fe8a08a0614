//! Explaining a coding, annotating a compressed file, and finding out why one is wrong.
//!
//! Each report is plain data that can also be written as text or JSON, and a tree as DOT or SVG.
//! `docs/reports.md` in the repository lists the JSON keys.
//!
//! ```
//! use huff_core::report::{self, Mistake};
//! use huff_core::{Codec, Format};
//! use std::io::Cursor;
//!
//! let (duke, text) = (Codec::new(Format::Duke), b"Compsci 201: Duke\n");
//! let stats = report::explain(&duke, &text[..])?.stats;
//! assert_eq!((stats.bits_read, stats.bits_written, stats.bits_saved), (144, 309, -165));
//!
//! let (mut file, _) = duke.encode_slice(text)?;
//! file.pop();
//! let comparison = report::compare(&duke, Cursor::new(text), Cursor::new(file))?;
//! assert_eq!(comparison.mistake, Some(Mistake::LastByteNotFlushed));
//! # Ok::<(), huff_core::Error>(())
//! ```

mod annotate;
mod compare;
mod diagnose;
mod explain;
mod readers;
mod render;
mod tally;

pub use annotate::{Annotation, Field, Subject, annotate};
pub use compare::{Comparison, compare, compare_decoded, compare_each, matches};
pub use diagnose::{
    BitDifference, BitRow, Evidence, EvidenceKind, EvidenceRow, Finding, Mistake, Span, Stage,
    TreePair,
};
pub use explain::{
    Block, Chunk, Code, Coding, Count, Explanation, Merge, Sparse, Stats, TreeNode, UnusedCode,
    explain,
};
pub use render::{Form, Part, View, write_annotation};
pub use tally::Difference;

use crate::code::table::label;
use crate::error::{Error, Result};

/// Separates a fault of the file, which a report describes, from a failure to make the report.
fn split_fault<T>(result: Result<T>) -> Result<Result<T>> {
    match result {
        Err(
            failure @ (Error::Read(_)
            | Error::Write(_)
            | Error::TooLarge { .. }
            | Error::CodesNeeded { .. }),
        ) => Err(failure),
        other => Ok(other),
    }
}

/// These go into JSON by name.
macro_rules! serialize_by_name {
    ($($type:ty),*) => {$(
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_str(self.name())
            }
        }
    )*};
}
serialize_by_name!(
    crate::formats::format::Format,
    crate::formats::description::Ties,
    Mistake,
    Stage
);
