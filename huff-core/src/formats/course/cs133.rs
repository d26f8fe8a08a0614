//! CS 133: the codes and the end code. The code table is in a side file.

use super::header::TreeSource;
use super::{Course, Ending, Leaves, ascending};
use crate::code::histogram::Histogram;
use crate::code::queue::Rule;
use crate::code::tree::END;

pub static COURSE: Course = Course {
    name: "cs133",
    title: "CS 133",
    number: "133",
    extension: "huf",
    replaces_txt: true,
    side_extension: Some("counts"),
    magic: &[],
    recognises: |_| false,
    leaves,
    rule: |_| Rule::CppHeap,
    write_header: |_| Ok(Vec::new()),
    read_header: |_| Ok(TreeSource::Outside),
    ending: Ending::EndSymbol(
        "the course's own writer drops the last byte when the bits fill it exactly",
    ),
    unreadable: |coding| {
        (coding.histogram.0[255] > 0).then_some("they take byte 255 for the end symbol")
    },
};

/// In the order of C++'s signed chars, then the end symbol.
fn leaves(histogram: &Histogram) -> Leaves {
    let mut leaves = ascending(histogram);
    leaves.sort_by_key(|&(byte, _)| byte as i8);
    leaves.push((END, 1));
    leaves
}
