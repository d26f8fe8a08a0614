//! What the browser page asks of the library. Reports go to the page as JSON, and errors as sentences.
//!
//! `page/types.ts` has the page's side of this.

mod check;
mod convert;
mod job;
mod learn;
mod panics;
mod reading;
mod refusal;
mod request;

use huff_core::{Codec, Format, Ties};
use serde_json::json;
use wasm_bindgen::prelude::wasm_bindgen;

pub use job::Job;
pub use panics::{panic_message, watch_for_panics};

/// The formats, the tie rules and the limits, as JSON.
#[wasm_bindgen]
pub fn catalogue() -> String {
    let describe = |&format: &Format| {
        json!({
            "name": format.name(),
            "title": format.title(),
            "university": format.university(),
            "isCourse": format.description().is_some(),
            "takesTies": Codec::new(format).takes_ties(),
        })
    };
    let catalogue = json!({
        "version": env!("CARGO_PKG_VERSION"),
        "formats": Vec::from_iter(Format::ALL.iter().map(describe)),
        "ties": Vec::from_iter(Ties::ALL.iter().map(|ties| ties.name())),
        "maxMebibytes": request::MAX_LEN >> 20,
    });
    catalogue.to_string()
}
