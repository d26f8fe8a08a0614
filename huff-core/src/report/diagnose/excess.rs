//! Why a file that decodes rightly is larger than it should be.

use super::sketch::misbuilt;
use crate::code::table::label;
use crate::code::tree::{END, Symbol, Tree};
use crate::formats::course::Coding;
use crate::formats::outcome::Warning;

/// Each cause that the file's own `tree` and the decoder's `warnings` show.
pub(crate) fn why_larger(ours: &Coding, tree: &Tree, warnings: &[Warning]) -> Vec<String> {
    let mut causes = Vec::new();
    for warning in warnings {
        if let Warning::TrailingBytes { len, .. } = warning {
            causes.push(format!(
                "{len} byte(s) follow the end code. Write nothing after it but the padding"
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
            .find(|(built, _)| built.codes().cost(&ours.histogram) == Some(bits));
        let how = how.map(|it| it.1.to_owned()).or_else(|| inversion(ours, tree));
        causes.push(format!(
            "The code is not optimal, and takes {bits} bits where {} would do{}. Count each byte once, always join the two lightest nodes, and give the parent their sum",
            ours.data_bits,
            how.map_or(String::new(), |how| format!(": {how}"))
        ));
    }
    causes
}

/// The two bytes whose codes it would save most to swap.
fn inversion(ours: &Coding, tree: &Tree) -> Option<String> {
    let table = tree.codes();
    let with_len = |(byte, count): (u8, u64)| {
        Some((Symbol::from(byte), count, table.code(byte.into())?.len() as u64))
    };
    let all = Vec::from_iter(ours.histogram.occurring().filter_map(with_len));
    let pairs = all
        .iter()
        .flat_map(|a| all.iter().map(move |b| (a, b)))
        .filter(|(a, b)| a.1 > b.1 && a.2 > b.2);
    let (a, b) = pairs.max_by_key(|(a, b)| (a.1 - b.1) * (a.2 - b.2))?;
    Some(format!(
        "{} occurs {} times and has {} bits, but {} occurs {} time(s) and has {}",
        label(a.0),
        a.1,
        a.2,
        label(b.0),
        b.1,
        b.2
    ))
}
