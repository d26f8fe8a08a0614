//! Turning what can go wrong into exceptions.

use pyo3::exceptions::{PyMemoryError, PyValueError};
use pyo3::prelude::*;
use std::io;

pyo3::create_exception!(
    huff_core,
    Error,
    PyValueError,
    "The data is damaged, is over a limit, or does not suit the format."
);

/// An exception of the caller's own file comes out as itself.
pub(crate) fn exception(error: huff_core::Error) -> PyErr {
    match error {
        huff_core::Error::Read(cause) | huff_core::Error::Write(cause) => cause.into(),
        huff_core::Error::CodesNeeded { .. } => Error::new_err(format!("{error}; pass side_file")),
        huff_core::Error::TooLarge { .. } => {
            Error::new_err(format!("{error}; raise max_size if you trust the data"))
        }
        huff_core::Error::NewerVersion { .. } | huff_core::Error::NewerPayload { .. } => {
            Error::new_err(format!("{error}; upgrade huff-core"))
        }
        _ => Error::new_err(error.to_string()),
    }
}

pub(crate) fn stream_exception(error: io::Error) -> PyErr {
    error.downcast().map_or_else(PyErr::from, exception)
}

/// An argument that must not be negative.
pub(crate) fn natural(name: &str, value: i128) -> PyResult<u64> {
    if value < 0 {
        return Err(PyValueError::new_err(format!("{name} is {value}, but must not be negative")));
    }
    Ok(value.try_into().unwrap_or(u64::MAX))
}

pub(crate) fn size_limit(max_size: Option<i128>) -> PyResult<u64> {
    max_size.map_or(Ok(u64::MAX), |value| natural("max_size", value))
}

/// Rust aborts the process if a small allocation fails. So work asks here first for all the
/// memory that it may need. None of it is touched.
pub(crate) fn require_memory(len: usize) -> PyResult<()> {
    let mut claim = Vec::<u8>::new();
    claim.try_reserve_exact(len).map_err(|_| PyMemoryError::new_err("no memory to work in"))?;
    // The compiler may otherwise drop an allocation that nothing uses, and assume that it worked.
    drop(std::hint::black_box(claim));
    Ok(())
}

/// What one thread may need to code `len` bytes in the native format.
pub(crate) fn require_memory_for_chunks(len: usize) -> PyResult<()> {
    require_memory((64 << 10) + 18 * len.min(1 << 20))
}
