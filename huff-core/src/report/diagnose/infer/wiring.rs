//! Is each byte of the data changed in the same way, such as shifted, masked or reversed?

use crate::report::diagnose::evidence::{Evidence, EvidenceKind, EvidenceRow};

/// Each bit of a byte has 18 possible sources, so this many bytes leave no room for chance.
const TELLING_LEN: usize = 12;
const UNCHANGED: &str = "abcdefgh";

/// Where each bit of a byte comes from, in the order of writing: `0`, `1`, a letter for a bit of the
/// right byte, or its capital for the opposite of that bit.
pub(crate) struct Wiring(String);

impl Wiring {
    /// Compares as far as the shorter goes.
    pub(crate) fn find(expected: &[u8], found: &[u8]) -> Option<Self> {
        let bit = |byte: u8, place: u8| byte >> (7 - place) & 1;
        let source_of = |place: u8| {
            let is_always = |value: &dyn Fn(u8) -> u8| {
                expected.iter().zip(found).all(|(&right, &byte)| bit(byte, place) == value(right))
            };
            let copy = |from: u8| is_always(&|right| bit(right, from)).then_some(b'a' + from);
            let opposite =
                |from: u8| is_always(&|right| 1 - bit(right, from)).then_some(b'A' + from);
            let constant = |value: u8| is_always(&|_| value).then_some(b'0' + value);
            let source = copy(place).or((0..2).find_map(constant)).or((0..8).find_map(copy));
            source.or((0..8).find_map(opposite)).map(char::from)
        };
        let pattern: String = (0..8).map(source_of).collect::<Option<_>>()?;
        (expected.len().min(found.len()) >= TELLING_LEN && pattern != UNCHANGED)
            .then_some(Self(pattern))
    }

    /// Whether the bytes that were found have nothing of the right ones.
    pub(crate) fn is_constant(&self) -> bool {
        self.0.chars().all(|source| source.is_ascii_digit())
    }

    pub(crate) fn is_reversal(&self) -> bool {
        self.0.chars().rev().eq(UNCHANGED.chars())
    }

    /// `verb` is what the program does with the data, as in "written".
    pub(crate) fn evidence(&self, verb: &str) -> Evidence {
        let pattern = &self.0;
        let text = match pattern.as_str() {
            "00000000" | "11111111" => {
                format!("Every bit of the data is {verb} as {}", &pattern[..1])
            }
            _ if pattern.contains(char::is_uppercase) => format!(
                "Each byte of the data whose bits are {UNCHANGED} is {verb} as {pattern}, where a capital is the opposite bit"
            ),
            _ => format!("Each byte of the data whose bits are {UNCHANGED} is {verb} as {pattern}"),
        };
        let row = EvidenceRow::new("each byte of the data", UNCHANGED, pattern);
        Evidence::new(EvidenceKind::OtherCodes, text).with_rows(vec![row])
    }
}
