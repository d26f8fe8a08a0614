//! Refusing a description that contradicts itself, or whose files could not be decoded.
//!
//! Each function checks one thing that a reader needs. A teacher describes a format that exists, so
//! a remedy must not change the file: it names what the handout may have, and how to say that.

use super::ambiguity::clash;
use super::{Description, Ending, Item, OneLeaf, Part, Quantity, Role};
use crate::code::tree::END;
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

/// Refuses the first of `keys` that is given.
fn refuse_any(keys: &[&'static str], is_given: IsGiven, cause: &'static str) -> Check {
    keys.iter().find(|key| is_given(key)).map_or(Ok(()), |key| flaw(key, cause))
}

/// Finds the first thing that is wrong.
pub(crate) fn check(course: &Description, is_given: IsGiven) -> Check {
    side_file_is_sound(course, is_given)?;
    no_part_stands_twice(course)?;
    tree_has_one_source(course)?;
    codes_have_an_end(course)?;
    sizes_measure_something(course)?;
    padding_is_given_once(course)?;
    entry_suits_its_table(course, is_given)?;
    lists_have_an_end(course)?;
    stored_tree_can_be_read(course, is_given)?;
    end_symbol_can_be_written(course, is_given)?;
    decimal_numbers_have_an_end(course)?;
    short_header_ends_the_file(course)?;
    queue_suits_the_layout(course)
}

/// Whether a lone leaf would lose the length of the data, or have no line or row to stand in.
pub(crate) fn needs_second_leaf(course: &Description) -> bool {
    let has_no_length = course.ending() == Ending::LastBit;
    course.has_part(&Part::Nodes)
        || course.end_weight.is_none() && (has_no_length || course.has_side_lines())
}

/// The setting that holds the tree or its table.
fn tree_key(course: &Description) -> &'static str {
    if course.side_layout.is_empty() { "layout" } else { "side_layout" }
}

fn side_file_is_sound(course: &Description, is_given: IsGiven) -> Check {
    let Some(side_extension) = &course.side_extension else {
        return refuse_any(
            &["side_layout", "side_order", "side_optional"],
            is_given,
            "there is no side file; set side_extension, or remove this line",
        );
    };
    if side_extension.eq_ignore_ascii_case(&course.extension) {
        return flaw(
            "side_extension",
            "the side file would have the data file's name; choose another extension",
        );
    }
    if course.side_layout.is_empty() {
        return Ok(());
    }
    if !course.side_layout.iter().any(|part| part.holds_tree() || part.holds_counts()) {
        return flaw(
            "side_layout",
            r#"a side file must give the tree; name its "tree", "nodes", "counts" or "pairs""#,
        );
    }
    if course.side_layout.contains(&Part::FrontPadding) {
        return flaw("side_layout", "front_padding stands before the codes; move it to the layout");
    }
    refuse_any(&["side_order"], is_given, "the side_layout gives the order; remove this line")
}

fn no_part_stands_twice(course: &Description) -> Check {
    let is_repeat = |first: &Part, second: &Part| match first {
        Part::Magic(_) | Part::Text(_) | Part::Align | Part::Number(Quantity::Ignored(_), _) => {
            false
        }
        _ => discriminant(first) == discriminant(second) && first.quantity() == second.quantity(),
    };
    for (index, part) in course.parts().enumerate() {
        if course.parts().take(index).any(|earlier| is_repeat(earlier, part)) {
            return flaw(
                "layout",
                r#"a part stands twice; remove one, or if the file has a number twice, call the second "ignored""#,
            );
        }
    }
    Ok(())
}

fn tree_has_one_source(course: &Description) -> Check {
    let in_parts = course.parts().filter(|part| part.holds_tree() || part.holds_counts()).count();
    match in_parts + usize::from(course.has_side_lines()) {
        0 => flaw(
            "layout",
            r#"nothing gives a reader the tree; if the file holds it, name its "tree", "nodes", "counts" or "pairs", and if not, set side_extension"#,
        ),
        1 => Ok(()),
        _ => flaw(
            "layout",
            r#"the tree comes from two places; keep the one of "tree", "nodes", "counts", "pairs" and side_extension that the course's decoder reads"#,
        ),
    }
}

fn codes_have_an_end(course: &Description) -> Check {
    if course.find_ending().is_none() {
        return flaw(
            "layout",
            r#"nothing says where the codes end, so the padding would be decoded too; name what the course's decoder goes by: an end symbol (end_weight = 1), a "length", or a count of "padding_bits" or "valid_bits""#,
        );
    }
    Ok(())
}

fn sizes_measure_something(course: &Description) -> Check {
    for (key, parts) in [("layout", &course.header), ("side_layout", &course.side_layout)] {
        let has_tree = parts.iter().any(Part::holds_tree);
        if parts.contains(&Part::LeafList) && !parts.contains(&Part::Tree) {
            return flaw(key, r#"a leaf_list needs the tree's shape; say where "tree" stands"#);
        }
        for quantity in parts.iter().filter_map(Part::quantity) {
            let is_of_pairs = quantity.counts_leaves() && parts.contains(&Part::Pairs);
            if quantity.measures_tree() && !has_tree && !is_of_pairs {
                return flaw(
                    key,
                    r#"a number gives the size of a tree that is not in this file; call it "ignored", with the same width"#,
                );
            }
        }
    }
    Ok(())
}

fn padding_is_given_once(course: &Description) -> Check {
    let numbers = course.parts().filter_map(Part::quantity).chain(course.trailer);
    let bit_counts = numbers.filter(|quantity| quantity.counts_last_bits()).count();
    let front_padding = course.header.iter().position(|part| *part == Part::FrontPadding);
    if bit_counts + usize::from(front_padding.is_some()) > 1 {
        return flaw(
            "layout",
            r#"the padding of the codes is given twice; keep one of front_padding, padding_bits and valid_bits. A count of a side file's own padding follows "align""#,
        );
    }
    // Padding bits are 0 to 7 and valid bits 1 to 8. With an open byte it is the other way round.
    let is_too_narrow = |part: &Part| {
        let (quantity, form, is_open) = match *part {
            Part::Number(quantity, form) => (quantity, form, course.has_open_byte),
            Part::CountedAlign(quantity, form) => (quantity, form, false),
            _ => return false,
        };
        let most = if (quantity == Quantity::PaddingBits) == is_open { 8 } else { 7 };
        quantity.counts_last_bits() && course.most(form) < most
    };
    if course.parts().any(is_too_narrow) {
        return flaw(
            "layout",
            "the count of padding or valid bits cannot hold all its values; check its width, and whether it counts the padding or the valid bits",
        );
    }
    if front_padding.is_some_and(|index| course.header[index..].contains(&Part::Align)) {
        return flaw("layout", r#""align" would undo the front_padding; put it before that"#);
    }
    if front_padding.is_some() && course.has_text_codes {
        return flaw(
            "layout",
            r#"front_padding is bits, so it cannot precede text; write "codes", and pass --bits-as-text"#,
        );
    }
    let reads_last_byte =
        course.ending() == Ending::LastBit || course.has_tail() || course.has_text_codes;
    if course.allows_spare_byte && reads_last_byte {
        return flaw(
            "spare_byte",
            "the end of this file has a meaning, so no byte is spare; remove this line",
        );
    }
    if course.has_open_byte && bit_counts == 0 && course.ending() == Ending::LastBit {
        return flaw(
            "layout",
            r#"nothing says how full the open_byte is; name the "valid_bits" or "padding_bits" that do"#,
        );
    }
    Ok(())
}

fn entry_suits_its_table(course: &Description, is_given: IsGiven) -> Check {
    if course.has_side_lines() {
        return refuse_any(
            &["entry", "separator"],
            is_given,
            r#"this is for a table or a tree; remove it, or describe the side file, as in side_layout = ["pairs"]"#,
        );
    }
    let of_children = [Role::Kind(false), Role::Child(false), Role::Kind(true), Role::Child(true)];
    let (needed, optional, cause): (&[Role], _, _) = if course.has_part(&Part::Nodes) {
        (
            &of_children,
            None,
            "an entry of nodes has left_kind, left, right_kind and right, once each",
        )
    } else if course.has_part(&Part::Pairs) {
        (&[Role::Symbol, Role::Count], None, "an entry of pairs has symbol and count, once each")
    } else if course.has_part(&Part::Counts) {
        (
            &[Role::Count],
            Some(Role::Symbol),
            "an entry of counts has one count, and may have a symbol",
        )
    } else {
        (
            &[Role::Symbol],
            Some(Role::Count),
            "the entry of a leaf has one symbol, and may have a count",
        )
    };
    let has_role = |role: &&Role| course.form_of(**role).is_some();
    let value_count = course.entry.iter().filter(|item| matches!(item, Item::Value(..))).count();
    let known_count = needed.iter().chain(&optional).filter(has_role).count();
    if needed.iter().filter(has_role).count() < needed.len() || value_count > known_count {
        return flaw("entry", cause);
    }
    if course.most_symbol() < 127 {
        return flaw("entry", "a symbol takes at least 7 bits; check its width");
    }
    Ok(())
}

fn lists_have_an_end(course: &Description) -> Check {
    let parts = course.tree_layout();
    let is_list = |part: &Part| matches!(part, Part::LeafList | Part::Pairs | Part::Nodes);
    let Some(index) = parts.iter().position(is_list) else { return Ok(()) };
    if course.numbers_before(is_list).any(Quantity::counts_leaves) {
        return Ok(());
    }
    let key = tree_key(course);
    if parts[index] != Part::Pairs {
        return flaw(
            key,
            r#"nothing says how long the list is; call the number before it that does "leaves", "leaves_less_one", "parents" or "tree_nodes""#,
        );
    }
    match parts.get(index + 1).map(Part::literal) {
        None if key == "side_layout" => Ok(()),
        Some(Some(closer)) if !course.could_be_entry(closer) => Ok(()),
        Some(Some(_)) => flaw(
            key,
            r#"the text after the pairs could also start a pair; give all of that text in one part, and check the entry. If a number before the pairs counts them, call it "leaves""#,
        ),
        _ => flaw(
            key,
            r#"nothing says how long the list is; if a number before the pairs counts them, call it "leaves", and if text closes them, name it next, as in "text:\n""#,
        ),
    }
}

fn stored_tree_can_be_read(course: &Description, is_given: IsGiven) -> Check {
    if !course.has_part(&Part::Tree) {
        let keys = ["parent_mark", "leaf_mark", "end_mark", "closing_mark", "leaf_bits"];
        let cause = r#"this is for a stored "tree", and the layout has none; remove it"#;
        if !course.has_part(&Part::Nodes) {
            refuse_any(&["tree_order"], is_given, cause)?;
        }
        return refuse_any(&keys, is_given, cause);
    }
    let has_leaf_list = course.has_part(&Part::LeafList);
    if has_leaf_list && is_given("leaf_bits") {
        return flaw(
            "leaf_bits",
            r#"the leaves are in the leaf_list, so the tree holds none; give their width as in entry = ["symbol:9"]"#,
        );
    }
    if clash(&course.parent_mark, &course.leaf_mark) {
        return flaw(
            if is_given("leaf_mark") { "leaf_mark" } else { "parent_mark" },
            r#"the two marks must differ, and neither may start the other; set both, as in parent_mark = "1" and leaf_mark = "0""#,
        );
    }
    let clashes_with_end =
        |mark: &[bool]| course.end_mark.as_ref().is_some_and(|end| clash(end, mark));
    if clashes_with_end(&course.parent_mark) || clashes_with_end(&course.leaf_mark) {
        return flaw(
            "end_mark",
            r#"no mark may start another; give each with all its bits, as in parent_mark = "1", leaf_mark = "01" and end_mark = "00""#,
        );
    }
    if course.is_post_order { post_order_has_an_end(course) } else { Ok(()) }
}

fn post_order_has_an_end(course: &Description) -> Check {
    if let Some(closing_mark) = &course.closing_mark {
        let separator = course.bytes(course.node_separator());
        let starts_leaf = |mark: &Vec<bool>| clash(closing_mark, &[&separator[..], mark].concat());
        if starts_leaf(&course.leaf_mark) || course.end_mark.as_ref().is_some_and(starts_leaf) {
            return flaw(
                "closing_mark",
                "this could also be the start of a leaf; give the mark with all its bits",
            );
        }
        return Ok(());
    }
    // Two trees of as many bytes are one tree, unless a leaf and a parent can fit in the last byte.
    let has_long_leaves = !course.has_part(&Part::LeafList) && course.end_mark.is_none();
    let gives_end = |quantity: Quantity| match quantity {
        Quantity::TreeBytes => has_long_leaves,
        other => other.measures_tree(),
    };
    let ends_with_file = has_long_leaves && course.side_layout.last() == Some(&Part::Tree);
    if ends_with_file || course.numbers_before(|part| *part == Part::Tree).any(gives_end) {
        return Ok(());
    }
    flaw(
        "tree_order",
        r#"a reader cannot tell where a post-order tree ends; if a mark follows its root, set closing_mark, as in closing_mark = "0", and if a number before it gives its size, call that "leaves", "parents", "tree_nodes", "tree_bits" or "tree_bytes""#,
    )
}

fn end_symbol_can_be_written(course: &Description, is_given: IsGiven) -> Check {
    if course.end_weight.is_none() {
        let cause =
            "there is no end symbol; give its weight, as in end_weight = 1, or remove this line";
        let is_set = |key: &str| match key {
            "end_first" => course.is_end_first,
            "end_listed" => course.is_end_listed,
            _ => is_given(key),
        };
        return refuse_any(&["end_mark", "end_first", "end_listed"], &is_set, cause);
    }
    if course.is_end_listed && !course.stores_counts() {
        return flaw("end_listed", "this is for a table of counts or pairs; remove it");
    }
    let is_stored = course.is_end_listed || course.parts().any(Part::holds_tree);
    if !is_stored || course.end_mark.is_some() || course.most_symbol() >= END.into() {
        return Ok(());
    }
    if is_given("leaf_bits") {
        return flaw(
            "leaf_bits",
            "the end symbol is 256, which needs leaf_bits = 9; if its leaf has a mark of its own, set end_mark",
        );
    }
    flaw(
        if is_given("entry") { "entry" } else { "end_weight" },
        "the end symbol is 256, which needs 9 bits; give a symbol's real width in entry, or if its leaf has a mark of its own, set end_mark",
    )
}

fn decimal_numbers_have_an_end(course: &Description) -> Check {
    if course.has_runaway_entry() {
        return flaw(
            "entry",
            r#"a decimal number in an entry could run into what follows; name the text between them, as in separator = " " or entry = ["symbol:decimal", "text::", "count:decimal"]"#,
        );
    }
    let cause = r#"a decimal number could run into what follows it; name the text that ends it, as in "text:\n""#;
    if course.has_runaway_number(&course.header, true) {
        return flaw("layout", cause);
    }
    if course.has_runaway_number(&course.side_layout, false) {
        return flaw("side_layout", cause);
    }
    Ok(())
}

fn short_header_ends_the_file(course: &Description) -> Check {
    let is_last = matches!(course.header.last(), Some(Part::Text(_)))
        && course.is_header_whole_bytes()
        && !course.has_tail()
        && course.closing_text.is_empty();
    if course.has_short_header && !is_last {
        return flaw(
            "short_header",
            r#"this is for a header of whole bytes that ends in text, with nothing after the codes; remove it"#,
        );
    }
    Ok(())
}

fn queue_suits_the_layout(course: &Description) -> Check {
    let is_still_one = matches!(course.one_leaf, OneLeaf::Alone | OneLeaf::CodeZero);
    if is_still_one && course.has_part(&Part::Nodes) {
        return flaw(
            "one_leaf",
            r#"a table of nodes holds only parents, so a lone leaf needs a sibling; name the course's, such as "add_next_byte""#,
        );
    }
    if course.one_leaf == OneLeaf::Alone && needs_second_leaf(course) {
        return flaw(
            "one_leaf",
            r#"a lone leaf has a code of no bits, which this format could not read back; if the course gives it the code 0, write "code_zero", and if it says nothing, remove this line"#,
        );
    }
    if course.one_leaf == OneLeaf::Twice && course.has_side_lines() {
        return flaw(
            "one_leaf",
            r#"a side file has one line for a symbol; write "code_zero", which gives the same data"#,
        );
    }
    if course.queue.is_none() && course.ending() != Ending::Counted {
        return flaw(
            "queue",
            r#"a rule can be guessed only from counts, without an end symbol; name one, such as "fifo""#,
        );
    }
    if course.leaf_order.depends_on_input() && course.has_part(&Part::Counts) {
        return flaw(
            "leaf_order",
            r#"256 counts do not show in which order the bytes occurred; name the order that the course's decoder uses, such as "ascending""#,
        );
    }
    Ok(())
}
