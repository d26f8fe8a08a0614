//! The fields of a course file. The real decoder gives the verdict; a second pass lists the codes.

use super::{Annotation, Field, Fields, Subject};
use crate::bits::BitReader;
use crate::code::histogram::Histogram;
use crate::code::tree::{END, Node, Tree};
use crate::error::{Error, Result};
use crate::formats::codec::Codec;
use crate::formats::course::header::Meaning;
use crate::formats::course::unpacked::Unpacked;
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
    let mut file = Unpacked::open(file, course, &codec.options)?;
    let size = file.seek(SeekFrom::End(0)).map_err(Error::Read)?;
    file.rewind().map_err(Error::Read)?;
    let mut window = Window::new(file);
    window.slide_to(0)?;

    show_header(&trace, window.bytes(), fields)?;
    let mut position = trace.fields.last().map_or(0, |field| field.bits.end as u64);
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
            let what = if quantity == Quantity::ValidBits { "valid" } else { "padding" };
            show(start..count, "padding")?;
            let value = course.trailer_value(bytes[count / 8]);
            let (bits, are) = if value == 1 { ("bit", "is") } else { ("bits", "are") };
            show(count..count + 8, &format!("{value} {bits} of the byte before {are} {what}"))?;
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

fn show_header(trace: &Trace, head: &[u8], fields: &mut Fields) -> Result<()> {
    let tree = trace.tree.clone().unwrap_or_default();
    let mut id_of = vec![0; tree.nodes.len()];
    for (id, visit) in tree.preorder().enumerate() {
        id_of[visit.node] = id;
    }
    // A tree keeps its nodes in the order in which they were read.
    let mut unread = 0..tree.nodes.len();
    let is_leaf = |node: &usize| matches!(tree.nodes[*node], Node::Leaf(_));
    for field in &trace.fields {
        let symbol = match field.meaning {
            Meaning::Leaf(symbol) => symbol,
            Meaning::Listed(symbol) | Meaning::Count(symbol, _) => Some(symbol),
            _ => None,
        };
        let mut nodes = Vec::new();
        if let Meaning::InnerNode | Meaning::Leaf(_) | Meaning::Parent(..) = field.meaning
            && let Some(node) = unread.next()
        {
            if let (Meaning::Parent(..), Node::Inner(children)) = (&field.meaning, tree.nodes[node])
            {
                nodes.extend(children.into_iter().flatten().filter(is_leaf));
            }
            nodes.push(node);
        }
        fields.emit(Field {
            subject: symbol.map(Subject::Entry),
            nodes: nodes.into_iter().map(|node| id_of[node]).collect(),
            ..Field::of(head, 0, field.bits.clone(), field.meaning.to_string())
        })?;
    }
    Ok(())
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
                let range = (position - 8 * offset) as usize..reader.position();
                let field = Field::of(window.bytes(), offset, range, meaning);
                fields.emit(Field { subject: Some(Subject::Code(symbol)), ..field })?;
                shown_to = 8 * offset + reader.position() as u64;
            }
            position = 8 * offset + reader.position() as u64;
            index += 1;
        }
        if position == before {
            return Err(Error::InputChanged);
        }
    }
    Ok(())
}
