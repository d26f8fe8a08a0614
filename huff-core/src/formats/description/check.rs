//! Refusing a description that contradicts itself, or whose files could not be decoded.

use super::{Description, Ending, OneLeaf, Part, Quantity};
use std::mem::discriminant;

/// Whether a lone leaf would lose the length of the data, or have no line in a side file.
pub fn needs_second_leaf(it: &Description) -> bool {
    it.end_weight.is_none() && (it.ending() == Ending::LastBit || it.side_extension.is_some())
}

/// The first thing that is wrong: the key to blame, and what to write instead.
pub fn first_flaw(
    it: &Description,
    is_given: impl Fn(&str) -> bool,
) -> Option<(&'static str, &'static str)> {
    let (has_tree, has_list) =
        (it.header.contains(&Part::Tree), it.header.contains(&Part::LeafList));
    let has_pairs = it.has(|part| matches!(part, Part::Pairs(_)));
    let has_side_file = it.side_extension.is_some();
    let is_table = |part: &&Part| matches!(part, Part::Counts(_) | Part::Pairs(_));
    let sources = usize::from(has_tree)
        + it.header.iter().filter(is_table).count()
        + usize::from(has_side_file);

    let is_twin = |a: &Part, b: &Part| match (a, b) {
        (Part::Magic(_) | Part::Align | Part::Number(Quantity::Ignored, _), _) => false,
        (Part::Number(a, _), Part::Number(b, _)) => a == b,
        _ => discriminant(a) == discriminant(b),
    };
    let has_twins = (0..it.header.len())
        .any(|at| it.header[..at].iter().any(|part| is_twin(part, &it.header[at])));

    let counts_leaves = |numbers: &[Quantity]| {
        numbers.contains(&Quantity::Leaves) || numbers.contains(&Quantity::LeavesLessOne)
    };
    let before_list = it.numbers_before(|part| matches!(part, Part::LeafList | Part::Pairs(_)));
    let before_tree = it.numbers_before(|part| *part == Part::Tree);
    let numbers = it.numbers_before(|_| false);

    let has_front_padding = it.header.contains(&Part::FrontPadding);
    let after_front_padding = it.header.iter().skip_while(|part| **part != Part::FrontPadding);
    let bit_counts = numbers.iter().chain(&it.trailer).filter(|it| it.counts_last_bits()).count();
    let is_too_narrow = |part: &Part| match *part {
        Part::Number(Quantity::PaddingBits, width) => width < 3 + u32::from(it.has_open_byte),
        Part::Number(Quantity::ValidBits, width) => width < 4 - u32::from(it.has_open_byte),
        _ => false,
    };
    let tree_key = ["tree_order", "parent_mark", "leaf_mark", "leaf_bits"]
        .into_iter()
        .find(|key| is_given(key));
    let mark_key = if is_given("leaf_mark") { "leaf_mark" } else { "parent_mark" };

    let flaws = [
        (has_twins, "layout", "a part stands twice; remove one"),
        (
            sources == 0,
            "layout",
            r#"nothing gives a reader the tree; add "tree", "counts:32" or "pairs:32" to the layout, or set side_extension"#,
        ),
        (
            sources > 1,
            "layout",
            r#"the tree comes from two places; keep one of "tree", "counts", "pairs" and side_extension"#,
        ),
        (
            it.find_ending().is_none(),
            "layout",
            r#"nothing says where the codes end; add "length:32" or "padding_bits:8" to the layout, or set end_weight = 1"#,
        ),
        (has_list && !has_tree, "layout", r#"a leaf_list needs the tree's shape; add "tree""#),
        (
            (has_list || has_pairs) && !counts_leaves(&before_list),
            "layout",
            r#"nothing says how long the list is; put "leaves:16" before it"#,
        ),
        (
            counts_leaves(&numbers) && !has_tree && !has_pairs,
            "layout",
            r#"there are no leaves to count; remove that number, or use "tree" or "pairs:32""#,
        ),
        (
            !has_tree
                && (numbers.contains(&Quantity::TreeBits)
                    || numbers.contains(&Quantity::TreeBytes)),
            "layout",
            r#"there is no tree to measure; remove that number, or add "tree""#,
        ),
        (
            bit_counts + usize::from(has_front_padding) > 1,
            "layout",
            "the padding is given twice; keep one of front_padding, padding_bits and valid_bits",
        ),
        (
            it.has(is_too_narrow),
            "layout",
            "the count of padding or valid bits cannot hold all its values; give it 4 bits or more",
        ),
        (
            after_front_padding.into_iter().any(|part| *part == Part::Align),
            "layout",
            r#""align" would undo the front_padding; put it before that"#,
        ),
        (
            it.has_open_byte && bit_counts == 0,
            "layout",
            r#"nothing says how full the open_byte is; add "valid_bits:8" after it"#,
        ),
        (
            (it.trailer.is_some() || it.has_open_byte) && it.ending() != Ending::LastBit,
            "layout",
            r#"the end of the codes is known already, so nothing may follow them; end the layout with "codes""#,
        ),
        (
            tree_key.is_some() && !has_tree,
            tree_key.unwrap_or_default(),
            r#"this is for a stored tree; remove it, or add "tree" to the layout"#,
        ),
        (
            it.is_post_order
                && !counts_leaves(&before_tree)
                && !before_tree.contains(&Quantity::TreeBits),
            "tree_order",
            r#"a reader cannot tell where a post-order tree ends; put "leaves:16" or "tree_bits:32" before it"#,
        ),
        (
            it.parent_mark == it.leaf_mark || it.parent_mark.len() != it.leaf_mark.len(),
            mark_key,
            r#"the two marks must differ and be of one length; set both, as in parent_mark = "1" and leaf_mark = "0""#,
        ),
        (
            has_list && is_given("leaf_bits"),
            "leaf_bits",
            "the leaves are in the leaf_list, so the tree holds none; remove this line",
        ),
        (
            has_list && it.end_weight.is_some(),
            "end_weight",
            "a leaf_list holds bytes, and so no end symbol; remove one of the two",
        ),
        (
            has_tree && it.end_weight.is_some() && it.leaf_bits < 9,
            "leaf_bits",
            "the end symbol is 256, which needs leaf_bits = 9",
        ),
        (
            it.one_leaf == OneLeaf::Alone && needs_second_leaf(it),
            "one_leaf",
            r#"a lone leaf has a code of no bits, which this format could not read back; write "add_zero""#,
        ),
        (
            it.one_leaf == OneLeaf::Twice && has_side_file,
            "one_leaf",
            r#"a side file has one line for a symbol; write "add_zero""#,
        ),
        (
            it.queue.is_none() && it.ending() != Ending::Counted,
            "queue",
            r#"a rule can be guessed only from counts, without an end symbol; name one, such as "fifo""#,
        ),
        (
            is_given("side_order") && !has_side_file,
            "side_order",
            "there is no side file; set side_extension, or remove this line",
        ),
        (
            it.side_extension.as_ref().is_some_and(|side| side.eq_ignore_ascii_case(&it.extension)),
            "side_extension",
            "the side file would have the data file's name; choose another extension",
        ),
    ];
    flaws.into_iter().find(|flaw| flaw.0).map(|(_, key, cause)| (key, cause))
}
