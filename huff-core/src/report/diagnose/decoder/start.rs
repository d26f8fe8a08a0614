//! Does a right decoder give this output if it starts at another bit? `other_start`.

use super::run::Run;
use crate::bits::BitReader;
use crate::formats::course::header::Field;
use crate::formats::description::Part;
use crate::report::diagnose::evidence::{Evidence, EvidenceKind};
use crate::report::diagnose::infer::tree;
use crate::text::counted;

/// How much too far a decoder is taken to read: two numbers of 64 bits.
const FURTHEST: usize = 128;
/// Thousands of starts may be tried, so this many bits must bear one out.
const PROOF_BITS: usize = 36;
/// So many bytes that the original does not have are proof too.
const FOREIGN_BYTES: usize = 4;

/// The decoder has the right tree, and starts on the codes at another bit.
pub(super) fn of_codes(run: &Run) -> Option<Evidence> {
    // Any run of zeros decodes to one repeated byte.
    let first = run.output.first()?;
    run.output.iter().take(32).find(|&byte| byte != first)?;
    let right = run.data_start();
    let gives_output = |&start: &usize| {
        run.decode_with(&run.tree, start).is_some_and(|decoded| decoded.bit_count >= PROOF_BITS)
    };
    let start = likeliest_first(run, right).into_iter().find(gives_output)?;
    Some(evidence(run, "the codes", right, start))
}

/// The decoder starts on the header's tree at another bit, and so reads another tree.
pub(super) fn of_tree(run: &Run) -> Option<Evidence> {
    let course = run.codec.description().filter(|course| course.header.contains(&Part::Tree))?;
    let is_of_tree = |field: &&Field| field.meaning.is_node();
    let right = run.trace.fields.iter().find(is_of_tree)?.bits.start;
    let after_tree = run.data_start() - run.trace.fields.iter().rfind(is_of_tree)?.bits.end;
    let is_foreign = |byte: &&u8| run.table.code((**byte).into()).is_none();
    let has_foreign_bytes = run.output.iter().filter(is_foreign).count() >= FOREIGN_BYTES;
    let gives_output = |&start: &usize| {
        let mut reader = BitReader::between(&run.bits, start, usize::MAX);
        let Some(tree) = tree::read_any(course, &mut reader) else { return false };
        let decoded = run.decode_with(&tree, reader.position() + after_tree);
        decoded.is_some_and(|decoded| {
            decoded.bit_count >= PROOF_BITS
                || has_foreign_bytes && decoded.byte_count == run.output.len()
        })
    };
    let start = likeliest_first(run, right).into_iter().find(gives_output)?;
    Some(evidence(run, "the tree", right, start))
}

/// The bits at which a decoder may start in place of `right`: where a field does, and then the nearest.
fn likeliest_first(run: &Run, right: usize) -> Vec<usize> {
    let starts_field = |start: usize| {
        run.trace.fields.binary_search_by_key(&start, |field| field.bits.start).is_ok()
    };
    let mut starts = Vec::from_iter((0..=right + FURTHEST).filter(|&start| start != right));
    starts.sort_by_key(|&start| {
        (!starts_field(start) && start.abs_diff(right) % 8 != 0, start.abs_diff(right))
    });
    starts
}

/// The decoder has the right tree and starts rightly, but passes over a bit after each code.
pub(super) fn of_each_code(run: &Run) -> Option<Evidence> {
    run.decode_skipping(&run.tree, run.data_start(), 1)
        .filter(|decoded| decoded.bit_count >= PROOF_BITS)?;
    let text = "A right decoder gives this output if it passes over one bit after each code";
    Some(Evidence::new(EvidenceKind::MissingBits, text))
}

fn evidence(run: &Run, what: &str, right: usize, start: usize) -> Evidence {
    let fields = &run.trace.fields;
    let distance = counted(start.abs_diff(right), "bit");
    let side = if start < right { "early" } else { "late" };
    let mut text = format!(
        "A right decoder gives this output if it starts to read {what} at bit {start} of the file, not at bit {right}. That is {distance} too {side}"
    );
    let is_as_long = |field: &&Field| field.bits.end <= right && start == right + field.bits.len();
    if let Some(field) = fields.iter().find(|field| start < right && field.bits.start == start) {
        text += &format!(", so the header's field \"{}\" is not passed over", field.meaning);
    } else if let Some(field) = fields.iter().rfind(is_as_long) {
        text += &format!(", as if a field like \"{}\" were read once too often", field.meaning);
    } else if start == right.next_multiple_of(8) {
        text += ", at the next whole byte";
    }
    Evidence { start: Some(start as u64), ..Evidence::new(EvidenceKind::OtherStart, text) }
}
