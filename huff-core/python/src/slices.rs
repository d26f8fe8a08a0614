//! Coding whole buffers in the native format. The doc comments are Python's docstrings.

use crate::buffers::{Buffer, new_bytes};
use crate::errors::{exception, natural, require_memory_for_chunks, size_limit};
use huff_core::{Decoder, Encoder, Kernel, max_compressed_len};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::cell::Cell;
use std::sync::LazyLock;

thread_local! {
    // Each thread keeps its buffers, since fresh ones would cost a call of 1 MiB a third of its time.
    static ENCODER: Cell<Option<Encoder>> = const { Cell::new(None) };
    static DECODER: Cell<Option<Decoder>> = const { Cell::new(None) };
}

/// The kernel that `HUFF_KERNEL` names, as for the programs.
pub(crate) fn kernel() -> PyResult<Kernel> {
    static KERNEL: LazyLock<Option<Kernel>> = LazyLock::new(|| Kernel::from_env().ok());
    KERNEL.map_or_else(|| Kernel::from_env().map_err(exception), Ok)
}

/// Compress any contiguous buffer, such as bytes or an array, and return bytes.
///
/// `threads` share an input of over 1 MiB; 0 means one for each core. `width` is how many bytes
/// each number has. It defaults to the size of an array's items, and is found from the data if
/// that is 1. The buffer's type and shape are not stored.
#[pyfunction]
#[pyo3(signature = (data, threads = 1, *, width = None))]
pub(crate) fn compress<'py>(
    data: &Bound<'py, PyAny>,
    threads: i128,
    width: Option<i128>,
) -> PyResult<Bound<'py, PyBytes>> {
    let (kernel, threads) = (kernel()?, natural("threads", threads)? as usize);
    let buffer = Buffer::of("data", data)?;
    let width = match (width, buffer.item_size()) {
        (Some(width), _) => natural("width", width)? as usize,
        // Bytes are often a file that holds wider numbers.
        (None, 1) => 0,
        (None, item_size) => item_size,
    };
    let bytes = buffer.bytes();
    new_bytes(data.py(), max_compressed_len(bytes.len()), |out| {
        require_memory_for_chunks(bytes.len())?;
        let encoder = ENCODER.take().unwrap_or_default();
        let mut encoder = encoder.kernel(kernel).threads(threads).width(width);
        let len = encoder.compress_into(bytes, out);
        ENCODER.set(Some(encoder));
        len.map_err(exception)
    })
}

fn decode(packed: &[u8], out: &mut [u8], max_size: u64, threads: usize) -> PyResult<usize> {
    require_memory_for_chunks(out.len())?;
    let decoder = DECODER.take().unwrap_or_default();
    let mut decoder = decoder.kernel(kernel()?).threads(threads).max_size(max_size);
    let len = decoder.decompress_into(packed, out);
    DECODER.set(Some(decoder));
    len.map_err(exception)
}

/// Restore what `compress` or `open` wrote, and return bytes.
///
/// Data that is damaged, or that would give more than `max_size` bytes, raises `Error`. Set that
/// limit for data that you do not trust, since a few bytes can stand for a gigabyte.
#[pyfunction]
#[pyo3(signature = (packed, max_size = None, threads = 1))]
pub(crate) fn decompress<'py>(
    packed: &Bound<'py, PyAny>,
    max_size: Option<i128>,
    threads: i128,
) -> PyResult<Bound<'py, PyBytes>> {
    let (max_size, threads) = (size_limit(max_size)?, natural("threads", threads)? as usize);
    let buffer = Buffer::of("packed", packed)?;
    let bytes = buffer.bytes();
    let len = packed.py().detach(|| huff_core::decompressed_len(bytes)).map_err(exception)?;
    // Over the limit, the decoder refuses it without needing any room.
    let room = if len > max_size { 0 } else { len };
    let room =
        isize::try_from(room).map_err(|_| PyMemoryError::new_err("the result is too large"))?;
    new_bytes(packed.py(), room as usize, |out| decode(bytes, out, max_size, threads))
}

/// Restore `packed` into the front of a writable buffer, and return how many bytes that took.
///
/// A buffer that is too small raises `Error`, and is left as it was. After damage it may hold
/// bytes that were never checked.
#[pyfunction]
#[pyo3(signature = (packed, array, threads = 1))]
pub(crate) fn decompress_into(
    packed: &Bound<'_, PyAny>,
    array: &Bound<'_, PyAny>,
    threads: i128,
) -> PyResult<usize> {
    let threads = natural("threads", threads)? as usize;
    let (source, mut target) = (Buffer::of("packed", packed)?, Buffer::of("array", array)?);
    let (bytes, out) = (source.bytes(), target.bytes_mut("array", Some(&source))?);
    packed.py().detach(|| decode(bytes, out, u64::MAX, threads))
}

/// Return how many bytes `packed` restores to, from its headers alone.
#[pyfunction]
pub(crate) fn decompressed_len(packed: &Bound<'_, PyAny>) -> PyResult<u64> {
    let buffer = Buffer::of("packed", packed)?;
    let bytes = buffer.bytes();
    packed.py().detach(|| huff_core::decompressed_len(bytes)).map_err(exception)
}
