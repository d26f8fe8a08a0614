//! The edits that students make to the steps that write the data and the ending.
//!
//! Wrong codes, and a loop over another text, are not here: they are inferred from the file.

use super::header::Number;
use crate::code::tree::{END, Symbol};
use crate::formats::description::Description;
use crate::report::diagnose::codebook::Code;
use crate::report::diagnose::matcher::{Matcher, Stop};
use crate::report::diagnose::mistake::{Finding, Mistake};

/// What the data loop goes through.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Loop {
    Right,
    Nothing,
    /// The code table, with or without the end symbol.
    Table {
        has_end: bool,
    },
    EndAfterEach,
    EndFirst,
}

impl Loop {
    /// The edits that `course` allows and that would show in `text`, the commonest first.
    pub(crate) fn edits(course: &Description, text: &[u8]) -> Vec<Self> {
        let mut all = vec![Self::Nothing, Self::Table { has_end: false }];
        if course.end_weight.is_some() {
            all.extend([Self::Table { has_end: true }, Self::EndAfterEach, Self::EndFirst]);
        }
        // A text that has each byte once, in ascending order, is its own table.
        if text.is_sorted_by(|a, b| a < b) {
            all.retain(|edit| !matches!(edit, Self::Table { .. }));
        }
        all
    }

    pub(crate) fn finding(self) -> Option<Finding> {
        let mistake = match self {
            Self::Right => return None,
            Self::Nothing => Mistake::DataMissing,
            Self::Table { .. } => Mistake::TableInsteadOfData,
            Self::EndAfterEach => Mistake::EndCodeAfterEveryByte,
            Self::EndFirst => Mistake::EndCodeFirst,
        };
        Some(mistake.found())
    }

    /// The symbols whose codes it writes.
    pub(crate) fn symbols(self, text: &[u8]) -> Box<dyn Iterator<Item = Symbol> + '_> {
        let bytes = text.iter().map(|&byte| Symbol::from(byte));
        match self {
            Self::Right => Box::new(bytes),
            Self::Nothing => Box::new(std::iter::empty()),
            Self::Table { has_end } => Box::new(0..END + Symbol::from(has_end)),
            Self::EndAfterEach => Box::new(bytes.flat_map(|byte| [byte, END])),
            Self::EndFirst => Box::new([END].into_iter().chain(bytes)),
        }
    }
}

/// What follows the data.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Ending {
    Right,
    NoEndCode,
    RawEnd(u32),
    EndTwice,
    OnesForPadding,
    ExtraByte,
}

/// What an ending found in the file.
pub(crate) struct Tail {
    pub padding_bits: u64,
    pub trailer: Option<Number>,
}

impl Ending {
    pub(crate) fn edits(course: &Description) -> Vec<Self> {
        let mut all = Vec::new();
        if course.end_weight.is_some() {
            all.extend([
                Self::NoEndCode,
                Self::RawEnd(9),
                Self::RawEnd(32),
                Self::RawEnd(16),
                Self::RawEnd(8),
                Self::EndTwice,
            ]);
        }
        all.extend([Self::OnesForPadding, Self::ExtraByte]);
        all
    }

    pub(crate) fn finding(self) -> Option<Finding> {
        Some(match self {
            Self::Right => return None,
            Self::NoEndCode => Mistake::EndCodeMissing
                .found_as("The end code is missing: only padding follows the data"),
            Self::RawEnd(width) => Mistake::EndSymbolWrittenRaw.found_as(format!(
                "The number 256 is written in {width} bits, in place of the end code"
            )),
            Self::EndTwice => Mistake::EndCodeRepeated.found(),
            Self::OnesForPadding => Mistake::PaddingNotZero.found(),
            Self::ExtraByte => Mistake::ExtraLastByte.found(),
        })
    }

    /// Holds the ending against the file.
    pub(crate) fn write(
        self,
        course: &Description,
        end_code: &Code,
        matcher: &mut Matcher,
    ) -> Result<Tail, Stop> {
        match self {
            Self::NoEndCode => {}
            Self::RawEnd(width) => matcher.expect(course.arrange(END.into(), width), width)?,
            Self::EndTwice => end_code.write(matcher).and_then(|()| end_code.write(matcher))?,
            _ => end_code.write(matcher)?,
        }
        let padding_bits = course.padding_after(matcher.position as u64);
        let ones = if self == Self::OnesForPadding { (1 << padding_bits) - 1 } else { 0 };
        matcher.expect(ones, padding_bits as u32)?;
        let trailer = course.trailer.and_then(|quantity| {
            let value = course.trailer_value(matcher.take(8)? as u8);
            Some(Number { quantity, value, width: 8 })
        });
        if self == Self::ExtraByte {
            matcher.take(8).ok_or(Stop::Differs)?;
        }
        Ok(Tail { padding_bits, trailer })
    }
}
