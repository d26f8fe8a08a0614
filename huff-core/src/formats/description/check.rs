//! Refusing a description that contradicts itself, or whose files could not be decoded.
//!
//! Each function checks one thing that a reader needs, and each flaw says what to write instead.

use super::{Description, Ending, OneLeaf, Part, Quantity};
use std::mem::discriminant;

pub(crate) struct Flaw {
    /// The setting whose line is to blame.
    pub key: &'static str,
    pub cause: &'static str,
}

type Check = Result<(), Flaw>;

/// Tells whether a setting stands in the text, and so is not just the default.
type IsGiven<'a> = &'a dyn Fn(&str) -> bool;

fn flaw(key: &'static str, cause: &'static str) -> Check {
    Err(Flaw { key, cause })
}

/// Finds the first thing that is wrong.
pub(crate) fn check(course: &Description, is_given: IsGiven) -> Check {
    no_part_stands_twice(course)?;
    tree_has_one_source(course)?;
    codes_have_an_end(course)?;
    sizes_and_lists_belong_together(course)?;
    padding_is_given_once(course)?;
    stored_tree_can_be_read(course, is_given)?;
    queue_suits_the_layout(course)?;
    side_file_is_sound(course, is_given)
}

/// Whether a lone leaf would lose the length of the data, or have no line in a side file.
pub(crate) fn needs_second_leaf(course: &Description) -> bool {
    let has_no_length = course.ending() == Ending::LastBit;
    course.end_weight.is_none() && (has_no_length || course.side_extension.is_some())
}

fn counts_leaves(numbers: &[Quantity]) -> bool {
    numbers.contains(&Quantity::Leaves) || numbers.contains(&Quantity::LeavesLessOne)
}

fn no_part_stands_twice(course: &Description) -> Check {
    let is_repeat = |first: &Part, second: &Part| match first {
        Part::Magic(_) | Part::Align | Part::Number(Quantity::Ignored, _) => false,
        _ => discriminant(first) == discriminant(second) && first.quantity() == second.quantity(),
    };
    for (index, part) in course.header.iter().enumerate() {
        if course.header[..index].iter().any(|earlier| is_repeat(earlier, part)) {
            return flaw("layout", "a part stands twice; remove one");
        }
    }
    Ok(())
}

fn tree_has_one_source(course: &Description) -> Check {
    let gives_tree = |part: &&Part| matches!(part, Part::Tree | Part::Counts(_) | Part::Pairs(_));
    let in_header = course.header.iter().filter(gives_tree).count();
    match in_header + usize::from(course.side_extension.is_some()) {
        0 => flaw(
            "layout",
            r#"nothing gives a reader the tree; add "tree", "counts:32" or "pairs:32" to the layout, or set side_extension"#,
        ),
        1 => Ok(()),
        _ => flaw(
            "layout",
            r#"the tree comes from two places; keep one of "tree", "counts", "pairs" and side_extension"#,
        ),
    }
}

fn codes_have_an_end(course: &Description) -> Check {
    if course.find_ending().is_none() {
        return flaw(
            "layout",
            r#"nothing says where the codes end; add "length:32" or "padding_bits:8" to the layout, or set end_weight = 1"#,
        );
    }
    Ok(())
}

fn sizes_and_lists_belong_together(course: &Description) -> Check {
    let has_tree = course.header.contains(&Part::Tree);
    let has_leaf_list = course.header.contains(&Part::LeafList);
    let has_pairs = course.has(|part| matches!(part, Part::Pairs(_)));
    let before_list = course.numbers_before(|part| matches!(part, Part::LeafList | Part::Pairs(_)));
    if has_leaf_list && !has_tree {
        return flaw("layout", r#"a leaf_list needs the tree's shape; add "tree""#);
    }
    if (has_leaf_list || has_pairs) && !counts_leaves(&before_list) {
        return flaw("layout", r#"nothing says how long the list is; put "leaves:16" before it"#);
    }
    if counts_leaves(&course.numbers_before(|_| false)) && !has_tree && !has_pairs {
        return flaw(
            "layout",
            r#"there are no leaves to count; remove that number, or use "tree" or "pairs:32""#,
        );
    }
    if !has_tree
        && (course.has_number(Quantity::TreeBits) || course.has_number(Quantity::TreeBytes))
    {
        return flaw("layout", r#"there is no tree to measure; remove that number, or add "tree""#);
    }
    Ok(())
}

fn padding_is_given_once(course: &Description) -> Check {
    let numbers = course.header.iter().filter_map(Part::quantity).chain(course.trailer);
    let bit_counts = numbers.filter(|quantity| quantity.counts_last_bits()).count();
    let front_padding = course.header.iter().position(|part| *part == Part::FrontPadding);
    if bit_counts + usize::from(front_padding.is_some()) > 1 {
        return flaw(
            "layout",
            "the padding is given twice; keep one of front_padding, padding_bits and valid_bits",
        );
    }
    // Padding bits are 0 to 7 and valid bits 1 to 8. With an open byte it is the other way round.
    let (most_padding, most_valid) = if course.has_open_byte { (8, 7) } else { (7, 8) };
    let is_too_narrow = |part: &Part| match *part {
        Part::Number(Quantity::PaddingBits, width) => course.most(width) < most_padding,
        Part::Number(Quantity::ValidBits, width) => course.most(width) < most_valid,
        _ => false,
    };
    if course.has(is_too_narrow) {
        return flaw(
            "layout",
            "the count of padding or valid bits cannot hold all its values; give it 4 bits or more",
        );
    }
    if front_padding.is_some_and(|index| course.header[index..].contains(&Part::Align)) {
        return flaw("layout", r#""align" would undo the front_padding; put it before that"#);
    }
    if course.has_open_byte && bit_counts == 0 {
        return flaw(
            "layout",
            r#"nothing says how full the open_byte is; add "valid_bits:8" after it"#,
        );
    }
    if (course.trailer.is_some() || course.has_open_byte) && course.ending() != Ending::LastBit {
        return flaw(
            "layout",
            r#"the end of the codes is known already, so nothing may follow them; end the layout with "codes""#,
        );
    }
    Ok(())
}

fn stored_tree_can_be_read(course: &Description, is_given: IsGiven) -> Check {
    if !course.header.contains(&Part::Tree) {
        let tree_keys = ["tree_order", "parent_mark", "leaf_mark", "leaf_bits"];
        return match tree_keys.into_iter().find(|key| is_given(key)) {
            Some(key) => {
                flaw(key, r#"this is for a stored tree; remove it, or add "tree" to the layout"#)
            }
            None => Ok(()),
        };
    }
    let before_tree = course.numbers_before(|part| *part == Part::Tree);
    let has_size = counts_leaves(&before_tree) || before_tree.contains(&Quantity::TreeBits);
    if course.is_post_order && !has_size {
        return flaw(
            "tree_order",
            r#"a reader cannot tell where a post-order tree ends; put "leaves:16" or "tree_bits:32" before it"#,
        );
    }
    if course.parent_mark == course.leaf_mark || course.parent_mark.len() != course.leaf_mark.len()
    {
        return flaw(
            if is_given("leaf_mark") { "leaf_mark" } else { "parent_mark" },
            r#"the two marks must differ and be of one length; set both, as in parent_mark = "1" and leaf_mark = "0""#,
        );
    }
    let has_leaf_list = course.header.contains(&Part::LeafList);
    if has_leaf_list && is_given("leaf_bits") {
        return flaw(
            "leaf_bits",
            "the leaves are in the leaf_list, so the tree holds none; remove this line",
        );
    }
    if has_leaf_list && course.end_weight.is_some() {
        return flaw(
            "end_weight",
            "a leaf_list holds bytes, and so no end symbol; remove one of the two",
        );
    }
    if course.end_weight.is_some() && course.leaf_bits < 9 {
        return flaw("leaf_bits", "the end symbol is 256, which needs leaf_bits = 9");
    }
    Ok(())
}

fn queue_suits_the_layout(course: &Description) -> Check {
    if course.one_leaf == OneLeaf::Alone && needs_second_leaf(course) {
        return flaw(
            "one_leaf",
            r#"a lone leaf has a code of no bits, which this format could not read back; write "add_zero""#,
        );
    }
    if course.one_leaf == OneLeaf::Twice && course.side_extension.is_some() {
        return flaw("one_leaf", r#"a side file has one line for a symbol; write "add_zero""#);
    }
    if course.queue.is_none() && course.ending() != Ending::Counted {
        return flaw(
            "queue",
            r#"a rule can be guessed only from counts, without an end symbol; name one, such as "fifo""#,
        );
    }
    Ok(())
}

fn side_file_is_sound(course: &Description, is_given: IsGiven) -> Check {
    let Some(side_extension) = &course.side_extension else {
        return match ["side_order", "side_optional"].into_iter().find(|key| is_given(key)) {
            Some(key) => {
                flaw(key, "there is no side file; set side_extension, or remove this line")
            }
            None => Ok(()),
        };
    };
    if side_extension.eq_ignore_ascii_case(&course.extension) {
        return flaw(
            "side_extension",
            "the side file would have the data file's name; choose another extension",
        );
    }
    Ok(())
}
