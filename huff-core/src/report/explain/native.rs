//! How the native format cuts an input into chunks and blocks.

use super::{Coding, Count, DETAIL_LEN, Explanation, Stats};
use crate::bits::BitWriter;
use crate::buffer::read_up_to;
use crate::code::histogram::{self, Histogram};
use crate::code::limited;
use crate::error::{Error, Result};
use crate::formats::format::Format;
use crate::formats::native::chunk_encoder::ChunkEncoder;
use crate::formats::native::frame::FrameWriter;
use crate::formats::native::layout::{self, Kind};
use crate::formats::native::{CHUNK, table};
use crate::kernels::Kernel;
use std::io::{self, Read};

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
    /// How many lanes its codes run in; 0 for one plain stream.
    pub lanes: usize,
    /// Its blocks.
    pub blocks: Vec<Block>,
}

/// A block of a chunk.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Block {
    /// Where it starts in the input.
    pub offset: u64,
    /// How many bytes of the input it holds.
    pub original_size: u64,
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

pub fn explain(kernel: Kernel, mut input: impl Read) -> Result<Explanation> {
    let (mut encoder, mut frame) = (ChunkEncoder::default(), FrameWriter::default());
    let (mut whole, mut chunks, mut buffer) = (Histogram::default(), Vec::new(), vec![0; CHUNK]);
    let (mut offset, mut data_bits, mut payload_bits, mut layout_bits) = (0, 0, 0, 0);
    while let len @ 1.. = read_up_to(&mut input, &mut buffer)? {
        let data = &buffer[..len];
        encoder.encode(kernel, data);
        let payload_len =
            encoder.write(data, len < CHUNK, &mut frame, &mut io::sink()).map_err(Error::Write)?;
        let stored = [layout::Block { range: 0..len, kind: Kind::Stored }];
        let (lanes, blocks) = match (payload_len == len, &encoder.layout) {
            (true, _) => (0, &stored[..]),
            (false, layout) => {
                let mut head = BitWriter::new();
                layout.write(&mut head);
                layout_bits += head.position() as u64;
                (layout.lanes(), &layout.blocks[..])
            }
        };
        let is_shown = offset < DETAIL_LEN as u64;
        let blocks: Vec<Block> =
            blocks.iter().map(|it| describe(it, data, offset, is_shown)).collect();
        whole.add(data);
        data_bits += blocks.iter().map(|block| block.data_bits).sum::<u64>();
        payload_bits += 8 * payload_len as u64;
        if is_shown {
            let (original_size, compressed_size) = (len as u64, payload_len as u64);
            chunks.push(Chunk { offset, original_size, compressed_size, lanes, blocks });
        }
        offset += len as u64;
    }
    let size = frame.end(&mut io::sink()).map_err(Error::Write)?.compressed;
    let stats = Stats::new(&whole, size, 8 * size - payload_bits + layout_bits, data_bits, 0);
    let counts = Count::all(&whole);
    Ok(Explanation { format: Format::Huff, stats, counts, coding: None, chunks, data: Vec::new() })
}

fn describe(block: &layout::Block, chunk: &[u8], chunk_offset: u64, is_shown: bool) -> Block {
    let bytes = &chunk[block.range.clone()];
    let histogram = Histogram::of(bytes);
    let (kind, lengths, code) = match &block.kind {
        Kind::Coded(code) => ("coded", *code.lengths(), Some(code)),
        Kind::Stored => ("stored", [8; 256], None),
        Kind::Run(_) => ("run", [0; 256], None),
    };
    Block {
        offset: chunk_offset + block.range.start as u64,
        original_size: block.range.len() as u64,
        kind,
        data_bits: bits_with(&lengths, &histogram),
        unused: if is_shown && code.is_none() { UnusedCode::of(bytes, &histogram) } else { None },
        counts: Count::all(&histogram),
        coding: code.filter(|_| is_shown).map(|code| Coding::from_tree(&code.tree(), &histogram)),
    }
}
