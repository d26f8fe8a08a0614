//! What the fuzz targets check. `scripts/fuzz.sh` runs them.
//!
//! A target whose name ends in `_slow` holds the large or slow cases, so that the others stay quick.

mod course;
mod native;
mod prefix_code;
#[path = "../../tests/library/reader_model.rs"]
mod reader_model;
#[path = "../../tests/library/reference.rs"]
mod reference;
mod reports;
mod verdict;

pub use course::{course, course_slow, description, side_file};
pub use native::{huff, kernels, kernels_slow};
pub use prefix_code::prefix_code;
pub use reports::{compare, compare_slow};

/// A script of seeks, reads, growth and blocking, which is run on a `Reader` and on a `Cursor`.
pub fn reader(script: &[u8]) {
    reader_model::check(script);
}
