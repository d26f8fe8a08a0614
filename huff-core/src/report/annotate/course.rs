//! The fields of a course file. The real decoder gives the verdict; a second pass lists the codes.

use super::{Annotation, Fields, Subject};
use crate::bits::BitReader;
use crate::code::histogram::Histogram;
use crate::code::tree::{END, Tree};
use crate::error::{Error, Result};
use crate::formats::codec::Codec;
use crate::formats::course::header::{Field, Meaning};
use crate::formats::course::packing::{Packing, Unpacked};
use crate::formats::course::window::Window;
use crate::formats::course::{self, ReadSeek, Trace};
use crate::formats::description::{Description, Quantity};
use crate::report::{Coding, label, split_fault};
use std::io::{Seek, SeekFrom};

/// How many codes are shown at the start and at the end of long data.
const FIRST_SHOWN: u64 = 32;
const LAST_SHOWN: u64 = 8;
/// How many bits are shown after the last good field.
const REST_SHOWN: usize = 64;

pub(crate) fn annotate(
    course: &Description,
    codec: &Codec,
    file: &mut dyn ReadSeek,
    fields: &mut Fields,
) -> Result<Annotation> {
    let (mut trace, mut decoded) = (Trace::default(), Histogram::default());
    let outcome =
        split_fault(course::decode(course, &codec.options, file, &mut decoded, &mut trace))?;
    if let (Err(_), None, Some(ties)) = (&outcome, codec.options.ties, trace.ties) {
        // No tie rule fits. Show how far the likeliest one gets.
        file.rewind().map_err(Error::Read)?;
        decoded = Histogram::default();
        let _ = split_fault(course::decode(
            course,
            &codec.clone().ties(ties).options,
            file,
            &mut decoded,
            &mut trace,
        ))?;
    }
    file.rewind().map_err(Error::Read)?;
    let file = &mut Unpacked::new(file, Packing::of(course, &codec.options), codec.options.kernel);
    let size = file.seek(SeekFrom::End(0)).map_err(Error::Read)?;
    file.rewind().map_err(Error::Read)?;
    let mut window = Window::new(file);
    window.slide_to(0)?;

    let mut position = 0;
    for Field { bits, meaning } in trace.fields {
        position = bits.end as u64;
        let symbol = match meaning {
            Meaning::Leaf(symbol) => symbol,
            Meaning::Listed(symbol) | Meaning::Count(symbol, _) => Some(symbol),
            _ => None,
        };
        fields.show_about(
            symbol.map(Subject::Entry),
            window.bytes(),
            0,
            bits,
            meaning.to_string(),
        )?;
    }
    if let Some(tree) = trace.tree.as_ref().filter(|tree| tree.has_branches()) {
        show_codes(tree, &mut window, position..trace.codes.end, decoded.total(), fields)?;
        position = trace.codes.end;
    }

    window.slide_to(position / 8)?;
    let (bytes, offset, start) = (window.bytes(), position / 8, position as usize % 8);
    let end = 8 * (size - offset);
    let mut show = |bits, meaning: &str| fields.show(bytes, offset, bits, meaning.to_owned());
    match (&outcome, course.trailer) {
        (Ok(_), Some(quantity)) if end > 0 => {
            let count = end as usize - 8;
            let are = if quantity == Quantity::ValidBits { "valid" } else { "padding" };
            show(start..count, "padding")?;
            let value = course.arrange(bytes[count / 8].into(), 8);
            show(count..count + 8, &format!("{value} bits of the byte before are {are}"))?;
        }
        (Ok(_), None) if course.has_open_byte => show(start..end as usize, "padding")?,
        (Ok(_), _) => {
            show(start..start.next_multiple_of(8), "padding")?;
            fields
                .skip(position.next_multiple_of(8)..8 * size, "bytes after the end".to_owned())?;
        }
        (Err(_), _) => show(
            start..end.min((start + REST_SHOWN) as u64) as usize,
            "what follows the last good field",
        )?,
    }

    let coding = trace.tree.map(|tree| Coding::from_tree(&tree, &decoded));
    Ok(match outcome {
        Ok(outcome) => Annotation { fault: None, warnings: outcome.warnings, coding },
        Err(fault) => Annotation { fault: Some(fault), warnings: Vec::new(), coding },
    })
}

/// Lists the codes in `bits`, which are those of `total` bytes.
fn show_codes(
    tree: &Tree,
    window: &mut Window,
    bits: std::ops::Range<u64>,
    total: u64,
    fields: &mut Fields,
) -> Result<()> {
    let hidden = if fields.all_data { 0..0 } else { FIRST_SHOWN..total.saturating_sub(LAST_SHOWN) };
    let (mut position, mut shown_to, mut index) = (bits.start, bits.start, 0);
    while position < bits.end {
        window.slide_to(position / 8)?;
        let (offset, before) = (position / 8, position);
        let end = (bits.end - 8 * offset).min(8 * window.bytes().len() as u64) as usize;
        let mut reader = BitReader::between(window.bytes(), position as usize % 8, end);
        while let Ok(symbol) = tree.read_symbol(&mut reader) {
            if !hidden.contains(&index) {
                fields.skip(
                    shown_to..position,
                    format!("... {} more codes", hidden.end.saturating_sub(hidden.start)),
                )?;
                let meaning = match symbol {
                    END => "the end code".to_owned(),
                    _ => format!("byte {index}: {}", label(symbol)),
                };
                fields.show_about(
                    Some(Subject::Code(symbol)),
                    window.bytes(),
                    offset,
                    (position - 8 * offset) as usize..reader.position(),
                    meaning,
                )?;
                shown_to = 8 * offset + reader.position() as u64;
            }
            position = 8 * offset + reader.position() as u64;
            index = index + 1;
        }
        if position == before {
            return Err(Error::InputChanged);
        }
    }
    Ok(())
}
