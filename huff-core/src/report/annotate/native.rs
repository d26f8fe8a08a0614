//! The fields of a native file.

use super::{Annotation, Fields};
use crate::bits::BitReader;
use crate::code::table::spell;
use crate::error::{Error, Result};
use crate::formats::codec::Codec;
use crate::formats::native::chunk_decoder::ChunkBuffers;
use crate::formats::native::frame::{FrameReader, Header};
use crate::formats::native::layout::{Block, Kind, Layout};
use crate::formats::native::payload::{Form, MAX_DEPTH, Payload, SIZE_LEN, SPARSE_HEAD_LEN};
use crate::report::{label, split_fault};
use crate::text::counted;
use std::io::{BufReader, Read};
use std::ops::Range;

/// How many chunks are shown of a long file. A broken one is shown as well.
const CHUNKS_SHOWN: u64 = 3;

pub(crate) fn annotate(
    codec: &Codec,
    file: &mut dyn Read,
    fields: &mut Fields,
) -> Result<Annotation> {
    let mut file = BufReader::new(file);
    let (mut frame, mut chunk) =
        (FrameReader::new(codec.options.max_size), ChunkBuffers::default());
    let (mut number, mut shown_to) = (0, 0);
    loop {
        let start = 8 * frame.sizes().compressed;
        let mut header_fields = Vec::new();
        let header = frame.next_observed(&mut file, &mut |offset, bytes, name, value| {
            let value = if bytes.len() == 4 { format!("0x{value:08X}") } else { value.to_string() };
            header_fields.push((offset, bytes.to_vec(), format!("{name}: {value}")));
            // A flood of empty streams must not fill the memory.
            header_fields.drain(..header_fields.len().saturating_sub(64));
        });
        let read = header.and_then(|header| {
            if let Some(header) = header {
                chunk.expect(header);
                chunk.read_payload(&mut file)?;
            }
            Ok(header)
        });
        let (header, fault) = match split_fault(read)? {
            Ok(Some(header)) => (Some(header), chunk.decode(codec.options.kernel).err()),
            Ok(None) => (None, None),
            Err(fault) => (None, Some(fault)),
        };
        let is_last = header.is_none() || fault.is_some();
        if is_last || fields.all_data || number < CHUNKS_SHOWN {
            fields.skip(
                shown_to..start,
                format!("... {} more sound chunks", number.saturating_sub(CHUNKS_SHOWN)),
            )?;
            for (offset, bytes, meaning) in header_fields {
                fields.show(&bytes, offset, 0..8 * bytes.len(), meaning)?;
            }
            if let Some(header) = header {
                show_payload(&header, chunk.payload(), fields)?;
            }
            shown_to = 8 * frame.sizes().compressed;
        }
        if is_last {
            return Ok(Annotation { fault, ..Annotation::default() });
        }
        number += 1;
    }
}

fn show_payload(header: &Header, payload: &[u8], fields: &mut Fields) -> Result<(), Error> {
    let mut show = |bits: Range<usize>, meaning: String| {
        let base = 8 * header.payload_offset;
        if fields.all_data || bits.len() <= 64 {
            return fields.show(payload, header.payload_offset, bits, meaning);
        }
        fields.skip(base + bits.start as u64..base + bits.end as u64, meaning)
    };
    show_form(header.payload(payload), "the chunk's bytes", 0, &mut show)
}

/// Is given the place of some bits, and their meaning.
type Show<'a> = &'a mut dyn FnMut(Range<usize>, String) -> Result<()>;

/// Shows a payload that holds `what`, and lies inside `depth` others.
fn show_form(payload: Payload, what: &str, depth: usize, show: Show) -> Result<()> {
    let bits = |bytes: Range<usize>| 8 * bytes.start..8 * bytes.end;
    let show_inner = |inner: Payload, start: usize, what: &str, show: Show| {
        let mut moved = |own: Range<usize>, meaning: String| {
            show(8 * start + own.start..8 * start + own.end, meaning)
        };
        show_form(inner, what, depth + 1, &mut moved).map(|()| start + inner.bytes.len())
    };
    match payload.form() {
        Ok(Form::Stored) => show(bits(0..payload.len), format!("{what}, stored"))?,
        Ok(Form::Coded) => show_part(payload.bytes, payload.len, show)?,
        Ok(Form::Planes(planes, inner)) if depth < MAX_DEPTH => {
            let rotated = if planes.is_rotated { ", after a rotation by one bit" } else { "" };
            let becomes = |plane: usize| {
                let Payload { bytes, len, .. } = inner[plane];
                format!("plane {plane}: {len} bytes become {}", bytes.len())
            };
            // From version 3 on, the last plane has no size of its own to be named at.
            let sized = if payload.version >= 3 { planes.width - 1 } else { planes.width };
            let last =
                if sized < planes.width { format!("; {}", becomes(sized)) } else { String::new() };
            show(bits(0..1), format!("{} planes{rotated}{last}", planes.width))?;
            let mut start = 1;
            for (plane, &inner) in inner[..planes.width].iter().enumerate() {
                if plane < sized {
                    show(bits(start..start + SIZE_LEN), becomes(plane))?;
                    start += SIZE_LEN;
                }
                start = show_inner(inner, start, "the plane's bytes", show)?;
            }
        }
        Ok(Form::Sparse { numbers, edges, mask, values }) if depth < MAX_DEPTH => {
            let (width, lead) = (numbers.sparse.width, numbers.lead);
            let (count, size) = (values.len / width, values.bytes.len());
            let head = [
                (1, "sparse: a mask, and the numbers that are not the background".to_owned()),
                (1, format!("numbers of {}, from byte {lead} on", counted(width, "byte"))),
                (1, format!("the background: {}", label(numbers.sparse.background.into()))),
                (
                    SIZE_LEN,
                    format!("{}: {} bytes become {size}", counted(count, "value"), values.len),
                ),
                (SIZE_LEN, format!("the mask: {} bytes become {}", mask.len, mask.bytes.len())),
                (edges.len(), "the bytes before the first number and after the last".to_owned()),
            ];
            let mut start = 0;
            for (len, meaning) in head {
                show(bits(start..start + len), meaning)?;
                start += len;
            }
            let start = show_inner(mask, SPARSE_HEAD_LEN + edges.len(), "the mask", show)?;
            show_inner(values, start, "the values", show)?;
        }
        _ => show(bits(0..payload.bytes.len()), format!("{what}, in no form that can be read"))?,
    }
    Ok(())
}

/// Shows a coded part of `len` bytes.
fn show_part(payload: &[u8], len: usize, show: Show) -> Result<()> {
    let (mut layout, mut bits, mut places) =
        (Layout::default(), BitReader::new(payload), Vec::new());
    let is_sound = layout.read(&mut bits, len, |place| places.push(place)).is_ok();
    if let Some(first) = places.first() {
        let meaning = match layout.lanes() {
            0 => "no lanes: one plain stream".to_owned(),
            lanes => format!(
                "{lanes} lanes, {} steps in the tail, and where each lane starts",
                layout.tail_steps
            ),
        };
        show(0..first.start, meaning)?;
    }
    for (index, (block, place)) in layout.blocks.iter().zip(places).enumerate() {
        show(place, describe(index, block))?;
    }
    if is_sound {
        let data = bits.position().next_multiple_of(8);
        let codes = (data + 8 * layout.stored().map(|range| range.len()).sum::<usize>())
            .min(8 * payload.len());
        show(bits.position()..data, "padding".to_owned())?;
        show(data..codes, "the bytes of the stored blocks".to_owned())?;
        show(codes..8 * payload.len(), "the codes of the coded blocks".to_owned())?;
    }
    Ok(())
}

fn describe(index: usize, block: &Block) -> String {
    let how = match &block.kind {
        Kind::Stored => "stored".to_owned(),
        Kind::Run(byte) => format!("a run of {}", label((*byte).into())),
        Kind::Coded(code) => {
            let table = code.tree().codes();
            let mut codes: Vec<_> = table.iter().collect();
            codes.sort_by_key(|(_, code)| code.len());
            let shortest = codes
                .iter()
                .take(3)
                .map(|&(symbol, code)| format!("{} {}", label(symbol), spell(code)));
            format!(
                "coded with {} codes, the shortest {}",
                codes.len(),
                crate::error::list(shortest)
            )
        }
    };
    format!("block {index}: {}, {how}", counted(block.range.len(), "byte"))
}
