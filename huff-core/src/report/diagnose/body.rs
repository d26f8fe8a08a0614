//! The steps of a program that write the data and the ending, and the edits that students make to them.

use super::mistake::{Finding, Mistake};
use super::tape::{Step, Stop, Tape};
use super::words::{Word, Words};
use crate::code::tree::END;
use crate::formats::description::Description;

/// What the data loop goes through.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Loop {
    Right,
    Nothing,
    Table,
    EndAfterEach,
    EndFirst,
    /// Every `step`th byte, from `first`.
    Every {
        step: usize,
        first: usize,
    },
    /// All up to some point.
    StopsEarly,
    LastTwice,
    EachTwice,
    AllTwice,
    WithoutWhiteSpace,
    WithoutLineBreaks,
}

impl Loop {
    /// The edits that `course` allows, the commonest first.
    pub(crate) fn edits(course: &Description) -> Vec<Self> {
        let mut all = vec![Self::Nothing, Self::Table];
        if course.end_weight.is_some() {
            all.extend([Self::EndAfterEach, Self::EndFirst]);
        }
        all.extend(
            (1..=4)
                .flat_map(|step| (0..step.max(2)).map(move |first| Self::Every { step, first }))
                .skip(1),
        );
        all.extend([Self::LastTwice, Self::StopsEarly, Self::EachTwice, Self::AllTwice]);
        all.extend([Self::WithoutWhiteSpace, Self::WithoutLineBreaks]);
        all
    }

    pub(crate) fn finding(self) -> Option<Finding> {
        let part = |what: &str| {
            Mistake::PartOfInput.found_as(format!("Only a part of the original is coded: {what}"))
        };
        Some(match self {
            Self::Right => return None,
            Self::Nothing => Mistake::DataMissing.found(),
            Self::Table => Mistake::TableInsteadOfData.found(),
            Self::EndAfterEach => Mistake::EndCodeAfterEveryByte.found(),
            Self::EndFirst => Mistake::EndCodeFirst.found(),
            Self::Every { step: 1, .. } => part("all but its first byte"),
            Self::Every { step, .. } => {
                part(&format!("one byte in {step}, as if each turn read {step} times"))
            }
            Self::StopsEarly => part("its start"),
            Self::LastTwice => Mistake::LastSymbolRepeated.found(),
            Self::EachTwice => Mistake::DataRepeated.found_as("Each code is written twice"),
            Self::AllTwice => Mistake::DataRepeated.found_as("All the data is written twice"),
            Self::WithoutWhiteSpace => part("all but its white space"),
            Self::WithoutLineBreaks => part("all but its line breaks"),
        })
    }

    /// Whether this edit may also take the end code that should follow with it.
    pub(crate) fn may_lack_end(self) -> bool {
        matches!(self, Self::Nothing | Self::Table | Self::EndAfterEach | Self::EndFirst)
    }

    /// Holds the data against the tape, and says how many symbols agreed. The edits that start
    /// like the right loop are written as that, and then by [`Self::ways_to_go_on`].
    pub(crate) fn write(self, text: &[u8], words: &Words, tape: &mut Tape) -> (usize, Step) {
        let (bytes, end) = (text.iter().map(|&byte| usize::from(byte)), usize::from(END));
        let mut run = |symbols: &mut dyn Iterator<Item = usize>| write_all(symbols, words, tape);
        match self {
            Self::Right | Self::StopsEarly | Self::LastTwice | Self::AllTwice => {
                write_all(bytes, words, tape)
            }
            Self::Nothing => (0, Ok(())),
            Self::Table => run(&mut (0..end)),
            Self::EndAfterEach => run(&mut bytes.flat_map(|byte| [byte, end])),
            Self::EndFirst => run(&mut [end].into_iter().chain(bytes)),
            Self::Every { step, first } => run(&mut bytes.skip(first).step_by(step)),
            Self::EachTwice => run(&mut bytes.flat_map(|byte| [byte; 2])),
            Self::WithoutWhiteSpace => {
                run(&mut bytes.filter(|&byte| !(byte as u8).is_ascii_whitespace()))
            }
            Self::WithoutLineBreaks => {
                run(&mut bytes.filter(|&byte| !b"\r\n".contains(&(byte as u8))))
            }
        }
    }

    /// The loop whose result this one builds on.
    pub(crate) fn base(self) -> Self {
        if matches!(self, Self::StopsEarly | Self::LastTwice | Self::AllTwice) {
            Self::Right
        } else {
            self
        }
    }

    /// Where the data may end, after its base agreed for `done` symbols.
    pub(crate) fn ways_to_go_on<'a>(
        self,
        text: &[u8],
        words: &Words,
        (done, step): (usize, Step),
        mut tape: Tape<'a>,
    ) -> Vec<(Tape<'a>, Step)> {
        let word = |byte: &u8| &words.by_symbol[usize::from(*byte)];
        match (self, step) {
            (Self::StopsEarly, _) => {
                // An end code and padding may look like the next few codes.
                let earlier = text[..done].iter().rev().take(24).take(done.saturating_sub(1));
                let mut ends =
                    Vec::from_iter((done > 0 && done < text.len()).then_some((tape, Ok(()))));
                for byte in earlier {
                    tape.position -= word(byte).len();
                    ends.push((tape, Ok(())));
                }
                ends
            }
            (_, Err(Stop::Differs)) => Vec::new(),
            (Self::LastTwice | Self::AllTwice | Self::Table, Ok(())) => {
                let before = tape;
                let step = match self {
                    Self::LastTwice => {
                        text.last().map_or(Err(Stop::Differs), |byte| word(byte).write(&mut tape))
                    }
                    Self::AllTwice => Self::Right.write(text, words, &mut tape).1,
                    // The table may or may not take in the end symbol.
                    _ => words.by_symbol[usize::from(END)].write(&mut tape),
                };
                let ends = [
                    (self == Self::Table).then_some((before, Ok(()))),
                    (step != Err(Stop::Differs)).then_some((tape, step)),
                ];
                ends.into_iter().flatten().collect()
            }
            _ => vec![(tape, step)],
        }
    }
}

/// Leaves the tape after the last symbol that agreed.
#[inline]
fn write_all(
    symbols: impl Iterator<Item = usize>,
    words: &Words,
    tape: &mut Tape,
) -> (usize, Step) {
    let mut done = 0;
    for symbol in symbols {
        let mut next = *tape;
        if let Err(stop) = words.by_symbol[symbol].write(&mut next) {
            return (done, Err(stop));
        }
        (*tape, done) = (next, done + 1);
    }
    (done, Ok(()))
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
    pub trailer: Option<u64>,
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

    /// Holds the ending against the tape.
    pub(crate) fn write(
        self,
        course: &Description,
        end_code: &Word,
        tape: &mut Tape,
    ) -> Result<Tail, Stop> {
        match self {
            Self::NoEndCode => {}
            Self::RawEnd(width) => tape.expect(course.arrange(END.into(), width), width)?,
            Self::EndTwice => end_code.write(tape).and_then(|()| end_code.write(tape))?,
            _ => end_code.write(tape)?,
        }
        let padding_bits = course.padding_after(tape.position as u64);
        let ones = if self == Self::OnesForPadding { (1 << padding_bits) - 1 } else { 0 };
        tape.expect(ones, padding_bits as u32)?;
        let trailer =
            course.trailer.and_then(|_| tape.take(8)).map(|bits| course.trailer_value(bits as u8));
        if self == Self::ExtraByte {
            tape.take(8).ok_or(Stop::Differs)?;
        }
        Ok(Tail { padding_bits, trailer })
    }
}
