//! Whether a reader can always tell where a decimal number, or a list without a count, stops.

use super::{Description, Form, Item, Part};
use crate::code::table::number_of;

fn starts_with_digit(text: &[u8]) -> bool {
    text.first().is_some_and(u8::is_ascii_digit)
}

/// Whether one of two marks starts the other, so that a reader could take it for the other.
pub(super) fn clash(first: &[bool], second: &[bool]) -> bool {
    first.starts_with(second) || second.starts_with(first)
}

impl Description {
    /// Whether something that could be a digit follows a decimal number among `parts`. After the
    /// last of them come the codes, or the end of a side file.
    pub(super) fn has_runaway_number(&self, parts: &[Part], before_codes: bool) -> bool {
        (0..parts.len()).any(|index| {
            let is_decimal = matches!(
                parts[index],
                Part::Number(_, Form::Decimal) | Part::CountedAlign(_, Form::Decimal)
            );
            let ends_with_entry = match parts[index] {
                Part::Tree if self.has_part(&Part::LeafList) => false,
                Part::Tree => self.closing_mark.is_none(),
                ref part => part.holds_counts() || matches!(part, Part::LeafList | Part::Nodes),
            };
            (is_decimal || ends_with_entry && self.entry_ends_in_decimal())
                && self.may_start_with_digit(&parts[index + 1..], before_codes)
        })
    }

    /// The same for the numbers of an entry, which the next item or the next entry follows.
    pub(super) fn has_runaway_entry(&self) -> bool {
        let runs_on = |pair: &[Item]| match pair {
            [Item::Value(_, Form::Decimal), Item::Text(text)] => starts_with_digit(text),
            [first, _] => matches!(first, Item::Value(_, Form::Decimal)),
            _ => false,
        };
        let is_in_tree = self.has_part(&Part::Tree) && !self.has_part(&Part::LeafList);
        let next_may_be_digit = match &self.separator[..] {
            [] if is_in_tree => self.node_may_start_with_digit(),
            [] => self.entry_may_start_with_digit(),
            separator => starts_with_digit(separator),
        };
        let closer_may_be_digit =
            is_in_tree && self.closing_mark.as_ref().is_some_and(|mark| self.may_be_digit(mark));
        self.entry.windows(2).any(runs_on)
            || self.entry_ends_in_decimal() && (next_may_be_digit || closer_may_be_digit)
    }

    fn entry_ends_in_decimal(&self) -> bool {
        matches!(self.entry.last(), Some(Item::Value(_, Form::Decimal)))
    }

    fn entry_may_start_with_digit(&self) -> bool {
        !matches!(self.entry.first(), Some(Item::Text(text)) if !starts_with_digit(text))
    }

    fn may_be_digit(&self, mark: &[bool]) -> bool {
        mark.get(..8).is_none_or(|bits| (self.arrange(number_of(bits), 8) as u8).is_ascii_digit())
    }

    fn node_may_start_with_digit(&self) -> bool {
        self.node_marks().any(|mark| self.may_be_digit(mark))
    }

    fn may_start_with_digit(&self, parts: &[Part], before_codes: bool) -> bool {
        let Some((first, rest)) = parts.split_first() else { return before_codes };
        let if_empty =
            || self.can_have_no_leaves() && self.may_start_with_digit(rest, before_codes);
        match first {
            Part::Text(text) => starts_with_digit(text),
            Part::Magic(choices) => choices.iter().any(|choice| starts_with_digit(choice)),
            Part::Tree => self.node_may_start_with_digit() || if_empty(),
            Part::Counts => self.entry_may_start_with_digit(),
            Part::LeafList if self.end_mark.is_some() => true,
            Part::Pairs | Part::LeafList | Part::Nodes => {
                self.entry_may_start_with_digit() || if_empty()
            }
            _ => true,
        }
    }

    /// Whether `closer` could also be the start of one more entry.
    pub(super) fn could_be_entry(&self, closer: &[u8]) -> bool {
        let with_returns =
            closer.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..]);
        let after_separator = [&[Item::Text(self.separator.clone())], &self.entry[..]].concat();
        [closer, &with_returns]
            .into_iter()
            .any(|bytes| could_spell(&self.entry, bytes) || could_spell(&after_separator, bytes))
    }
}

/// Whether `items` and `bytes` can agree for as long as both last.
fn could_spell(items: &[Item], mut bytes: &[u8]) -> bool {
    for item in items {
        let len = match item {
            _ if bytes.is_empty() => return true,
            Item::Text(text) if text.iter().zip(bytes).any(|(a, b)| a != b) => return false,
            Item::Text(text) => text.len(),
            Item::Value(_, Form::Decimal) if !starts_with_digit(bytes) => return false,
            Item::Value(_, Form::Decimal) => {
                bytes.iter().take_while(|byte| byte.is_ascii_digit()).count()
            }
            Item::Value(_, Form::Bits(width)) if width.is_multiple_of(8) => *width as usize / 8,
            Item::Value(_, Form::Bits(_)) => return true,
        };
        bytes = bytes.get(len..).unwrap_or_default();
    }
    true
}
