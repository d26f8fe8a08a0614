//! `huff_core._native`, which the Python package `huff_core` exports. The logic is in `huff-core`.

mod buffers;
mod codec;
mod errors;
mod slices;
mod streams;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("Error", module.py().get_type::<errors::Error>())?;
    module.add_function(wrap_pyfunction!(slices::compress, module)?)?;
    module.add_function(wrap_pyfunction!(slices::decompress, module)?)?;
    module.add_function(wrap_pyfunction!(slices::decompress_into, module)?)?;
    module.add_function(wrap_pyfunction!(slices::decompressed_len, module)?)?;
    module.add_class::<codec::Codec>()?;
    module.add_class::<streams::Reader>()?;
    module.add_class::<streams::Writer>()
}
