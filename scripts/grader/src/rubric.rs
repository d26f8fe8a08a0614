//! The CS 245 rubric: 13 points for each file.

/// One line of the rubric.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Criterion {
    /// The reference decodes the submission's file.
    ReferenceDecodes,
    /// The submission decodes its own file.
    DecodesOwn,
    /// The submission decodes the reference's file.
    DecodesReference,
    /// The submission's file is as small as the reference's.
    Size,
}

impl Criterion {
    /// What is asked, in a few words.
    pub fn description(self) -> &'static str {
        match self {
            Self::ReferenceDecodes => "the reference decodes the submission's file",
            Self::DecodesOwn => "the submission decodes its own file",
            Self::DecodesReference => "the submission decodes the reference's file",
            Self::Size => "size",
        }
    }

    /// The points for a share of `part` in `whole`, in hundredths. They are rounded down, so that
    /// one wrong byte never earns full marks. Nothing out of nothing is all of it.
    pub fn hundredths(self, part: u64, whole: u64) -> u32 {
        let most: u128 = match self {
            Self::ReferenceDecodes => 500,
            Self::DecodesOwn | Self::DecodesReference => 250,
            Self::Size => 300,
        };
        (most * u128::from(part.min(whole))).checked_div(whole.into()).unwrap_or(most) as u32
    }

    /// The hundredths for [`Size`](Self::Size): a fifth less for each whole 2% over the reference.
    pub fn hundredths_for_size(size: u64, reference: u64) -> u32 {
        let over = u128::from(size.saturating_sub(reference));
        let fifths_lost = (50 * over / u128::from(reference.max(1))).min(5) as u64;
        Self::Size.hundredths(5 - fifths_lost, 5)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn size_loses_a_fifth_for_each_whole_two_percent() {
        let points = [50, 100, 101, 102, 103, 104, 106, 109, 110, u64::MAX]
            .map(|size| Criterion::hundredths_for_size(size, 100));
        assert_eq!(points, [300, 300, 300, 240, 240, 180, 120, 60, 0, 0]);
        assert_eq!([0, 1].map(|size| Criterion::hundredths_for_size(size, 0)), [300, 0]);
    }

    #[test]
    fn one_wrong_byte_in_a_million_is_not_full_marks() {
        assert_eq!(Criterion::ReferenceDecodes.hundredths(999_999, 1_000_000), 499);
        assert_eq!(Criterion::DecodesOwn.hundredths(1, 2), 125);
        assert_eq!(Criterion::DecodesReference.hundredths(0, 0), 250);
    }
}
