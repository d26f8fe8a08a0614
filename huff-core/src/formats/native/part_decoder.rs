//! Decoding one coded part: a whole chunk, or one of its planes.
use super::layout::{Kind, Layout};
use crate::bits::{BitReader, BitWriter};
use crate::kernels::Kernel;
use crate::kernels::lanes::{DecodeTable, Lanes};

/// Keeps its buffers from one part to the next.
#[derive(Default)]
pub(crate) struct PartDecoder {
    layout: Layout,
    tail: BitWriter,
}

impl PartDecoder {
    /// Fills `out`, or says what is wrong with `part`.
    pub(crate) fn decode(
        &mut self,
        kernel: Kernel,
        part: &[u8],
        out: &mut [u8],
    ) -> Result<(), &'static str> {
        kernel.accelerate(
            #[inline(always)]
            || self.decode_blocks(kernel, part, out),
        )
    }

    #[inline(always)]
    fn decode_blocks(
        &mut self,
        kernel: Kernel,
        payload: &[u8],
        out: &mut [u8],
    ) -> Result<(), &'static str> {
        const MISFIT: &str = "the coded data that starts there does not fit its chunk";
        let layout = &mut self.layout;
        let mut bits = BitReader::new(payload);
        layout.read(&mut bits, out.len(), |_| {})?;
        let mut rest = &payload[bits.position().div_ceil(8)..];
        for block in &layout.blocks {
            let out = &mut out[block.range.clone()];
            match block.kind {
                Kind::Stored => out.copy_from_slice(rest.split_off(..out.len()).ok_or(MISFIT)?),
                Kind::Run(byte) => out.fill(byte),
                Kind::Coded(_) => {}
            }
        }

        let tail = layout.tail().ok_or("the tail is longer than its block")?;
        let mut lanes = match layout.lanes() {
            0 => None,
            _ => Some(Lanes::read_opening(&layout.offsets, &mut rest).ok_or(MISFIT)?),
        };
        let mut last_table = None;
        for (range, code) in layout.coded() {
            let table = last_table.insert(DecodeTable::new(kernel, code));
            if let Some(lanes) = &mut lanes {
                let symbols = &mut out[range.start..range.end.min(tail.start)];
                kernel.decode_lanes(lanes, table, &mut rest, symbols).map_err(|_| MISFIT)?;
            }
        }

        self.tail.restart_with(rest);
        if let Some(lanes) = lanes {
            lanes.unload_cargo(&mut self.tail);
        }
        let available = self.tail.position();
        let taken = match &last_table {
            Some(table) => table.decode_plain(self.tail.padded(), available, &mut out[tail]),
            None => 0,
        };
        // The bytes after the words are there only as far as the lanes have no room.
        let is_exact = taken <= available && (rest.is_empty() || available - taken < 8);
        if is_exact { Ok(()) } else { Err(MISFIT) }
    }
}
