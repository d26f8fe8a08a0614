//! The best code lengths under a limit, by package-merge (Larmore and Hirschberg, 1990).
//!
//! Each bit of each code is a coin: the bit at depth `d` is worth `2^-d`, and costs its symbol's
//! weight. A complete code of `n` symbols is a purse worth `n - 1`, and the cheapest purse is the
//! best code. Going up from the deepest level, the coins are paired into packages, which compete
//! with the next level's own coins.

/// The length for each weight, and 0 for a weight of 0. `limit` bits must allow enough codes.
pub(crate) fn best_lengths(weights: &[u64], limit: u8) -> Vec<u8> {
    let mut lightest_first: Vec<usize> =
        (0..weights.len()).filter(|&symbol| weights[symbol] > 0).collect();
    lightest_first.sort_by_key(|&symbol| (weights[symbol], std::cmp::Reverse(symbol)));
    let mut lengths = vec![0; weights.len()];
    if let [only] = lightest_first[..] {
        // A code of no bits could not be told from no code.
        lengths[only] = 1;
    }
    let coins: Vec<u128> = lightest_first.iter().map(|&symbol| weights[symbol].into()).collect();

    // For each level from the deepest: which of its items, cheapest first, are its own coins.
    let mut levels: Vec<Vec<bool>> = Vec::new();
    let mut items: Vec<(u128, bool)> = Vec::new();
    for _ in 0..limit {
        let packages = items.as_chunks::<2>().0.iter().map(|[a, b]| (a.0 + b.0, false));
        items = coins.iter().map(|&cost| (cost, true)).chain(packages).collect();
        // The sort is stable, and only has to merge two sorted runs.
        items.sort_by_key(|&(cost, _)| cost);
        levels.push(items.iter().map(|&(_, is_coin)| is_coin).collect());
    }

    let mut taken = 2 * coins.len().saturating_sub(1);
    for is_coin in levels.iter().rev() {
        let coins_taken = is_coin[..taken].iter().filter(|&&coin| coin).count();
        for &symbol in &lightest_first[..coins_taken] {
            lengths[symbol] += 1;
        }
        // Each package that was taken is two items of the level below.
        taken = 2 * (taken - coins_taken);
    }
    lengths
}
