//! How the native format cuts an input into chunks and blocks.

use super::{Coding, Count, DETAIL_LEN, Explanation, Stats};
use crate::bits::BitWriter;
use crate::buffer::read_up_to;
use crate::code::histogram::{self, Histogram};
use crate::code::limited;
use crate::error::Result;
use crate::formats::format::Format;
use crate::formats::native::chunk_encoder::ChunkEncoder;
use crate::formats::native::frame::{FrameWriter, Place};
use crate::formats::native::layout::{self, Kind};
use crate::formats::native::{CHUNK, planes, table};
use crate::kernels::Kernel;
use std::io::Read;

/// A chunk of the native format.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Chunk {
    /// Where it starts in the input.
    pub offset: u64,
    /// How many bytes of the input it holds.
    pub original_size: u64,
    /// How many bytes it takes, without its header.
    pub compressed_size: u64,
    /// How many lanes its codes run in; 0 for one plain stream. With planes, the most in any.
    pub lanes: usize,
    /// How many byte planes it is split into; 1 if it is not.
    pub planes: usize,
    /// Whether it is rotated by one bit before it is split.
    pub is_rotated: bool,
    /// Its blocks, plane by plane.
    pub blocks: Vec<Block>,
}

/// A block of a chunk.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Block {
    /// Where it starts in the input. In a plane, its bytes lie as far apart as there are planes.
    pub offset: u64,
    /// How many bytes of the input it holds.
    pub original_size: u64,
    /// The plane that it is in, if its chunk has any.
    pub plane: Option<usize>,
    /// Its bytes, if they are a plane's and so not found in the input as they are.
    pub(crate) plane_bytes: Vec<u8>,
    /// `coded`, `stored` or `run`.
    pub kind: &'static str,
    /// How many bits its bytes take.
    pub data_bits: u64,
    /// Each of its symbols, in ascending order.
    pub counts: Vec<Count>,
    /// Its code, if it is coded.
    pub coding: Option<Coding>,
    /// The code that it would get, if it is stored although it has two different bytes.
    pub unused: Option<UnusedCode>,
}

/// The code of a block that is stored, because coding it would save nothing, or too little.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct UnusedCode {
    /// The code.
    pub coding: Coding,
    /// How many bits the block's bytes would take in it.
    pub data_bits: u64,
    /// How many bits its table would take.
    pub table_bits: u64,
}

impl UnusedCode {
    fn of(bytes: &[u8], histogram: &Histogram) -> Option<Self> {
        let code = limited::best_code(&histogram::count(bytes))?;
        let mut table = BitWriter::default();
        table::write(&code, &mut table);
        Some(Self {
            coding: Coding::from_tree(&code.tree(), histogram),
            data_bits: bits_with(code.lengths(), histogram),
            table_bits: table.position() as u64,
        })
    }
}

fn bits_with(lengths: &[u8; 256], histogram: &Histogram) -> u64 {
    histogram.0.iter().zip(lengths).map(|(count, &len)| count * u64::from(len)).sum()
}

pub(crate) fn explain(kernel: Kernel, mut input: impl Read) -> Result<Explanation> {
    let (mut encoder, mut frame) = (ChunkEncoder::default(), FrameWriter::default());
    let (mut whole, mut chunks, mut buffer) = (Histogram::default(), Vec::new(), vec![0; CHUNK]);
    let (mut offset, mut data_bits, mut payload_bits, mut layout_bits) = (0, 0, 0, 0);
    while let len @ 1.. = read_up_to(&mut input, &mut buffer)? {
        let data = &buffer[..len];
        encoder.encode(kernel, data);
        encoder.join_frame(data, Place::of(data), &mut frame);
        let (payload_len, is_shown) = (encoder.payload_len, offset < DETAIL_LEN as u64);
        let width = encoder.planes.map_or(1, |planes| planes.width);
        let (mut lanes, mut blocks) = (0, Vec::new());
        for (plane, (part, bytes)) in encoder.parts(data).enumerate() {
            let stored = [layout::Block { range: 0..bytes.len(), kind: Kind::Stored }];
            if let Some(layout) = part.layout() {
                let mut head = BitWriter::new();
                layout.write(&mut head);
                layout_bits += head.position() as u64;
                lanes = lanes.max(layout.lanes());
            }
            for block in part.layout().map_or(&stored[..], |layout| &layout.blocks) {
                let bytes = &bytes[block.range.clone()];
                blocks.push(Block {
                    offset: offset + (plane + width * block.range.start) as u64,
                    plane: (width > 1).then_some(plane),
                    plane_bytes: if width > 1 && is_shown { bytes.to_vec() } else { Vec::new() },
                    ..describe(&block.kind, bytes, is_shown)
                });
            }
        }
        if width > 1 {
            layout_bits += 8 * (1 + width * planes::SIZE_LEN) as u64;
        }
        whole.add(data);
        data_bits += blocks.iter().map(|block| block.data_bits).sum::<u64>();
        payload_bits += 8 * payload_len as u64;
        if is_shown {
            let (original_size, compressed_size) = (len as u64, payload_len as u64);
            let is_rotated = encoder.planes.is_some_and(|planes| planes.is_rotated);
            chunks.push(Chunk {
                offset,
                original_size,
                compressed_size,
                lanes,
                planes: width,
                is_rotated,
                blocks,
            });
        }
        offset += len as u64;
    }
    frame.end();
    let size = frame.sizes().compressed;
    let stats = Stats::new(&whole, size, 8 * size - payload_bits + layout_bits, data_bits, 0);
    let counts = Count::all(&whole);
    Ok(Explanation {
        format: Format::Huff,
        stats,
        counts,
        coding: None,
        chunks,
        data: Vec::new(),
        has_rutgers_views: false,
    })
}

/// A block of `bytes`, without its place.
fn describe(kind: &Kind, bytes: &[u8], is_shown: bool) -> Block {
    let histogram = Histogram::of(bytes);
    let (kind, lengths, code) = match kind {
        Kind::Coded(code) => ("coded", *code.lengths(), Some(code)),
        Kind::Stored => ("stored", [8; 256], None),
        Kind::Run(_) => ("run", [0; 256], None),
    };
    Block {
        offset: 0,
        original_size: bytes.len() as u64,
        plane: None,
        plane_bytes: Vec::new(),
        kind,
        data_bits: bits_with(&lengths, &histogram),
        unused: if is_shown && code.is_none() { UnusedCode::of(bytes, &histogram) } else { None },
        counts: Count::all(&histogram),
        coding: code.filter(|_| is_shown).map(|code| Coding::from_tree(&code.tree(), &histogram)),
    }
}
