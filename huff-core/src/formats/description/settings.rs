//! Taking typed values out of a TOML table, with errors that give the line.

use crate::error::{Error, Result, list};
use crate::text::quote;
use std::ops::RangeInclusive;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// Out of 1000: how alike a typed word and a name must be for the name to be suggested.
const LEAST_LIKENESS: u32 = 800;

pub(super) struct Settings<'a> {
    pub source: &'a str,
    table: DeTable<'a>,
}

fn fault(source: &str, at: usize, cause: String) -> Error {
    let line = 1 + source.bytes().take(at).filter(|&byte| byte == b'\n').count();
    Error::BadDescription { line, cause }
}

/// What to write in place of `typed`.
pub(super) fn instead(typed: &str, names: &[&str]) -> String {
    let likeness = |name: &&&str| (1000.0 * strsim::jaro(&typed.to_lowercase(), name)) as u32;
    match names.iter().max_by_key(likeness).filter(|name| likeness(name) > LEAST_LIKENESS) {
        Some(name) => format!("write {name}"),
        None => format!("choose from: {}", list(names)),
    }
}

pub(super) fn find<T: Clone>(choices: &[(&str, T)], typed: &str) -> Option<T> {
    let found = choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(typed.trim()));
    found.map(|(_, value)| value.clone())
}

pub(super) fn integer(value: &DeValue) -> Option<u64> {
    let integer = value.as_integer()?;
    u64::from_str_radix(integer.as_str(), integer.radix()).ok()
}

impl<'a> Settings<'a> {
    /// Reads TOML that has no other keys than these.
    pub(super) fn parse(source: &'a str, keys: &[&str]) -> Result<Self> {
        let table = DeTable::parse(source).map_err(|error| {
            let at = error.span().map_or(0, |span| span.start);
            let advice = if source.lines().any(|line| line.trim_start().starts_with("```")) {
                "leave out the lines of backticks"
            } else {
                "write each setting once, as in: queue = \"fifo\""
            };
            fault(source, at, format!("{}; {advice}", error.message().escape_debug()))
        })?;
        let table = table.into_inner();
        let unknown = table.keys().filter(|key| !keys.contains(&key.get_ref().as_ref()));
        if let Some(key) = unknown.min_by_key(|key| key.span().start) {
            let name = key.get_ref();
            let cause = format!("there is no setting {}; {}", quote(name), instead(name, keys));
            return Err(fault(source, key.span().start, cause));
        }
        Ok(Self { source, table })
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.table.contains_key(key)
    }

    /// A fault on the line of `value`.
    pub(super) fn at<T>(&self, value: &Spanned<T>, cause: String) -> Error {
        fault(self.source, value.span().start, cause)
    }

    /// A fault on the line of `key`, or else on that of the layout.
    pub(super) fn at_key(&self, key: &str, cause: String) -> Error {
        let value = self.table.get(key).or(self.table.get("layout"));
        fault(self.source, value.map_or(0, |value| value.span().start), cause)
    }

    /// A setting that `read` makes something of, or else is told that it `must_be` otherwise.
    pub(super) fn read<T>(
        &self,
        key: &str,
        must_be: &str,
        read: impl Fn(&DeValue) -> Option<T>,
    ) -> Result<Option<T>> {
        let Some(value) = self.table.get(key) else { return Ok(None) };
        let wrong = || self.at(value, format!("{key} must be {must_be}"));
        read(value.get_ref()).ok_or_else(wrong).map(Some)
    }

    pub(super) fn flag(&self, key: &str) -> Result<bool> {
        let flag = self.read(key, "true or false, without quotes", |value| value.as_bool())?;
        Ok(flag.unwrap_or(false))
    }

    pub(super) fn integer(&self, key: &str, range: RangeInclusive<u64>) -> Result<Option<u64>> {
        let must_be = format!("a number from {} to {}, without quotes", range.start(), range.end());
        self.read(key, &must_be, |value| integer(value).filter(|number| range.contains(number)))
    }

    /// One of `choices`; the first is the default.
    pub(super) fn choice<T: Copy>(&self, key: &str, choices: &[(&str, T)]) -> Result<T> {
        let Some(value) = self.table.get(key) else { return Ok(choices[0].1) };
        let typed = value.get_ref().as_str().unwrap_or_default();
        find(choices, typed).ok_or_else(|| {
            let names = Vec::from_iter(choices.iter().map(|choice| choice.0));
            self.at(value, format!("{key} cannot be that; {}, in quotes", instead(typed, &names)))
        })
    }

    /// A list of 1 to `most` strings, such as `example`.
    pub(super) fn strings(
        &self,
        key: &str,
        most: usize,
        example: &str,
    ) -> Result<Vec<Spanned<&str>>> {
        let items = self.table.get(key).and_then(|value| value.get_ref().as_array());
        let Some(items) = items.filter(|items| (1..=most).contains(&items.len())) else {
            let cause =
                format!("the {key} must be a list of 1 to {most} parts, as in: {key} = {example}");
            return Err(self.at_key(key, cause));
        };
        let mut strings = Vec::new();
        for item in items.iter() {
            let Some(text) = item.get_ref().as_str() else {
                let cause = format!("each part must be in quotes, as in: {key} = {example}");
                return Err(self.at(item, cause));
            };
            strings.push(Spanned::new(item.span(), text));
        }
        Ok(strings)
    }
}
