//! Is the layout right, and a count, a length or a leaf's symbol not? `other_numbers`.

use crate::code::table::label;
use crate::code::tree::{END, Symbol, Tree, Visit};
use crate::formats::course::header::{Header, Measures};
use crate::formats::description::{Leaves, Part, Quantity};
use crate::report::diagnose::candidates::{Candidate, Input};
use crate::report::diagnose::evidence::{Evidence, EvidenceKind, EvidenceRow};
use crate::text::counted;

pub(super) fn evidence(rows: Vec<EvidenceRow>) -> Evidence {
    let verb = if rows.len() == 1 { "is" } else { "are" };
    let text = format!(
        "The header has the right layout, but {} in it {verb} wrong",
        counted(rows.len(), "number")
    );
    Evidence::new(EvidenceKind::OtherNumbers, text).with_rows(rows)
}

/// Whether a wrong value may only follow from wrong data.
pub(super) fn depends_on_data(quantity: Quantity) -> bool {
    quantity == Quantity::FileBytes || quantity.counts_last_bits()
}

pub(super) fn number_row(
    input: &Input,
    quantity: Quantity,
    value: u64,
    right: &Measures,
) -> EvidenceRow {
    EvidenceRow::new(input.course.name_of(quantity), right.value_of(quantity), value)
}

/// The rows for the numbers of `header` that a right program with `tree` would not have.
pub(super) fn number_rows(input: &Input, header: &Header, tree: &Tree) -> Vec<EvidenceRow> {
    let Some(right) = input.measures(tree) else { return Vec::new() };
    let wrong = header.numbers.iter().filter(|number| {
        !matches!(number.quantity, Quantity::Ignored(_))
            && !depends_on_data(number.quantity)
            && number.value != right.value_of(number.quantity)
    });
    wrong.map(|number| number_row(input, number.quantity, number.value, &right)).collect()
}

fn count_in(entries: &Leaves, symbol: Symbol) -> Option<u64> {
    entries.iter().find(|entry| entry.0 == symbol).map(|&(_, count)| count)
}

/// The rows for the counts of a table that are not the text's.
pub(super) fn count_rows(input: &Input, stored: &Leaves) -> Vec<EvidenceRow> {
    let spelt = |count: Option<u64>| match count {
        None if input.course.has_part(&Part::Pairs) => "no entry".to_owned(),
        count => count.unwrap_or(0).to_string(),
    };
    let row = |symbol: Symbol| {
        let (right, found) = (count_in(&input.entries, symbol), count_in(stored, symbol));
        let what = || format!("the count of {}", label(symbol));
        (right != found).then(|| EvidenceRow::new(what(), spelt(right), spelt(found)))
    };
    (0..=END).filter_map(row).collect()
}

/// Whether a table is so like the text's that it is no noise, even if no data bears it out.
pub(super) fn is_table_of_text(input: &Input, stored: &Leaves) -> bool {
    /// Few random numbers of 32 bits are below this.
    const PLAUSIBLE_COUNT: u64 = 1 << 24;
    let used = Vec::from_iter(stored.iter().filter(|&&(_, count)| count > 0));
    let shared = used.iter().filter(|entry| count_in(&input.entries, entry.0).is_some()).count();
    let is_plausible = used.iter().all(|&&(_, count)| count < PLAUSIBLE_COUNT);
    let has_the_bytes =
        shared >= 3 && 4 * shared >= 3 * used.len() && 2 * shared >= input.entries.len();
    is_plausible && (has_the_bytes || used.is_empty() && input.case.has_magic())
}

/// The candidate whose tree is `stored` but for the symbols in its leaves.
pub(super) fn with_shape_of<'a>(
    input: &'a Input,
    stored: &Tree,
) -> impl Iterator<Item = &'a Candidate> {
    let is_leaf = |visit: Visit| visit.symbol.is_some();
    let shape = Vec::from_iter(stored.preorder().map(is_leaf));
    let candidates = input.likely.iter().chain(input.variants());
    candidates.filter(move |candidate| {
        candidate.is_right && candidate.tree.preorder().map(is_leaf).eq(shape.iter().copied())
    })
}

/// The rows for the leaves of `stored` that hold other symbols than those of `right`.
pub(super) fn leaf_rows(stored: &Tree, right: &Tree) -> Vec<EvidenceRow> {
    let spelt = |symbol: Symbol| format!("{symbol} ({})", label(symbol));
    let leaves =
        (1..).zip(right.leaves().zip(stored.leaves())).filter(|(_, (right, found))| right != found);
    let row = |(place, (right, found)): (u32, (Symbol, Symbol))| {
        EvidenceRow::new(
            format!("the symbol in leaf {place} from the left"),
            spelt(right),
            spelt(found),
        )
    };
    leaves.map(row).collect()
}
