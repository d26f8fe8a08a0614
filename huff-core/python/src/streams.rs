//! The library's `Reader` and `Writer` over a Python file. `huff_core/_file.py` makes files of them,
//! and keeps two threads from using one at once.

use crate::buffers::{Buffer, copy_to_python};
use crate::errors::{natural, require_memory_for_chunks, size_limit, stream_exception};
use crate::slices::kernel;
use huff_core::{Decoder, Encoder};
use pyo3::exceptions::{PyBlockingIOError, PyOSError};
use pyo3::prelude::*;
use std::io::{self, BufRead, ErrorKind, Read, Seek, SeekFrom, Write};

/// A Python file. It is called without the GIL, and takes that for each call.
struct File(Py<PyAny>);

impl File {
    fn call<T>(&self, call: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> io::Result<T> {
        Python::attach(|py| {
            call(self.0.bind(py)).map_err(|error| {
                let error = io::Error::from(error);
                // Python repeats an interrupted system call itself, so this one is meant to come out.
                let is_interrupted = error.kind() == ErrorKind::Interrupted;
                if is_interrupted { io::Error::other(PyErr::from(error)) } else { error }
            })
        })
    }
}

fn would_block() -> PyErr {
    PyBlockingIOError::new_err("the file is not ready; use one that blocks")
}

impl Read for File {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.call(|file| {
            let data = file.call_method1("read", (out.len(),))?;
            if data.is_none() {
                return Err(would_block());
            }
            let buffer = Buffer::of("what the file reads", &data)?;
            let room = out.get_mut(..buffer.bytes().len());
            let room =
                room.ok_or_else(|| PyOSError::new_err("the file read more than was asked"))?;
            room.copy_from_slice(buffer.bytes());
            Ok(room.len())
        })
    }
}

impl Seek for File {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (offset, whence) = match to {
            SeekFrom::Start(offset) => (i128::from(offset), 0),
            SeekFrom::Current(offset) => (offset.into(), 1),
            SeekFrom::End(offset) => (offset.into(), 2),
        };
        self.call(|file| match file.call_method1("seek", (offset, whence))?.extract()? {
            Some(position) => Ok(position),
            None => file.call_method0("tell")?.extract(),
        })
    }
}

impl Write for File {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.call(|file| {
            let written = file.call_method1("write", (copy_to_python(file.py(), bytes)?,))?;
            let is_raw = || file.is_instance(&file.py().import("io")?.getattr("RawIOBase")?);
            match written.extract::<Option<usize>>()? {
                Some(len) if len <= bytes.len() => Ok(len),
                Some(_) => Err(PyOSError::new_err("the file wrote more than it was given")),
                None if is_raw()? => Err(would_block()),
                // Many file-like objects take all, and return nothing.
                None => Ok(bytes.len()),
            }
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.call(|file| file.getattr_opt("flush")?.map_or(Ok(()), |flush| flush.call0().map(drop)))
    }
}

/// After a final error the library only says that there was one. This raises that error again.
#[derive(Default)]
struct LastError(Option<PyErr>);

impl LastError {
    fn check<T>(&mut self, py: Python<'_>, result: io::Result<T>) -> PyResult<T> {
        let error = match result {
            Ok(value) => return Ok(value),
            Err(error) => error,
        };
        let is_echo = error.kind() == ErrorKind::Other
            && !error.get_ref().is_some_and(|inner| inner.is::<PyErr>());
        if !is_echo || self.0.is_none() {
            self.0 = Some(stream_exception(error));
        }
        Err(self.0.as_ref().expect("it was just set").clone_ref(py))
    }
}

#[pyclass(module = "huff_core._native")]
pub(crate) struct Reader {
    reader: huff_core::Reader<File>,
    last_error: LastError,
}

#[pymethods]
impl Reader {
    #[new]
    fn new(file: Py<PyAny>, max_size: Option<i128>) -> PyResult<Self> {
        require_memory_for_chunks(usize::MAX)?;
        let decoder = Decoder::new().kernel(kernel()?).max_size(size_limit(max_size)?);
        Ok(Self { reader: decoder.reader(File(file)), last_error: LastError::default() })
    }

    /// Gives no more than the rest of one chunk.
    fn readinto(&mut self, buffer: &Bound<'_, PyAny>) -> PyResult<usize> {
        require_memory_for_chunks(usize::MAX)?;
        let mut target = Buffer::of("buffer", buffer)?;
        let out = target.bytes_mut("buffer", None)?;
        let result = buffer.py().detach(|| self.reader.read(out));
        self.last_error.check(buffer.py(), result)
    }

    /// Like the files of `gzip` and `lzma`, it stops at the start and at the end.
    fn seek(&mut self, py: Python<'_>, offset: i64, is_from_end: bool) -> PyResult<u64> {
        require_memory_for_chunks(usize::MAX)?;
        let reader = &mut self.reader;
        let result = py.detach(|| {
            let start = if is_from_end { reader.seek(SeekFrom::End(0))? } else { 0 };
            let position = reader.seek(SeekFrom::Start(start.saturating_add_signed(offset)))?;
            let may_be_past_end = position > start && reader.fill_buf()?.is_empty();
            if may_be_past_end { reader.seek(SeekFrom::End(0)) } else { Ok(position) }
        });
        self.last_error.check(py, result)
    }

    fn tell(&mut self) -> PyResult<u64> {
        Ok(self.reader.stream_position()?)
    }
}

#[pyclass(module = "huff_core._native")]
pub(crate) struct Writer {
    writer: huff_core::Writer<File>,
    position: u64,
    last_error: LastError,
}

#[pymethods]
impl Writer {
    #[new]
    fn new(file: Py<PyAny>, width: i128) -> PyResult<Self> {
        let encoder = Encoder::new().kernel(kernel()?).width(natural("width", width)? as usize);
        Ok(Self {
            writer: encoder.writer(File(file)),
            position: 0,
            last_error: LastError::default(),
        })
    }

    fn write(&mut self, data: &Bound<'_, PyAny>) -> PyResult<usize> {
        let buffer = Buffer::of("data", data)?;
        let mut rest = buffer.bytes();
        while !rest.is_empty() {
            let len = self.run(data.py(), |writer| writer.write(rest))?;
            rest = &rest[len..];
            self.position += len as u64;
        }
        Ok(buffer.bytes().len())
    }

    fn flush(&mut self, py: Python<'_>) -> PyResult<()> {
        self.run(py, Write::flush)
    }

    fn finish(&mut self, py: Python<'_>) -> PyResult<()> {
        self.run(py, huff_core::Writer::try_finish)
    }

    fn tell(&self) -> u64 {
        self.position
    }
}

impl Writer {
    fn run<T: Send>(
        &mut self,
        py: Python<'_>,
        work: impl FnOnce(&mut huff_core::Writer<File>) -> io::Result<T> + Send,
    ) -> PyResult<T> {
        require_memory_for_chunks(usize::MAX)?;
        let result = py.detach(|| work(&mut self.writer));
        self.last_error.check(py, result)
    }
}
