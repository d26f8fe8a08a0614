//! The counts of an input, with the order in which its bytes first occur.

use super::histogram::Histogram;

#[derive(Clone, Debug, Default)]
pub(crate) struct Census {
    pub histogram: Histogram,
    first_seen: Vec<u8>,
}

impl Census {
    #[cfg(feature = "report")]
    pub(crate) fn of(data: &[u8]) -> Self {
        let mut census = Self::default();
        census.add(data);
        census
    }

    pub(crate) fn add(&mut self, data: &[u8]) {
        let mut is_known = self.histogram.0.map(|count| count > 0);
        self.histogram.add(data);
        // Most pieces of an input bring no new byte, and are not searched at all.
        let distinct = self.histogram.occurring().count();
        for &byte in data {
            if self.first_seen.len() == distinct {
                break;
            }
            if !std::mem::replace(&mut is_known[usize::from(byte)], true) {
                self.first_seen.push(byte);
            }
        }
    }

    /// Each byte that occurs and its count, in the order in which they first occur.
    pub(crate) fn in_order(&self) -> impl Iterator<Item = (u8, u64)> {
        self.first_seen.iter().map(|&byte| (byte, self.histogram.0[usize::from(byte)]))
    }
}

/// Where only the counts are known, the bytes are taken to occur in ascending order.
impl From<Histogram> for Census {
    fn from(histogram: Histogram) -> Self {
        let first_seen = histogram.occurring().map(|(byte, _)| byte).collect();
        Self { histogram, first_seen }
    }
}
