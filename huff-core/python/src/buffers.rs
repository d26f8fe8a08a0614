//! Python's buffers as slices. All of the binding's `unsafe` is here.
//!
//! The slices are used while the GIL is released. As with `hashlib` and `zlib`, a caller who changes
//! a buffer from another thread meanwhile gets a wrong result or an exception.
#![allow(unsafe_code)]

use pyo3::exceptions::{PyBufferError, PyTypeError};
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyType};
use std::ffi::{CStr, c_int};
use std::ops::Range;

/// An object's memory, which it can neither free nor resize while this lives.
pub(crate) struct Buffer<'py> {
    /// It is boxed, because an exporter may point into it.
    view: Box<ffi::Py_buffer>,
    /// This keeps it on a thread that is attached to Python.
    _py: Python<'py>,
}

impl<'py> Buffer<'py> {
    /// `name` is that of the argument.
    pub(crate) fn of(name: &str, object: &Bound<'py, PyAny>) -> PyResult<Self> {
        let type_name = || object.get_type().name();
        // SAFETY: `object` is a live object, and this thread is attached to Python.
        if unsafe { ffi::PyObject_CheckBuffer(object.as_ptr()) } == 0 {
            return Err(PyTypeError::new_err(format!(
                "{name} must be bytes, an array or another buffer, not {}",
                type_name()?
            )));
        }
        // NumPy has no format for dates, or for types such as bfloat16, but still has their bytes.
        let buffer = Self::request(object, ffi::PyBUF_FULL_RO).or_else(|error| {
            let has_objects = object.getattr("dtype").and_then(|dtype| dtype.getattr("hasobject"));
            match has_objects.and_then(|flag| flag.is_truthy()) {
                Ok(false) => Self::request(object, ffi::PyBUF_INDIRECT),
                _ => Err(error),
            }
        })?;
        if buffer.holds_objects() {
            return Err(PyTypeError::new_err(format!(
                "{name} holds Python objects, whose bytes are only addresses; convert it to numbers"
            )));
        }
        // SAFETY: `request` has filled the view.
        if unsafe { ffi::PyBuffer_IsContiguous(&raw const *buffer.view, b'A' as _) } == 0 {
            return Err(PyBufferError::new_err(format!(
                "{name} is not contiguous; pass a copy, as from numpy.ascontiguousarray"
            )));
        }
        Ok(buffer)
    }

    fn request(object: &Bound<'py, PyAny>, flags: c_int) -> PyResult<Self> {
        let mut view = Box::new(ffi::Py_buffer::new());
        // SAFETY: `object` is a live object, and `view` is room for one `Py_buffer`.
        match unsafe { ffi::PyObject_GetBuffer(object.as_ptr(), &raw mut *view, flags) } {
            0 => Ok(Self { view, _py: object.py() }),
            _ => Err(PyErr::fetch(object.py())),
        }
    }

    fn holds_objects(&self) -> bool {
        if self.view.format.is_null() {
            return false;
        }
        // SAFETY: a format that is not null is a C string, which lives as long as the view.
        let format = unsafe { CStr::from_ptr(self.view.format) }.to_bytes();
        // The name of a field stands between colons.
        format.split(|&byte| byte == b':').step_by(2).any(|types| types.contains(&b'O'))
    }

    pub(crate) fn item_size(&self) -> usize {
        self.view.itemsize as usize
    }

    fn addresses(&self) -> Range<usize> {
        self.view.buf.addr()..self.view.buf.addr() + self.view.len as usize
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        match self.view.len as usize {
            0 => &[],
            // SAFETY: a contiguous view has `len` bytes at `buf` until it is released.
            len => unsafe { std::slice::from_raw_parts(self.view.buf.cast(), len) },
        }
    }

    /// The bytes to write to. `source` is the one other buffer that the caller has a slice of.
    pub(crate) fn bytes_mut(&mut self, name: &str, source: Option<&Self>) -> PyResult<&mut [u8]> {
        if self.view.readonly != 0 {
            let advice = "pass a bytearray or a writable array";
            return Err(PyTypeError::new_err(format!("{name} is read-only; {advice}")));
        }
        let (own, other) = (self.addresses(), source.map_or(0..0, Self::addresses));
        if own.start.max(other.start) < own.end.min(other.end) {
            let advice = "pass one that has its own";
            return Err(PyBufferError::new_err(format!(
                "{name} shares the input's memory; {advice}"
            )));
        }
        Ok(match own.len() {
            0 => &mut [],
            // SAFETY: as in `bytes`. The view is writable, and no other slice overlaps it.
            len => unsafe { std::slice::from_raw_parts_mut(self.view.buf.cast(), len) },
        })
    }
}

impl Drop for Buffer<'_> {
    fn drop(&mut self) {
        // SAFETY: `request` filled the view, it is released only here, and this thread is attached.
        unsafe { ffi::PyBuffer_Release(&raw mut *self.view) }
    }
}

/// A copy of `bytes`. A lack of memory is an exception.
pub(crate) fn copy_to_python<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(py, bytes.len(), |room| {
        room.copy_from_slice(bytes);
        Ok(())
    })
}

/// A new `bytes` object of up to `room` bytes. `fill` runs without the GIL, and says how many it wrote.
pub(crate) fn new_bytes<'py>(
    py: Python<'py>,
    room: usize,
    fill: impl FnOnce(&mut [u8]) -> PyResult<usize> + Send,
) -> PyResult<Bound<'py, PyBytes>> {
    /// A shorter result is copied. Python shares the objects for the very shortest.
    const SHORT: usize = 8 << 10;
    if room <= SHORT {
        let mut bytes = [0; SHORT];
        let len = py.detach(|| fill(&mut bytes[..room]))?;
        return copy_to_python(py, &bytes[..len]);
    }
    // Unlike `PyBytes::new_with`, `bytes(n)` gets its zeros from the system without touching them.
    let object = py.get_type::<PyBytes>().call1((room,))?.cast_into::<PyBytes>()?;
    // SAFETY: the object has `room` bytes. It is new, so nothing else can see them yet.
    let bytes = unsafe {
        std::slice::from_raw_parts_mut(ffi::PyBytes_AsString(object.as_ptr()).cast(), room)
    };
    #[cfg(target_os = "linux")]
    ask_for_huge_pages(bytes);
    match py.detach(|| fill(bytes))? {
        len if len == room => Ok(object),
        len => truncated(object, len),
    }
}

/// The stable ABI cannot shorten a `bytes` object. A `BytesIO` that is its only owner does that in place.
fn truncated(object: Bound<'_, PyBytes>, len: usize) -> PyResult<Bound<'_, PyBytes>> {
    static BYTES_IO: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let owner = BYTES_IO.import(object.py(), "io", "BytesIO")?.call1((object,))?;
    owner.call_method1("truncate", (len,))?;
    Ok(owner.call_method0("getvalue")?.cast_into()?)
}

/// A fault for each small page of fresh memory would take longer than the coding.
#[cfg(target_os = "linux")]
fn ask_for_huge_pages(bytes: &mut [u8]) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = bytes.as_ptr().align_offset(HUGE_PAGE);
    let len = bytes.len().saturating_sub(start) / HUGE_PAGE * HUGE_PAGE;
    if len > HUGE_PAGE {
        // SAFETY: the range is whole pages of `bytes`, and this advice changes no content.
        unsafe { libc::madvise(bytes[start..].as_mut_ptr().cast(), len, libc::MADV_HUGEPAGE) };
    }
}
