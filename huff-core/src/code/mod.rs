//! Huffman coding itself: counts, queues, trees and codes. Nothing here knows about files.

pub mod canonical;
pub mod histogram;
pub mod limited;
pub mod queue;
pub mod table;
pub mod tree;
