//! Decoding a payload of any form, and those inside it.

use super::part_decoder::PartDecoder;
use super::payload::{Fault, Form, MAX_DEPTH, Payload};
use crate::buffer::scratch;
use crate::kernels::Kernel;
use crate::kernels::planes::MAX_WIDTH;
use crate::kernels::sparse::VALUES_MARGIN;

/// Keeps its buffers from one payload to the next.
#[derive(Default)]
pub(crate) struct PayloadDecoder {
    part: PartDecoder,
    /// For each depth, room for the outputs of the payloads inside one.
    buffers: [Vec<u8>; MAX_DEPTH],
}

impl PayloadDecoder {
    /// Fills `out`, which has the payload's `len`.
    pub(crate) fn decode(
        &mut self,
        kernel: Kernel,
        payload: Payload,
        out: &mut [u8],
    ) -> Result<(), Fault> {
        decode(kernel, &mut self.part, &mut self.buffers, payload, out)
    }
}

fn decode(
    kernel: Kernel,
    part: &mut PartDecoder,
    buffers: &mut [Vec<u8>],
    payload: Payload,
    out: &mut [u8],
) -> Result<(), Fault> {
    match (payload.form()?, buffers) {
        (Form::Stored, _) => out.copy_from_slice(payload.bytes),
        (Form::Coded, _) => part.decode(kernel, payload.bytes, out)?,
        (_, []) => return Err("too many payloads lie inside one another".into()),
        (Form::Planes(planes, inner), [buffer, deeper @ ..]) => {
            let mut room = scratch(buffer, out.len());
            let mut all: [&[u8]; MAX_WIDTH] = Default::default();
            for (plane, &inner) in all.iter_mut().zip(&inner[..planes.width]) {
                // A stored plane is read where it lies.
                *plane = inner.bytes;
                if !inner.is_stored() {
                    let decoded = room.split_off_mut(..inner.len).expect("the planes add up");
                    decode(kernel, part, deeper, inner, decoded)?;
                    *plane = decoded;
                }
            }
            kernel.join_planes(planes, &all, out);
        }
        (Form::Sparse { numbers, edges, mask, values }, [buffer, deeper @ ..]) => {
            let range = numbers.range(out.len());
            let room = scratch(buffer, mask.len + range.len() + VALUES_MARGIN);
            let (bits, room) = room.split_at_mut(mask.len);
            decode(kernel, part, deeper, mask, bits)?;
            let width = numbers.sparse.width;
            if count_values(kernel, bits, range.len() / width) != Some(values.len / width) {
                return Err("the mask of a sparse payload does not fit its values".into());
            }
            decode(kernel, part, deeper, values, &mut room[..values.len])?;
            out[..range.start].copy_from_slice(&edges[..range.start]);
            out[range.end..].copy_from_slice(&edges[range.start..]);
            kernel.join_sparse(numbers.sparse, bits, room, &mut out[range]);
        }
    }
    Ok(())
}

/// How many bits of the mask are set. `None` if one is past the last of the `numbers`.
fn count_values(kernel: Kernel, mask: &[u8], numbers: usize) -> Option<usize> {
    let (words, rest) = mask.as_chunks::<8>();
    let in_words: usize = kernel.accelerate(
        #[inline(always)]
        || words.iter().map(|&word| u64::from_le_bytes(word).count_ones() as usize).sum(),
    );
    let in_rest: usize = rest.iter().map(|byte| byte.count_ones() as usize).sum();
    let padding = mask.get(numbers / 8).map_or(0, |last| last >> (numbers % 8));
    (padding == 0).then_some(in_words + in_rest)
}
