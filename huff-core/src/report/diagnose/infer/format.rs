//! Is the file right for another built-in format? `other_format`.

use crate::formats::codec::Codec;
use crate::formats::format::Format;
use crate::report::diagnose::case::{Case, decodes_to};
use crate::report::diagnose::evidence::{Evidence, EvidenceKind};
use crate::report::diagnose::poor::is_poor;

/// A shorter file would be right in one of so many formats by chance.
const TELLING_LEN: usize = 4;

pub(crate) fn other_format(case: &Case) -> Option<Evidence> {
    if case.file.len() < TELLING_LEN || is_poor(case.original) {
        return None;
    }
    let is_right_in = |&format: &Format| {
        let mut codec = Codec::new(format);
        codec.options.has_bits_as_text =
            case.codec.options.has_bits_as_text && format != Format::Huff;
        format != case.codec.format && decodes_to(&codec, case.file, case.original)
    };
    let format = Format::ALL.iter().copied().find(is_right_in)?;
    let text = format!(
        "The file is right in another format: {format}, which is that of {}",
        format.title()
    );
    Some(Evidence { format: Some(format), ..Evidence::new(EvidenceKind::OtherFormat, text) })
}
