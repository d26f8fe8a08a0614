//! Rutgers CS 112: zeros and a one that pad at the front, then the codes. There is no tree.

use super::header::{HeaderReader, Meaning, TreeSource};
use super::{Course, Ending, Leaves, ascending, unless_ascii};
use crate::code::histogram::Histogram;
use crate::code::queue::Rule;
use crate::code::table::bits_of;
use crate::error::Result;

pub static COURSE: Course = Course {
    name: "rutgers",
    title: "Rutgers CS 112",
    number: "112",
    extension: "rutgers",
    replaces_txt: false,
    side_extension: Some("codes"),
    magic: &[],
    recognises: |_| false,
    leaves,
    rule: |_| Rule::TwoQueues,
    write_header: |coding| Ok(bits_of(1, 8 - (coding.data_bits % 8) as u32).collect()),
    read_header,
    ending: Ending::LastBit,
    unreadable: |coding| match coding.histogram.total() {
        0 => Some("they expect at least one character"),
        _ => unless_ascii(coding),
    },
};

fn leaves(histogram: &Histogram) -> Leaves {
    let mut leaves = ascending(histogram);
    if let [(only, _)] = leaves[..] {
        leaves.insert(0, ((only + 1) % 128, 0));
    }
    leaves
}

fn read_header(header: &mut HeaderReader) -> Result<TreeSource> {
    header.read(header.bits.peek().leading_zeros().min(7) + 1, "the padding")?;
    header.note(Meaning::Label("padding, up to the first 1"));
    Ok(TreeSource::Outside)
}
