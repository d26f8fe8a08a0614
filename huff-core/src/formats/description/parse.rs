//! Reading a description from TOML.

use super::layout::Layout;
use super::settings::{Settings, find, integer};
use super::spelling::{MAX_SHORT_LEN, after_text_prefix, hex, text_bytes};
use super::{Description, LeafOrder, Limit, OneLeaf, Origin, Part, SideOrder, check};
use crate::bits::BitOrder;
use crate::code::queue::Rule;
use crate::error::{Error, Result, list};
use crate::text::{self, quote};
use std::cmp::Ordering;

const KEYS: &[&str] = &[
    "layout",
    "extension",
    "replaces_txt",
    "side_extension",
    "side_layout",
    "side_order",
    "bit_order",
    "byte_order",
    "signed_numbers",
    "empty_file",
    "short_header",
    "entry",
    "separator",
    "tree_order",
    "parent_mark",
    "leaf_mark",
    "end_mark",
    "closing_mark",
    "leaf_bits",
    "queue",
    "parent_symbol",
    "first_taken",
    "leaf_order",
    "end_weight",
    "end_first",
    "end_listed",
    "extra_bytes",
    "one_leaf",
    "side_optional",
    "cannot_read",
    "drops_full_last_byte",
    "spare_byte",
    "explain_style",
];

const LIMITS: &[(&str, Limit)] = &[
    ("empty", Limit::Empty),
    ("own_empty_file", Limit::OwnEmptyFile),
    ("under_two_bytes", Limit::UnderTwoBytes),
    ("over_127", Limit::Over127),
    ("byte_255", Limit::Byte255),
    ("ties_unlike_puff", Limit::TiesUnlikePuff),
];

/// What a value of `queue` means.
#[derive(Clone, Copy, PartialEq)]
enum Queue {
    By(Rule),
    Symbols { is_greatest_first: bool },
    Unknown,
}

const QUEUES: &[(&str, Queue)] = &[
    ("fifo", Queue::By(Rule::Fifo)),
    ("lifo", Queue::By(Rule::Lifo)),
    ("java", Queue::By(Rule::JavaHeap(Ordering::Equal))),
    ("java_plus", Queue::By(Rule::JavaHeap(Ordering::Greater))),
    ("java_minus", Queue::By(Rule::JavaHeap(Ordering::Less))),
    ("cpp", Queue::By(Rule::CppHeap)),
    ("two_queues", Queue::By(Rule::TwoQueues)),
    ("parents_first", Queue::By(Rule::ParentsFirst)),
    ("by_symbol", Queue::By(Rule::BySymbol)),
    ("least_symbol", Queue::Symbols { is_greatest_first: false }),
    ("greatest_symbol", Queue::Symbols { is_greatest_first: true }),
    ("unknown", Queue::Unknown),
];

const BIT_ORDERS: &[(&str, BitOrder)] = &[("msb", BitOrder::MsbFirst), ("lsb", BitOrder::LsbFirst)];

const SIDE_ORDERS: &[(&str, SideOrder)] = &[
    ("ascending", SideOrder::Ascending),
    ("signed", SideOrder::Signed),
    ("tree", SideOrder::Tree),
];

const LEAF_ORDERS: &[(&str, LeafOrder)] = &[
    ("ascending", LeafOrder::Ascending),
    ("descending", LeafOrder::Descending),
    ("signed", LeafOrder::Signed),
    ("file", LeafOrder::File),
    ("java_map", LeafOrder::JavaMap),
    ("uic_map", LeafOrder::UicMap),
];

const ONE_LEAVES: &[(&str, OneLeaf)] = &[
    ("alone", OneLeaf::Alone),
    ("code_zero", OneLeaf::CodeZero),
    ("twice", OneLeaf::Twice),
    ("add_zero", OneLeaf::AddZero),
    ("add_next", OneLeaf::AddNext),
    ("add_next_byte", OneLeaf::AddNextByte),
];

const MAX_MARK_BITS: usize = 64;

impl Description {
    /// The largest description, in bytes.
    pub const MAX_LEN: usize = 1 << 16;

    /// Reads a description as people save it: in UTF-8 or UTF-16, with any line endings.
    pub fn parse(file: &[u8]) -> Result<Self> {
        if file.len() > Self::MAX_LEN {
            return Err(Error::Unsupported("this is no description: it is larger than 64 KiB"));
        }
        let source = text::decode(file);
        Self::from_text(&source).map_err(|error| text::blame_odd_character(&source, error))
    }

    fn from_text(source: &str) -> Result<Self> {
        let settings = Settings::parse(source, KEYS)?;
        let mut description = read_settings(&settings)?;
        read_marks(&settings, &mut description)?;
        if !settings.has("one_leaf") && check::needs_second_leaf(&description) {
            description.one_leaf = OneLeaf::AddZero;
        }
        check::check(&description, &|key| settings.has(key))
            .map_err(|flaw| settings.at_key(flaw.key, flaw.cause.to_owned()))?;
        if description.has_text_codes && !description.is_header_whole_bytes() {
            description.header.push(Part::Align);
        }
        Ok(description)
    }
}

/// All but the marks, whose bits depend on the rest.
fn read_settings(settings: &Settings) -> Result<Description> {
    let layout = Layout::read(settings)?;
    let separator = separator(settings)?;
    let (queue, is_greatest_first) = queue(settings)?;
    let mut tree_orders = [("pre", false), ("post", true)];
    if layout.has(&Part::Nodes) {
        tree_orders.reverse();
    }
    Ok(Description {
        origin: Origin { text: settings.source.to_owned(), name: "custom" },
        extension: extension(settings, "extension")?.unwrap_or("bin".to_owned()),
        replaces_txt: settings.flag("replaces_txt")?,
        side_extension: extension(settings, "side_extension")?,
        side_order: settings.choice("side_order", SIDE_ORDERS)?,
        is_side_optional: settings.flag("side_optional")?,
        entry: layout.entry(settings, &separator)?,
        separator,
        side_layout: layout.side,
        header: layout.header,
        has_text_codes: layout.has_text_codes,
        closing_text: layout.closing_text,
        has_open_byte: layout.has_open_byte,
        trailer: layout.trailer,
        is_trailer_decimal: layout.is_trailer_decimal,
        bit_order: settings.choice("bit_order", BIT_ORDERS)?,
        is_little_endian: settings.choice("byte_order", &[("big", false), ("little", true)])?,
        has_signed_numbers: settings.flag("signed_numbers")?,
        has_empty_file: settings.flag("empty_file")?,
        has_short_header: settings.flag("short_header")?,
        is_post_order: settings.choice("tree_order", &tree_orders)?,
        parent_mark: vec![false],
        leaf_mark: vec![true],
        end_mark: None,
        closing_mark: None,
        queue,
        is_greatest_first,
        first_goes_right: settings.choice("first_taken", &[("left", false), ("right", true)])?,
        leaf_order: settings.choice("leaf_order", LEAF_ORDERS)?,
        end_weight: settings.integer("end_weight", 0..=u32::MAX.into())?,
        is_end_first: settings.flag("end_first")?,
        is_end_listed: settings.flag("end_listed")?,
        extra_bytes: extra_bytes(settings)?,
        one_leaf: settings.choice("one_leaf", ONE_LEAVES)?,
        cannot_read: limits(settings)?,
        drops_full_last_byte: settings.flag("drops_full_last_byte")?,
        allows_spare_byte: settings.flag("spare_byte")?,
        has_rutgers_views: settings
            .choice("explain_style", &[("huff", false), ("rutgers", true)])?,
    })
}

fn read_marks(settings: &Settings, course: &mut Description) -> Result<()> {
    if let Some(mark) = mark(settings, "parent_mark", course)? {
        course.parent_mark = mark;
    }
    if let Some(mark) = mark(settings, "leaf_mark", course)? {
        course.leaf_mark = mark;
    }
    course.end_mark = mark(settings, "end_mark", course)?;
    course.closing_mark = mark(settings, "closing_mark", course)?;
    Ok(())
}

fn mark(settings: &Settings, key: &str, course: &Description) -> Result<Option<Vec<bool>>> {
    let must_be = r#"up to 64 bits in quotes, as in "1", or bytes, as in "0x31" or "text:L""#;
    settings.read(key, must_be, |value| {
        let typed = value.as_str()?;
        let digit = |character: char| character.to_digit(2).map(|value| value == 1);
        let bits = match (after_text_prefix(typed), hex(typed)) {
            (Some(text), _) => course.bytes(&text_bytes(text, MAX_SHORT_LEN).ok()?),
            (_, Some(bytes)) => course.bytes(&bytes),
            _ => typed.trim().chars().map(digit).collect::<Option<_>>()?,
        };
        (1..=MAX_MARK_BITS).contains(&bits.len()).then_some(bits)
    })
}

/// It can be nothing but text, so `text:` may be left out.
fn separator(settings: &Settings) -> Result<Vec<u8>> {
    let must_be = r#"text in quotes, as in ", ""#;
    let typed = settings.read("separator", must_be, |value| value.as_str().map(str::to_owned))?;
    let Some(typed) = typed.filter(|typed| !typed.is_empty()) else { return Ok(Vec::new()) };
    let text = after_text_prefix(&typed).unwrap_or(&typed);
    let bytes = hex(&typed).map_or_else(|| text_bytes(text, MAX_SHORT_LEN), Ok);
    bytes.map_err(|cause| settings.at_key("separator", cause))
}

/// The rule, and whether the greatest symbol comes first under it.
fn queue(settings: &Settings) -> Result<(Option<Rule>, bool)> {
    match settings.choice("queue", QUEUES)? {
        Queue::Symbols { is_greatest_first } => {
            let mut choices = [("least", false), ("greatest", true)];
            choices.rotate_left(is_greatest_first.into());
            let parent_has_greatest = settings.choice("parent_symbol", &choices)?;
            // The leaves enter in the order in which they win ties.
            let inherits_first = parent_has_greatest == is_greatest_first;
            let rule = if inherits_first { Rule::EarliestLeaf } else { Rule::LatestLeaf };
            Ok((Some(rule), is_greatest_first))
        }
        _ if settings.has("parent_symbol") => {
            let cause = r#"this is for a queue that compares symbols; remove it, or set queue to "least_symbol" or "greatest_symbol""#;
            Err(settings.at_key("parent_symbol", cause.to_owned()))
        }
        Queue::By(rule) => Ok((Some(rule), false)),
        Queue::Unknown => Ok((None, false)),
    }
}

fn extra_bytes(settings: &Settings) -> Result<Vec<u8>> {
    let must_be = "a list of up to 256 bytes, as in [0, 255]";
    let bytes = settings.read("extra_bytes", must_be, |value| {
        let items = value.as_array().filter(|items| items.len() <= 256)?;
        items.iter().map(|item| integer(item.get_ref())?.try_into().ok()).collect()
    })?;
    Ok(bytes.unwrap_or_default())
}

fn limits(settings: &Settings) -> Result<Vec<Limit>> {
    let must_be = format!("a list from: {}", list(LIMITS.iter().map(|(name, _)| quote(name))));
    let limits = settings.read("cannot_read", &must_be, |value| {
        value.as_array()?.iter().map(|item| find(LIMITS, item.get_ref().as_str()?)).collect()
    })?;
    Ok(limits.unwrap_or_default())
}

fn extension(settings: &Settings, key: &str) -> Result<Option<String>> {
    settings.read(key, "up to 16 letters and digits in quotes, as in \"huf\"", |value| {
        let text = value.as_str()?.trim();
        let text = text.strip_prefix('.').unwrap_or(text);
        let is_plain =
            text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
        (is_plain && (1..=16).contains(&text.len())).then(|| text.to_owned())
    })
}
