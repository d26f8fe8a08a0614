//! The library's `Codec` and its reports. `huff_core/_codec.py` is what users see of them.

use crate::buffers::{Buffer, copy_to_python};
use crate::errors::{exception, require_memory, size_limit};
use crate::slices::kernel;
use huff_core::report::{self, Form, View};
use huff_core::{Description, Format, Outcome, Ties};
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use std::io::Cursor;

/// What a course format needs beside its input and its output, for tables and buffers.
const CODING_MEMORY: usize = 32 << 20;
/// A report keeps details of up to this many bytes, and needs up to `REPORT_FACTOR` times as much.
const REPORT_LEN: usize = 8 << 20;
const REPORT_FACTOR: usize = 128;

/// Some bytes, and the warnings that came with them.
type Coded<'py> = (Bound<'py, PyBytes>, Vec<String>);

#[pyclass(module = "huff_core._native", frozen)]
pub(crate) struct Codec(huff_core::Codec);

#[pymethods]
impl Codec {
    /// `source` is a format's name, or else the bytes of a description.
    #[new]
    fn new(
        source: &Bound<'_, PyAny>,
        ties: Option<&str>,
        max_size: Option<i128>,
    ) -> PyResult<Self> {
        let codec = match source.cast::<PyBytes>() {
            Ok(text) => Description::parse(text.as_bytes()).map(huff_core::Codec::from_description),
            Err(_) => source.extract::<&str>()?.parse::<Format>().map(huff_core::Codec::new),
        };
        let codec = codec.map_err(exception)?.kernel(kernel()?).max_size(size_limit(max_size)?);
        let ties = ties.map(str::parse::<Ties>).transpose().map_err(exception)?;
        Ok(Self(ties.into_iter().fold(codec, huff_core::Codec::ties)))
    }

    #[classattr]
    const MAX_DESCRIPTION_LEN: usize = Description::MAX_LEN;

    #[staticmethod]
    fn names() -> Vec<&'static str> {
        Format::ALL.iter().map(|format| format.name()).collect()
    }

    #[getter]
    fn name(&self) -> &'static str {
        self.0.format().name()
    }

    #[getter]
    fn extension(&self) -> &str {
        self.0.extension()
    }

    #[getter]
    fn side_extension(&self) -> Option<&str> {
        self.0.side_extension()
    }

    fn encode<'py>(&self, data: &Bound<'py, PyAny>) -> PyResult<Coded<'py>> {
        let buffer = Buffer::of("data", data)?;
        let bytes = buffer.bytes();
        to_python(data.py(), work(data.py(), CODING_MEMORY, || self.0.encode_slice(bytes))?)
    }

    fn side_file<'py>(&self, data: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyBytes>> {
        let buffer = Buffer::of("data", data)?;
        let bytes = buffer.bytes();
        let codes = work(data.py(), CODING_MEMORY, || self.0.codes_of(bytes))?;
        copy_to_python(data.py(), &codes.to_bytes())
    }

    fn decode<'py>(
        &self,
        packed: &Bound<'py, PyAny>,
        side_file: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Coded<'py>> {
        let (codec, buffer) = (self.with_side_file(side_file)?, Buffer::of("packed", packed)?);
        let bytes = buffer.bytes();
        let decode = || codec.fit_to(Cursor::new(bytes))?.decode_slice(bytes);
        to_python(packed.py(), work(packed.py(), CODING_MEMORY, decode)?)
    }

    /// The explanation as JSON, and its trees as SVG.
    fn explain<'py>(&self, data: &Bound<'py, PyAny>) -> PyResult<[Bound<'py, PyBytes>; 2]> {
        let buffer = Buffer::of("data", data)?;
        let bytes = buffer.bytes();
        let [json, svg] = work(data.py(), report_memory(bytes.len()), || {
            let (explanation, mut forms) = (report::explain(&self.0, bytes)?, [vec![], vec![]]);
            for (form, out) in [Form::Json, Form::Svg].into_iter().zip(&mut forms) {
                explanation.write(&View::new(form, &[])?, out)?;
            }
            Ok(forms)
        })?;
        Ok([copy_to_python(data.py(), &json)?, copy_to_python(data.py(), &svg)?])
    }

    /// The comparison as JSON.
    fn compare<'py>(
        &self,
        original: &Bound<'py, PyAny>,
        packed: &Bound<'py, PyAny>,
        decoded: Option<&Bound<'py, PyAny>>,
        side_file: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let (py, mut codec) = (original.py(), self.with_side_file(side_file)?);
        let needs_codes = side_file.is_none() && codec.side_extension().is_some();
        let (original, packed) = (Buffer::of("original", original)?, Buffer::of("packed", packed)?);
        let decoded = decoded.map(|decoded| Buffer::of("decoded", decoded)).transpose()?;
        let (original, packed) = (original.bytes(), packed.bytes());
        let decoded = decoded.as_ref().map(Buffer::bytes);
        let longest = original.len().max(packed.len()).max(decoded.map_or(0, <[u8]>::len));
        let json = work(py, report_memory(longest), || {
            if needs_codes {
                let codes = codec.codes_of(original)?;
                codec = codec.codes(codes);
            }
            let (original, packed) = (Cursor::new(original), Cursor::new(packed));
            let codec = codec.fit_to(packed.clone())?;
            let comparison = match decoded {
                Some(decoded) => {
                    report::compare_decoded(&codec, original, packed, Cursor::new(decoded))?
                }
                None => report::compare(&codec, original, packed)?,
            };
            let mut json = Vec::new();
            comparison.write(&View::new(Form::Json, &[])?, &mut json).map(|()| json)
        })?;
        copy_to_python(py, &json)
    }
}

impl Codec {
    fn with_side_file(&self, side_file: Option<&Bound<'_, PyAny>>) -> PyResult<huff_core::Codec> {
        let Some(side_file) = side_file else { return Ok(self.0.clone()) };
        let buffer = Buffer::of("side_file", side_file)?;
        let bytes = buffer.bytes();
        let codes = work(side_file.py(), CODING_MEMORY, || self.0.parse_codes(bytes))?;
        Ok(self.0.clone().codes(codes))
    }
}

fn report_memory(len: usize) -> usize {
    CODING_MEMORY + REPORT_FACTOR * len.min(REPORT_LEN)
}

/// Runs `work` without the GIL, if there is as much `memory` as it may need.
fn work<T: Send>(
    py: Python<'_>,
    memory: usize,
    work: impl FnOnce() -> huff_core::Result<T> + Send,
) -> PyResult<T> {
    require_memory(memory)?;
    py.detach(work).map_err(exception)
}

fn to_python(py: Python<'_>, (bytes, outcome): (Vec<u8>, Outcome)) -> PyResult<Coded<'_>> {
    Ok((copy_to_python(py, &bytes)?, outcome.warnings.iter().map(ToString::to_string).collect()))
}
