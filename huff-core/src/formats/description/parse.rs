//! Reading a description from TOML.

use super::{Description, LeafOrder, Limit, OneLeaf, Origin, Part, Quantity, SideOrder, check};
use crate::bits::BitOrder;
use crate::code::queue::Rule;
use crate::error::{Error, Result, list};
use crate::text::{self, quote};
use std::cmp::Ordering;
use std::ops::RangeInclusive;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

const KEYS: &[&str] = &[
    "layout",
    "extension",
    "replaces_txt",
    "side_extension",
    "side_order",
    "bit_order",
    "byte_order",
    "signed_numbers",
    "empty_file",
    "tree_order",
    "parent_mark",
    "leaf_mark",
    "leaf_bits",
    "queue",
    "leaf_order",
    "end_weight",
    "extra_bytes",
    "one_leaf",
    "side_optional",
    "cannot_read",
    "drops_full_last_byte",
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

const QUEUES: &[(&str, Option<Rule>)] = &[
    ("fifo", Some(Rule::Fifo)),
    ("lifo", Some(Rule::Lifo)),
    ("java", Some(Rule::JavaHeap(Ordering::Equal))),
    ("java_plus", Some(Rule::JavaHeap(Ordering::Greater))),
    ("java_minus", Some(Rule::JavaHeap(Ordering::Less))),
    ("cpp", Some(Rule::CppHeap)),
    ("two_queues", Some(Rule::TwoQueues)),
    ("parents_first", Some(Rule::ParentsFirst)),
    ("by_symbol", Some(Rule::BySymbol)),
    ("unknown", None),
];

const QUANTITIES: &[(&str, Quantity)] = &[
    ("length", Quantity::Length),
    ("leaves", Quantity::Leaves),
    ("leaves_less_one", Quantity::LeavesLessOne),
    ("tree_bits", Quantity::TreeBits),
    ("tree_bytes", Quantity::TreeBytes),
    ("file_bytes", Quantity::FileBytes),
    ("padding_bits", Quantity::PaddingBits),
    ("valid_bits", Quantity::ValidBits),
    ("ignored", Quantity::Ignored),
];

const PLAIN_PARTS: &[(&str, Part)] = &[
    ("tree", Part::Tree),
    ("leaf_list", Part::LeafList),
    ("align", Part::Align),
    ("front_padding", Part::FrontPadding),
];

const MAX_PARTS: usize = 32;
const MAX_MAGIC_LEN: usize = 32;

type Value<'a> = Spanned<DeValue<'a>>;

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
        let table = DeTable::parse(source).map_err(|error| {
            let at = error.span().map_or(0, |span| span.start);
            let advice = if source.lines().any(|line| line.trim_start().starts_with("```")) {
                "leave out the lines of backticks"
            } else {
                "write each setting once, as in: queue = \"fifo\""
            };
            fault(source, at, format!("{}; {advice}", error.message().escape_debug()))
        })?;
        let settings = Settings { source, table: table.get_ref() };
        settings.refuse_unknown_keys()?;
        let mut description = settings.description()?;
        if !settings.has("one_leaf") && check::needs_second_leaf(&description) {
            description.one_leaf = OneLeaf::AddZero;
        }
        match check::check(&description, &|key| settings.has(key)) {
            Ok(()) => Ok(description),
            Err(flaw) => Err(settings.at_key(flaw.key, flaw.cause.to_owned())),
        }
    }
}

fn fault(source: &str, at: usize, cause: String) -> Error {
    let line = 1 + source.bytes().take(at).filter(|&byte| byte == b'\n').count();
    Error::BadDescription { line, cause }
}

/// What to write in place of `typed`.
fn instead(typed: &str, names: &[&str]) -> String {
    let likeness = |name: &&&str| (1000.0 * strsim::jaro(&typed.to_lowercase(), name)) as u32;
    match names.iter().max_by_key(likeness).filter(|name| likeness(name) > 800) {
        Some(name) => format!("write {name}"),
        None => format!("choose from: {}", list(names)),
    }
}

struct Settings<'a> {
    source: &'a str,
    table: &'a DeTable<'a>,
}

impl Settings<'_> {
    fn has(&self, key: &str) -> bool {
        self.table.contains_key(key)
    }

    fn at(&self, value: &Value, cause: String) -> Error {
        fault(self.source, value.span().start, cause)
    }

    /// A fault on the line of `key`, or else on that of the layout.
    fn at_key(&self, key: &str, cause: String) -> Error {
        let value = self.table.get(key).or(self.table.get("layout"));
        fault(self.source, value.map_or(0, |value| value.span().start), cause)
    }

    fn refuse_unknown_keys(&self) -> Result<()> {
        let unknown = self.table.keys().filter(|key| !KEYS.contains(&key.get_ref().as_ref()));
        let Some(key) = unknown.min_by_key(|key| key.span().start) else { return Ok(()) };
        let cause = format!(
            "there is no setting {}; {}",
            quote(key.get_ref()),
            instead(key.get_ref(), KEYS)
        );
        Err(fault(self.source, key.span().start, cause))
    }

    fn description(&self) -> Result<Description> {
        let (header, has_open_byte, trailer) = self.layout()?;
        let bit_orders = [("msb", BitOrder::MsbFirst), ("lsb", BitOrder::LsbFirst)];
        let side_orders = [
            ("ascending", SideOrder::Ascending),
            ("signed", SideOrder::Signed),
            ("tree", SideOrder::Tree),
        ];
        let leaf_orders = [
            ("ascending", LeafOrder::Ascending),
            ("signed", LeafOrder::Signed),
            ("java_map", LeafOrder::JavaMap),
        ];
        let one_leaves = [
            ("alone", OneLeaf::Alone),
            ("twice", OneLeaf::Twice),
            ("add_zero", OneLeaf::AddZero),
            ("add_next", OneLeaf::AddNext),
        ];
        let end_weight = self.integer("end_weight", 0..=u32::MAX.into())?;
        let usual_leaf_bits =
            if header.contains(&Part::LeafList) { 0 } else { 8 + u64::from(end_weight.is_some()) };
        let mut description = Description {
            origin: Origin { text: self.source.to_owned(), name: "custom" },
            extension: self.extension("extension")?.unwrap_or("bin".to_owned()),
            replaces_txt: self.flag("replaces_txt")?,
            side_extension: self.extension("side_extension")?,
            side_order: self.choice("side_order", &side_orders)?,
            is_side_optional: self.flag("side_optional")?,
            header,
            has_open_byte,
            trailer,
            bit_order: self.choice("bit_order", &bit_orders)?,
            is_little_endian: self.choice("byte_order", &[("big", false), ("little", true)])?,
            has_signed_numbers: self.flag("signed_numbers")?,
            has_empty_file: self.flag("empty_file")?,
            is_post_order: self.choice("tree_order", &[("pre", false), ("post", true)])?,
            parent_mark: vec![false],
            leaf_mark: vec![true],
            leaf_bits: self.integer("leaf_bits", 8..=32)?.unwrap_or(usual_leaf_bits) as u32,
            queue: self.choice("queue", QUEUES)?,
            leaf_order: self.choice("leaf_order", &leaf_orders)?,
            end_weight,
            extra_bytes: self.extra_bytes()?,
            one_leaf: self.choice("one_leaf", &one_leaves)?,
            cannot_read: self.limits()?,
            drops_full_last_byte: self.flag("drops_full_last_byte")?,
            has_rutgers_views: self
                .choice("explain_style", &[("huff", false), ("rutgers", true)])?,
        };
        if let Some(mark) = self.mark("parent_mark", &description)? {
            description.parent_mark = mark;
        }
        if let Some(mark) = self.mark("leaf_mark", &description)? {
            description.leaf_mark = mark;
        }
        Ok(description)
    }

    /// A setting that `read` makes something of, or else is told that it `must_be` otherwise.
    fn read<T>(
        &self,
        key: &str,
        must_be: &str,
        read: impl Fn(&DeValue) -> Option<T>,
    ) -> Result<Option<T>> {
        let Some(value) = self.table.get(key) else { return Ok(None) };
        let wrong = || self.at(value, format!("{key} must be {must_be}"));
        read(value.get_ref()).ok_or_else(wrong).map(Some)
    }

    fn flag(&self, key: &str) -> Result<bool> {
        Ok(self
            .read(key, "true or false, without quotes", |value| value.as_bool())?
            .unwrap_or(false))
    }

    fn integer(&self, key: &str, range: RangeInclusive<u64>) -> Result<Option<u64>> {
        let must_be = format!("a number from {} to {}, without quotes", range.start(), range.end());
        self.read(key, &must_be, |value| integer(value).filter(|number| range.contains(number)))
    }

    fn extra_bytes(&self) -> Result<Vec<u8>> {
        let bytes =
            self.read("extra_bytes", "a list of up to 256 bytes, as in [0, 255]", |value| {
                let items = value.as_array().filter(|items| items.len() <= 256)?;
                items.iter().map(|item| integer(item.get_ref())?.try_into().ok()).collect()
            });
        Ok(bytes?.unwrap_or_default())
    }

    fn limits(&self) -> Result<Vec<Limit>> {
        let must_be = format!("a list from: {}", list(LIMITS.iter().map(|(name, _)| quote(name))));
        let limits = self.read("cannot_read", &must_be, |value| {
            value.as_array()?.iter().map(|item| find(LIMITS, item.get_ref().as_str()?)).collect()
        });
        Ok(limits?.unwrap_or_default())
    }

    fn extension(&self, key: &str) -> Result<Option<String>> {
        self.read(key, "up to 16 letters and digits in quotes, as in \"huf\"", |value| {
            let text = value.as_str()?.trim();
            let text = text.strip_prefix('.').unwrap_or(text);
            let is_plain =
                text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
            (is_plain && (1..=16).contains(&text.len())).then(|| text.to_owned())
        })
    }

    fn mark(&self, key: &str, description: &Description) -> Result<Option<Vec<bool>>> {
        self.read(key, "up to 32 bits in quotes, as in \"1\", or bytes, as in \"0x31\"", |value| {
            let text = value.as_str()?.trim();
            let digit = |character: char| character.to_digit(2).map(|value| value == 1);
            let bits = match hex(text) {
                Some(bytes) => description.bytes(&bytes),
                None => text.chars().map(digit).collect::<Option<_>>()?,
            };
            (1..=32).contains(&bits.len()).then_some(bits)
        })
    }

    /// One of `choices`; the first is the default.
    fn choice<T: Copy>(&self, key: &str, choices: &[(&str, T)]) -> Result<T> {
        let Some(value) = self.table.get(key) else { return Ok(choices[0].1) };
        let typed = value.get_ref().as_str().unwrap_or_default();
        find(choices, typed).ok_or_else(|| {
            let names = Vec::from_iter(choices.iter().map(|choice| choice.0));
            self.at(value, format!("{key} cannot be that; {}, in quotes", instead(typed, &names)))
        })
    }

    /// The parts before the codes, whether there is an open byte, and the trailer.
    fn layout(&self) -> Result<(Vec<Part>, bool, Option<Quantity>)> {
        const EXAMPLE: &str = r#"as in: layout = ["tree", "length:32", "codes"]"#;
        let items = self.table.get("layout").and_then(|layout| layout.get_ref().as_array());
        let Some(items) = items.filter(|items| items.len() <= MAX_PARTS) else {
            return Err(self.at_key(
                "layout",
                format!("the layout must be a list of up to {MAX_PARTS} parts, {EXAMPLE}"),
            ));
        };
        let (mut header, mut has_codes, mut has_open_byte, mut trailer) =
            (Vec::new(), false, false, None);
        for item in items.iter() {
            let Some(text) = item.get_ref().as_str().map(str::trim) else {
                return Err(self.at(item, format!("each part must be in quotes, {EXAMPLE}")));
            };
            if !has_codes && text.eq_ignore_ascii_case("codes") {
                has_codes = true;
            } else if !has_codes {
                header.push(part(text).map_err(|cause| self.at(item, cause))?);
            } else if text.eq_ignore_ascii_case("open_byte") && !has_open_byte && trailer.is_none()
            {
                has_open_byte = true;
            } else if let (Ok(Part::Number(quantity, 8)), None) = (part(text), trailer)
                && quantity.counts_last_bits()
            {
                trailer = Some(quantity);
            } else {
                let cause = r#"only "open_byte", and then "valid_bits:8" or "padding_bits:8", can follow "codes""#;
                return Err(self.at(item, format!("{} is out of place: {cause}", quote(text))));
            }
        }
        if !has_codes {
            return Err(self.at_key("layout", format!("the layout lacks \"codes\", {EXAMPLE}")));
        }
        Ok((header, has_open_byte, trailer))
    }
}

fn find<T: Clone>(choices: &[(&str, T)], typed: &str) -> Option<T> {
    let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(typed.trim()));
    found.map(|(_, value)| value.clone())
}

fn integer(value: &DeValue) -> Option<u64> {
    let integer = value.as_integer()?;
    u64::from_str_radix(integer.as_str(), integer.radix()).ok()
}

/// The bytes of `0x` and pairs of digits, which may have spaces between them.
fn hex(text: &str) -> Option<Vec<u8>> {
    let digits = text.trim().to_ascii_lowercase().strip_prefix("0x")?.replace(' ', "");
    let digits: Vec<u32> = digits.chars().map(|digit| digit.to_digit(16)).collect::<Option<_>>()?;
    let (pairs, []) = digits.as_chunks::<2>() else { return None };
    let bytes = Vec::from_iter(pairs.iter().map(|[high, low]| (16 * high + low) as u8));
    (1..=MAX_MAGIC_LEN).contains(&bytes.len()).then_some(bytes)
}

/// A part that can stand before the codes, or what is wrong with it.
fn part(text: &str) -> Result<Part, String> {
    if text.starts_with(|first: char| first.is_ascii_digit()) {
        let magics: Option<Vec<Vec<u8>>> = text.split('|').map(hex).collect();
        let magics = magics.filter(|all| all.iter().all(|choice| choice.len() == all[0].len()));
        return magics.map(Part::Magic).ok_or_else(|| {
            format!("{} is no magic number; write 1 to {MAX_MAGIC_LEN} whole bytes, as in \"0xCAFE\", or several of one length, as in \"0xCAFE|0xBEEF\"", quote(text))
        });
    }
    let (name, width) = text.split_once(':').unwrap_or((text, ""));
    let name = name.trim().to_ascii_lowercase();
    let width = || {
        let width = width.trim().parse().ok().filter(|bits| (1..=64).contains(bits));
        width.ok_or_else(|| format!("{name} needs its width, 1 to 64 bits, as in \"{name}:32\""))
    };
    match (name.as_str(), find(PLAIN_PARTS, &name), find(QUANTITIES, &name)) {
        (_, Some(_), _) if text.contains(':') => {
            Err(format!("{name} has no width; write \"{name}\""))
        }
        (_, Some(part), _) => Ok(part),
        (_, _, Some(quantity)) => Ok(Part::Number(quantity, width()?)),
        ("counts", ..) => Ok(Part::Counts(width()?)),
        ("pairs", ..) => Ok(Part::Pairs(width()?)),
        ("open_byte", ..) => Err("open_byte belongs after \"codes\"; move it there".to_owned()),
        _ => {
            let names = PLAIN_PARTS
                .iter()
                .map(|part| part.0)
                .chain(QUANTITIES.iter().map(|quantity| quantity.0));
            let names = Vec::from_iter(names.chain(["counts", "pairs", "codes", "open_byte"]));
            Err(format!("there is no part {}; {}", quote(text), instead(&name, &names)))
        }
    }
}
