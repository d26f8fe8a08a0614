//! One job for the library, as the page's script sees it.

use crate::refusal::{Result, USE_THE_PROGRAMS};
use crate::request::{File, MAX_LEN, Request};
use crate::{check, convert, learn};
use std::collections::HashMap;
use wasm_bindgen::prelude::wasm_bindgen;

/// What the user has chosen, and the files that come of it.
#[wasm_bindgen]
pub struct Job {
    request: Request,
    outputs: Vec<Vec<u8>>,
}

#[wasm_bindgen]
impl Job {
    /// `format` is a name, `custom` for the description, or empty if the file is to tell.
    #[wasm_bindgen(constructor)]
    pub fn new(format: String, ties: String) -> Self {
        Self { request: Request { format, ties, files: HashMap::new() }, outputs: Vec::new() }
    }

    /// Refuses a file that is too large, before it is read.
    pub fn admit(&self, name: &str, len: f64) -> Result<()> {
        if len > MAX_LEN as f64 {
            let (size, limit) = ((len / f64::from(1 << 20)).ceil(), MAX_LEN >> 20);
            return Err(format!(
                "{name}: is too large, at {size} MiB. This page takes up to {limit} MiB; {USE_THE_PROGRAMS}."
            ));
        }
        Ok(())
    }

    /// Gives the file for a role.
    pub fn add(&mut self, role: String, name: String, bytes: Vec<u8>) {
        self.request.files.insert(role, File { name, bytes });
    }

    /// Does `learn`, `check`, `encode` or `decode`, and gives its report.
    pub fn run(&mut self, action: &str) -> Result<String> {
        let (report, outputs) = match action {
            "learn" => (serde_json::to_string(&learn::lesson(&self.request)?), Vec::new()),
            "check" => (serde_json::to_string(&check::check(&self.request)?), Vec::new()),
            "encode" => convert::encode(&self.request)?.split(),
            "decode" => convert::decode(&self.request)?.split(),
            _ => return Err(format!("There is no action \"{action}\".")),
        };
        self.outputs = outputs;
        report.map_err(|error| error.to_string())
    }

    /// The next of the files that the report lists.
    #[wasm_bindgen(js_name = takeOutput)]
    pub fn take_output(&mut self) -> Option<Vec<u8>> {
        (!self.outputs.is_empty()).then(|| self.outputs.remove(0))
    }
}
