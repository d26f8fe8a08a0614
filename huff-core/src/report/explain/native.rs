//! How the native format cuts an input into chunks and blocks.

use super::{Coding, Count, DETAIL_LEN, Explanation, Stats};
use crate::buffer::read_up_to;
use crate::code::histogram::Histogram;
use crate::formats::native::frame::FrameWriter;
use crate::formats::native::layout::{self, Kind};
use crate::formats::native::{CHUNK, ChunkEncoder};
use crate::{Error, Format, Kernel, Result};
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
        let (lanes, blocks) = match (payload_len == len, encoder.layout()) {
            (true, _) => (0, &stored[..]),
            (false, layout) => {
                layout_bits += layout.bits() as u64;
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
    let histogram = Histogram::of(&chunk[block.range.clone()]);
    let (kind, lengths, code) = match &block.kind {
        Kind::Coded(code) => ("coded", *code.lengths(), Some(code)),
        Kind::Stored => ("stored", [8; 256], None),
        Kind::Run(_) => ("run", [0; 256], None),
    };
    Block {
        offset: chunk_offset + block.range.start as u64,
        original_size: block.range.len() as u64,
        kind,
        data_bits: histogram.0.iter().zip(lengths).map(|(count, len)| count * u64::from(len)).sum(),
        counts: Count::all(&histogram),
        coding: code.filter(|_| is_shown).map(|code| Coding::from_tree(&code.tree(), &histogram)),
    }
}
