//! Why a file that decodes rightly is larger than it should be.

use super::variants::{Origin, misbuilt};
use crate::code::table::label;
use crate::code::tree::{END, Symbol, Tree};
use crate::formats::course::Coding;
use crate::formats::outcome::Warning;
use crate::text::counted;

/// Each cause that the file's own `tree` and the decoder's `warnings` show.
pub(crate) fn why_larger(ours: &Coding, tree: &Tree, warnings: &[Warning]) -> Vec<String> {
    let mut causes = Vec::new();
    for warning in warnings {
        if let Warning::TrailingBytes { len, .. } = warning {
            let bytes = counted(len, "byte");
            causes.push(format!(
                "The file has {bytes} after the end code. Write nothing after it but the padding"
            ));
        }
    }
    let (table, leaves) = (tree.codes(), tree.leaves().count());
    let unused = table.iter().filter(|&(symbol, _)| ours.table.code(symbol).is_none()).count();
    if unused > 0 && leaves > ours.leaves.len() {
        causes.push(format!("The tree has {unused} leaves for bytes that do not occur. Queue only those whose count is above 0"));
    }
    let repeated = leaves - table.iter().count();
    if repeated > 0 && leaves > ours.leaves.len() {
        let is_end = tree.leaves().filter(|&symbol| symbol == END).count() > 1;
        let what = if is_end { "the end symbol" } else { "a byte" };
        causes.push(format!(
            "The tree has more than one leaf for {what}. Put each symbol into the queue once"
        ));
    }
    let bits = table.cost(&ours.histogram).unwrap_or(0);
    // A leaf too many costs a few bits, and has been named already.
    if bits > ours.data_bits + if causes.is_empty() { 0 } else { ours.data_bits / 50 + 64 } {
        let how = misbuilt(&ours.leaves)
            .into_iter()
            .find(|built| built.tree.codes().cost(&ours.histogram) == Some(bits));
        let how = match how.map(|built| built.origin) {
            Some(Origin::Fault(fault)) => Some(format!("it is what comes of {fault}")),
            _ => inversion(ours, tree),
        };
        causes.push(format!(
            "The code is not optimal, and takes {bits} bits where {} would do{}. Likely causes are wrong counts, a queue that does not give the lightest node, and a parent whose weight is not the sum of its children's",
            ours.data_bits,
            how.map_or(String::new(), |how| format!(": {how}"))
        ));
    }
    causes
}

/// A byte, how often it occurs, and how many bits its code has.
struct Use {
    symbol: Symbol,
    count: u64,
    len: u64,
}

/// The two bytes whose codes it would save most to swap.
fn inversion(ours: &Coding, tree: &Tree) -> Option<String> {
    let table = tree.codes();
    let use_of = |(byte, count): (u8, u64)| {
        Some(Use { symbol: byte.into(), count, len: table.code(byte.into())?.len() as u64 })
    };
    let uses = Vec::from_iter(ours.histogram.occurring().filter_map(use_of));
    let (common, rare) = uses
        .iter()
        .flat_map(|common| uses.iter().map(move |rare| (common, rare)))
        .filter(|(common, rare)| common.count > rare.count && common.len > rare.len)
        .max_by_key(|(common, rare)| (common.count - rare.count) * (common.len - rare.len))?;
    Some(format!(
        "{} occurs {} and has {}, but {} occurs {} and has {}",
        label(common.symbol),
        counted(common.count, "time"),
        counted(common.len, "bit"),
        label(rare.symbol),
        counted(rare.count, "time"),
        rare.len
    ))
}
