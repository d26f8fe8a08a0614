//! How one text comes from another: by leaving out bytes, by repeating them, or by changing them.

use super::align::{self, Change, Gap, fixed_distance, is_round};
use crate::code::table::label;
use crate::report::diagnose::evidence::EvidenceRow;
use crate::report::diagnose::mistake::{Finding, Mistake};
use crate::text::counted;

/// A shorter text would fit one of these relations by chance.
const TELLING_LEN: usize = 4;
/// How many gaps get a row, and how many of a gap's bytes are quoted.
const MAX_ROWS: usize = 100;
const QUOTED_LEN: usize = 40;

pub(crate) enum Kind {
    /// Every byte with one of these values is left out.
    WithoutValues(Vec<u8>),
    /// Only one byte in this many is kept.
    Every(usize),
    EachTwice,
    Gaps(Vec<Gap>),
    /// Each of these values always becomes the other.
    Replaced(Vec<(u8, u8)>),
}

pub(crate) struct Relation<'a> {
    pub original: &'a [u8],
    pub text: &'a [u8],
    pub kind: Kind,
}

impl<'a> Relation<'a> {
    /// If the text `may_be_cut`, it need only be the start of what the relation gives.
    pub(crate) fn find(original: &'a [u8], text: &'a [u8], may_be_cut: bool) -> Option<Self> {
        let is_all_of = |whole: &mut dyn Iterator<Item = u8>| {
            text.len() >= TELLING_LEN * if may_be_cut { 4 } else { 1 }
                && text.iter().all(|&byte| whole.next() == Some(byte))
                && (may_be_cut || whole.next().is_none())
        };
        let bytes = || original.iter().copied();
        let by_values = || {
            let values = left_out_values(original, text);
            let mut is_left_out = [false; 256];
            values.iter().for_each(|&value| is_left_out[usize::from(value)] = true);
            let mut rest = bytes().filter(|&byte| !is_left_out[usize::from(byte)]);
            (!values.is_empty() && text.len() >= 2 * TELLING_LEN && is_all_of(&mut rest))
                .then_some(Kind::WithoutValues(values))
        };
        let is_every = |&step: &usize| {
            (0..step).any(|first| is_all_of(&mut bytes().skip(first).step_by(step)))
        };
        let kind = lone_gap(original, text)
            .or_else(by_values)
            .or_else(|| (2..=4).find(is_every).map(Kind::Every))
            .or_else(|| {
                is_all_of(&mut bytes().flat_map(|byte| [byte; 2])).then_some(Kind::EachTwice)
            })
            .or_else(|| several_gaps(original, text))?;
        Some(Self { original, text, kind })
    }

    /// For a text of the same length, in which some values are always other ones.
    pub(crate) fn find_replaced(original: &'a [u8], text: &'a [u8]) -> Option<Self> {
        let mut replacements = [None; 256];
        let mut confirmations = 0;
        for (&byte, &other) in original.iter().zip(text) {
            match replacements[usize::from(byte)].replace(other) {
                Some(earlier) if earlier != other => return None,
                Some(_) => confirmations += usize::from(byte != other),
                None => {}
            }
        }
        let changed =
            |(byte, other): (u8, Option<u8>)| Some((byte, other.filter(|&other| other != byte)?));
        let pairs = Vec::from_iter((0..=u8::MAX).zip(replacements).filter_map(changed));
        // A value that is changed only once may as well be damage at that one place.
        let kept = original.iter().zip(text).filter(|(byte, other)| byte == other).count();
        let is_proven =
            confirmations >= 2 * TELLING_LEN || confirmations > 0 && kept >= 2 * TELLING_LEN;
        (original.len() == text.len() && is_proven).then_some(Self {
            original,
            text,
            kind: Kind::Replaced(pairs),
        })
    }

    /// The text in words, as in "the original without its bytes over 127".
    pub(crate) fn in_words(&self) -> String {
        match &self.kind {
            Kind::WithoutValues(_) if self.drops_high_bytes() => {
                "the original without its bytes over 127".to_owned()
            }
            Kind::WithoutValues(values) => {
                let mut labels =
                    Vec::from_iter(values.iter().take(8).map(|&byte| label(byte.into())));
                labels.extend(
                    (values.len() > 8).then(|| format!("{} more values", values.len() - 8)),
                );
                format!("the original without any {}", labels.join(" or "))
            }
            Kind::Every(step) => format!("one byte in {step} of the original"),
            Kind::EachTwice => "each byte of the original twice".to_owned(),
            Kind::Replaced(pairs) => {
                format!("the original with {} always replaced", counted(pairs.len(), "byte value"))
            }
            Kind::Gaps(gaps) => self.gaps_in_words(gaps),
        }
    }

    fn gaps_in_words(&self, gaps: &[Gap]) -> String {
        let first = gaps[0];
        let mut words = match (first.change, gaps.len()) {
            (Change::Missing, 1) if first.is_lost_end(self.original.len()) => {
                let start = counted(first.position, "byte");
                format!("only the first {start} of the original's {}", self.original.len())
            }
            (Change::Missing, 1) => format!(
                "the original without {} at offset {}: {}",
                counted(first.len, "byte"),
                first.position,
                self.quote(&first)
            ),
            (Change::Extra, 1) => format!(
                "the original with {} {} at offset {}: {}",
                counted(first.len, "byte"),
                if self.is_repeat(&first) { "repeated" } else { "added" },
                first.position,
                self.quote(&first)
            ),
            (_, count) => {
                let has = |change: Change| gaps.iter().any(|gap| gap.change == change);
                let how = match (has(Change::Missing), has(Change::Extra)) {
                    (true, true) => "left out or added",
                    (true, false) => "left out",
                    _ => "added",
                };
                format!(
                    "the original with {count} ranges {how}, the first at offset {}",
                    first.position
                )
            }
        };
        let inner = || gaps.iter().filter(|gap| gap.position + gap.len < self.original.len());
        let distance = fixed_distance(inner().map(|gap| gap.position));
        if let Some(distance) = distance {
            words += &format!(". They are {} apart", counted(distance, "byte"));
        }
        if distance.map_or(is_round(first.position), is_round) {
            words += ". Such a round number points to a buffer";
        }
        let is_first_of_its_value = |byte: &&u8| !self.original[..first.position].contains(byte);
        if let Some(&byte) = self.original.get(first.position).filter(is_first_of_its_value)
            && first.change == Change::Missing
            && first.position > 0
            && !byte.is_ascii_graphic()
        {
            words += &format!(
                ". The first byte that is missing is the first {} of the original",
                label(byte.into())
            );
        }
        words
    }

    pub(crate) fn rows(&self) -> Vec<EvidenceRow> {
        let name = |byte: u8| label(byte.into());
        match &self.kind {
            Kind::WithoutValues(values) => values
                .iter()
                .map(|&byte| EvidenceRow::new(name(byte), name(byte), "nothing"))
                .collect(),
            Kind::Replaced(pairs) => pairs
                .iter()
                .map(|&(byte, other)| EvidenceRow::new(name(byte), name(byte), name(other)))
                .collect(),
            Kind::Gaps(gaps) if gaps.len() > 1 => {
                let row = |gap: &Gap| {
                    let what = format!("{} at offset {}", counted(gap.len, "byte"), gap.position);
                    match gap.change {
                        Change::Missing => EvidenceRow::new(what, self.quote(gap), "nothing"),
                        Change::Extra => EvidenceRow::new(what, "nothing", self.quote(gap)),
                    }
                };
                gaps.iter().take(MAX_ROWS).map(row).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The mistake that it proves, in an encoder and in a decoder alike.
    pub(crate) fn cause(&self) -> Option<Finding> {
        if self.drops_high_bytes() {
            return Some(Mistake::HighBytesDropped.found());
        }
        match &self.kind {
            Kind::EachTwice => Some(Mistake::DataRepeated.found_as("Each byte is written twice")),
            Kind::Gaps(gaps) => match gaps[..] {
                [gap] if gap.position < self.original.len() || !self.is_repeat(&gap) => None,
                [Gap { len: 1, .. }] => Some(Mistake::LastSymbolRepeated.found()),
                [Gap { len, .. }] if len == self.original.len() => {
                    Some(Mistake::DataRepeated.found_as("All the data is written twice"))
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// How many bytes of the text come from the original.
    pub(crate) fn shared_len(&self) -> usize {
        let Kind::Gaps(gaps) = &self.kind else { return self.text.len() };
        self.text.len() - extra_len(gaps)
    }

    pub(crate) fn only_leaves_out(&self) -> bool {
        match &self.kind {
            Kind::WithoutValues(_) | Kind::Every(_) => true,
            Kind::Gaps(gaps) => gaps.iter().all(|gap| gap.change == Change::Missing),
            Kind::EachTwice | Kind::Replaced(_) => false,
        }
    }

    /// With only one such value, or only at the end, something else may have dropped them.
    fn drops_high_bytes(&self) -> bool {
        let mut high = self.original.iter().filter(|byte| !byte.is_ascii());
        let first = high.next();
        let mut ascii = self.original.iter().filter(|byte| byte.is_ascii());
        let is_start_of_ascii = self.text.iter().all(|byte| ascii.next() == Some(byte));
        let is_by_values = matches!(&self.kind, Kind::WithoutValues(values) if values.len() > 1);
        high.any(|other| Some(other) != first)
            && is_start_of_ascii
            && (is_by_values || ascii.next().is_none() && !self.original.starts_with(self.text))
    }

    /// Whether extra bytes are the same as those just before or after them.
    pub(crate) fn is_repeat(&self, gap: &Gap) -> bool {
        let (before, after) = self.original.split_at(gap.position);
        let bytes = gap.items(self.original, self.text);
        gap.change == Change::Extra && (before.ends_with(bytes) || after.starts_with(bytes))
    }

    fn quote(&self, gap: &Gap) -> String {
        quote(gap.items(self.original, self.text))
    }
}

/// The start of some bytes, as printable text in quotes.
pub(crate) fn quote(bytes: &[u8]) -> String {
    let more = if bytes.len() > QUOTED_LEN { "..." } else { "" };
    format!("\"{}\"{more}", bytes[..bytes.len().min(QUOTED_LEN)].escape_ascii())
}

/// Whether these bytes are words that a program printed, and no accident.
pub(crate) fn is_printed_text(bytes: &[u8]) -> bool {
    let is_plain = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let is_word = |run: &[u8]| run.iter().all(u8::is_ascii_alphabetic) && run[0] != run[1];
    bytes.len() >= 2 * TELLING_LEN && bytes.iter().all(is_plain) && bytes.windows(3).any(is_word)
}

/// The values that never occur in `text`, among those of the part of `original` that it covers.
fn left_out_values(original: &[u8], text: &[u8]) -> Vec<u8> {
    let (mut is_kept, mut is_left_out) = ([false; 256], [false; 256]);
    text.iter().for_each(|&byte| is_kept[usize::from(byte)] = true);
    let mut kept = 0;
    for &byte in original {
        kept += usize::from(is_kept[usize::from(byte)]);
        if kept > text.len() {
            break;
        }
        is_left_out[usize::from(byte)] = !is_kept[usize::from(byte)];
    }
    (0..=u8::MAX).filter(|&byte| is_left_out[usize::from(byte)]).collect()
}

fn lone_gap(original: &[u8], text: &[u8]) -> Option<Kind> {
    let gap = align::one_gap(original, text)?;
    let shared = original.len().min(text.len());
    let is_start = shared > 0 && gap.position == shared;
    (is_start || shared >= TELLING_LEN).then(|| settled(vec![gap], original, text))
}

fn several_gaps(original: &[u8], text: &[u8]) -> Option<Kind> {
    // A long anchor is not misled by repeated words, and a short one finds gaps that lie close.
    let attempts = [48, 12].into_iter().filter_map(|anchor| align::gaps(original, text, anchor, 0));
    let gaps = attempts.min_by_key(|gaps| align::total_len(gaps))?;
    (!gaps.is_empty() && text.len() - extra_len(&gaps) >= 2 * TELLING_LEN * gaps.len())
        .then(|| settled(gaps, original, text))
}

fn extra_len(gaps: &[Gap]) -> usize {
    gaps.iter().filter(|gap| gap.change == Change::Extra).map(|gap| gap.len).sum()
}

fn settled(mut gaps: Vec<Gap>, original: &[u8], text: &[u8]) -> Kind {
    let score = |gap: &Gap| {
        let end = gap.position + if gap.change == Change::Missing { gap.len } else { 0 };
        let is_at_edge = gap.position == 0 || end == original.len();
        let starts_line = gap.position > 0 && original[gap.position - 1] == b'\n';
        4 * u32::from(is_at_edge)
            + 2 * u32::from(is_round(gap.position) || is_round(end))
            + u32::from(starts_line)
    };
    align::settle(&mut gaps, original, text, score);
    Kind::Gaps(gaps)
}
