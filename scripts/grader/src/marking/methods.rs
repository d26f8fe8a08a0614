//! Judging what Rutgers' first three methods return.
//!
//! The driver writes a line for each entry of the list, node of the tree, or code: its place, its
//! character as a number, and its probability. A `-` stands for what it does not have.

use crate::rubric::Method;
use crate::sheet::{Cause, Symptom, Verdict};
use anyhow::Result;
use huff_cli::quote;
use huff_core::report::{Explanation, TreeNode};
use std::io::Read;

const MAX_LEN: u64 = 1 << 20;
/// Sums of probabilities may differ by their rounding.
const TOLERANCE: f64 = 1e-9;

pub(crate) fn name(method: Method) -> &'static str {
    cause(method).name
}

fn cause(method: Method) -> Cause {
    let (name, summary) = match method {
        Method::SortedList => ("makeSortedList", "The sorted list is wrong"),
        Method::Tree => ("makeTree", "The tree is wrong"),
        Method::Encodings => ("makeEncodings", "The encodings are wrong"),
    };
    Cause { name, summary }
}

fn rule(method: Method) -> &'static str {
    match method {
        Method::SortedList => {
            "The list holds each character that occurs, by its share and then by its value. A lone character gets the next one beside it, with share 0; after 127 comes 0."
        }
        Method::Tree => {
            "Take the lighter front of the two queues, twice, and Source if they tie. The first is the left child. A parent has no character, and the sum of the two shares."
        }
        Method::Encodings => {
            "Each leaf gets its path from the root, with 0 for left and 1 for right. The other entries of the 128 stay null."
        }
    }
}

struct Line {
    place: String,
    character: Option<u32>,
    share: Option<f64>,
}

impl Line {
    fn parse(text: &str) -> Self {
        let mut words = text.rsplitn(3, ' ');
        let share = words.next().and_then(|word| word.parse().ok());
        let character = words.next().and_then(|word| word.parse().ok());
        Self {
            place: words.next().unwrap_or_default().chars().take(1000).collect(),
            character,
            share,
        }
    }

    fn is(&self, other: &Self) -> bool {
        let is_as_likely = match (self.share, other.share) {
            (Some(ours), Some(theirs)) => (ours - theirs).abs() < TOLERANCE,
            (ours, theirs) => ours == theirs,
        };
        (&self.place, self.character) == (&other.place, other.character) && is_as_likely
    }
}

fn describe(line: Option<&Line>) -> String {
    let Some(Line { place, character, share }) = line else { return "nothing".to_owned() };
    let character = character
        .and_then(char::from_u32)
        .map_or("no character".to_owned(), |character| format!("{character:?}"));
    let share = share.map_or(String::new(), |share| format!(" with share {share:.4}"));
    format!("{}: {character}{share}", quote(place))
}

pub(crate) fn judge(method: Method, result: impl Read, right: &Explanation) -> Result<Verdict> {
    let mut text = Vec::new();
    result.take(MAX_LEN).read_to_end(&mut text)?;
    let found = Vec::from_iter(String::from_utf8_lossy(&text).lines().map(Line::parse));
    let expected = expected(method, right);
    let differs = |&at: &usize| {
        !expected.get(at).zip(found.get(at)).is_some_and(|(ours, theirs)| ours.is(theirs))
    };
    let Some(at) = (0..expected.len().max(found.len())).find(differs) else {
        return Ok(Verdict::FULL);
    };
    let (expected, found) = (describe(expected.get(at)), describe(found.get(at)));
    let remark = format!(
        "{}. {}\nexpected  {expected}\nfound     {found}",
        cause(method).summary,
        rule(method)
    );
    Ok(Verdict::zero(Symptom::WrongOutput, remark, cause(method)))
}

fn expected(method: Method, right: &Explanation) -> Vec<Line> {
    let Some(coding) = &right.coding else { return Vec::new() };
    let total = coding.tree.first().map_or(1, |root| root.weight) as f64;
    let line = |place: String, node: &TreeNode| Line {
        place,
        character: node.symbol.map(u32::from),
        share: Some(node.weight as f64 / total),
    };
    match method {
        Method::SortedList => {
            let mut leaves =
                Vec::from_iter(coding.tree.iter().filter(|node| node.symbol.is_some()));
            leaves.sort_by_key(|leaf| (leaf.weight, leaf.symbol));
            leaves
                .into_iter()
                .enumerate()
                .map(|(at, leaf)| line(format!("entry {at}"), leaf))
                .collect()
        }
        Method::Tree => {
            let mut lines: Vec<Line> = Vec::new();
            for node in &coding.tree {
                let side = if node.bit == Some(0) { "left" } else { "right" };
                let place = node
                    .parent
                    .map_or("root".to_owned(), |parent| format!("{}.{side}", lines[parent].place));
                lines.push(line(place, node));
            }
            lines
        }
        Method::Encodings => {
            let codes = coding.codes.iter();
            codes
                .map(|row| Line {
                    place: format!("code {}", row.code),
                    character: Some(row.symbol.into()),
                    share: None,
                })
                .collect()
        }
    }
}
