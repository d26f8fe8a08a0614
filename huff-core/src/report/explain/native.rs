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
use crate::formats::native::payload_encoder::{PayloadEncoder, Split};
use crate::formats::native::{CHUNK, table};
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
    /// How it is split into a mask and values, if it is. Any planes are then those of the values.
    pub sparse: Option<Sparse>,
    /// Its blocks, in the order of the file.
    pub blocks: Vec<Block>,
}

/// How a sparse chunk is split: into a mask with a bit for each number, and the values, which are
/// the numbers that differ from the background.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Sparse {
    /// How many bytes a number has.
    pub width: usize,
    /// The byte of which the numbers that are left out consist.
    pub background: u8,
    /// How many numbers there are.
    pub numbers: u64,
    /// How many of them are values.
    pub values: u64,
}

/// A block of a chunk.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Block {
    /// Where it starts in the input. In a plane, its bytes lie as far apart as there are planes.
    /// In a mask or in values, it is where its chunk starts.
    pub offset: u64,
    /// How many bytes it holds.
    pub original_size: u64,
    /// The plane that it is in, if its chunk has any.
    pub plane: Option<usize>,
    /// What it lies in, the outermost first: `mask`, `values`, or `plane` and a number.
    pub within: Vec<String>,
    /// Its bytes, if it lies in any of those, and so they are not found in the input as they are.
    pub(crate) own_bytes: Vec<u8>,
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
        let code = limited::best_code(&histogram::count(bytes), Kernel::default())?;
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
        encoder.encode(kernel, None, data);
        encoder.join_frame(data, Place::of(data), &mut frame);
        let chunk = Chunk {
            offset,
            original_size: len as u64,
            compressed_size: encoder.payload.size as u64,
            lanes: 0,
            planes: 1,
            is_rotated: false,
            sparse: None,
            blocks: Vec::new(),
        };
        let mut survey = Survey { chunk, is_shown: offset < DETAIL_LEN as u64, layout_bits: 0 };
        survey.add(&encoder.payload, data, &[]);
        whole.add(data);
        layout_bits += survey.layout_bits;
        data_bits += survey.chunk.blocks.iter().map(|block| block.data_bits).sum::<u64>();
        payload_bits += 8 * survey.chunk.compressed_size;
        chunks.extend(survey.is_shown.then_some(survey.chunk));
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

/// One step from a payload into another.
#[derive(Clone, Copy, PartialEq)]
enum Inside {
    Mask,
    Values,
    Plane(usize),
}

impl Inside {
    fn name(&self) -> String {
        match self {
            Self::Mask => "mask".to_owned(),
            Self::Values => "values".to_owned(),
            Self::Plane(plane) => format!("plane {plane}"),
        }
    }
}

/// Collects the blocks of a chunk from all its payloads.
struct Survey {
    chunk: Chunk,
    is_shown: bool,
    layout_bits: u64,
}

impl Survey {
    /// Adds the payload that was made of `bytes`, and that `path` leads to.
    fn add(&mut self, payload: &PayloadEncoder, bytes: &[u8], path: &[Inside]) {
        match payload.split {
            Split::Whole => return self.add_part(payload, bytes, path),
            Split::Planes(choice) => {
                self.chunk.planes = choice.planes.width;
                self.chunk.is_rotated = choice.planes.is_rotated;
            }
            Split::Sparse { numbers, values_len } if path.is_empty() => {
                let width = numbers.sparse.width;
                self.chunk.sparse = Some(Sparse {
                    width,
                    background: numbers.sparse.background,
                    numbers: (numbers.range(bytes.len()).len() / width) as u64,
                    values: (values_len / width) as u64,
                });
            }
            Split::Sparse { .. } => {}
        }
        let mut own_size = payload.size;
        for (index, (inner, bytes)) in payload.inner(bytes.len()).enumerate() {
            let step = match payload.split {
                Split::Planes(_) => Inside::Plane(index),
                _ => [Inside::Mask, Inside::Values][index],
            };
            self.add(inner, bytes, &[path, &[step]].concat());
            own_size -= inner.size;
        }
        self.layout_bits += 8 * own_size as u64;
    }

    fn add_part(&mut self, payload: &PayloadEncoder, bytes: &[u8], path: &[Inside]) {
        let layout = payload.part.layout();
        if let Some(layout) = layout {
            let mut head = BitWriter::new();
            layout.write(&mut head);
            self.layout_bits += head.position() as u64;
            self.chunk.lanes = self.chunk.lanes.max(layout.lanes());
        }
        let plane = path.iter().find_map(|step| match step {
            Inside::Plane(plane) => Some(*plane),
            _ => None,
        });
        let stored = [layout::Block { range: 0..bytes.len(), kind: Kind::Stored }];
        let blocks = layout.map_or(&stored[..], |layout| &layout.blocks);
        for block in blocks.iter().filter(|block| !block.range.is_empty()) {
            let bytes = &bytes[block.range.clone()];
            let start = match path {
                [] => block.range.start,
                [Inside::Plane(plane)] => plane + self.chunk.planes * block.range.start,
                _ => 0,
            };
            let has_own_bytes = self.is_shown && !path.is_empty();
            self.chunk.blocks.push(Block {
                offset: self.chunk.offset + start as u64,
                plane,
                within: path.iter().map(Inside::name).collect(),
                own_bytes: if has_own_bytes { bytes.to_vec() } else { Vec::new() },
                ..describe(&block.kind, bytes, self.is_shown)
            });
        }
    }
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
        within: Vec::new(),
        own_bytes: Vec::new(),
        kind,
        data_bits: bits_with(&lengths, &histogram),
        unused: if is_shown && code.is_none() { UnusedCode::of(bytes, &histogram) } else { None },
        counts: Count::all(&histogram),
        coding: code.filter(|_| is_shown).map(|code| Coding::from_tree(&code.tree(), &histogram)),
    }
}
