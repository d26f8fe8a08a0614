//! How a part, an item of an entry, and literal bytes are spelt. An `Err` says what to write instead.

use super::parts::{Form, Item, Part, Quantity, Role};
use super::settings::{find, instead};
use crate::text::quote;

const QUANTITIES: &[(&str, Quantity)] = &[
    ("length", Quantity::Length),
    ("leaves", Quantity::Leaves),
    ("leaves_less_one", Quantity::LeavesLessOne),
    ("parents", Quantity::Parents),
    ("tree_nodes", Quantity::TreeNodes),
    ("tree_bits", Quantity::TreeBits),
    ("tree_bytes", Quantity::TreeBytes),
    ("file_bytes", Quantity::FileBytes),
    ("padding_bits", Quantity::PaddingBits),
    ("valid_bits", Quantity::ValidBits),
    ("ignored", Quantity::Ignored(0)),
];

const OTHER_PARTS: &[(&str, Part)] = &[
    ("tree", Part::Tree),
    ("leaf_list", Part::LeafList),
    ("counts", Part::Counts),
    ("pairs", Part::Pairs),
    ("nodes", Part::Nodes),
    ("align", Part::Align),
    ("front_padding", Part::FrontPadding),
];

const ROLES: &[(&str, Role)] = &[
    ("symbol", Role::Symbol),
    ("count", Role::Count),
    ("left_kind", Role::Kind(false)),
    ("left", Role::Child(false)),
    ("right_kind", Role::Kind(true)),
    ("right", Role::Child(true)),
];

/// For a magic number, and for text that a table repeats. A header must fit the decoder's window.
pub(super) const MAX_SHORT_LEN: usize = 32;
const MAX_TEXT_LEN: usize = 255;

/// The bytes of `0x` and pairs of digits, which may have spaces between them.
pub(super) fn hex(text: &str) -> Option<Vec<u8>> {
    let digits = text.trim().to_ascii_lowercase().strip_prefix("0x")?.replace(' ', "");
    let digits: Vec<u32> = digits.chars().map(|digit| digit.to_digit(16)).collect::<Option<_>>()?;
    let (pairs, []) = digits.as_chunks::<2>() else { return None };
    let bytes = Vec::from_iter(pairs.iter().map(|[high, low]| (16 * high + low) as u8));
    (1..=MAX_SHORT_LEN).contains(&bytes.len()).then_some(bytes)
}

/// What follows `text:`, with all its spaces.
pub(super) fn after_text_prefix(typed: &str) -> Option<&str> {
    let (name, text) = typed.split_once(':')?;
    name.trim().eq_ignore_ascii_case("text").then_some(text)
}

/// The bytes of a text, of which there may be up to `most`.
pub(super) fn text_bytes(text: &str, most: usize) -> Result<Vec<u8>, String> {
    if let Some(escape) = ["\\n", "\\r", "\\t"].into_iter().find(|escape| text.contains(escape)) {
        return Err(format!(
            "{escape} is two characters here; for the control character, put it in double quotes with one backslash, and for a real backslash write \"0x5C\""
        ));
    }
    if !(1..=most).contains(&text.len()) {
        return Err(format!("a text must have 1 to {most} bytes here, as in \"text:, \""));
    }
    Ok(text.into())
}

/// Splits `name:rest`. The name is in lower case.
fn split(typed: &str) -> (String, Option<&str>) {
    let (name, rest) = typed.split_once(':').unzip();
    (name.unwrap_or(typed).trim().to_ascii_lowercase(), rest)
}

fn form(name: &str, typed: Option<&str>) -> Result<Form, String> {
    let typed = typed.unwrap_or_default().trim();
    if typed.eq_ignore_ascii_case("decimal") {
        return Ok(Form::Decimal);
    }
    let width = typed.parse().ok().filter(|bits| (1..=64).contains(bits));
    width.map(Form::Bits).ok_or_else(|| {
        format!("{name} needs its width, 1 to 64 bits, as in \"{name}:32\", or \"{name}:decimal\"")
    })
}

fn magic(typed: &str) -> Result<Part, String> {
    let choices: Option<Vec<Vec<u8>>> = typed.split('|').map(hex).collect();
    let choices = choices.filter(|all| all.iter().all(|choice| choice.len() == all[0].len()));
    choices.map(Part::Magic).ok_or_else(|| {
        format!("{} is no magic number; write 1 to {MAX_SHORT_LEN} whole bytes, as in \"0xCAFE\", or several of one length, as in \"0xCAFE|0xBEEF\"", quote(typed))
    })
}

/// `WIDTH=VALUE`, after `ignored:`.
fn constant(width: &str, value: &str) -> Result<Part, String> {
    let form = form("ignored", Some(width))?;
    let digits = value.trim().to_ascii_lowercase();
    let value = match (digits.strip_prefix("0x"), digits.strip_prefix("0o")) {
        (Some(digits), _) => u64::from_str_radix(digits, 16),
        (_, Some(digits)) => u64::from_str_radix(digits, 8),
        _ => digits.parse(),
    };
    match (value, form) {
        (Ok(value), Form::Bits(width)) if value.unbounded_shr(width) != 0 => {
            Err(format!("{value} does not fit in {width} bits; check the value and the width"))
        }
        (Ok(value), _) => Ok(Part::Number(Quantity::Ignored(value), form)),
        (Err(_), _) => {
            Err("after = belongs a whole number, as in \"ignored:16=0x81A4\"".to_owned())
        }
    }
}

/// A part that can stand before the codes. With a table comes the form of its counts, if it has one.
pub(super) fn part(typed: &str) -> Result<(Part, Option<Form>), String> {
    if let Some(text) = after_text_prefix(typed) {
        return Ok((Part::Text(text_bytes(text, MAX_TEXT_LEN)?), None));
    }
    let typed = typed.trim();
    if typed.starts_with(|first: char| first.is_ascii_digit()) {
        return Ok((magic(typed)?, None));
    }
    let (name, rest) = split(typed);
    if let ("ignored", Some((width, value))) = (&*name, rest.and_then(|rest| rest.split_once('=')))
    {
        return Ok((constant(width, value)?, None));
    }
    if let Some(quantity) = find(QUANTITIES, &name) {
        return Ok((Part::Number(quantity, form(&name, rest)?), None));
    }
    match (find(OTHER_PARTS, &name), rest) {
        (Some(part), None) => Ok((part, None)),
        (Some(part), _) if part.holds_counts() => Ok((part, Some(form(&name, rest)?))),
        (Some(Part::Tree | Part::LeafList | Part::Nodes), _) => Err(format!(
            "{name} has no width; write \"{name}\", and give the form of its numbers in entry"
        )),
        (Some(_), _) => Err(format!("{name} has no width; write \"{name}\"")),
        (None, _) if name == "open_byte" => {
            Err("open_byte belongs after \"codes\"; move it there".to_owned())
        }
        (None, _) if name == "codes" => {
            Err("the codes stand once, in the layout, as \"codes\" or as \"codes:text\"".to_owned())
        }
        (None, _) => {
            let names = OTHER_PARTS.iter().map(|part| part.0);
            let names = names.chain(QUANTITIES.iter().map(|quantity| quantity.0));
            Err(unknown(typed, &name, names.chain(["codes", "open_byte"]).collect()))
        }
    }
}

/// An item of an entry.
pub(super) fn item(typed: &str) -> Result<Item, String> {
    if let Some(text) = after_text_prefix(typed) {
        return text_bytes(text, MAX_SHORT_LEN).map(Item::Text);
    }
    if let Some(bytes) = hex(typed) {
        return Ok(Item::Text(bytes));
    }
    let (name, rest) = split(typed);
    match find(ROLES, &name) {
        Some(role) => Ok(Item::Value(role, form(&name, rest)?)),
        None => Err(unknown(typed, &name, ROLES.iter().map(|role| role.0).collect())),
    }
}

fn unknown(typed: &str, name: &str, names: Vec<&str>) -> String {
    if !name.starts_with(|first: char| first.is_ascii_alphanumeric()) {
        return format!("there is no part {}; for literal text, put text: before it", quote(typed));
    }
    format!("there is no part {}; {}", quote(typed), instead(name, &names))
}
