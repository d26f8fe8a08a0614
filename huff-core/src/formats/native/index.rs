//! Places in a compressed input from which reading can start again.

use super::CHUNK;
use super::frame::FrameReader;

/// Past this many, every second one is forgotten, so that memory stays flat.
const MAX_MARKS: usize = 1 << 14;

pub(crate) struct Index {
    /// The frame as it stood before some chunk headers, in order. The first is the very start.
    marks: Vec<FrameReader>,
    /// The fewest original bytes between two marks.
    spacing: u64,
}

impl Index {
    pub(crate) fn new(start: FrameReader) -> Self {
        Self { marks: vec![start], spacing: CHUNK as u64 / 16 }
    }

    /// Remembers a frame that is about to read a header, if it is far enough from the last.
    pub(crate) fn note(&mut self, frame: &FrameReader) {
        let last = self.marks.last().map_or(0, |mark| mark.sizes().original);
        if frame.sizes().original < last + self.spacing {
            return;
        }
        if self.marks.len() == MAX_MARKS {
            self.marks = self.marks.iter().step_by(2).cloned().collect();
            self.spacing = 2 * last / MAX_MARKS as u64;
        }
        self.marks.push(frame.clone());
    }

    /// The last mark at or before an offset in the original.
    pub(crate) fn before(&self, offset: u64) -> &FrameReader {
        &self.marks[self.marks.partition_point(|mark| mark.sizes().original <= offset) - 1]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::native::frame::{FrameWriter, Place};

    #[test]
    fn a_long_input_has_few_marks_and_no_wide_gap() {
        let chunks = 5 * MAX_MARKS as u64;
        let (mut writer, mut frame) = (FrameWriter::default(), FrameReader::new(u64::MAX));
        let mut index = Index::new(frame.clone());
        for _ in 0..chunks {
            let mut header = Vec::new();
            writer.header(CHUNK, 1, &Default::default(), Place::Inner, &mut header);
            index.note(&frame);
            frame.next(&mut &header[..]).unwrap();
        }
        assert!(index.marks.len() <= MAX_MARKS);
        for offset in (0..chunks).map(|chunk| chunk * CHUNK as u64) {
            assert!(offset - index.before(offset).sizes().original <= 16 * CHUNK as u64);
        }
    }
}
