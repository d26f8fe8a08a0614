//! Is all right but for some spans of bits? `extra_bits` and `missing_bits`.

use super::align::{self, Change, Gap, common_prefix, common_suffix, fixed_distance, is_round};
use super::relation::{is_printed_text, quote};
use crate::bits::{BitOrder, BitReader, BitWriter};
use crate::code::tree::END;
use crate::formats::course::header::{self, Field};
use crate::formats::course::packing::pack;
use crate::formats::description::{Description, Part};
use crate::report::diagnose::codebook::Codebook;
use crate::report::diagnose::evidence::{Evidence, EvidenceKind, EvidenceRow, Span};
use crate::report::diagnose::mistake::{Finding, Mistake, Stage};
use crate::text::counted;

/// How much information the bits that agree must hold: in all, and for each gap after the first.
const PROOF_BITS: usize = 32;
/// A few wrong bits beside a gap count as part of it, if far more bits agree.
const MAX_REPLACED_BITS: usize = 32;
const PROOF_BITS_IF_REPLACED: usize = 96;
/// How many spans are listed, and how many bits of a short one are spelt out.
pub(crate) const MAX_SPANS: usize = 100;
const SPELT_BITS: usize = 32;

/// Bits as the bytes 0 and 1, which is how they are aligned.
pub(crate) fn spread(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().flat_map(|&byte| (0..8).rev().map(move |bit| byte >> bit & 1)).collect()
}

/// About how many random bits these are worth. Long runs of one bit are common, and prove little.
pub(crate) fn information(bits: &[u8]) -> usize {
    2 * bits.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

/// Whether two of the gaps lie so close that they only describe some changed bits.
fn undo_each_other(gaps: &[Gap]) -> bool {
    const CLOSE: usize = 256;
    let is_change = |pair: &[Gap]| {
        pair[0].change != pair[1].change
            && pair[0].len == pair[1].len
            && pair[1].position < pair[0].position + pair[0].len + CLOSE
    };
    gaps.windows(2).any(is_change)
}

fn offset_in_words(position: usize) -> String {
    match position % 8 {
        0 => format!("byte {}", position / 8),
        bit => format!("bit {bit} of byte {}", position / 8),
    }
}

/// A right file, and what each of its bits is for.
pub(crate) struct RightFile<'a> {
    course: &'a Description,
    text: &'a [u8],
    codebook: &'a Codebook,
    fields: Vec<Field>,
    /// One byte for each bit, up to the padding.
    pub bits: Vec<u8>,
    data_start: usize,
    data_end: usize,
}

/// The gaps between a right file and some bits.
pub(crate) struct Spans {
    pub gaps: Vec<Gap>,
    /// How many bits stand wrong where a lone gap is.
    replaced: usize,
    /// Whether one rule gives them all, so that they need no more proof than one.
    is_periodic: bool,
}

impl<'a> RightFile<'a> {
    pub(crate) fn new(
        course: &'a Description,
        header: &[bool],
        text: &'a [u8],
        codebook: &'a Codebook,
    ) -> Self {
        let mut bits = Vec::from_iter(header.iter().map(|&bit| u8::from(bit)));
        let data_start = bits.len();
        let codes = text.iter().flat_map(|&byte| &codebook.code(byte).bits);
        bits.extend(codes.map(|&bit| u8::from(bit)));
        let data_end = bits.len();
        bits.extend(codebook.code(END).bits.iter().map(|&bit| u8::from(bit)));
        let fields = header::read(course, &pack(BitOrder::MsbFirst, header)).fields;
        Self { course, text, codebook, fields, bits, data_start, data_end }
    }

    /// The same with the first `len` bits of `file` for its header.
    pub(crate) fn with_header_of(
        course: &'a Description,
        file: &[u8],
        len: usize,
        text: &'a [u8],
        codebook: &'a Codebook,
    ) -> Self {
        let header = Vec::from_iter(BitReader::between(file, 0, len).into_bits());
        Self::new(course, &header, text, codebook)
    }

    /// Its first `len` bits as bytes.
    pub(crate) fn packed(&self, len: usize) -> Vec<u8> {
        let mut writer = BitWriter::new();
        self.bits[..len].iter().for_each(|&bit| writer.write_bit(bit == 1));
        writer.finish()
    }

    /// The gaps in `found`, which may end with up to `padding` zeros that mean nothing.
    pub(crate) fn align(&self, found: &[u8], padding: usize) -> Option<Spans> {
        let zeros = found.iter().rev().take(padding).take_while(|&&bit| bit == 0).count();
        // Of the ways to take the padding off, the one that leaves the usual amount comes first.
        let usual = self.course.padding_after(self.bits.len() as u64) as usize;
        let mut cuts = Vec::from_iter(0..=zeros);
        cuts.sort_by_key(|&cut| (found.len() > self.bits.len() && cut != usual, cut));
        let unpadded = || cuts.iter().map(|cut| &found[..found.len() - cut]);
        if unpadded().any(|found| found == self.bits) {
            return None;
        }
        let exact = |gaps: Vec<Gap>| Spans { gaps, replaced: 0, is_periodic: false };
        let periodic = || {
            let gaps = align::periodic_gaps(&self.bits, found, self.data_start, 8)?;
            Some(Spans { gaps, replaced: 0, is_periodic: true })
        };
        let several = || {
            let attempts =
                [128, 40, 24].map(|anchor| align::gaps(&self.bits, found, anchor, padding));
            attempts
                .into_iter()
                .flatten()
                .filter(|gaps| !undo_each_other(gaps))
                .min_by_key(|gaps| align::total_len(gaps))
                .map(exact)
        };
        let mut spans = unpadded()
            .find_map(|found| Some(exact(vec![align::one_gap(&self.bits, found)?])))
            .or_else(periodic)
            .or_else(several)
            .or_else(|| {
                unpadded()
                    .filter_map(|found| self.replaced(found))
                    .min_by_key(|spans| spans.replaced)
            })
            .filter(|spans| self.is_proven_from(0, spans))?;
        if spans.replaced == 0 && !spans.is_periodic {
            align::settle(&mut spans.gaps, &self.bits, found, |gap| self.score(gap));
        }
        Some(spans)
    }

    /// A lone gap with a few wrong bits beside it.
    fn replaced(&self, found: &[u8]) -> Option<Spans> {
        let position = common_prefix(&self.bits, found);
        let suffix = common_suffix(&self.bits[position..], &found[position..]);
        let replaced = self.bits.len().min(found.len()) - position - suffix;
        let change = if found.len() < self.bits.len() { Change::Missing } else { Change::Extra };
        let len = self.bits.len().abs_diff(found.len());
        // Where nothing follows, a file that is cut short may end in any bits.
        let is_anchored = information(&found[found.len() - suffix..]) >= PROOF_BITS;
        let gaps = vec![Gap { change, position, found_position: position, len }];
        // In the data, a few bits in place of others are rather one wrong symbol.
        (len > 0 && replaced <= MAX_REPLACED_BITS && is_anchored && position < self.data_start)
            .then_some(Spans { gaps, replaced, is_periodic: false })
    }

    fn is_proven_from(&self, start: usize, spans: &Spans) -> bool {
        if let (true, Some(last)) = (spans.is_periodic, spans.gaps.last()) {
            return information(&self.bits[self.data_start..last.position]) >= 2 * PROOF_BITS;
        }
        let missing = spans.gaps.iter().filter(|gap| gap.change == Change::Missing);
        let lost: usize =
            missing.map(|gap| information(&self.bits[gap.position..][..gap.len])).sum();
        let needed =
            if spans.replaced > 0 { PROOF_BITS_IF_REPLACED } else { PROOF_BITS * spans.gaps.len() };
        !spans.gaps.is_empty() && information(&self.bits[start..]) >= lost + needed
    }

    /// Whether the data proves the spans, where the header is known to agree.
    pub(crate) fn is_proven_by_data(&self, spans: &Spans) -> bool {
        self.is_proven_from(self.data_start, spans)
    }

    /// How likely a program is to have its gap just here.
    fn score(&self, gap: &Gap) -> u32 {
        let edges = [0, self.data_start, self.data_end, self.bits.len()];
        let is_edge = edges.contains(&gap.position)
            || self.fields.iter().any(|field| field.bits.start == gap.position);
        let is_whole_bytes = gap.found_position.is_multiple_of(8) && gap.len.is_multiple_of(8);
        4 * u32::from(is_edge)
            + 2 * u32::from(self.round_offset(gap).is_some())
            + u32::from(is_whole_bytes)
    }

    /// The gap's offset in words, if it is a round one in the file or in the data.
    fn round_offset(&self, gap: &Gap) -> Option<String> {
        let round_bytes =
            |bits: usize| Some(bits / 8).filter(|&bytes| bits.is_multiple_of(8) && is_round(bytes));
        let in_data = gap.position.checked_sub(self.data_start).filter(|&bits| bits > 0)?;
        match (round_bytes(gap.position), round_bytes(in_data)) {
            (Some(bytes), _) => Some(format!("{bytes} bytes into the file")),
            (None, bytes) => Some(format!("{} bytes into the data", bytes?)),
        }
    }

    /// The part to which the bit at `position` belongs.
    pub(crate) fn stage_at(&self, position: usize) -> Stage {
        let has_magic = matches!(self.course.header.first(), Some(Part::Magic(_)));
        match position {
            _ if has_magic && position < 8 * self.course.magic().len() => Stage::Magic,
            _ if position < self.data_start && self.course.header != [Part::FrontPadding] => {
                Stage::Header
            }
            _ if position < self.data_end => Stage::Data,
            _ => Stage::Ending,
        }
    }

    /// The first part that is wrong. The end of the file is, if only it is lost.
    pub(crate) fn first_wrong(&self, spans: &Spans) -> Stage {
        let first = spans.gaps[0];
        if first.is_lost_end(self.bits.len()) {
            Stage::Ending
        } else if first.change == Change::Extra
            && first.position == self.data_start
            && first.position > 0
        {
            self.stage_at(first.position - 1).max(Stage::Header)
        } else {
            self.stage_at(first.position)
        }
    }

    /// The parts whose own bits are all there, with nothing between them.
    pub(crate) fn right_parts(&self, spans: &Spans) -> Vec<Stage> {
        let is_spoilt_by = |stage: Stage, gap: &Gap| {
            let len = spans.replaced + if gap.change == Change::Missing { gap.len } else { 0 };
            (self.stage_at(gap.position)..=self.stage_at(gap.position + len.saturating_sub(1)))
                .contains(&stage)
        };
        let is_right = |&stage: &Stage| {
            stage != self.first_wrong(spans)
                && !spans.gaps.iter().any(|gap| is_spoilt_by(stage, gap))
        };
        [Stage::Magic, Stage::Header, Stage::Data].into_iter().filter(is_right).collect()
    }

    /// What stands at `position`, in words.
    fn place(&self, position: usize) -> String {
        if position == 0 {
            return "at the start".to_owned();
        }
        let field = self.fields.iter().find(|field| field.bits.contains(&position));
        let what = match field {
            Some(field) => format!("where the header has \"{}\"", field.meaning),
            None if position == self.data_start => "where the codes start".to_owned(),
            None if position < self.data_end => {
                let mut end = self.data_start;
                let ends_after = |&byte: &u8| {
                    end += self.codebook.code(byte).bits.len();
                    end > position
                };
                let offset = self.text.iter().position(ends_after).unwrap_or(0);
                format!("near the code of the original's byte {offset}")
            }
            None if position == self.bits.len() => "after the last code".to_owned(),
            None => "in the end code".to_owned(),
        };
        format!("at {}, {what}", offset_in_words(position))
    }

    /// The extra bits of `gap` as bytes, if they are text that a program printed.
    fn printed_text(&self, gap: &Gap, found: &[u8]) -> Option<Vec<u8>> {
        let bits = Vec::from_iter(gap.items(&self.bits, found).iter().map(|&bit| bit == 1));
        let bytes = pack(self.course.bit_order, &bits);
        let is_text =
            gap.change == Change::Extra && gap.len.is_multiple_of(8) && is_printed_text(&bytes);
        is_text.then_some(bytes)
    }

    /// The mistake that the spans prove.
    pub(crate) fn cause(&self, spans: &Spans, found: &[u8]) -> Option<Finding> {
        let text = spans.gaps.iter().find_map(|gap| self.printed_text(gap, found))?;
        let bug = format!("Text is printed into the file: {}", quote(&text));
        // Part of a text header, or of the original, is rather written in the wrong place.
        let is_foreign =
            !self.course.has_text_header() && memchr::memmem::find(self.text, &text).is_none();
        is_foreign.then(|| Mistake::TextInOutput.found_as(bug).at(self.first_wrong(spans)))
    }

    /// A piece of evidence for the extra spans, and one for the missing ones. `subject` has them.
    pub(crate) fn evidence(&self, spans: &Spans, found: &[u8], subject: &str) -> Vec<Evidence> {
        let mut changes = [Change::Extra, Change::Missing];
        changes.sort_by_key(|&change| change != spans.gaps[0].change);
        let of_change = |change: Change| {
            let gaps =
                Vec::from_iter(spans.gaps.iter().copied().filter(|gap| gap.change == change));
            let kind = if change == Change::Extra {
                EvidenceKind::ExtraBits
            } else {
                EvidenceKind::MissingBits
            };
            let mut text = format!("{subject} {}", self.in_words(&gaps, found)?);
            let mut rows = Vec::from_iter(
                gaps.iter().take(MAX_SPANS).map(|gap| self.row(gap, spans.replaced, found)),
            );
            if spans.replaced > 0 {
                text += &format!(
                    ". Next to that, {} wrong",
                    counted(spans.replaced, "bit")
                        + if spans.replaced == 1 { " is" } else { " are" }
                );
            } else if gaps.len() == 1 && gaps[0].len > SPELT_BITS {
                rows.clear();
            }
            if gaps.len() == spans.gaps.len() && !spans.is_periodic {
                text += ". All the other bits are right";
            }
            let span = |gap: &Gap| Span {
                position: gap.position as u64,
                length: gap.len as u64,
                in_output: false,
            };
            let spans = gaps.iter().take(MAX_SPANS).map(span).collect();
            Some(Evidence { spans, rows, ..Evidence::new(kind, text) })
        };
        changes.into_iter().filter_map(of_change).collect()
    }

    /// The bits of a gap, with the `replaced` ones after it.
    fn row(&self, gap: &Gap, replaced: usize, found: &[u8]) -> EvidenceRow {
        let spelt = |bits: &[u8], change: Change| match replaced
            + if gap.change == change { gap.len } else { 0 }
        {
            0 => "nothing".to_owned(),
            len if len > SPELT_BITS + MAX_REPLACED_BITS => counted(len, "bit"),
            len => bits[..len].iter().map(|&bit| char::from(b'0' + bit)).collect(),
        };
        let expected = spelt(&self.bits[gap.position..], Change::Missing);
        EvidenceRow::new(
            offset_in_words(gap.position),
            expected,
            spelt(&found[gap.found_position..], Change::Extra),
        )
    }

    fn in_words(&self, gaps: &[Gap], found: &[u8]) -> Option<String> {
        let first = gaps.first()?;
        let size = match first.len {
            len if len.is_multiple_of(8) && len > SPELT_BITS => counted(len / 8, "byte"),
            len => counted(len, "bit"),
        };
        let place = self.place(first.position);
        let mut words = match first.change {
            Change::Missing if first.is_lost_end(self.bits.len()) => {
                format!("lacks the last {size} of the codes")
            }
            Change::Missing => format!("lacks {size} {place}"),
            Change::Extra => format!("has {size} too many {place}"),
        };
        if first.is_lost_end(self.bits.len()) && first.position < self.data_start {
            words = format!("stops {place}");
        }
        let items = first.items(&self.bits, found);
        if let Some(text) = self.printed_text(first, found) {
            words += &format!(", which spell {}", quote(&text));
        } else if first.change == Change::Extra && first.len >= 8 && self.is_repeat(first, items) {
            words += ", which repeat the bits beside them";
        }
        if let Some(offset) = self.round_offset(first) {
            words += &format!(". That is {offset}, and such a round number points to a buffer");
        }
        if gaps.len() > 1 {
            words += &format!(". It has {} such spans in all", gaps.len());
            let inner = || gaps.iter().filter(|gap| !gap.is_lost_end(self.bits.len()));
            let distance = fixed_distance(inner().map(|gap| gap.found_position))
                .or_else(|| fixed_distance(inner().map(|gap| gap.position)));
            words.extend(distance.map(|bits| format!(", {bits} bits apart")));
        }
        Some(words)
    }

    fn is_repeat(&self, gap: &Gap, items: &[u8]) -> bool {
        let (before, after) = self.bits.split_at(gap.position);
        before.ends_with(items) || after.starts_with(items)
    }
}
