//! Huffman coding itself: counts, queues, trees and codes. Nothing here knows about files.
//!
//! To *use* a code, take [`PrefixCode`]. To *learn* how one is made, or to match another program's
//! bits, count with a [`Histogram`], join the lightest nodes of a [`Queue`] into a [`Tree`], and
//! read its [`CodeTable`] off that.
//!
//! ```
//! use huff_core::code::{Histogram, Queue, Rule, Tree};
//!
//! let histogram = Histogram::of(b"abracadabra");
//! let leaves = histogram.occurring().map(|(byte, count)| (Tree::leaf(byte.into()), count));
//! let mut queue = Queue::new(Rule::Fifo, leaves);
//! while let Some((left, right)) = queue.pop_two() {
//!     queue.push(left.merge(right, Tree::join));
//! }
//! let tree = queue.pop().unwrap().into_item();
//! assert_eq!(tree.codes().code(b'a'.into()), Some(&[false][..]));
//! assert_eq!(tree.codes().cost(&histogram), Some(23));
//! ```

pub(crate) mod canonical;
pub(crate) mod census;
pub(crate) mod histogram;
pub(crate) mod limited;
pub(crate) mod lookup;
mod prefix;
pub(crate) mod queue;
pub(crate) mod sorting;
pub(crate) mod table;
pub(crate) mod tree;

pub use histogram::Histogram;
pub use prefix::{Codeword, PrefixCode, SymbolInt};
pub use queue::{Entry, Queue, Rule};
pub use table::CodeTable;
pub use tree::{NodeRef, Tree, Visit};
